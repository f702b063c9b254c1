//! Threads that work far apart: a leader at the frontier, and scouts in segments below it.
//!
//! The leader alone keeps the ledger. It checks whatever is needed and has no verdict when it gets
//! there, so a scout's wrong guess costs only time. The threads take their turns at the board after
//! equal amounts of counted work.

use super::Settings;
use super::agenda::Agenda;
use super::board::{Board, LEADER, Segment};
use super::choice::Chooser;
use super::ledger::Ledger;
use super::scout::Scout;
use super::verdict::Verdict;
use super::work::Work;
use super::worker::Worker;
use crate::base::types::ClauseId;
use crate::proof::Proof;
use crate::turns::{self, Seat};
use std::sync::Mutex;

/// About as many lemmas as a thread has to check before its engines run at their full speed.
const GRAIN: u64 = 2000;

/// What a scout is to do until its next turn.
enum Order {
    GoOn { floor: ClauseId },
    Move(Segment),
    Rest,
}

/// A worker, and how much it may still do before its next turn.
struct Shift<'p> {
    worker: Worker<'p>,
    chooser: Chooser,
    /// In ticks. Each byte of hints counts as one, for the time that it takes to follow them.
    credit: i64,
}

/// Scouts follow no candidate's hints, so a proof full of witnesses would lose them.
pub fn pays(proof: &Proof, settings: &Settings) -> bool {
    let suits = proof.counts.few_witnesses() && (proof.len() - proof.inputs) as u64 > 8 * GRAIN;
    rayon::current_num_threads() > 1 && proof.inputs > 0 && (suits || settings.grain.is_some())
}

pub fn check(proof: &Proof, settings: &Settings, ledger: &mut Ledger) -> Work {
    let (threads, grain) = (rayon::current_num_threads(), settings.grain.map_or(GRAIN, u64::from));
    let board = Board::new(threads, &ledger.agenda, ClauseId::at(proof.inputs), grain);
    let ledger = Mutex::new(ledger);
    let work = turns::run(threads, board, |seat| {
        let chooser = Chooser::new(proof, settings.engine, settings.isa(proof));
        let mut shift = Shift { worker: Worker::new(proof, settings), chooser, credit: 0 };
        if seat.index != LEADER {
            scout(proof, settings, &seat, &mut shift);
            let work = shift.worker.work();
            return Work { scout_lemmas: work.watch_lemmas + work.lane_lemmas, ..work };
        }
        let mut ledger = ledger.lock().expect("only the leader takes this lock");
        lead(proof, settings, &seat, &mut shift, &mut ledger);
        shift.worker.work()
    });
    work.into_iter().fold(Work::default(), Work::plus)
}

/// Leaves only in its turn, so that every scout has had the same turns in every run.
fn lead(
    proof: &Proof,
    settings: &Settings,
    seat: &Seat<Board>,
    shift: &mut Shift,
    ledger: &mut Ledger,
) {
    let mut told = 0;
    while let Some((found, scouted)) = seat.turn(|board| {
        board.post_needed(&ledger.agenda.needed[told..]);
        shift.begin(board);
        (!ledger.is_finished()).then(|| board.lead(ledger.agenda.frontier))
    }) {
        (told, ledger.agenda.scouted) = (ledger.agenda.needed.len(), scouted);
        settings.tell_progress(proof, ledger.agenda.frontier);
        shift.count(&found);
        ledger.absorb(found);
        while !ledger.is_finished() && shift.credit > 0 {
            let verdicts = shift.check(&mut ledger.agenda);
            ledger.absorb(verdicts);
        }
    }
}

fn scout(proof: &Proof, settings: &Settings, seat: &Seat<Board>, shift: &mut Shift) {
    let mut place: Option<Scout> = None;
    while let Some(order) = seat.turn(|board| {
        place.iter_mut().for_each(|scout| scout.exchange(board));
        let order = match board.follow(seat.index, place.as_ref().and_then(Scout::frontier)) {
            Some(floor) => Order::GoOn { floor },
            None if shift.has_paid() || settings.grain.is_some() => {
                board.assign(seat.index).map_or(Order::Rest, Order::Move)
            }
            None => Order::Rest,
        };
        if let Some(scout) = place.take_if(|_| !matches!(order, Order::GoOn { .. })) {
            board.post_verdicts(scout.leave());
        }
        if let Order::Move(segment) = order {
            place = Some(Scout::new(proof, board, segment, settings.every_lemma));
        }
        shift.begin(board);
        Some(order)
    }) {
        let Some(scout) = &mut place else { continue };
        match order {
            Order::GoOn { floor } => scout.agenda.floor = floor,
            _ => shift.worker.move_to(scout.agenda.frontier),
        }
        scout.absorb(Vec::new());
        while scout.frontier().is_some() && shift.credit > 0 {
            let verdicts = shift.check(&mut scout.agenda);
            scout.absorb(verdicts);
        }
    }
}

impl Shift<'_> {
    /// A debt carries over, but time spent idle does not.
    fn begin(&mut self, board: &Board) {
        self.credit = self.credit.min(0) + board.period() as i64;
    }

    fn spent(&self) -> u64 {
        self.worker.work().ticks() + self.worker.work().setup_ticks()
    }

    /// The others wait while a scout sets up in a new segment. Where the formula is huge and the
    /// guesses lead to little, that takes longer than the checks that it spares them.
    fn has_paid(&self) -> bool {
        self.worker.work().ticks() >= self.worker.work().setup_ticks()
    }

    fn count(&mut self, verdicts: &[Verdict]) {
        let hints = verdicts.iter().filter_map(|verdict| verdict.outcome.hints());
        self.credit -= hints.map(|hints| hints.bytes() as i64).sum::<i64>();
    }

    fn check(&mut self, agenda: &mut Agenda) -> Vec<Verdict> {
        let before = self.spent();
        let lemmas = self.worker.take(agenda, &mut self.chooser);
        let verdicts = self.worker.check(lemmas);
        self.credit -= (self.spent() - before) as i64;
        self.count(&verdicts);
        verdicts
    }
}
