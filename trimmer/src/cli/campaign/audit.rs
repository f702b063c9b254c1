//! `ratchet campaign audit`: the verdict on a folder, which it does not change.

use super::Solving;
use super::given::Given;
use super::replay::{Replay, certificate_file};
use super::work::model_verifier;
use crate::base::error::Error;
use crate::campaign::dialogue::Outcome;
use crate::campaign::folder::Campaign;
use crate::campaign::local::Attempt;
use crate::campaign::survey::{Certificate, State, Survey};
use crate::campaign::{Part, one_line};
use crate::cli::job;
use crate::cli::options::Console;
use crate::cli::progress;
use crate::cli::run::{self, Verdict};
use crate::process::outside_verifier::OutsideVerifier;
use crate::read::formula::read_formula;
use crate::read::lists::read_model;
use crate::read::source::Source;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;

/// The verdict that takes the workers' word for the cubes.
const RECEIPTS: Verdict = "RECEIPTS COMPLETE";
/// The verifier's own limit.
const MOST_THREADS: usize = 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// The campaign's folder
    dir: PathBuf,
    /// The formula that the verdict must be about [default: the folder's copy]
    #[arg(long, value_name = "FILE")]
    formula: Option<PathBuf>,
    /// Of the kept certificates, replay only the cover's
    #[arg(long)]
    receipts_only: bool,
    /// Fail unless every certificate was kept and is replayed: for a folder from somebody else
    #[arg(long, conflicts_with = "receipts_only")]
    require_certificates: bool,
    /// Solve, trim and verify so many cubes again, chosen at random
    #[arg(long, value_name = "N")]
    sample: Option<u64>,
    /// Choose the sample that this seed gave before
    #[arg(long, value_name = "N", requires = "sample")]
    seed: Option<u64>,
    /// Replay with this command for ratchet-verify, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    /// How many cubes are replayed or redone at once [default: the cores available]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    workers: Option<u16>,
    #[command(flatten)]
    solving: Solving,
    #[command(flatten)]
    console: Console,
}

/// How much is replayed, and by what.
pub struct Scope<'a> {
    pub receipts_only: bool,
    pub require_certificates: bool,
    /// Whether the user, and not only the folder, asks to ignore the formula's header.
    pub ignore_header: bool,
    pub verifier: Option<&'a Path>,
    pub workers: Option<u16>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict, Error> {
    let Arguments { receipts_only, require_certificates, sample, workers, .. } = *arguments;
    let formula = arguments.formula.as_deref();
    super::begin("campaign audit", &arguments.console, &arguments.dir, formula.as_slice())?;
    let means = arguments.solving.means()?;
    if sample.is_none() && (means.solver.is_some() || means.proofs.is_some()) {
        return Err(Error::bad_input("--solver and --proofs are for --sample"));
    }
    let mut campaign = Campaign::open(&arguments.dir)?;
    if let Some(path) = formula {
        campaign = campaign.about(Given::open(path)?.formula)?;
    }
    let verifier = arguments.verifier.as_deref();
    let scope =
        Scope { receipts_only, require_certificates, ignore_header: false, verifier, workers };
    let verdict = audit(&campaign, &scope)?;
    if let Some(size) = sample.filter(|_| !campaign.has_model()) {
        redo(&campaign, size, arguments)?;
    }
    Ok(verdict)
}

pub fn audit(campaign: &Campaign, scope: &Scope) -> Result<Verdict, Error> {
    let formula = &campaign.formula.name;
    run::comment(&format!(
        "{formula} has the SHA-256 {}",
        campaign.manifest.subject.formula_sha256
    ));
    super::count("cubes", campaign.cubes.len());
    tell_terms(campaign, scope);
    if campaign.has_model() {
        return verify_model(campaign, scope);
    }
    progress::stage("reading receipts");
    let survey = Survey::take(campaign, Part::Cover);
    let kept = kept_parts(campaign, &survey, scope.receipts_only)?;
    if scope.require_certificates {
        refuse_mere_receipts(campaign, &survey)?;
    }
    run::comment(&format!(
        "the cover and {} cubes have receipts, by {}",
        campaign.cubes.len(),
        survey.verifiers().join(" and ")
    ));
    let scratch = super::scratch()?;
    let threads = job::given_or_cores(scope.workers).min(kept.len()).min(MOST_THREADS);
    let outside = scope.verifier.map(OutsideVerifier::parse).transpose()?;
    let mut replay = Replay::start(outside.as_ref(), campaign, &scratch.path, threads)?;
    run::state()
        .report
        .versions
        .insert("verifier", replay.version.trim_start_matches("ratchet-verify ").into());
    replay_all(campaign, &kept, &mut replay, &scratch.path, threads)?;
    let replayed = kept.len() - 1;
    super::count("replayed", replayed);
    run::comment(&format!("replayed the cover and {replayed} cubes"));
    if replayed == campaign.cubes.len() {
        return replay.verdict();
    }
    run::comment(&format!(
        "for {} cubes, this trusts the machines that wrote the receipts",
        campaign.cubes.len() - replayed
    ));
    Ok(RECEIPTS)
}

/// The folder decides how the formula is read, which the auditor must get to know.
fn tell_terms(campaign: &Campaign, scope: &Scope) {
    let manifest = &campaign.manifest;
    run::state().report.options.extend([
        ("rules", manifest.subject.rules_name().into()),
        ("ignore_header", manifest.ignore_header.into()),
    ]);
    if manifest.ignore_header && !scope.ignore_header {
        let effect = match read_formula(&campaign.formula, false, |_| {}) {
            Ok(_) => "the header is right all the same".into(),
            Err(error) => format!("it would be refused otherwise: {}", one_line(&error)),
        };
        run::warn(&format!(
            "{} was begun with --ignore-header, so the formula's header is ignored; {effect}",
            campaign.folder.display()
        ));
    }
}

