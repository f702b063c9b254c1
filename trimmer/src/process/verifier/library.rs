//! The verifier as a library in this process.

use super::{Confirmed, Question, Verdict, Verifier};
use crate::base::error::{Error, ErrorKind, Place, printable};
use crate::calculus::qbf::Claim;
use crate::context::relay::Relay;
use crate::proof::witness::Rule;
use crate::write::Sink;
use ratchet_verify::{
    Answer, Derived, Evaluated, Input, Refusal, RefusalKind, Refuted, Rules, Satisfied,
};
use std::io::{self, Read, Write};
use std::sync::mpsc::{SyncSender, sync_channel};

/// The most bytes in one block on the way to the verifier, and how many blocks may wait.
const BLOCK: usize = 1 << 16;
const WAITING_BLOCKS: usize = 16;

impl Verifier<'_> {
    /// Lets the verifier read, on a thread of its own, what `write` writes. The outer error is that
    /// of `write`.
    pub(super) fn feed_in_process(
        &self,
        name: &str,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> io::Result<Result<Confirmed, Error>> {
        let (sender, blocks) = sync_channel(WAITING_BLOCKS);
        let certificate = Relay::new(blocks, &self.context.cancel);
        let library = self.library();
        std::thread::scope(|scope| {
            let ask = || self.ask(library, name, certificate);
            let verifier = std::thread::Builder::new().spawn_scoped(scope, ask)?;
            let written = write(&mut Blocks(sender));
            let answer = verifier.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            written.map(|()| answer)
        })
    }

    /// Verifies a certificate that is at hand, known to the user as `name`.
    pub(super) fn ask_in_process(
        &self,
        name: &str,
        certificate: impl Read + Send,
    ) -> Result<Confirmed, Error> {
        self.ask(self.library(), name, certificate)
    }

    pub(super) fn encode_in_process(&self) -> Result<Vec<u8>, Error> {
        let (library, formula) = (self.library(), self.formula.source.bytes());
        let mut bytes = Vec::new();
        let written = match &self.question {
            Question::Symmetries(file) => {
                library.write_broken_formula(formula, file.source.bytes(), &mut bytes)
            }
            Question::Circuit(file) => {
                library.write_circuit_formula(formula, file.source.bytes(), &mut bytes)
            }
            _ => return Ok(formula.into()),
        };
        written.map(|()| bytes).map_err(|refusal| self.error(&refusal, "the encoded formula"))
    }

    /// It gets as many threads as the current pool has.
    fn library(&self) -> ratchet_verify::Verifier {
        let rules = match self.options.rules {
            Rule::Rup => Rules::Rup,
            Rule::Rat | Rule::Spr => Rules::Rat,
            Rule::Pr => Rules::Pr,
            Rule::Sr => Rules::Sr,
        };
        let library = ratchet_verify::Verifier::new().threads(rayon::current_num_threads());
        library.ignore_header(self.options.ignore_header).rules(rules)
    }

    /// Each verdict comes from the type of the verifier's evidence.
    fn ask(
        &self,
        library: ratchet_verify::Verifier,
        name: &str,
        certificate: impl Read + Send,
    ) -> Result<Confirmed, Error> {
        let formula = self.formula.source.bytes();
        let unsat = |_: Refuted| Verdict::Unsat;
        let value = |it: Evaluated| if it.value() { Verdict::True } else { Verdict::False };
        let verdict = match &self.question {
            Question::Unsat => library.unsat(formula, certificate).map(unsat),
            Question::Symmetries(file) => {
                library.unsat_with_symmetries(formula, file.source.bytes(), certificate).map(unsat)
            }
            Question::Derivation(file) => {
                let derived = library.derivation(formula, file.source.bytes(), certificate);
                derived.map(|_: Derived| Verdict::Derivation)
            }
            Question::Core(file) => {
                library.core(formula, file.source.bytes(), certificate).map(|core| {
                    let number = |lit: &i64| i32::try_from(*lit).expect("a variable has 31 bits");
                    self.context.record().failed_assumptions =
                        Some(core.literals().iter().map(number).collect());
                    Verdict::Core
                })
            }
            Question::Answers => library.answers(formula, certificate).map(|answers| {
                let count = |wanted| answers.by_query().iter().filter(|it| **it == wanted).count();
                self.record_counts(
                    [Answer::Satisfiable, Answer::Unsatisfiable, Answer::Unknown].map(count),
                );
                Verdict::Answers
            }),
            Question::Model => library.model(formula, certificate).map(|_: Satisfied| Verdict::Sat),
            Question::Value(claim) => {
                library.quantified(formula, *claim == Claim::True, certificate).map(value)
            }
            Question::Circuit(file) => {
                library.circuit(formula, file.source.bytes(), certificate).map(value)
            }
        };
        verdict.map(Confirmed).map_err(|refusal| self.error(&refusal, name))
    }

    fn error(&self, refusal: &Refusal, certificate: &str) -> Error {
        let kind = match refusal.kind() {
            RefusalKind::NotProved => ErrorKind::NotProved,
            RefusalKind::OutOfMemory => ErrorKind::Exhausted,
            _ => ErrorKind::BadInput,
        };
        let file = match (refusal.input(), self.question.file()) {
            (Input::Formula, _) => &self.formula.source.name,
            (Input::Certificate | Input::Model, _) | (_, None) => certificate,
            (_, Some(file)) => &file.source.name,
        };
        let message = printable(&refusal.to_string());
        match split_place(&message) {
            Some((place, cause)) => Error::new(kind, cause).in_file(file).at(place),
            None => Error::new(kind, message).in_file(file),
        }
    }
}

/// The verifier puts a place before its message, as in "line 3: ...".
fn split_place(message: &str) -> Option<(Place, &str)> {
    let (place, cause) = message.split_once(": ")?;
    match place.split_once(' ')? {
        ("line", number) => Some((Place::Line(number.parse().ok()?), cause)),
        ("byte", number) => Some((Place::Byte(number.parse().ok()?), cause)),
        _ => None,
    }
}

/// The writing end of a `Relay`.
struct Blocks(SyncSender<io::Result<Vec<u8>>>);

impl Write for Blocks {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let block = &bytes[..bytes.len().min(BLOCK)];
        self.0.send(Ok(block.into())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(block.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
