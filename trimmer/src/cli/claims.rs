//! The options that change what a proof is a proof of.

use crate::api::Claim;
use crate::base::error::Error;
use crate::context::input::Input;
use crate::read::source::is_standard_stream;
use std::path::{Path, PathBuf};

const OTHER_CLAIMS: [&str; 4] = ["symmetries", "derives", "claim", "circuit"];
/// The flags that make a claim which no model can show.
pub const NO_MODEL: [&str; 5] = ["assume", "assume_file", "symmetries", "derives", "circuit"];

/// The verdict that a success must have.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Named {
    /// The formula has no model
    Unsat,
    /// The formula has a model: a solver's v lines take the proof's place
    Sat,
    /// The solver's answer is right, be it a refutation or a model
    Either,
    /// Every answer of an incremental run is right
    Answers,
    /// The quantified formula is true: the proof deletes every clause
    True,
    /// The quantified formula is false: the proof is a refutation
    False,
}

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Claims")]
pub struct ClaimFlags {
    /// No model has these literals true, such as '1 -2'; a u line lists those that were needed
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true, conflicts_with_all = OTHER_CLAIMS)]
    assume: Option<String>,
    /// The same for the literals in a file
    #[arg(long, value_name = "FILE", conflicts_with = "assume", conflicts_with_all = OTHER_CLAIMS)]
    assume_file: Option<PathBuf>,
    /// The proof refutes the formula with these symmetries broken: see break-symmetries
    #[arg(long, value_name = "FILE")]
    symmetries: Option<PathBuf>,
    /// The proof shows that this formula is satisfiable if FORMULA is
    #[arg(long, value_name = "TARGET", conflicts_with = "symmetries")]
    derives: Option<PathBuf>,
    /// The verdict that counts as a success [default: by the kind of the files]
    #[arg(long, conflicts_with = "derives")]
    claim: Option<Named>,
    /// This AIGER circuit holds Skolem functions of a quantified formula
    #[arg(long, value_name = "FILE", conflicts_with_all = ["symmetries", "derives"])]
    pub circuit: Option<PathBuf>,
}

impl ClaimFlags {
    /// The inputs of a run, with the claim's own file.
    pub fn among<'a>(&'a self, inputs: impl IntoIterator<Item = &'a Path>) -> Vec<&'a Path> {
        inputs
            .into_iter()
            .chain(self.assume_file.as_deref())
            .chain(self.symmetries.as_deref())
            .chain(self.derives.as_deref())
            .chain(self.circuit.as_deref())
            .collect()
    }

