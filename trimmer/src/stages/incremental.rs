//! `check` and `trim` on an incremental run.

use super::summary::report_statistics;
use super::trimming::{Conclusion, Trimming};
use super::{deliver, failure, memory};
use crate::base::error::{Error, ErrorKind};
use crate::calculus::incremental::{self, GivenFormula, Interaction, Models, RunFile};
use crate::context::input::Input;
use crate::plan::{Goal, Output, Plan};
use crate::process::verifier::{Confirmed, Waiting};
use crate::read::incremental::{Ids, RunSyntax, is_interaction, is_run_proof};
use crate::read::source::Source;
use crate::read::syntax::first_step;
use crate::trim::{Statistics, TrimOptions};

/// The interaction that the verdict is about.
enum Subject<'a> {
    Given(&'a Source<'a>),
    /// We wrote it, and have recognised the proof for that.
    Restated(Interaction<'a>, RunFile<'a>),
}

impl<'a> Subject<'a> {
    fn source(&self) -> &'a Source<'a> {
        match self {
            Subject::Given(source) => source,
            Subject::Restated(interaction, _) => interaction.source(),
        }
    }
}

pub fn check(plan: &Plan, proof: &Source) -> Result<Conclusion, Error> {
    let (context, outputs) = (plan.call.context, plan.call.outputs);
    with_subject(plan, proof, |subject| {
        let verifier = plan.call.verifier(subject.source())?.claim_answers();
        let mut waiting = verifier.clone().start()?;
        let (interaction, file) = read_interaction(plan, subject, proof)?;
        let is_seen = outputs.show_steps() || context.record().wants_profile;
        let uses_disk = plan.call.options.uses_disk();
        let may_skip_trimming = !is_seen && !uses_disk && file.syntax.ids == Ids::Signed;
        if let Some(answers) = interaction.answers().filter(|_| may_skip_trimming) {
            if let Some(confirmed) = replay_as_it_is(plan, proof, waiting)? {
                context.count("clauses", interaction.input_count());
                context.record().answers = Some(answers);
                return Ok(confirmed.into());
            }
            waiting = verifier.start()?;
        }
        // A later call may write a certificate from the same checkpoint.
        let is_kept = plan.call.options.checkpoint.is_some();
        let is_written = outputs.has(Output::Certificate) || outputs.has(Output::Lemmas);
        let models = if is_kept || is_written { Models::All } else { Models::Missing };
        let trimmed = trim_lines(plan, &interaction, file, models)?;
        let answers = trimmed.answers.clone();
        let conclusion = deliver::conclude(plan, Trimming::Incremental(trimmed), waiting)?;
        context.record().answers = Some(answers);
        Ok(conclusion)
    })
}

pub fn trim(plan: &Plan, proof: &Source) -> Result<Trimming, Error> {
    with_subject(plan, proof, |subject| {
        let (interaction, file) = read_interaction(plan, subject, proof)?;
        trim_lines(plan, &interaction, file, Models::All).map(Trimming::Incremental)
    })
}

/// Opens the proof that goes with an interaction.
pub fn open_proof<'a>(plan: &Plan, proof: Input<'a>) -> Result<Source<'a>, Error> {
    let (interaction, proof) = (&plan.formula, plan.call.context.open("proof", proof)?);
    if proof.steps().is_some() {
        let cause = "an incremental run needs IDRUP or LIDRUP";
        return Err(Error::bad_input(cause).in_file(&proof.name));
    }
    let bytes = proof.bytes();
    if is_run_proof(bytes) || is_interaction(bytes) || first_step(bytes) == bytes.len() {
        return Ok(proof);
    }
    if !is_interaction(interaction.bytes()) {
        let cause = "`Claim::answers` needs IDRUP or LIDRUP, and this is neither";
        return Err(Error::bad_input(cause).in_file(&proof.name));
    }
    // The first file may be the one at fault, as when the two are in the wrong order.
    Interaction::read(interaction)?;
    let cause = format!("this is iCNF, and {} is not IDRUP or LIDRUP", proof.name);
    let advice = "cubes that have no such proof are for 'ratchet campaign run'";
    Err(Error::bad_input(cause).in_file(&interaction.name).note(advice))
}

