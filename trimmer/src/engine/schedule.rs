//! The ways into the engine, and the workers that check side by side at the frontier.

use super::choice::Chooser;
use super::ledger::{Keep, Ledger};
use super::work::Work;
use super::worker::Worker;
use super::{Core, Failure, Handover, Replayed, Settings, Settled, scouting};
use crate::proof::Proof;
use crate::proof::witness::Rule;
use crate::turns;

/// A proof gets one worker for at least this many lemmas.
const LEMMAS_PER_WORKER: usize = 16;

/// Takes what `Ledger::take_settled` returns, and says whether to go on.
type Taker<'a> = &'a mut (dyn FnMut(Vec<Settled>, u64) -> bool + Send);

/// Checks the lemmas that the empty clause needs, on the current thread pool.
pub fn find_core(
    proof: &Proof,
    settings: &Settings,
    replayed: Replayed,
) -> (Result<Core, Failure>, Work) {
    let mut ledger =
        Ledger::new(proof, settings.every_lemma, Keep::Needed, replayed.verdicts, None);
    let work = if scouting::pays(proof, settings) {
        scouting::check(proof, settings, &mut ledger)
    } else {
        side_by_side(proof, settings, &mut ledger, usize::MAX, &mut |_, _| true)
    };
    let (core, failure) = ledger.finish();
    (failure.map_or(Ok(core), Err), work)
}

/// Finds hints for every lemma that is RUP, needed or not. The others are left without.
pub fn survey(proof: &Proof, settings: &Settings, replayed: Replayed) -> (Core, Work) {
    let mut ledger = Ledger::new(proof, true, Keep::All, replayed.verdicts, None);
    let settings = Settings { rules: Rule::Rup, ..settings.clone() };
    let work = side_by_side(proof, &settings, &mut ledger, usize::MAX, &mut |_, _| true);
    (ledger.finish().0, work)
}

/// Like `find_core`, but from where another check has left off, and the hints go to `taker`.
pub fn continue_core(
    proof: &Proof,
    settings: &Settings,
    replayed: Replayed,
    handover: Handover,
    taker: Taker,
) -> ((Core, Option<Failure>), Work) {
    let workers = handover.workers;
    let mut ledger =
        Ledger::new(proof, settings.every_lemma, Keep::None, replayed.verdicts, Some(handover));
    let work = side_by_side(proof, settings, &mut ledger, workers, taker);
    (ledger.finish(), work)
}

/// Every worker takes its lemmas from the ledger, a batch for each turn.
fn side_by_side(
    proof: &Proof,
    settings: &Settings,
    ledger: &mut Ledger,
    most_workers: usize,
    taker: Taker,
) -> Work {
    let workers = rayon::current_num_threads()
        .min(most_workers)
        .min((proof.len() - proof.inputs) / LEMMAS_PER_WORKER + 1);
    let chooser = Chooser::new(proof, settings.engine, settings.isa(proof));
    let work = turns::run(workers, (ledger, chooser, taker), |seat| {
        let (mut worker, mut verdicts) = (Worker::new(proof, settings), Vec::new());
        while let Some(lemmas) = seat.turn(|(ledger, chooser, taker)| {
            ledger.absorb(std::mem::take(&mut verdicts));
            let stopped = ledger.take_settled().is_some_and(|(steps, done)| !taker(steps, done));
            if stopped || ledger.is_finished() {
                return None;
            }
            settings.tell_progress(proof, ledger.agenda.frontier);
            Some(worker.take(&mut ledger.agenda, chooser))
        }) {
            verdicts = worker.check(lemmas);
        }
        worker.work()
    });
    work.into_iter().fold(Work::default(), Work::plus)
}
