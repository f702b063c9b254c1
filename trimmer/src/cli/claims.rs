//! The options that change what a proof is a proof of.

use super::input;
use super::verifier::Verifier;
use crate::base::error::Error;
use crate::calculus::qbf::Claim;
use crate::read::formula::{is_quantified, refuse_prefix};
use crate::read::source::Source;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Claims")]
pub struct Claims {
    /// The proof refutes the formula with these symmetries broken: see break-symmetries
    #[arg(long, value_name = "FILE")]
    symmetries: Option<PathBuf>,
    /// The proof shows that this formula is satisfiable if FORMULA is
    #[arg(long, value_name = "TARGET", conflicts_with = "symmetries")]
    derives: Option<PathBuf>,
    /// The value of a quantified formula [default: what the proof shows]
    #[arg(long, conflicts_with_all = ["symmetries", "derives"])]
    pub claim: Option<Claim>,
    /// This AIGER circuit holds Skolem functions of a quantified formula
    #[arg(long, value_name = "FILE", conflicts_with_all = ["symmetries", "derives"])]
    pub circuit: Option<PathBuf>,
}

impl Claims {
    /// The inputs of a run, with the claim's own file.
    pub fn among<'a>(&'a self, inputs: impl IntoIterator<Item = &'a Path>) -> Vec<&'a Path> {
        inputs
            .into_iter()
            .chain(self.symmetries.as_deref())
            .chain(self.derives.as_deref())
            .chain(self.circuit.as_deref())
            .collect()
    }

    /// Whether the formula is to be read as QDIMACS. A plain one is, if an option asks for that.
    pub fn are_quantified(&self, formula: &Source) -> Result<bool, Error> {
        if self.symmetries.is_some() || self.derives.is_some() {
            return refuse_prefix(formula).map(|()| false);
        }
        if self.circuit.is_some() && self.claim == Some(Claim::False) {
            return Err(Error::bad_input("--circuit shows a formula true, not false"));
        }
        Ok(self.claim.is_some() || self.circuit.is_some() || is_quantified(formula.bytes()))
    }

    /// Tells the verifier of the claim, and returns the target, if there is one.
    pub fn announce(&self, verifier: &mut Verifier) -> Result<Option<Source<'static>>, Error> {
        if let Some(path) = &self.symmetries {
            verifier.break_symmetries(&input::open("symmetries", path)?)?;
        }
        let target = self.target()?;
        target.iter().try_for_each(|target| verifier.derive(target)).map(|()| target)
    }

    pub fn target(&self) -> Result<Option<Source<'static>>, Error> {
        self.derives.as_deref().map(|path| input::open("target", path)).transpose()
    }

    pub fn breaks_symmetries(&self) -> bool {
        self.symmetries.is_some()
    }
}
