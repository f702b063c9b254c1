//! Both stages for a proof that comes through a pipe: they begin while it is still being written.

use super::deliver::{CERTIFICATE_NAME, wants_core};
use super::hints::warn_of_wrong_hints;
use super::trimming::{Conclusion, positions};
use super::{failure, sources, summary};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::context::open::ArrivingInput;
use crate::context::{thread_count, thread_pool};
use crate::plan::{Goal, Plan};
use crate::read::screen::Content;
use crate::read::source::Source;
use crate::trim::Statistics;
use crate::trim::follow::{Follower, Pace};
use crate::write::certificate::{StepCounts, write_block};
use crate::write::encode::Encoding;
use crate::write::hinted::{Hinted, HintedStep, Visitor};

const MEGABYTE: f64 = 1e6;

/// A proof whose first stretch has held.
pub struct Followed<'a> {
    proof: ArrivingInput,
    follower: Follower<'a>,
}

/// How the streaming of a proof ends, unless it fails.
pub enum Streamed {
    Verified(Conclusion),
    /// The proof restores clauses that it has deleted, and so must be read again from its start.
    Reread(Source<'static>),
}

/// Whether a proof can be checked as it arrives. On a single core, that would only hold its writer up.
pub fn can_follow(plan: &Plan) -> bool {
    let options = plan.call.options;
    let needs_whole_proof = options.repair
        || options.uses_disk()
        || plan.xors.is_some()
        || matches!(plan.goal, Goal::Derivation(_));
    let has_spare_core = thread_count(None) > 1;
    !needs_whole_proof && (has_spare_core || options.forward || options.follow.is_some())
}

/// Whether nobody but the built-in verifier is to see the steps, so that they need not be trimmed.
pub fn can_stream(plan: &Plan) -> bool {
    let (options, wants_profile) = (plan.call.options, plan.call.context.record().wants_profile);
    let is_seen = plan.call.outputs.show_steps() || wants_profile || options.verifier.is_some();
    // The verifier would count an assumption as failed even if only an unused lemma cited it.
    !is_seen && !options.optimize && !options.only_rat && plan.assumptions().is_empty()
}

/// Waits for the first stretch, and checks it. Returns `None` if no stretch holds before the proof
/// ends, or if the options forbid following. Nothing of the proof is consumed then.
pub fn follow<'a>(
    plan: &'a Plan,
    proof: &ArrivingInput,
) -> Result<Option<Box<Followed<'a>>>, Error> {
    if !can_follow(plan) {
        return Ok(None);
    }
    let options = plan.call.options;
    let pace = match options.follow {
        Some(bytes) => Pace::Fixed(bytes),
        None if options.forward => Pace::Prompt,
        None => Pace::Usual,
    };
    let follower = Follower::new(
        plan.inputs(),
        proof.backlog.clone(),
        options.format,
        plan.call.trim_options(),
        pace,
        thread_pool(spare_threads())?,
    );
    let mut followed = Box::new(Followed { proof: proof.clone(), follower });
    match followed.follower.advance() {
        Ok(false) => Ok(None),
        Ok(true) => {
            plan.call.context.stage("checking as the proof arrives");
            Ok(Some(followed))
        }
        Err(error) => followed.conclude(plan, Err(error)),
    }
}

/// For a proof of which nothing was checked as it arrived.
pub fn await_whole(plan: &Plan, proof: &ArrivingInput) -> Result<Source<'static>, Error> {
    let whole = proof.backlog.whole(Content::Refutation, plan.call.damage());
    let whole = whole.map_err(|error| failure::advise(plan, error))?;
    plan.call.context.list_arrived("proof", proof, &whole.layers);
    plan.call.context.count("followed_bytes", 0);
    plan.call.context.note_damage(&whole)?;
    Ok(whole)
}