/// Calls `check` on the user's interaction, or on one that is restated from the user's files.
fn with_subject<T>(
    plan: &Plan,
    proof: &Source,
    check: impl FnOnce(Subject) -> Result<T, Error>,
) -> Result<T, Error> {
    let given = (!matches!(plan.goal, Goal::OwnAnswers)).then_some(&plan.formula);
    let (file, (restated, calls)) = match given {
        Some(source) if is_interaction(source.bytes()) => {
            if !incremental::has_constraint(source)? {
                return check(Subject::Given(source));
            }
            let (_, file) = read_interaction(plan, Subject::Given(source), proof)?;
            let run = RunFile { source, syntax: RunSyntax::INTERACTION };
            (file, incremental::restate(run, None)?)
        }
        Some(source) => {
            warn_of_no_interaction(plan, "queries and answers", proof);
            let syntax = RunSyntax::beside_formula(proof.bytes(), source.bytes());
            let file = report_run(plan, proof, syntax);
            let formula =
                GivenFormula { source, ignore_header: plan.call.options.common.ignore_header };
            (file, incremental::restate(file, Some(formula))?)
        }
        None => {
            warn_of_no_interaction(plan, "clauses, queries and answers", proof);
            let file = report_run(plan, proof, RunSyntax::of_proof(proof.bytes(), None));
            (file, incremental::restate(file, None)?)
        }
    };
    restated.warnings.iter().for_each(|warning| plan.call.context.warn(warning));
    let interaction = Interaction::of_restated(&restated, calls);
    check(Subject::Restated(interaction, file)).map_err(|error| restated.trace_back(error))
}

fn read_interaction<'a>(
    plan: &Plan,
    subject: Subject<'a>,
    proof: &'a Source,
) -> Result<(Interaction<'a>, RunFile<'a>), Error> {
    match subject {
        Subject::Restated(interaction, file) => Ok((interaction, file)),
        Subject::Given(source) => {
            let interaction = Interaction::read(source)?;
            let syntax = RunSyntax::of_proof(proof.bytes(), interaction.first_input());
            Ok((interaction, report_run(plan, proof, syntax)))
        }
    }
}

fn warn_of_no_interaction(plan: &Plan, taken: &str, proof: &Source) {
    let name = &proof.name;
    plan.call
        .context
        .warn(&format!("there is no interaction file, so the {taken} are taken from {name}"));
}

/// Lists the proof's syntax in the report.
fn report_run<'a>(plan: &Plan, proof: &'a Source, syntax: RunSyntax) -> RunFile<'a> {
    let reported = syntax.reported();
    if syntax.is_guessed {
        plan.call.context.warn(&format!(
            "{} reads as IDRUP and as LIDRUP, and is taken as {}: \
                 a first line 'p idrup' or 'p lidrup' settles it",
            proof.name,
            reported.format.name().to_uppercase()
        ));
    }
    plan.call.context.report_syntax(reported);
    RunFile { source: proof, syntax }
}

/// LIDRUP is a certificate already. If the verifier refuses it, trimming may mend or explain it.
fn replay_as_it_is(
    plan: &Plan,
    proof: &Source,
    verifier: Waiting,
) -> Result<Option<Confirmed>, Error> {
    plan.call.context.stage("verifying");
    let mut pieces = proof.pieces(0..proof.bytes().len());
    let fed = verifier.feed(&proof.name, |pipe| {
        pieces.try_for_each(|piece| pipe.write_all(&proof.bytes()[piece]))
    });
    match fed.map_err(|error| Error::io(&proof.name, &error))? {
        Err(error) if matches!(error.kind(), ErrorKind::NotProved | ErrorKind::BadInput) => {
            Ok(None)
        }
        verdict => verdict.map(Some),
    }
}

fn trim_lines(
    plan: &Plan,
    interaction: &Interaction,
    file: RunFile,
    models: Models,
) -> Result<Box<incremental::TrimmedRun>, Error> {
    let mut statistics = Statistics::default();
    // A profile would count the dead clauses that stand for queries and answers as lemmas.
    let options = TrimOptions { profile: None, ..plan.call.trim_options() };
    let options = memory::fit(plan, file.source, options);
    let trimmed = incremental::trim(interaction, file, models, &options, &mut statistics);
    report_statistics(plan.call.context, &statistics);
    plan.call.context.note(&format!(
        "read {} clauses and {} lemmas",
        statistics.input_clauses, statistics.counts.lemmas
    ));
    trimmed.map(Box::new).map_err(|error| failure::explain(plan, error, &statistics))
}
