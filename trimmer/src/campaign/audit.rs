//! The verdict on a folder, which the audit does not change.

use super::Part;
use super::folder::Campaign;
use super::formula_input::FormulaInput;
use super::local::Attempt;
use super::survey::{Certificate, State, Survey};
use super::worker::{Filing, WorkerOptions, model_verifier};
use crate::base::error::Error;
use crate::context::{Context, thread_count};
use crate::process::dialogue::PartAnswer;
use crate::process::verifier::{Confirmed, OutsideVerifier, PartVerifier, certificate_file};
use crate::read::formula::read_formula;
use crate::read::lists::read_model;
use crate::read::source::Source;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::mpsc::sync_channel;

/// The verifier's own limit.
const MOST_THREADS: usize = 1024;

pub enum Audited {
    Confirmed(Confirmed),
    /// Every part has its receipt, and some cubes rest on their workers' word.
    Receipts,
}

/// Cubes to solve, trim and verify again.
pub struct Sample<'a> {
    pub size: u64,
    /// A random one if `None`.
    pub seed: Option<u64>,
    pub worker: &'a WorkerOptions,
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

/// `formula` is the one that the verdict must be about, if not the folder's copy.
pub fn audit_folder(
    context: &Context,
    folder: &Path,
    formula: Option<&Path>,
    scope: &Scope,
    sample: Option<Sample>,
) -> Result<Audited, Error> {
    if let Some(sample) = &sample {
        sample.worker.proof_source()?;
    }
    let mut campaign = Campaign::open(context, folder)?;
    if let Some(path) = formula {
        campaign = campaign.about(FormulaInput::open(context, path)?.formula)?;
    }
    let audited = audit(context, &campaign, scope)?;
    if let Some(sample) = sample.filter(|_| !campaign.has_model()) {
        redo(context, &campaign, &sample, scope.workers)?;
    }
    Ok(audited)
}

pub(super) fn audit(
    context: &Context,
    campaign: &Campaign,
    scope: &Scope,
) -> Result<Audited, Error> {
    let formula = &campaign.formula.name;
    context
        .note(&format!("{formula} has the SHA-256 {}", campaign.manifest.subject.formula_sha256));
    context.count("cubes", campaign.cubes.len());
    report_rules(context, campaign, scope);
    if campaign.has_model() {
        return verify_model(context, campaign, scope).map(Audited::Confirmed);
    }
    context.stage("reading receipts");
    let survey = Survey::take(campaign, Part::Cover);
    let kept = kept_parts(campaign, &survey, scope.receipts_only)?;
    if scope.require_certificates {
        refuse_mere_receipts(campaign, &survey)?;
    }
    context.note(&format!(
        "the cover and {} cubes have receipts, by {}",
        campaign.cubes.len(),
        survey.verifiers().join(" and ")
    ));
    let scratch = context.scratch()?;
    let threads = thread_count(scope.workers).min(kept.len()).min(MOST_THREADS);
    let outside = scope.verifier.map(OutsideVerifier::parse).transpose()?;
    let mut verifier =
        PartVerifier::start(context, outside.as_ref(), &campaign.split(), &scratch.path, threads)?;
    context
        .record()
        .versions
        .insert("verifier", verifier.version.trim_start_matches("ratchet-verify ").into());
    replay_all(context, campaign, &kept, &mut verifier, &scratch.path, threads)?;
    let replayed = kept.len() - 1;
    context.count("replayed", replayed);
    context.note(&format!("replayed the cover and {replayed} cubes"));
    if replayed == campaign.cubes.len() {
        return verifier.verdict().map(Audited::Confirmed);
    }
    context.note(&format!(
        "for {} cubes, this trusts the machines that wrote the receipts",
        campaign.cubes.len() - replayed
    ));
    Ok(Audited::Receipts)
}

/// The folder decides how the formula is read, which the auditor must get to know.
fn report_rules(context: &Context, campaign: &Campaign, scope: &Scope) {
    let manifest = &campaign.manifest;
    context.record().options.extend([
        ("rules", manifest.subject.rules_name().into()),
        ("ignore_header", manifest.ignore_header.into()),
    ]);
    if manifest.ignore_header && !scope.ignore_header {
        let effect = match read_formula(&campaign.formula, false, |_| {}) {
            Ok(_) => "the header is right all the same".into(),
            Err(error) => format!("it would be refused otherwise: {}", error.one_line()),
        };
        context.warn(&format!(
            "{} was begun with `Options::ignore_header`, so the formula's header is ignored; {effect}",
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
        "{lacking} of {} cubes have a receipt but no certificate, which `Options::require_certificates` forbids",
        campaign.cubes.len()
    );
    let error = Error::not_proved(cause).in_file(&campaign.folder.to_string_lossy());
    Err(error.note("to make them, run the campaign again with `Options::keep`"))
}

fn verify_model(context: &Context, campaign: &Campaign, scope: &Scope) -> Result<Confirmed, Error> {
    let file = Source::open(&campaign.model_path(), None)?;
    let verifier = model_verifier(context, campaign, scope.verifier)?;
    let verified = read_model(&file).and_then(|model| verifier.check_model(&file.name, &model));
    let verdict = verified.map_err(|error| error.note("remove it, and run the campaign again"))?;
    context.note(&format!("a cube is satisfiable: the model is in {}", file.name));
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
    context: &Context,
    campaign: &Campaign,
    parts: &[Part],
    verifier: &mut PartVerifier,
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
                verifier.ask(part);
            }
            let (part, outcome) = verifier.answer()?;
            let unasked = || Error::not_proved("the verifier answers what it was not asked");
            let stored = asked.remove(&part).ok_or_else(unasked)?;
            drop(std::fs::remove_file(certificate_file(scratch, part)));
            outcome.map_err(|error| {
                let cause = format!("does not refute {}: {error}", part.title());
                Error::new(error.kind(), cause).in_file(&stored.to_string_lossy())
            })?;
            context.progress()(done as u64, parts.len() as u64);
        }
        Ok(())
    })
}

/// A worker that lied cannot know which cubes these will be.
fn redo(
    context: &Context,
    campaign: &Campaign,
    sample: &Sample,
    workers: Option<u16>,
) -> Result<(), Error> {
    let seed = sample.seed.unwrap_or_else(|| fastrand::u64(..));
    context.record().options.insert("seed", seed.into());
    let size = sample.size.min(campaign.cubes.len() as u64) as usize;
    let chosen = fastrand::Rng::with_seed(seed).choose_multiple(campaign.cubes.parts(), size);
    context.note(&format!("redoing {size} cubes, chosen by `Options::seed` {seed}"));
    let command = &sample.worker.command(context, campaign, Filing::Nothing)?;
    let (mut redone, mut failure) = (0, None);
    let local = sample.worker.local(context, command, thread_count(workers), 0);
    local.run(&chosen, |part, attempt| {
        let error = match attempt {
            Attempt::Done(PartAnswer::Refuted) => {
                redone += 1;
                return ControlFlow::Continue(());
            }
            Attempt::Done(PartAnswer::Satisfiable) => {
                Error::not_proved("it has a model, so its receipt is false")
            }
            Attempt::Failed(error) | Attempt::TimedOut(error) => error,
        };
        failure = Some(Error::new(error.kind(), format!("{} was redone: {error}", part.title())));
        ControlFlow::Break(())
    })?;
    context.count("redone", redone);
    let cut_short = || Error::not_proved("a model appeared while cubes were being redone");
    failure.or_else(|| (redone < size).then(cut_short)).map_or(Ok(()), Err)
}
