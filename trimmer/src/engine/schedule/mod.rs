//! The one scheduler: for a proof in memory or on disk, with witnesses or without, on any number of
//! threads. Its results depend on that number, and on nothing else about the machine's threads.
//!
//! A proof is taken in waves, a wave in epochs, an epoch in segments, and a segment in turns.

mod epoch;
mod idle;
mod marking;
mod segment;
mod shares;
mod stages;
mod timeline;
mod waves;

pub use waves::Taker;

use super::bits::descending;
use super::cold::ColdClauses;
use super::findings::Findings;
use super::lemma_check::LemmaCheck;
use super::{Core, Failure, Replayed, ResumeState, Settings};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::proof::Proof;
use crate::proof::hints::{Hint, Hints};
use crate::proof::witness::Rule;
use crate::propagate::refuse_overflow;
use crate::propagate::work::Work;
use marking::{Keep, Marking};
use timeline::Timeline;
use waves::Waves;

/// What a check has found, and what it took.
pub struct Checked {
    /// It is whole only if there is no failure.
    pub core: Core,
    pub failure: Option<Failure>,
    pub work: Work,
}

/// Checks the lemmas that the empty clause and the later steps need, on the current thread pool.
/// The hints go to `taker` if there is one, and else stay in the core.
pub fn find_core(
    proof: &Proof,
    settings: &Settings,
    replayed: Replayed,
    start: ResumeState,
    taker: Option<Taker>,
) -> Result<Checked, Error> {
    match taker {
        Some(taker) => check(proof, settings, replayed, start, Keep::None, taker),
        None => check(proof, settings, replayed, start, Keep::Needed, &mut |_, _| true),
    }
}

/// Finds hints for every lemma that is RUP, needed or not. The others are left without.
pub fn survey(proof: &Proof, settings: &Settings, replayed: Replayed) -> Result<Checked, Error> {
    let settings = Settings { rules: Rule::Rup, every_lemma: true, ..settings.clone() };
    let start = ResumeState::needing(proof, []);
    check(proof, &settings, replayed, start, Keep::All, &mut |_, _| true)
}

fn check(
    proof: &Proof,
    settings: &Settings,
    replayed: Replayed,
    ResumeState { last_uses, done, room }: ResumeState,
    keep: Keep,
    taker: Taker,
) -> Result<Checked, Error> {
    let mut timeline = Timeline::new(rayon::current_num_threads());
    stages::before_checking(&mut timeline, proof);
    let mut hints: Vec<Hints> = Vec::new();
    let (cold, (mut marking, findings)) = rayon::join(
        || ColdClauses::new(proof),
        || {
            hints.resize_with(proof.len(), Hints::default);
            let marking = Marking::new(proof, settings.every_lemma, keep, last_uses);
            let open = &mut hints[..proof.len() - done as usize];
            let findings = first_findings(proof, settings, open, replayed, &marking);
            (marking, findings)
        },
    );
    let (timeline, work) = (&mut timeline, Work::default());
    let mut waves = Waves { cold: &cold, settings, room, findings, timeline, work };
    refuse_overflow(|| waves.run(&mut marking, taker))?;
    let work = waves.work;
    stages::after_checking(timeline, &cold, &marking, work);
    let work = Work { total: timeline.total(), critical_path: timeline.critical_path(), ..work };
    let Marking { marks, witnesses, failure, .. } = marking;
    let last_uses = marks.into_last_uses().into();
    Ok(Checked { core: Core { last_uses, hints, witnesses }, failure, work })
}

/// The verdicts that need no engine, and all that the needed clauses rest on by those.
fn first_findings<'a>(
    proof: &'a Proof,
    settings: &Settings,
    hints: &'a mut [Hints],
    replayed: Replayed,
    marking: &Marking,
) -> Findings<'a> {
    let mut findings = Findings::new(proof, settings.every_lemma, hints);
    for id in proof.claimed() {
        // A root literal is all the proof that a target's clause needs, and no engine takes one.
        let unit = proof.clause(id).iter().map(|lit| proof.unit(*lit)).min();
        if let Some(unit) = unit.filter(|unit| *unit < id) {
            findings
                .record(LemmaCheck::implied(id, Hints::pack(id, [Hint::clause(unit)].into_iter())));
        }
    }
    replayed.verdicts.into_iter().for_each(|verdict| _ = findings.record(verdict));
    let first_final = findings.end();
    for (id, hints) in replayed.granted.into_iter().filter(|(id, _)| *id < first_final) {
        findings.unchecked.remove(id);
        findings.hints[id.index()] = hints;
    }
    findings.wanted = marking.marks.needed.clone();
    let needed = descending(ClauseId(0)..findings.end(), |at| marking.marks.needed.word(at));
    findings.follow_all(needed.collect());
    findings
}
