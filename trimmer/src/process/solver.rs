//! The driver for outside solvers: from a formula to a checked proof, or to a claimed model.

use super::proof_stream::{Channel, End, ProofStream};
use super::template::{Ended, Template};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::Lit;
use crate::calculus::xor;
use crate::read::Inputs;
use crate::read::decode::Stream;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::lists::read_model;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::read::xor::recognise;
use crate::run::Run;
use crate::trim::{Plan, Tally, Trimmed, trim};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub const PROOF_NAME: &str = "the solver's proof";

const FORMULA: &str = "{cnf}";
const PROOF: &str = "{proof}";
/// The solvers that need no command from the user, in the order in which they are looked for.
const KNOWN: [&str; 2] = ["kissat -q {cnf} {proof}", "cadical -q {cnf} {proof}"];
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

pub enum SolverAnswer<Refutation> {
    Refuted(Refutation),
    /// With its model, or why there is none to read. Only the verifier vouches for it.
    Satisfiable(Result<Vec<Lit>, Error>),
}

/// What an answer has cost.
#[derive(Default)]
pub struct Effort {
    pub solving: Duration,
    pub proof_bytes: u64,
}

/// A solver's files, which last for one query.
pub struct SolverFiles {
    formula: PathBuf,
    pub proof: PathBuf,
    output: PathBuf,
}

/// A solver that has run to its end.
struct Finished {
    ended: Ended,
    /// If it says that the formula is satisfiable.
    model: Option<Result<Vec<Lit>, Error>>,
    solving: Duration,
}

impl OutsideSolver {
    pub fn parse(command: &str) -> Result<OutsideSolver, Error> {
        Template::parse(command, &[FORMULA, PROOF]).map(OutsideSolver)
    }

    /// The first well-known solver that is on `PATH`.
    pub fn known() -> Option<OutsideSolver> {
        let mut solvers = KNOWN.iter().filter_map(|command| OutsideSolver::parse(command).ok());
        solvers.find(|solver| solver.0.is_on_path())
    }

    pub fn name(&self) -> String {
        self.0.program().to_string_lossy().into()
    }

    /// Refuses a program that is not there, before any work is begun.
    pub fn find_program(&self) -> Result<(), Error> {
        self.0.find_program()
    }

    /// Runs the solver to its end, and then trims on the current thread pool.
    pub fn solve(
        &self,
        run: &Run,
        query: &Query,
        effort: &mut Effort,
    ) -> Result<SolverAnswer<Box<Trimmed>>, Error> {
        let files = SolverFiles::new(query.formula, query.scratch)?;
        let finished = self.run(run, &files)?;
        effort.solving = finished.solving;
        finished.judge(files.proof.exists(), || query.trim_file(&files.proof, effort))
    }

    /// Runs `check` on the proof while the solver writes it. If a pipe's reader fails, the run is
    /// over: its children are ended at once.
    pub fn solve_beside<Refutation>(
        &self,
        run: &Run,
        files: &SolverFiles,
        channel: Channel,
        effort: &mut Effort,
        check: impl FnOnce(Stream) -> Result<Refutation, Error>,
    ) -> Result<SolverAnswer<Refutation>, Error> {
        let (stream, notice) = ProofStream::new(&files.proof, channel)?;
        let solve = || {
            let finished = self.run(run, files);
            let has_proof = finished.as_ref().is_ok_and(|finished| finished.model.is_none());
            notice.give(if has_proof { End::ProofDecides } else { End::NoRefutation });
            finished
        };
        std::thread::scope(|scope| {
            let solving = std::thread::Builder::new().spawn_scoped(scope, solve);
            let solving = solving.map_err(|error| Error::io(&self.name(), &error))?;
            let checked = match check(Box::new(stream)) {
                Err(error) if channel == Channel::Pipe && !notice.is_given() => {
                    run.children.stop();
                    return Err(error);
                }
                checked => checked,
            };
            let finished =
                solving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            effort.solving = finished.solving;
            effort.proof_bytes = notice.length().unwrap_or_default();
            finished.judge(notice.length() != Some(0), || checked)
        })
    }

