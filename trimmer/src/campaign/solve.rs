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
use crate::engine::Settings;
use crate::process::Supervisor;
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::lists::read_model;
use crate::read::source::Source;
use crate::read::syntax::Format;
use crate::search::{self, Answer, Strategy};
use crate::solver::{Template, satisfiable_answer};
use crate::trim::{Plan, Tally, trim};
use crate::write::Sink;
use crate::write::encode::Encoding;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// A solver's exit status for "unsatisfiable".
const UNSATISFIABLE: i32 = 20;

/// Where proofs come from. The embedded search does what is left.
pub struct Means {
    pub solver: Option<Template>,
    /// For the cubes, and not for the cover.
    pub proofs: Option<Pattern>,
    pub format: Option<Format>,
}

pub struct Solver<'a> {
    campaign: &'a Campaign,
    joiner: Joiner<'a>,
    means: Means,
    plan: Plan,
    scratch: &'a Path,
    supervisor: &'a Supervisor,
}

pub enum Solved {
    /// The certificate is written.
    Refuted(Digest, Cost),
    Model(Vec<Lit>),
}

impl<'a> Solver<'a> {
    pub fn new(
        campaign: &'a Campaign,
        means: Means,
        scratch: &'a Path,
        supervisor: &'a Supervisor,
    ) -> Result<Solver<'a>, Error> {
        let Campaign { formula, manifest, cubes, .. } = campaign;
        let joiner = Joiner::new(formula, manifest.ignore_header, cubes)?;
        let settings = Settings { rules: manifest.subject.rules, ..Settings::default() };
        let plan = Plan { settings, ..Plan::default() };
        Ok(Solver { campaign, joiner, means, plan, scratch, supervisor })
    }

    /// Writes the certificate, if there is one. Runs on the current thread pool.
    pub fn solve(&self, part: Part, certificate: &Path) -> Result<Solved, Error> {
        let (start, cubes, mut cost) = (Instant::now(), &self.campaign.cubes, Cost::default());
        let written = match (part == Part::Cover).then(|| cover::certificate(cubes)) {
            Some(Ok(bytes)) => write(certificate, |out| out.write_all(&bytes)),
            Some(Err(NoCertificate::Gap(gap))) => return Err(cover::describe_gap(&gap)),
            Some(Err(NoCertificate::NotATree)) | None => match self.answer(part, &mut cost)? {
                Answer::Refuted(trimmed) => write(certificate, |out| {
                    trimmed.layout().write_certificate(out, Encoding::Binary)
                }),
                Answer::Model(model) if part == Part::Cover => {
                    let wrong = || Error::not_proved("the solver's model satisfies a cube");
                    let gap = cover::gap_in(&model, cubes);
                    return Err(gap.map_or_else(wrong, |gap| cover::describe_gap(&gap)));
                }
                Answer::Model(model) => return Ok(Solved::Model(model)),
            },
        };
        let (digest, certificate_bytes) = written.map_err(in_scratch)?;
        let trim_seconds = start.elapsed().as_secs_f64() - cost.solve_seconds;
        Ok(Solved::Refuted(digest, Cost { certificate_bytes, trim_seconds, ..cost }))
    }

    fn answer(&self, part: Part, cost: &mut Cost) -> Result<Answer, Error> {
        let formula = Source::from_bytes("the joined formula", self.joiner.join(part));
        match (part, &self.means) {
            (Part::Cube(index), Means { proofs: Some(pattern), .. }) => {
                self.trim(formula, Source::open_proof(&pattern.path(index))?, cost)
            }
            (_, Means { solver: Some(template), .. }) => self.run(template, formula, cost),
            _ => {
                let (start, mut tally) = (Instant::now(), Tally::default());
                let answer =
                    search::solve(&formula, false, &Strategy::default(), &self.plan, &mut tally);
                let trimming = tally.reading + tally.checking;
                cost.solve_seconds = start.elapsed().saturating_sub(trimming).as_secs_f64();
                answer
            }
        }
    }

    fn run(&self, solver: &Template, formula: Source, cost: &mut Cost) -> Result<Answer, Error> {
        let files = Files(["part.cnf", "proof", "output"].map(|name| self.scratch.join(name)));
        let [cnf, proof, output] = &files.0;
        fs::write(cnf, formula.bytes()).map_err(in_scratch)?;
        let values = [("{cnf}", cnf.as_os_str()), ("{proof}", proof.as_os_str())];
        let (stdout, start) = (File::create(output).map_err(in_scratch)?, Instant::now());
        let ended = solver.run(&values, stdout, self.supervisor)?;
        cost.solve_seconds = start.elapsed().as_secs_f64();
        if ended.was_killed() {
            return Err(ended.error());
        } else if let Some(answer) = satisfiable_answer(Source::open(output, None)?.bytes()) {
            let model = read_model(&Source::from_bytes("the solver's answer", answer));
            let hint = "it says SATISFIABLE, so v lines with a model must follow";
            return model.map(Answer::Model).map_err(|error| error.note(hint));
        } else if !proof.exists() {
            return Err(ended.error().note("it wrote no proof"));
        }
        let mut proof = Source::open(proof, None)?;
        proof.name = "the solver's proof".into();
        // The proof decides. How the solver ended only helps to say why it is no good.
        self.trim(formula, proof, cost).map_err(|error| match ended.status.code() {
            Some(UNSATISFIABLE) => error,
            _ => ended.error().note(&error.to_string()),
        })
    }

    fn trim(&self, formula: Source, proof: Source, cost: &mut Cost) -> Result<Answer, Error> {
        cost.proof_bytes = proof.bytes().len() as u64;
        let syntax = detect(&proof, find_header(formula.bytes()), self.means.format)?;
        let inputs = Inputs::new(formula, proof, syntax);
        let trimmed = trim(&inputs, &self.plan, &mut Tally::default())?;
        Ok(Answer::Refuted(Box::new(trimmed)))
    }
}

/// A solver's files, which last for one part.
struct Files([PathBuf; 3]);

impl Drop for Files {
    fn drop(&mut self) {
        self.0.iter().for_each(|file| drop(fs::remove_file(file)));
    }
}

fn write(path: &Path, write: impl FnOnce(Sink) -> io::Result<()>) -> io::Result<(Digest, u64)> {
    let mut out = Digesting::new(BufWriter::with_capacity(1 << 16, File::create(path)?));
    write(&mut out).and_then(|()| out.finish())
}