fn refuse_mere_receipts(campaign: &Campaign, survey: &Survey) -> Result<(), Error> {
    let lacking = survey.count_cubes(|state| state.certificate() != Some(Certificate::Kept));
    if lacking == 0 {
        return Ok(());
    }
    let cause = format!(
        "{lacking} of {} cubes have a receipt but no certificate, which --require-certificates forbids",
        campaign.cubes.len()
    );
    let error = Error::not_proved(cause).in_file(&campaign.folder.to_string_lossy());
    Err(error.note("to make them, run the campaign again with --keep"))
}

fn verify_model(campaign: &Campaign, scope: &Scope) -> Result<Verdict, Error> {
    let file = Source::open(&campaign.model_path(), None)?;
    let verifier = model_verifier(campaign, scope.verifier)?;
    let verified = read_model(&file).and_then(|model| verifier.check_model(&file.name, &model));
    let verdict = verified.map_err(|error| error.note("remove it, and run the campaign again"))?;
    run::comment(&format!("a cube is satisfiable: the model is in {}", file.name));
    Ok(verdict)
}

/// The parts to replay, the cover first. It is an error unless every part has its receipt.
fn kept_parts(
    campaign: &Campaign,
    survey: &Survey,
    receipts_only: bool,
) -> Result<Vec<Part>, Error> {
    let mut kept = Vec::new();
    for (part, state) in survey.parts() {
        let refuse = |cause: &str| {
            let missing = survey.count_cubes(|state| state.certificate().is_none());
            Error::not_proved(format!("{} {cause}", part.title()))
                .in_file(&campaign.folder.to_string_lossy())
                .note(&format!(
                    "{missing} of {} cubes lack a receipt that counts",
                    campaign.cubes.len()
                ))
        };
        match (state, state.certificate()) {
            (State::Refused(error), _) => return Err(error.clone()),
            (State::Failed(error), _) => return Err(refuse(&format!("has failed: {error}"))),
            (_, None) => return Err(refuse("has no receipt")),
            _ if part.is_cube() && receipts_only => {}
            (_, Some(Certificate::NotKept)) if part.is_cube() => {}
            (_, Some(Certificate::Kept)) => kept.push(part),
            _ => {
                let gone =
                    Error::not_proved(format!("the kept certificate of {} is gone", part.title()));
                return Err(gone.in_file(&campaign.folder.to_string_lossy()));
            }
        }
    }
    Ok(kept)
}

/// Only a few certificates for each thread are unpacked at any time.
fn replay_all(
    campaign: &Campaign,
    parts: &[Part],
    replay: &mut Replay,
    scratch: &Path,
    threads: usize,
) -> Result<(), Error> {
    std::thread::scope(|scope| {
        let (sender, unpacked) = sync_channel(0);
        for first in 0..threads {
            let (sender, mut share) = (sender.clone(), parts[first..].iter().step_by(threads));
            let unpack = |part: &Part| campaign.unpack(*part, &certificate_file(scratch, *part));
            scope.spawn(move || share.try_for_each(|part| sender.send((*part, unpack(part))).ok()));
        }
        drop(sender);
        let mut asked = std::collections::HashMap::new();
        for done in 1..=parts.len() {
            for (part, stored) in unpacked.iter().take(threads + 1 - asked.len()) {
                asked.insert(part, stored?);
                replay.ask(part);
            }
            let (part, outcome) = replay.answer()?;
            let unasked = || Error::not_proved("the verifier answers what it was not asked");
            let stored = asked.remove(&part).ok_or_else(unasked)?;
            drop(std::fs::remove_file(certificate_file(scratch, part)));
            outcome.map_err(|error| {
                let cause = format!("does not refute {}: {error}", part.title());
                Error::new(error.kind(), cause).in_file(&stored.to_string_lossy())
            })?;
            progress::checked(done as u64, parts.len() as u64);
        }
        Ok(())
    })
}

/// A worker that lied cannot know which cubes these will be.
fn redo(campaign: &Campaign, size: u64, arguments: &Arguments) -> Result<(), Error> {
    let seed = arguments.seed.unwrap_or_else(|| fastrand::u64(..));
    run::state().report.options.insert("seed", seed.into());
    let size = size.min(campaign.cubes.len() as u64) as usize;
    let sample = fastrand::Rng::with_seed(seed).choose_multiple(campaign.cubes.parts(), size);
    run::comment(&format!("redoing {size} cubes, chosen by --seed {seed}"));
    let command = &arguments.solving.worker(campaign, Some("--redo"))?;
    let (mut redone, mut failure) = (0, None);
    let local = arguments.solving.local(command, job::given_or_cores(arguments.workers), 0);
    local.run(&sample, |part, attempt| {
        let error = match attempt {
            Attempt::Done(Outcome::Refuted) => {
                redone += 1;
                return ControlFlow::Continue(());
            }
            Attempt::Done(Outcome::Satisfiable) => {
                Error::not_proved("it has a model, so its receipt is false")
            }
            Attempt::Failed(error) | Attempt::TimedOut(error) => error,
        };
        failure = Some(Error::new(error.kind(), format!("{} was redone: {error}", part.title())));
        ControlFlow::Break(())
    })?;
    super::count("redone", redone);
    let cut_short = || Error::not_proved("a model appeared while cubes were being redone");
    failure.or_else(|| (redone < size).then(cut_short)).map_or(Ok(()), Err)
}
