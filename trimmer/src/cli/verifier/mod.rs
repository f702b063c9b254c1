//! Runs the verifier as a process of its own. Nothing else in this program says VERIFIED.

mod running;

pub use running::Waiting;

use super::options::Terms;
use super::run::{self, Verdict};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::calculus::qbf::Claim;
use crate::process::outside_verifier::OutsideVerifier;
use crate::proof::witness::Rule;
use crate::read::formula::read_formula;
use crate::read::source::Source;
use crate::write::dimacs::{write_clauses, write_model};
use crate::write::output::write_scratch;
use clap::ValueEnum;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

/// As the first argument, makes this program the verifier and nothing else.
pub const ENTRY: &str = "--be-the-verifier";
pub const UNSAT: Verdict = "VERIFIED UNSAT";
const SAT: Verdict = "VERIFIED SAT";
const TRUE: Verdict = "VERIFIED TRUE";

/// The verifier's command line, in the making.
#[derive(Clone)]
pub struct Verifier {
    /// `None` for this program.
    outside: Option<OutsideVerifier>,
    formula: PathBuf,
    /// For a foreign checker, which cannot be told to ignore a wrong header.
    corrected_formula: Option<PathBuf>,
    /// Only our own verifier takes these.
    options: Vec<OsString>,
    /// The flag before the last file, which is the certificate if there is none.
    last_flag: Option<&'static str>,
    claim: Verdict,
    /// What is verified, in words, unless it is a plain refutation.
    subject: Option<&'static str>,
    /// What the verifier calls each file, and what the user does.
    names: Vec<(String, String)>,
}

impl Verifier {
    /// `command` is the value of `--verifier`.
    pub fn new(command: Option<&Path>, terms: &Terms, formula: &Source) -> Result<Verifier, Error> {
        let mut verifier = Verifier {
            outside: command.map(OutsideVerifier::parse).transpose()?,
            formula: PathBuf::new(),
            corrected_formula: None,
            options: Vec::new(),
            last_flag: None,
            claim: UNSAT,
            subject: None,
            names: Vec::new(),
        };
        verifier.formula = verifier.file(formula)?;
        if terms.ignore_header {
            verifier.options.push("--ignore-header".into());
            if let Some(outside) = &verifier.outside
                && !outside.is_ours(run::children())?
            {
                verifier.corrected_formula = correct_header(formula)?;
            }
        }
        if let Some(rules) = terms.rules().to_possible_value().filter(|_| terms.rules() != Rule::Sr)
        {
            verifier.options.extend(["--rules".into(), rules.get_name().into()]);
        }
        Ok(verifier)
    }

    /// The last file is a model, and no certificate.
    pub fn claim_model(self) -> Verifier {
        Verifier { claim: SAT, last_flag: Some("--model"), subject: Some("a model"), ..self }
    }

    pub fn derive(&mut self, target: &Source) -> Result<(), Error> {
        self.claim = "VERIFIED DERIVATION";
        self.add_claim("a derivation", "--derives", target)
    }

    pub fn break_symmetries(&mut self, symmetries: &Source) -> Result<(), Error> {
        self.add_claim("symmetry breaking", "--symmetries", symmetries)
    }

    /// Refuses a foreign checker, before the proof has shown which value to claim.
    pub fn expect_quantified(&mut self) -> Result<(), Error> {
        self.subject = Some("a quantified formula");
        self.refuse_foreign()
    }

    /// The certificate is hinted QRAT, and gives a quantified formula this value.
    pub fn claim_value(&mut self, claim: Claim) {
        self.claim = if claim == Claim::True { TRUE } else { "VERIFIED FALSE" };
        self.subject = Some("a quantified formula");
        self.options.extend(["--claim".into(), claim.word().into()]);
    }

    pub fn claim_circuit(&mut self, circuit: &Source) -> Result<(), Error> {
        self.claim = TRUE;
        self.add_claim("a circuit", "--circuit", circuit)
    }

    /// After `break_symmetries`: the formula that the certificate must refute.
    pub fn broken_formula(&self) -> Result<Source<'static>, Error> {
        self.print("--symmetries", "--print-broken", "the formula with its symmetries broken")
    }

    /// After `claim_circuit`: the formula that the certificate must refute.
    pub fn circuit_formula(&self) -> Result<Source<'static>, Error> {
        self.print("--circuit", "--print-circuit", "the circuit with the negated matrix")
    }

    /// Verifies a model, known to the user as `name`.
    pub fn check_model(self, name: &str, model: &[Lit]) -> Result<Verdict, Error> {
        let fed = self.claim_model().start()?.feed(name, |pipe| write_model(pipe, model));
        fed.map_err(|error| Error::io(name, &error))?
    }

    fn add_claim(&mut self, subject: &'static str, flag: &str, file: &Source) -> Result<(), Error> {
        self.subject = Some(subject);
        let path = self.file(file)?;
        self.options.extend([flag.into(), path.into()]);
        Ok(())
    }

    fn refuse_foreign(&self) -> Result<(), Error> {
        match (&self.outside, self.subject) {
            (Some(outside), Some(subject)) => outside.require_ours(subject, run::children()),
            _ => Ok(()),
        }
    }

    /// Whether the formula and the certificate are all that there is to tell.
    fn is_plain(&self) -> bool {
        self.options.is_empty() && self.last_flag.is_none()
    }

    /// The arguments of our own verifier, up to the last file.
    fn words(&self) -> impl Iterator<Item = &OsStr> {
        let options = self.options.iter().map(OsString::as_os_str);
        [self.formula.as_os_str()].into_iter().chain(options).chain(self.last_flag.map(OsStr::new))
    }

    fn arguments<'a>(&'a self, last_file: &'a Path) -> impl Iterator<Item = &'a OsStr> {
        self.words().chain([last_file.as_os_str()])
    }

    /// The verifier reads the user's own file where it can, and else a plain copy.
    fn file(&mut self, source: &Source) -> Result<PathBuf, Error> {
        let path = match &source.plain_file {
            Some(path) => path.clone(),
            None => {
                let how = if source.layers.is_empty() {
                    "copied".into()
                } else {
                    format!("decoded from {}", source.layers.join(" and "))
                };
                run::comment(&format!(
                    "{} was {how} for the verifier, which trusts that step",
                    source.name
                ));
                write_scratch(|out| out.write_all(source.bytes()))?
            }
        };
        self.names.push((path.display().to_string(), source.name.clone()));
        Ok(path)
    }
}

/// A copy of the formula under a true header, if its own header is all that is wrong with it.
fn correct_header(formula: &Source) -> Result<Option<PathBuf>, Error> {
    let mut clauses = 0;
    let read = read_formula(formula, true, |chunk| clauses += chunk.steps().count());
    let (Ok(largest), Err(_)) = (read, read_formula(formula, false, |_| {})) else {
        return Ok(None);
    };
    run::comment(&format!("the outside verifier gets {} under a true header", formula.name));
    let copy = write_scratch(|out| {
        let mut written = writeln!(out, "p cnf {} {clauses}", largest.0);
        let read = read_formula(formula, true, |chunk| {
            if written.is_ok() {
                written = write_clauses(out, chunk.steps().map(|step| step.clause.iter().copied()));
            }
        });
        read.map_err(std::io::Error::other).and(written)
    });
    copy.map(Some)
}
