//! From a part to its certificate or a model. None of this is trusted.

use super::cover::{self, NoCertificate};
use super::folder::Campaign;
use super::part_formulas::PartFormulas;
use super::pattern::Pattern;
use super::records::Cost;
use super::{Part, in_scratch};
use crate::api::{
    Certificate, Checker, Claim, Encoding, Keeper, KeptFile, Options, Repeat, SolverAnswer,
};
use crate::base::digest::{Digest, Digesting};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::context::Context;
use crate::context::input::Input;
use crate::process::proof_stream::Channel;
use crate::process::verifier::RuleOptions;
use crate::read::syntax::Format;
use crate::search::Technique;
use crate::write::Sink;
use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

/// Where proofs come from. The embedded search does what is left.
pub struct ProofSource {
    pub solver: Option<String>,
    /// For the cubes, and not for the cover.
    pub proofs: Option<Pattern>,
    pub format: Option<Format>,
    pub keep_failures: Option<PathBuf>,
    /// The embedded search's, if not the usual ones.
    pub techniques: Option<Vec<Technique>>,
}

pub struct Solver<'a> {
    campaign: &'a Campaign,
    formulas: PartFormulas,
    source: ProofSource,
    options: Options,
    scratch: &'a Path,
    context: &'a Context,
}

pub enum Solved {
    /// The certificate is written.
    Refuted(Digest, Cost),
    Model(Vec<Lit>),
}

impl<'a> Solver<'a> {
    pub fn new(
        campaign: &'a Campaign,
        source: ProofSource,
        scratch: &'a Path,
        context: &'a Context,
    ) -> Result<Solver<'a>, Error> {
        let formulas = PartFormulas::new(context, &campaign.split())?;
        let options = Options {
            threads: u16::try_from(rayon::current_num_threads()).ok(),
            common: RuleOptions { rules: campaign.manifest.subject.rules, ignore_header: false },
            format: source.format,
            solver: source.solver.clone(),
            // The solver's command may want to read its proof again.
            channel: Channel::File,
            techniques: source.techniques.clone(),
            ..Options::default()
        };
        Ok(Solver { campaign, formulas, source, options, scratch, context })
    }

    /// If failures are to be kept, the next call of `solve` leaves its files with this keeper.
    pub fn begin_keeping(&mut self, part: Part) -> Result<Option<Keeper>, Error> {
        let Some(parent) = &self.source.keep_failures else { return Ok(None) };
        let has_proof = part.is_cube() && self.source.proofs.is_some();
        let repeat = if has_proof { Repeat::Proof } else { Repeat::Solve("either") };
        let keeper = Keeper::begin(parent, &part.title().replace(' ', "-"), &self.options, repeat)?;
        self.options.failure_folder = Some(keeper.folder.clone());
        Ok(Some(keeper))
    }

    /// Writes the certificate, if there is one.
    pub fn solve(&self, part: Part, certificate: &Path) -> Result<Solved, Error> {
        let (start, cubes, mut cost) = (Instant::now(), &self.campaign.cubes, Cost::default());
        let written = match (part == Part::Cover).then(|| cover::certificate(cubes)) {
            Some(Ok(bytes)) => write(certificate, |out| out.write_all(&bytes)),
            Some(Err(NoCertificate::Gap(gap))) => return Err(cover::describe_gap(&gap)),
            Some(Err(NoCertificate::NotATree)) | None => match self.answer(part, &mut cost)? {
                SolverAnswer::Refuted(found) => {
                    write(certificate, |out| found.write(out, Encoding::Binary))
                }
                SolverAnswer::Satisfiable(model) if part == Part::Cover => {
                    let wrong = || Error::not_proved("the solver's model satisfies a cube");
                    let gap = cover::gap_in(&model?, cubes);
                    return Err(gap.map_or_else(wrong, |gap| cover::describe_gap(&gap)));
                }
                SolverAnswer::Satisfiable(model) => return model.map(Solved::Model),
            },
        };
        let (digest, certificate_bytes) = written.map_err(in_scratch)?;
        let trim_seconds = start.elapsed().as_secs_f64() - cost.solve_seconds;
        Ok(Solved::Refuted(digest, Cost { certificate_bytes, trim_seconds, ..cost }))
    }

    fn answer(&self, part: Part, cost: &mut Cost) -> Result<SolverAnswer<Certificate>, Error> {
        let joined = self.formulas.dimacs(part);
        let formula = Input::bytes(&joined).named("the joined formula");
        let context = Arc::new(self.context.nested(Some(self.scratch)));
        let checker = Checker::new(self.options.clone())?.within(context.clone());
        let solution = match (part, &self.source.proofs) {
            (Part::Cube(index), Some(pattern)) => {
                let proof = pattern.path(index);
                let trimmed = checker.trim(Claim::unsat(formula), Input::path(&proof));
                if let (Err(_), Some(folder)) = (&trimmed, &self.options.failure_folder) {
                    folder.write(KeptFile::Formula, |out| out.write_all(&joined))?;
                    folder.copy(KeptFile::Proof, proof.as_ref())?;
                }
                SolverAnswer::Refuted(trimmed?)
            }
            _ => checker.solve_and_trim(formula, self.source.solver.is_some())?,
        };
        let record = context.record();
        cost.solve_seconds = record.timings.get("solve").copied().unwrap_or_default();
        cost.proof_bytes = record.counts.get("proof_bytes").copied().unwrap_or_default();
        Ok(solution)
    }
}

fn write(path: &Path, write: impl FnOnce(Sink) -> io::Result<()>) -> io::Result<(Digest, u64)> {
    let mut out = Digesting::new(BufWriter::with_capacity(1 << 16, File::create(path)?));
    write(&mut out).and_then(|()| out.finish())
}