/// Streams the hints into the verifier, stretch by stretch, and keeps none of them.
pub fn stream(plan: &Plan, mut followed: Box<Followed>) -> Result<Streamed, Error> {
    let verifier = plan.verifier()?.on_threads(spare_threads()).start()?;
    let inputs = ClauseId(followed.follower.statistics.input_clauses);
    let (mut steps, mut is_cited) = (StepCounts::default(), vec![false; inputs.index()]);
    let mut count = |(counts, cited): &mut (StepCounts, CitedInputs)| {
        steps.take_from(counts);
        for id in cited.ids.drain(..) {
            is_cited[id.index()] = true;
        }
    };
    let mut finished = Ok(());
    let fed = verifier.feed(CERTIFICATE_NAME, |pipe| {
        let new_visitors = || (StepCounts::default(), CitedInputs { inputs, ids: Vec::new() });
        let written = followed.follower.finish(
            &|rest, options, statistics| sources::trim_rest(plan, rest, options, statistics),
            &mut |block| {
                write_block(block, pipe, Encoding::Binary, new_visitors, &mut count)?;
                pipe.flush()
            },
        );
        // Writing fails only once the verifier has stopped listening, and it will say why.
        finished = written.map(drop);
        Ok(())
    });
    if followed.proof.backlog.is_rewound() {
        return await_whole(plan, &followed.proof).map(Streamed::Reread);
    }
    followed.conclude(plan, finished)?;
    followed.review_hints(plan)?;
    let confirmed = fed.map_err(|error| Error::io(CERTIFICATE_NAME, &error))??;
    let formula_variables = followed.follower.statistics.formula_variables;
    summary::report_steps(plan.call.context, &is_cited, steps, formula_variables);
    let core = wants_core(plan).then(|| positions(&is_cited));
    Ok(Streamed::Verified(Conclusion { confirmed, core, model: None }))
}

impl Followed<'_> {
    pub fn name(&self) -> &str {
        &self.proof.backlog.name
    }

    /// Keeps the hints on disk until the proof's end shows which are needed.
    pub fn finish_in_journal(
        mut self,
        plan: &Plan,
        statistics: &mut Statistics,
    ) -> Result<Box<dyn Hinted>, Error> {
        let journal = self.follower.finish_in_journal(&|rest, options, statistics| {
            sources::trim_rest(plan, rest, options, statistics)
        });
        if self.proof.backlog.is_rewound() {
            return sources::trim_file(plan, &await_whole(plan, &self.proof)?, statistics);
        }
        self.report(plan, journal.is_ok());
        self.review_hints(plan)?;
        *statistics = self.follower.statistics;
        journal
    }

    fn review_hints(&self, plan: &Plan) -> Result<(), Error> {
        self.follower.hinted_proof.iter().try_for_each(|proof| warn_of_wrong_hints(plan, proof))
    }

    fn conclude<T>(&self, plan: &Plan, outcome: Result<T, Error>) -> Result<T, Error> {
        self.report(plan, outcome.is_ok());
        summary::report_statistics(plan.call.context, &self.follower.statistics);
        outcome.map_err(|error| failure::explain(plan, error, &self.follower.statistics))
    }

    /// Tells how much of the proof was checked before it ended.
    fn report(&self, plan: &Plan, has_held: bool) {
        let (context, follower) = (plan.call.context, &self.follower);
        let early = follower.bytes_followed();
        context.list_arrived("proof", &self.proof, &[]);
        context.record().counts.extend([
            ("proof_bytes", early + follower.bytes_left),
            ("followed_bytes", early),
            ("followed_stretches", follower.stretches),
            ("backlog_bytes", follower.bytes_left),
            ("backlog_bytes_on_disk", self.proof.backlog.most_on_disk()),
        ]);
        if has_held {
            let [early, late] = [early, follower.bytes_left].map(|bytes| bytes as f64 / MEGABYTE);
            context.note(&format!(
                "{early:.1} MB checked as the proof arrived, and {late:.1} MB after"
            ));
        }
    }
}

/// One thread's core is left to whoever writes the proof.
fn spare_threads() -> usize {
    (rayon::current_num_threads() - 1).max(1)
}

/// Collects the hints that cite a clause of the formula.
struct CitedInputs {
    /// The first id after the formula's.
    inputs: ClauseId,
    ids: Vec<ClauseId>,
}

impl Visitor for CitedInputs {
    fn add(&mut self, step: HintedStep) {
        let cited = step.hints.iter().filter(|hint| !hint.is_candidate()).map(|hint| hint.id());
        self.ids.extend(cited.filter(|id| *id < self.inputs));
    }

    fn delete(&mut self, _: ClauseId, _: &[ClauseId]) {}
}
