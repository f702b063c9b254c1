//! From a part to its certificate or a model. None of this is trusted.

use super::cover::{self, NoCertificate};
use super::folder::Campaign;
use super::join::Joiner;
use super::pattern::Pattern;
use super::records::Cost;
use super::{Part, in_scratch};
use crate::base::digest::{Digest, Digesting};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::calculus::xor;
use crate::engine::Settings;
use crate::process::proof_stream::Channel;
use crate::process::solver::{Effort, OutsideSolver, PROOF_NAME, Query, SolverAnswer, SolverFiles};
use crate::read::backlog::Backlog;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::run::{Run, thread_pool};
use crate::search::{self, Answer, Strategy};
use crate::trim::follow::{Arriving, Follower, Pace, TrimmedJournal};
use crate::trim::{Plan, Tally, Trimmed};
use crate::write::Sink;
use crate::write::encode::Encoding;
use std::fs::File;
use std::io::{self, BufWriter};
use std::path::Path;
use std::time::Instant;

/// Where proofs come from. The embedded search does what is left.
pub struct ProofSource {
    pub solver: Option<OutsideSolver>,
    /// For the cubes, and not for the cover.
    pub proofs: Option<Pattern>,
    pub format: Option<Format>,
}

pub struct Solver<'a> {
    campaign: &'a Campaign,
    joiner: Joiner<'a>,
    source: ProofSource,
    plan: Plan,
    scratch: &'a Path,
    run: &'a Run,
}

pub enum Solved {
    /// The certificate is written.
    Refuted(Digest, Cost),
    Model(Vec<Lit>),
}

enum Found {
    Trimmed(Box<Trimmed>),
    Followed(Box<TrimmedJournal>),
    Model(Vec<Lit>),
}

impl<'a> Solver<'a> {
    pub fn new(
        campaign: &'a Campaign,
        source: ProofSource,
        scratch: &'a Path,
        run: &'a Run,
    ) -> Result<Solver<'a>, Error> {
        let Campaign { formula, manifest, cubes, .. } = campaign;
        let joiner = Joiner::new(formula, manifest.ignore_header, cubes)?;
        let settings = Settings { rules: manifest.subject.rules, ..Settings::default() };
        let plan = Plan { settings, ..Plan::default() };
        Ok(Solver { campaign, joiner, source, plan, scratch, run })
    }

    /// Writes the certificate, if there is one. Runs on the current thread pool.
    pub fn solve(&self, part: Part, certificate: &Path) -> Result<Solved, Error> {
        let (start, cubes, mut cost) = (Instant::now(), &self.campaign.cubes, Cost::default());
        let written = match (part == Part::Cover).then(|| cover::certificate(cubes)) {
            Some(Ok(bytes)) => write(certificate, |out| out.write_all(&bytes)),
            Some(Err(NoCertificate::Gap(gap))) => return Err(cover::describe_gap(&gap)),
            Some(Err(NoCertificate::NotATree)) | None => match self.answer(part, &mut cost)? {
                Found::Trimmed(trimmed) => write(certificate, |out| {
                    trimmed.layout().write_certificate(out, Encoding::Binary)
                }),
                Found::Followed(journal) => {
                    write(certificate, |out| journal.write(out, Encoding::Binary, &mut |_| {}))
                }
                Found::Model(model) if part == Part::Cover => {
                    let wrong = || Error::not_proved("the solver's model satisfies a cube");
                    let gap = cover::gap_in(&model, cubes);
                    return Err(gap.map_or_else(wrong, |gap| cover::describe_gap(&gap)));
                }
                Found::Model(model) => return Ok(Solved::Model(model)),
            },
        };
        let (digest, certificate_bytes) = written.map_err(in_scratch)?;
        let trim_seconds = start.elapsed().as_secs_f64() - cost.solve_seconds;
        Ok(Solved::Refuted(digest, Cost { certificate_bytes, trim_seconds, ..cost }))
    }

    fn answer(&self, part: Part, cost: &mut Cost) -> Result<Found, Error> {
        let formula = &Source::from_bytes("the joined formula", self.joiner.join(part));
        let query =
            Query { formula, plan: &self.plan, format: self.source.format, scratch: self.scratch };
        let mut effort = Effort::default();
        let answer = match (part, &self.source) {
            (Part::Cube(index), ProofSource { proofs: Some(pattern), .. }) => {
                Found::Trimmed(query.trim(Source::open_proof(&pattern.path(index))?, &mut effort)?)
            }
            (_, ProofSource { solver: Some(solver), .. }) if rayon::current_num_threads() > 1 => {
                self.follow(solver, &query, &mut effort)?
            }
            (_, ProofSource { solver: Some(solver), .. }) => {
                match solver.solve(self.run, &query, &mut effort)? {
                    SolverAnswer::Refuted(trimmed) => Found::Trimmed(trimmed),
                    SolverAnswer::Satisfiable(model) => Found::Model(model?),
                }
            }
            _ => {
                let (start, mut tally) = (Instant::now(), Tally::default());
                let answer =
                    search::solve(formula, false, &Strategy::default(), &self.plan, &mut tally)?;
                effort.solving = start.elapsed().saturating_sub(tally.reading + tally.checking);
                match answer {
                    Answer::Refuted(trimmed) => Found::Trimmed(trimmed),
                    Answer::Model(model) => Found::Model(model),
                }
            }
        };
        cost.solve_seconds = effort.solving.as_secs_f64();
        cost.proof_bytes = effort.proof_bytes;
        Ok(answer)
    }

    /// Checks the proof on the worker's other threads while the solver writes it. It is a plain file,
    /// which the solver's command may yet rewrite: where following fails, the file has the last word.
    fn follow(
        &self,
        solver: &OutsideSolver,
        query: &Query,
        effort: &mut Effort,
    ) -> Result<Found, Error> {
        let files = SolverFiles::new(query.formula, query.scratch)?;
        let pool = thread_pool(rayon::current_num_threads() - 1)?;
        let answer = solver.solve_beside(self.run, &files, Channel::File, effort, |stream| {
            let proof = &Backlog::start(PROOF_NAME, stream, &self.run.cancel)?;
            let Query { formula, format, .. } = *query;
            let trim_with_xors = xor::trim_into_store;
            let arriving =
                Arriving { formula, ignore_header: false, proof, format, trim_with_xors };
            let mut follower = Follower::new(arriving, query.plan, Pace::Usual, &pool);
            if follower.advance().unwrap_or(false)
                && let Ok(journal) = follower.finish_in_journal()
            {
                return Ok(Found::Followed(Box::new(journal)));
            }
            proof.discard()?;
            query.trim_file(&files.proof, &mut Effort::default()).map(Found::Trimmed)
        })?;
        match answer {
            SolverAnswer::Refuted(found) => Ok(found),
            SolverAnswer::Satisfiable(model) => model.map(Found::Model),
        }
    }
}

fn write(path: &Path, write: impl FnOnce(Sink) -> io::Result<()>) -> io::Result<(Digest, u64)> {
    let mut out = Digesting::new(BufWriter::with_capacity(1 << 16, File::create(path)?));
    write(&mut out).and_then(|()| out.finish())
}
