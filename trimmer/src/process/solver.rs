//! The driver for outside solvers: from a formula to a proof, or to a claimed model.

pub use super::answer::SolverAnswer;

use super::answer::Finished;
use super::failure_folder::{FailureFolder, KeptFile};
use super::proof_stream::{Channel, End, ProofStream};
use super::template::Template;
use crate::base::error::{Culprit, Error};
use crate::context::Context;
use crate::read::decode::Stream;
use crate::read::source::Source;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub const PROOF_NAME: &str = "the solver's proof";

const FORMULA: &str = "{cnf}";
const PROOF: &str = "{proof}";
/// The solvers that need no command from the user, in the order in which they are looked for. They
/// get no option, since a build for the competition takes none.
const KNOWN: [&str; 2] = ["kissat {cnf} {proof}", "cadical {cnf} {proof}"];

/// A command such as `cadical {cnf} {proof}`.
#[derive(Clone)]
pub struct OutsideSolver {
    template: Template,
    /// Whether the lemmas of a solver that finds a model must hold too.
    checks_every_lemma: bool,
}

/// A solver's files, which last for one query.
pub struct SolverFiles {
    formula: PathBuf,
    proof: PathBuf,
    output: PathBuf,
    /// Where a copy of each goes, to be kept if the query fails.
    kept: Option<FailureFolder>,
}

impl OutsideSolver {
    pub fn parse(command: &str) -> Result<OutsideSolver, Error> {
        let template = Template::parse(command, &[FORMULA, PROOF])?;
        Ok(OutsideSolver { template, checks_every_lemma: false })
    }

    /// With this, `solve_beside` accepts a model only once the whole proof has passed its check,
    /// which must then check every lemma.
    pub fn checking_every_lemma(self, checks_every_lemma: bool) -> OutsideSolver {
        OutsideSolver { checks_every_lemma, ..self }
    }

    /// The first well-known solver that is on `PATH`.
    pub fn known() -> Option<OutsideSolver> {
        let mut solvers = KNOWN.iter().filter_map(|command| OutsideSolver::parse(command).ok());
        solvers.find(|solver| solver.template.is_on_path())
    }

    pub fn name(&self) -> String {
        self.template.program().to_string_lossy().into()
    }

    /// Refuses a program that is not there, before any work is begun.
    pub fn find_program(&self) -> Result<(), Error> {
        self.template.find_program()
    }

    /// Runs the solver to its end, and then `check`. `took` gets the solver's time.
    pub fn solve_then<Refutation>(
        &self,
        context: &Context,
        files: &SolverFiles,
        took: &mut Duration,
        check: impl FnOnce() -> Result<SolverAnswer<Refutation>, Error>,
    ) -> Result<SolverAnswer<Refutation>, Error> {
        self.run(context, files, took)?.judge(context, files.proof.exists(), check)
    }

    /// Runs `check` on the proof while the solver writes it. If a pipe's reader fails, the run is
    /// over: its children are ended at once.
    pub fn solve_beside<Refutation>(
        &self,
        context: &Context,
        files: &SolverFiles,
        channel: Channel,
        took: &mut Duration,
        check: impl FnOnce(Stream) -> Result<SolverAnswer<Refutation>, Error>,
    ) -> Result<SolverAnswer<Refutation>, Error> {
        let (stream, notice) = ProofStream::new(&files.proof, channel)?;
        let stream: Stream = match &files.kept {
            Some(folder) => folder.tap(KeptFile::Proof, Box::new(stream))?,
            None => Box::new(stream),
        };
        let solve = || {
            let finished = self.run(context, files, took);
            let needs_proof =
                |finished: &Finished| self.checks_every_lemma || !finished.has_model();
            let is_needed = finished.as_ref().is_ok_and(needs_proof);
            notice.give(if is_needed { End::ProofIsNeeded } else { End::ProofIsUseless });
            finished
        };
        std::thread::scope(|scope| {
            let solving = std::thread::Builder::new().spawn_scoped(scope, solve);
            let solving = solving.map_err(|error| Error::io(&self.name(), &error))?;
            let checked = match check(stream) {
                Err(error) if channel == Channel::Pipe && !notice.is_given() => {
                    context.children.stop();
                    return Err(error.blaming(Culprit::Proof));
                }
                checked => checked,
            };
            let finished =
                solving.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            if self.checks_every_lemma
                && finished.has_model()
                && let Err(error) = &checked
                && !error.lacks_only_refutation()
            {
                return Err(error.clone().blaming(Culprit::Proof));
            }
            finished.judge(context, notice.length() != Some(0), || checked)
        })
    }

    fn run(
        &self,
        context: &Context,
        files: &SolverFiles,
        took: &mut Duration,
    ) -> Result<Finished, Error> {
        let values = [(FORMULA, files.formula.as_os_str()), (PROOF, files.proof.as_os_str())];
        let start = Instant::now();
        let kept = |file| files.kept.as_ref().map(|folder| folder.path(file));
        let output = kept(KeptFile::Output).unwrap_or_else(|| files.output.clone());
        let diagnostics = kept(KeptFile::Diagnostics);
        let ended =
            self.template.run(&values, &output, diagnostics.as_deref(), &context.children)?;
        *took = start.elapsed();
        if ended.was_killed() {
            return Err(ended.error());
        }
        Ok(Finished::new(ended, Source::open(&output, None)?.bytes()))
    }
}

impl SolverFiles {
    /// The solver gets a copy of the formula, which nothing else reads and which it may change.
    pub fn new(
        formula: &Source,
        scratch: &Path,
        kept: Option<FailureFolder>,
    ) -> Result<SolverFiles, Error> {
        if let Some(folder) = &kept {
            folder.write(KeptFile::Formula, |out| formula.write_to(out))?;
            folder.create_file(KeptFile::Proof)?;
        }
        let [path, proof, output] = ["part.cnf", "proof", "output"].map(|it| scratch.join(it));
        let files = SolverFiles { formula: path, proof, output, kept };
        let written = File::create(&files.formula).and_then(|mut out| formula.write_to(&mut out));
        written.map(|()| files).map_err(|error| Error::in_temporary_folder(&error))
    }

    /// What a solver that has ended has left as its proof, which may be nothing.
    pub fn open_proof(&self) -> Result<Source<'static>, Error> {
        let mut proof = match self.proof.exists() {
            true => Source::open(&self.proof, None)?,
            false => Source::from_bytes(PROOF_NAME, Vec::new()),
        };
        proof.name = PROOF_NAME.into();
        Ok(proof)
    }
}

impl Drop for SolverFiles {
    fn drop(&mut self) {
        if let Some(folder) = &self.kept {
            // What went through a pipe is there already.
            drop(folder.copy(KeptFile::Proof, &self.proof));
        }
        for file in [&self.formula, &self.proof, &self.output] {
            drop(fs::remove_file(file));
        }
    }
}
