//! The client for verifiers. Nothing else in this crate can make a verdict.
//!
//! The program `ratchet` starts itself as the verifier, so that no fault of the trimmer's can touch
//! the verifier's memory. A library cannot do that, and calls the verifier's library on a thread.
//! Either may be told to run an outside command instead.

mod library;
mod outside;
mod parts;
mod plain_formula;
mod refusal;
mod running;
mod verdict;

pub use outside::OutsideVerifier;
pub use parts::{PartRefuted, PartVerifier, Split, certificate_file};
pub use running::Waiting;
pub use verdict::{Confirmed, Verdict};

use crate::base::error::Error;
use crate::base::types::Lit;
use crate::calculus::qbf::Claim;
use crate::context::Context;
use crate::proof::witness::Rule;
use crate::read::source::Source;
use crate::write::dimacs::write_model;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

/// As the first argument, makes the program `ratchet` the verifier and nothing else.
pub const ENTRY: &str = "--be-the-verifier";
/// The verifier refuses to be given more threads.
pub const MOST_THREADS: usize = 1024;

/// What both stages must agree on.
#[derive(Clone, Copy, Default)]
pub struct RuleOptions {
    pub rules: Rule,
    pub ignore_header: bool,
}

/// A verifier, and all that it is to be told but for the certificate.
#[derive(Clone)]
pub struct Verifier<'a> {
    context: &'a Context,
    /// `None` for the built-in verifier.
    outside: Option<OutsideVerifier>,
    options: RuleOptions,
    formula: File<'a>,
    /// For a foreign checker, if the formula is not plain DIMACS under a true header, or has symmetries.
    corrected_formula: Option<PathBuf>,
    question: Question<'a>,
    /// For the built-in verifier's process. `None` leaves it to that.
    threads: Option<usize>,
}

/// What the certificate is to show.
#[derive(Clone)]
enum Question<'a> {
    Unsat,
    /// The same, with these symmetries broken.
    Symmetries(File<'a>),
    Derivation(File<'a>),
    /// The file lists assumptions.
    Core(File<'a>),
    /// The formula is an interaction.
    Answers,
    /// A model takes the certificate's place.
    Model,
    /// The certificate is hinted QRAT.
    Value(Claim),
    Circuit(File<'a>),
}

#[derive(Clone)]
struct File<'a> {
    source: Arc<Source<'a>>,
    /// Where another process finds the bytes. It is empty if no process needs them.
    path: PathBuf,
}

impl RuleOptions {
    fn arguments(self) -> Vec<OsString> {
        let mut words = Vec::from_iter(self.ignore_header.then(|| "--ignore-header".into()));
        if self.rules != Rule::Sr {
            words.extend(["--rules".into(), self.rules.name().into()]);
        }
        words
    }
}

impl<'a> Verifier<'a> {
    /// For the claim that the formula has no model. `command` names an outside verifier.
    pub fn new(
        context: &'a Context,
        command: Option<&Path>,
        options: RuleOptions,
        formula: &'a Source,
    ) -> Result<Verifier<'a>, Error> {
        let outside = command.map(OutsideVerifier::parse).transpose()?;
        let corrected_formula = match &outside {
            Some(outside) => {
                plain_formula::corrected(context, outside, formula, options.ignore_header)?
            }
            None => None,
        };
        let is_for_outside = outside.is_some() && corrected_formula.is_none();
        let file = File::new(context, shared(formula), is_for_outside)?;
        let question = Question::Unsat;
        Ok(Verifier {
            context,
            outside,
            options,
            formula: file,
            corrected_formula,
            question,
            threads: None,
        })
    }

    pub fn on_threads(self, threads: usize) -> Verifier<'a> {
        Verifier { threads: Some(threads.min(MOST_THREADS)), ..self }
    }

    pub fn claim_answers(self) -> Verifier<'a> {
        Verifier { question: Question::Answers, ..self }
    }

    pub fn claim_model(self) -> Verifier<'a> {
        Verifier { question: Question::Model, ..self }
    }

    pub fn claim_derivation(self, target: &'a Source) -> Result<Verifier<'a>, Error> {
        Ok(Verifier { question: Question::Derivation(self.file(shared(target))?), ..self })
    }

    pub fn claim_with_symmetries(self, symmetries: &'a Source) -> Result<Verifier<'a>, Error> {
        let question = Question::Symmetries(self.file(shared(symmetries))?);
        let mut verifier = Verifier { question, ..self };
        if let Some(outside) = &verifier.outside
            && !outside.is_ours(&verifier.context.children)?
        {
            let broken = verifier.encoded_formula()?;
            let path = verifier.context.files.write_scratch(|out| broken.write_to(out))?;
            verifier.corrected_formula = Some(path);
        }
        Ok(verifier)
    }

    pub fn claim_core(self, assumptions: &[Lit]) -> Result<Verifier<'a>, Error> {
        let list: String = assumptions.iter().map(|lit| format!("{lit} ")).collect();
        let source = Source::from_bytes("the assumptions", list.into_bytes());
        let file = File::unannounced(self.context, source, self.outside.is_some())?;
        Ok(Verifier { question: Question::Core(file), ..self })
    }

    pub fn claim_value(self, claim: Claim) -> Verifier<'a> {
        Verifier { question: Question::Value(claim), ..self }
    }

    pub fn claim_circuit(self, circuit: Source<'a>) -> Result<Verifier<'a>, Error> {
        Ok(Verifier { question: Question::Circuit(self.file(circuit)?), ..self })
    }

    /// After a claim with symmetries or a circuit: the formula that the certificate must refute.
    /// The built-in verifier makes it, so that each encoding exists only once.
    pub fn encoded_formula(&self) -> Result<Source<'static>, Error> {
        let (flag, name) = match self.question {
            Question::Circuit(_) => ("--print-circuit", "the circuit with the negated matrix"),
            _ => ("--print-broken", "the formula with its symmetries broken"),
        };
        let bytes = match self.context.program {
            Some(_) => self.print(flag)?,
            None => self.encode_in_process()?,
        };
        Ok(Source::from_bytes(name, bytes))
    }

    /// Verifies a model, known to the user as `name`.
    pub fn check_model(self, name: &str, model: &[Lit]) -> Result<Confirmed, Error> {
        let fed = self.claim_model().start()?.feed(name, |pipe| write_model(pipe, model));
        fed.map_err(|error| Error::io(name, &error))?
    }

    fn file(&self, source: Source<'a>) -> Result<File<'a>, Error> {
        File::new(self.context, source, self.outside.is_some())
    }

    /// Whether the formula and the certificate are all that there is to tell.
    fn is_plain(&self) -> bool {
        matches!(self.question, Question::Unsat)
            && self.options.arguments().is_empty()
            && self.corrected_formula.is_none()
    }

    /// The arguments of our own verifier. `last_file` is the certificate or the model.
    fn arguments(&self, last_file: &Path) -> Vec<OsString> {
        let mut words = self.common_arguments();
        match &self.question {
            Question::Unsat | Question::Answers => {}
            Question::Symmetries(file) => words.extend(file.after("--symmetries")),
            Question::Derivation(file) => words.extend(file.after("--derives")),
            Question::Core(file) => words.extend(file.after("--assume-file")),
            Question::Model => words.push("--model".into()),
            Question::Value(claim) => words.extend(["--claim".into(), claim.word().into()]),
            Question::Circuit(file) => words.extend(file.after("--circuit")),
        }
        words.push(last_file.into());
        words
    }

    fn common_arguments(&self) -> Vec<OsString> {
        [vec![self.formula.path.clone().into()], self.options.arguments()].concat()
    }
}

