//! The verdict on a folder, which the audit does not change.

use super::Part;
use super::folder::Campaign;
use super::formula_input::FormulaInput;
use super::local::Attempt;
use super::publish::{check_outputs, publish_model, publish_refutation};
use super::replay::{Replayer, Stored};
use super::survey::{Certificate, State, Survey};
use super::worker::{Filing, WorkerOptions, model_verifier};
use crate::base::error::Error;
use crate::context::{Context, thread_count};
use crate::plan::Outputs;
use crate::process::dialogue::PartAnswer;
use crate::process::verifier::Confirmed;
use crate::read::formula::read_formula;
use crate::read::lists::read_model;
use crate::read::source::Source;
use std::ops::ControlFlow;
use std::path::Path;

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
    /// Each takes every certificate.
    pub outputs: &'a Outputs,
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
        let confirmed = verify_model(context, campaign, scope)?;
        return publish_model(context, campaign, scope.outputs)
            .map(|()| Audited::Confirmed(confirmed));
    }
    check_outputs(campaign, scope.outputs)?;
    context.stage("reading receipts");
    let survey = Survey::take(campaign, Part::Cover);
    let kept = kept_parts(campaign, &survey, scope.receipts_only)?;
    if scope.require_certificates {
        refuse_mere_receipts(campaign, &survey, "`Options::require_certificates` forbids")?;
    } else if scope.outputs.show_steps() {
        refuse_mere_receipts(campaign, &survey, "leaves nothing to write")?;
    }
    context.note(&format!(
        "the cover and {} cubes have receipts, by {}",
        campaign.cubes.len(),
        survey.verifiers().join(" and ")
    ));
    let scratch = context.scratch()?;
    let (split, threads) = (&campaign.split(), thread_count(scope.workers).min(kept.len()));
    let replayer = Replayer::start(context, split, scope.verifier, &scratch.path, Some(threads))?;
    replayer.expect_cubes(campaign.cubes.len())?;
    let (mut done, progress) = (0, context.progress());
    replayer.replay_all(kept.iter().map(|part| Ok(Kept { campaign, part: *part })), |_| {
        done += 1;
        progress(done, kept.len() as u64);
    })?;
    let replayed = kept.len() - 1;
    context.count("replayed", replayed);
    context.note(&format!("replayed the cover and {replayed} cubes"));
    if replayed == campaign.cubes.len() {
        let confirmed = replayer.verdict(split)?;
        publish_refutation(context, campaign, survey.kind_of_cover(), scope.outputs)?;
        return Ok(Audited::Confirmed(confirmed));
    } else if let Some(checker) = replayer.foreign() {
        warn_of_unchecked_cubes(context, &survey, scope, &checker.name);
    }
    context.note(&format!(
        "for {} cubes, this trusts the machines that wrote the receipts",
        campaign.cubes.len() - replayed
    ));
    Ok(Audited::Receipts)
}

fn warn_of_unchecked_cubes(context: &Context, survey: &Survey, scope: &Scope, checker: &str) {
    let is_replayed =
        |state: &State| !scope.receipts_only && state.certificate() == Some(Certificate::Kept);
    let count = survey.count_cubes(|state| !is_replayed(state) && !state.was_checked_by(checker));
    if count > 0 {
        context.warn(&format!(
            "{checker} has not seen {count} cubes: they were not replayed, and their receipts do not name it"
        ));
    }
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

fn refuse_mere_receipts(campaign: &Campaign, survey: &Survey, effect: &str) -> Result<(), Error> {
    let lacking = survey.count_cubes(|state| state.certificate() != Some(Certificate::Kept));
    if lacking == 0 {
        return Ok(());
    }
    let cause = format!(
        "{lacking} of {} cubes have a receipt but no certificate, which {effect}",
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

/// A certificate in the folder.
struct Kept<'a> {
    campaign: &'a Campaign,
    part: Part,
}

impl Stored for Kept<'_> {
    fn part(&self) -> Part {
        self.part
    }

    fn unpack(&self, target: &Path) -> Result<String, Error> {
        self.campaign.unpack(self.part, target).map(|stored| stored.to_string_lossy().into())
    }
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
