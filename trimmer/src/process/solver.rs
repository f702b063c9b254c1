//! The driver for outside solvers: from a formula to a trimmed proof, or to a claimed model.

use super::template::Template;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::lists::read_model;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::run::Run;
use crate::trim::{Plan, Tally, Trimmed, trim};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const FORMULA: &str = "{cnf}";
const PROOF: &str = "{proof}";
const SATISFIABLE_LINE: &[u8] = b"s SATISFIABLE";
/// A solver's exit statuses, by the competition's rules.
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;

/// A command such as `cadical {cnf} {proof}`.
#[derive(Clone)]
pub struct OutsideSolver(Template);

/// One formula for a solver, and how its proof is trimmed.
pub struct Query<'a> {
    pub formula: &'a Source<'a>,
    pub plan: &'a Plan,
    pub format: Option<Format>,
    /// A folder for the solver's files, which nothing else uses meanwhile.
    pub scratch: &'a Path,
}

pub enum SolverAnswer {
    Refuted(Box<Trimmed>),
    /// With its model, or why there is none to read. Only the verifier vouches for it.
    Satisfiable(Result<Vec<Lit>, Error>),
}

/// What an answer has cost.
#[derive(Default)]
pub struct Effort {
    pub solving: Duration,
    pub proof_bytes: u64,
}

impl OutsideSolver {
    pub fn parse(command: &str) -> Result<OutsideSolver, Error> {
        Template::parse(command, &[FORMULA, PROOF]).map(OutsideSolver)
    }

    /// Refuses a program that is not there, before any work is begun.
    pub fn find_program(&self) -> Result<(), Error> {
        self.0.find_program()
    }

    /// Runs the solver to its end, and trims on the current thread pool.
    pub fn solve(
        &self,
        run: &Run,
        query: &Query,
        effort: &mut Effort,
    ) -> Result<SolverAnswer, Error> {
        let trouble = |error| Error::in_temporary_folder(&error);
        let files = SolverFiles(["part.cnf", "proof", "output"].map(|it| query.scratch.join(it)));
        let [formula, proof, output] = &files.0;
        fs::write(formula, query.formula.bytes()).map_err(trouble)?;
        let values = [(FORMULA, formula.as_os_str()), (PROOF, proof.as_os_str())];
        let stdout = File::create(output).map_err(trouble)?;
        let start = Instant::now();
        let ended = self.0.run(&values, stdout, &run.children)?;
        effort.solving = start.elapsed();
        if ended.was_killed() {
            return Err(ended.error());
        }

        // A wrapper may lose the exit status, and a quiet solver the `s` line.
        let (printed, status) = (Source::open(output, None)?, ended.status.code());
        let by_status = (status == Some(SATISFIABLE)).then(|| printed.bytes());
        if let Some(answer) = satisfiable_answer(printed.bytes()).or(by_status) {
            let model = read_model(&Source::from_bytes("the solver's answer", answer));
            let hint = "it says SATISFIABLE, so v lines with a model must follow";
            return Ok(SolverAnswer::Satisfiable(model.map_err(|error| error.note(hint))));
        }

        let no_proof = || ended.error().note("it wrote no proof");
        if !proof.exists() {
            // A solver may write nothing where propagation alone refutes the formula.
            let empty = Source::from_bytes("no proof", Vec::new());
            let trimmed = (status == Some(UNSATISFIABLE)).then(|| query.trim(empty, effort).ok());
            return trimmed.flatten().map(SolverAnswer::Refuted).ok_or_else(no_proof);
        }
        let mut proof = Source::open(proof, None)?;
        proof.name = "the solver's proof".into();
        // The proof decides. How the solver ended only helps to say why it is no good.
        match query.trim(proof, effort) {
            Ok(trimmed) => Ok(SolverAnswer::Refuted(trimmed)),
            Err(error) if status == Some(UNSATISFIABLE) => Err(error),
            Err(error) => Err(ended.error().note(&error.to_string())),
        }
    }
}

impl Query<'_> {
    /// Trims a proof of the formula, whoever wrote it.
    pub fn trim(&self, proof: Source, effort: &mut Effort) -> Result<Box<Trimmed>, Error> {
        effort.proof_bytes = proof.bytes().len() as u64;
        let syntax = detect(&proof, find_header(self.formula.bytes()), self.format)?;
        let cancel = self.plan.settings.cancel.clone();
        let inputs = Inputs { cancel, ..Inputs::new(self.formula.borrowed(), proof, syntax) };
        trim(&inputs, self.plan, &mut Tally::default()).map(Box::new)
    }
}

/// A solver's output from its line `s SATISFIABLE` on.
fn satisfiable_answer(output: &[u8]) -> Option<&[u8]> {
    let starts_line = |at: &usize| *at == 0 || output[at - 1] == b'\n';
    memchr::memmem::find_iter(output, SATISFIABLE_LINE).find(starts_line).map(|at| &output[at..])
}

/// A solver's files, which last for one query.
struct SolverFiles([PathBuf; 3]);

impl Drop for SolverFiles {
    fn drop(&mut self) {
        for file in &self.0 {
            drop(fs::remove_file(file));
        }
    }
}