impl<'a> Question<'a> {
    fn verdict(&self) -> Verdict {
        match self {
            Question::Unsat | Question::Symmetries(_) => Verdict::Unsat,
            Question::Derivation(_) => Verdict::Derivation,
            Question::Core(_) => Verdict::Core,
            Question::Answers => Verdict::Answers,
            Question::Model => Verdict::Sat,
            Question::Value(Claim::True) | Question::Circuit(_) => Verdict::True,
            Question::Value(Claim::False) => Verdict::False,
        }
    }

    fn file(&self) -> Option<&File<'a>> {
        match self {
            Question::Symmetries(file)
            | Question::Derivation(file)
            | Question::Core(file)
            | Question::Circuit(file) => Some(file),
            Question::Unsat | Question::Answers | Question::Model | Question::Value(_) => None,
        }
    }
}

impl<'a> File<'a> {
    /// Says so if the verifier does not get the bytes as they are stored.
    fn new(context: &Context, source: Source<'a>, is_for_outside: bool) -> Result<File<'a>, Error> {
        if !source.layers.is_empty() {
            let (name, layers) = (&source.name, source.layers.join(" and "));
            context.note(&format!(
                "{name} was decoded from {layers} for the verifier, which trusts that step"
            ));
        }
        File::unannounced(context, source, is_for_outside)
    }

    /// An outside verifier gets a copy of its own, with a name that also works in a container.
    fn unannounced(
        context: &Context,
        source: Source<'a>,
        is_for_outside: bool,
    ) -> Result<File<'a>, Error> {
        let is_for_process = is_for_outside || context.program.is_some();
        let path = match &source.plain_file {
            Some(path) if !is_for_outside => path.clone(),
            _ if is_for_process => context.files.write_scratch(|out| source.write_to(out))?,
            _ => PathBuf::new(),
        };
        Ok(File { source: Arc::new(source), path })
    }

    fn after(&self, flag: &str) -> [OsString; 2] {
        [flag.into(), self.path.clone().into()]
    }
}

/// The same bytes, with all that is known of where they come from.
pub fn shared<'a>(source: &'a Source) -> Source<'a> {
    let mut shared = source.borrowed();
    shared.layers = source.layers.clone();
    shared.plain_file = source.plain_file.clone();
    shared
}

/// The command that starts this program as the verifier.
fn built_in_command(context: &Context) -> Result<Command, Error> {
    let program =
        context.program.ok_or_else(|| Error::bad_input("only the program can start itself"))?;
    let mut command = Command::new((program.path)().map_err(cannot_start)?);
    command.arg(ENTRY);
    Ok(command)
}

fn cannot_start(error: std::io::Error) -> Error {
    Error::io("the verifier", &error).note("the verifier could not be started")
}