    /// The same for a formula and its evidence. None is read where there is a circuit, or where all
    /// that is given is standard input, which must then be the proof of an incremental run.
    pub fn inputs<'a>(
        &'a self,
        formula: &'a Path,
        proof: &'a [PathBuf],
        model: Option<&'a Path>,
    ) -> Vec<&'a Path> {
        let is_alone = proof.is_empty() && model.is_none() && is_standard_stream(formula);
        let has_evidence = self.circuit.is_none() && !(is_alone && self.may_be_of_answers());
        let (_, read) = evidence_files(proof, model);
        self.among([formula].into_iter().chain(read.into_iter().filter(|_| has_evidence)))
    }

    fn may_be_of_answers(&self) -> bool {
        let has_other_claim = self.assume.is_some() || !self.among([]).is_empty();
        !has_other_claim && matches!(self.claim, None | Some(Named::Answers))
    }

    /// Where no proof is named, the first file may be one.
    pub fn with_proof(&self, formula: &Path, is_named: bool) -> Result<Claim<'static>, Error> {
        self.about(formula).map(|claim| if is_named { claim } else { claim.or_own_proof() })
    }

    pub fn about(&self, formula: &Path) -> Result<Claim<'static>, Error> {
        let formula = Input::argument(formula);
        Ok(if let Some(list) = assumptions(self.assume.as_deref(), self.assume_file.as_deref()) {
            Claim::under_listed(formula, list)
        } else if let Some(symmetries) = &self.symmetries {
            self.expect_claim(Named::Unsat, "--symmetries shows that a formula has no model")?;
            Claim::unsat_with_symmetries(formula, Input::argument(symmetries))
        } else if let Some(target) = &self.derives {
            Claim::derivation(formula, Input::argument(target))
        } else if let Some(circuit) = &self.circuit {
            self.expect_claim(Named::True, "--circuit shows a formula true, not false")?;
            Claim::circuit(formula, Input::argument(circuit))
        } else {
            match self.claim {
                Some(Named::Unsat) => Claim::unsat(formula),
                Some(Named::Sat) => Claim::sat(formula),
                Some(Named::Either) => Claim::either(formula),
                Some(Named::Answers) => Claim::answers(formula),
                Some(Named::True) => Claim::value(formula, true),
                Some(Named::False) => Claim::value(formula, false),
                None => formula.into(),
            }
        })
    }

    /// For a command line with `--model`, which may name a proof or a certificate too.
    pub fn with_model(
        &self,
        formula: &Path,
        model: &Path,
        has_proof: bool,
    ) -> Result<Claim<'static>, Error> {
        let formula = Input::argument(formula);
        match (self.claim == Some(Named::Either), has_proof) {
            (true, true) => Ok(Claim::either_with_output(formula, Input::argument(model))),
            (true, false) => Ok(Claim::either(formula)),
            (false, true) => Err(Error::bad_input(
                "--model cannot be used with a proof or a certificate, unless with --claim either",
            )),
            (false, false) => {
                self.expect_claim(Named::Sat, "--model shows that a formula has a model")?;
                Ok(Claim::sat(formula))
            }
        }
    }

    /// For a command line with `--cubes`: the symmetries, if any. Only all parts together show that
    /// the formula has no model.
    pub fn before_cubes(&self, has_all_parts: bool) -> Result<Option<&Path>, Error> {
        if self.claim.is_some() && !has_all_parts {
            return Err(Error::bad_input(
                "--part shows nothing of the formula, so it takes no --claim",
            ));
        }
        self.expect_claim(Named::Unsat, "--parts shows that a formula has no model")?;
        Ok(self.symmetries.as_deref())
    }

    fn expect_claim(&self, expected: Named, fact: &str) -> Result<(), Error> {
        if self.claim.is_some_and(|named| named != expected) {
            return Err(Error::bad_input(format!("{fact}, which is not what --claim says")));
        }
        Ok(())
    }
}

/// The files of a proof, which is on standard input if none is named.
fn proof_files(named: &[PathBuf]) -> Vec<&Path> {
    if named.is_empty() {
        vec![Path::new("-")]
    } else {
        named.iter().map(PathBuf::as_path).collect()
    }
}

/// The files of the evidence, and all that are read for it. Without a proof, a model takes its place.
pub fn evidence_files<'a>(
    proof: &'a [PathBuf],
    model: Option<&'a Path>,
) -> (Vec<&'a Path>, Vec<&'a Path>) {
    match model {
        Some(model) if proof.is_empty() => (vec![model], vec![model]),
        _ => (proof_files(proof), proof_files(proof).into_iter().chain(model).collect()),
    }
}

pub fn joined(files: &[&Path]) -> Input<'static> {
    let parts = files.iter().map(|path| Input::argument(path));
    parts.reduce(Input::followed_by).expect("a proof has a file")
}

/// The list of `--assume` or `--assume-file`.
pub fn assumptions(list: Option<&str>, file: Option<&Path>) -> Option<Input<'static>> {
    let listed = list.map(|list| Input::owned(list.into()).named("--assume"));
    listed.or(file.map(Input::argument))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Skolem functions")]
pub struct SkolemFlags {
    /// Extract them from the proof, and validate them; binary AIGER if FILE ends in .aig
    #[arg(long, value_name = "FILE")]
    pub skolem: Option<PathBuf>,
    /// Validate them with this SAT solver, as in 'cadical {cnf} {proof}' [default: the built-in search]
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
}

impl SkolemFlags {
    pub fn solver(&self, claims: &ClaimFlags) -> Result<Option<String>, Error> {
        if self.solver.is_some() && self.skolem.is_none() && claims.circuit.is_none() {
            return Err(Error::bad_input("--solver needs --skolem or --circuit"));
        }
        Ok(self.solver.clone())
    }
}