    fn run(&self, run: &Run, files: &SolverFiles) -> Result<Finished, Error> {
        let values = [(FORMULA, files.formula.as_os_str()), (PROOF, files.proof.as_os_str())];
        let stdout = File::create(&files.output).map_err(|it| Error::in_temporary_folder(&it))?;
        let start = Instant::now();
        let ended = self.0.run(&values, stdout, &run.children)?;
        let solving = start.elapsed();
        if ended.was_killed() {
            return Err(ended.error());
        }
        // A wrapper may lose the exit status, and a quiet solver the `s` line.
        let printed = Source::open(&files.output, None)?;
        let by_status = (ended.status.code() == Some(SATISFIABLE)).then(|| printed.bytes());
        let model = satisfiable_answer(printed.bytes()).or(by_status).map(|answer| {
            let model = read_model(&Source::from_bytes("the solver's answer", answer));
            model.map_err(|it| it.note("it says SATISFIABLE, so v lines with a model must follow"))
        });
        Ok(Finished { ended, model, solving })
    }
}

impl Finished {
    /// The proof decides. How the solver ended only helps to say why the proof is no good.
    fn judge<Refutation>(
        self,
        has_proof: bool,
        check: impl FnOnce() -> Result<Refutation, Error>,
    ) -> Result<SolverAnswer<Refutation>, Error> {
        if let Some(model) = self.model {
            return Ok(SolverAnswer::Satisfiable(model));
        }
        let says_unsatisfiable = self.ended.status.code() == Some(UNSATISFIABLE);
        let no_proof = || self.ended.error().note("it wrote no proof");
        // A solver may write nothing where propagation alone refutes the formula.
        if !has_proof && !says_unsatisfiable {
            return Err(no_proof());
        }
        match check() {
            Ok(refutation) => Ok(SolverAnswer::Refuted(refutation)),
            Err(_) if !has_proof => Err(no_proof()),
            Err(error) if says_unsatisfiable || error.kind() == ErrorKind::Exhausted => Err(error),
            Err(error) => Err(self.ended.error().note(&error.to_string())),
        }
    }
}

impl Query<'_> {
    /// Trims a proof of the formula, whoever wrote it.
    pub fn trim(&self, proof: Source, effort: &mut Effort) -> Result<Box<Trimmed>, Error> {
        effort.proof_bytes = proof.bytes().len() as u64;
        let syntax = detect(&proof, find_header(self.formula.bytes()), self.format)?;
        let with_xors = recognise(&proof, syntax);
        let trim = if with_xors.is_some() { xor::trim_into_store } else { trim };
        let (cancel, syntax) = (self.plan.settings.cancel.clone(), with_xors.unwrap_or(syntax));
        let inputs = Inputs { cancel, ..Inputs::new(self.formula.borrowed(), proof, syntax) };
        trim(&inputs, self.plan, &mut Tally::default()).map(Box::new)
    }

    /// Trims what a solver has left at `path`, which may be nothing.
    pub fn trim_file(&self, path: &Path, effort: &mut Effort) -> Result<Box<Trimmed>, Error> {
        let mut proof = match path.exists() {
            true => Source::open(path, None)?,
            false => Source::from_bytes(PROOF_NAME, Vec::new()),
        };
        proof.name = PROOF_NAME.into();
        self.trim(proof, effort)
    }
}

/// A solver's output from its line `s SATISFIABLE` on.
fn satisfiable_answer(output: &[u8]) -> Option<&[u8]> {
    let starts_line = |at: &usize| *at == 0 || output[at - 1] == b'\n';
    memchr::memmem::find_iter(output, SATISFIABLE_LINE).find(starts_line).map(|at| &output[at..])
}

impl SolverFiles {
    /// The formula gets a name of ours in any case, so that no command meets the user's.
    pub fn new(formula: &Source, scratch: &Path) -> Result<SolverFiles, Error> {
        let [path, proof, output] = ["part.cnf", "proof", "output"].map(|it| scratch.join(it));
        let files = SolverFiles { formula: path, proof, output };
        if formula.plain_file.as_ref().is_none_or(|file| link(file, &files.formula).is_err()) {
            let written = fs::write(&files.formula, formula.bytes());
            written.map_err(|error| Error::in_temporary_folder(&error))?;
        }
        Ok(files)
    }
}

#[cfg(unix)]
fn link(file: &Path, name: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(file, name)
}

#[cfg(not(unix))]
fn link(file: &Path, name: &Path) -> io::Result<()> {
    fs::hard_link(file, name)
}

impl Drop for SolverFiles {
    fn drop(&mut self) {
        for file in [&self.formula, &self.proof, &self.output] {
            drop(fs::remove_file(file));
        }
    }
}
