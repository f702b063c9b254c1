//! The engine's parts, each held against a plain definition, on random proofs.

use super::bits::ClauseSet;
use super::cold::{ColdClauses, keys};
use super::index::{LiteralIndex, Window};
use super::nearby::NearbyChecker;
use super::working_set::WorkingSet;
use super::{Checked, Choice, MemoryBudget, Replayed, ResumeState, Settings, find_core};
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::proof::hints::Hints;
use crate::proof::witness::Rule;
use crate::proof::{self, Proof, Reading};
use crate::propagate::arena::Arena;
use crate::propagate::work::Work;
use crate::read::Inputs;
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax};
use fastrand::Rng;
use std::collections::BTreeSet;

fn load(formula: &str, steps: &str) -> Proof {
    let source = |text: &str| Source::from_bytes("test", text.as_bytes().to_vec());
    let inputs = Inputs::new(source(formula), source(steps), Syntax::new(Format::Drat, false));
    proof::load(&Inputs { ignore_header: true, ..inputs }, &Reading::USUAL).unwrap()
}

fn line(literals: &[i32]) -> String {
    literals.iter().map(|lit| format!("{lit} ")).chain(["0\n".into()]).collect()
}

/// Clauses that come and go, with a few units, and no regard for what follows from what.
fn random_steps(rng: &mut Rng) -> Proof {
    let (mut live, mut steps) = (Vec::new(), String::new());
    for _ in 0..600 {
        let length = if rng.u8(..60) == 0 { 1 } else { rng.usize(2..7) };
        let sign = |rng: &mut Rng| if rng.bool() { 1 } else { -1 };
        let clause: Vec<i32> = (0..length).map(|_| rng.i32(1..120) * sign(rng)).collect();
        steps += &line(&clause);
        live.push(clause);
        if rng.u8(..4) > 0 {
            steps += &format!("d {}", line(&live.swap_remove(rng.usize(..live.len()))));
        }
    }
    load("1 2 0\n", &steps)
}

/// All clauses over some variables, and their refutation by eliminating one after the other.
fn elimination(variables: i32) -> Proof {
    let clause = |length: i32, signs: u32| -> Vec<i32> {
        (1..=length).map(|var| if signs >> (var - 1) & 1 == 1 { -var } else { var }).collect()
    };
    let formula: String =
        (0..1 << variables).map(|signs| line(&clause(variables, signs))).collect();
    let mut steps = String::new();
    for length in (1..variables).rev() {
        for signs in 0..1 << length {
            steps += &line(&clause(length, signs));
            // Only some antecedents go at once, so that the engines have lemmas to check as well.
            for parent in [signs, signs | 1 << length].into_iter().filter(|_| signs % 3 == 0) {
                steps += &format!("d {}", line(&clause(length + 1, parent)));
            }
        }
    }
    load(&formula, &steps)
}

fn ids(proof: &Proof) -> impl Iterator<Item = ClauseId> + use<> {
    (0..proof.len()).map(ClauseId::at)
}

fn is_in_window(proof: &Proof, id: ClauseId, window: Window) -> bool {
    id < window.top && proof.death(id) > window.bottom && proof.is_live(id, id.next())
}

/// Whether each hint is live and unit in its turn, and the last is false.
fn is_chain(proof: &Proof, lemma: ClauseId, hints: &Hints) -> bool {
    let mut is_false: BTreeSet<Lit> = proof.clause(lemma).iter().copied().collect();
    for (at, id) in hints.iter().map(|hint| hint.id()).enumerate() {
        let open: Vec<_> = proof.clause(id).iter().filter(|lit| !is_false.contains(lit)).collect();
        match open[..] {
            _ if !proof.is_live(id, lemma) => return false,
            [] => return at + 1 == hints.iter().len(),
            [unit] => is_false.insert(!*unit),
            _ => return false,
        };
    }
    false
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

#[test]
fn an_index_finds_the_live_clauses() {
    let proof = random_steps(&mut Rng::with_seed(1));
    let index = LiteralIndex::new(&proof, 0..proof.len(), |id| proof.clause(id), |_, _| ());
    for time in ids(&proof).step_by(37) {
        for lit in (2..proof.literal_count() as u32).map(Lit) {
            let mut found = Vec::new();
            index.find(lit, Window::at(time), |entry| found.push(entry.id()));
            let has = |id: &ClauseId| proof.is_live(*id, time) && proof.clause(*id).contains(&lit);
            assert_eq!(found, ids(&proof).filter(has).collect::<Vec<_>>());
        }
    }
}

#[test]
fn keys_find_the_same_clauses_in_any_number_of_parts_while_those_are_freed() {
    let proof = random_steps(&mut Rng::with_seed(1));
    let whole = on_threads(1, || ColdClauses::new(&proof));
    let find = |cold: &ColdClauses, key: Lit, time: ClauseId| {
        let mut found = Vec::new();
        cold.by_key.find(key, Window::at(time), |entry| found.push((entry.id(), entry.note)));
        found
    };
    let keys = || (2..proof.literal_count() as u32).map(Lit);
    let size = |cold: &ColdClauses| keys().map(|key| cold.by_key.count(key)).sum::<usize>();
    for threads in [2, 7, 64] {
        let in_parts = on_threads(threads, || ColdClauses::new(&proof));
        for time in (0..proof.goal().0).step_by(37).map(ClauseId).collect::<Vec<_>>().iter().rev() {
            in_parts.release_from(time.next());
            assert!(keys().all(|key| find(&in_parts, key, *time) == find(&whole, key, *time)));
        }
        assert!(size(&in_parts) < size(&whole));
    }
}

#[test]
fn a_working_set_holds_each_clause_with_a_touched_key_once() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let proof = random_steps(rng);
        let (cold, arena) = (ColdClauses::new(&proof), &mut Arena::default());
        let mut set = WorkingSet::new(&cold, Window::at(proof.goal()), arena);
        let mut touched: Vec<(Lit, u32)> = Vec::new();
        for top in (10..proof.goal().0).rev().step_by(9) {
            set.now += 1;
            set.move_to(Window { bottom: ClauseId(top - 10), top: ClauseId(top) }, arena);
            for _ in 0..8 {
                let lit = Lit(rng.u32(2..proof.literal_count() as u32));
                let local = set.local(lit);
                set.touch(local, arena);
                touched.push((lit, set.now));
            }
            if rng.u8(..4) == 0 {
                set.shrink(3, arena, |_| {});
                touched.retain(|(_, when)| set.now - when <= 3);
            }
            let is_due = |id: &ClauseId| {
                let has_key = touched.iter().any(|(lit, _)| keys(&proof, *id).contains(lit));
                is_in_window(&proof, *id, set.window()) && has_key && !proof.is_root_unit(*id)
            };
            let mut held: Vec<_> = arena.clauses().map(|clause| arena.id(clause)).collect();
            held.retain(|id| id.0 < top);
            held.sort();
            assert_eq!(held, ids(&proof).filter(is_due).collect::<Vec<_>>());
        }
    }
}

#[test]
fn nearby_clauses_prove_resolvents_rewritten_clauses_and_definitions() {
    let formula = "1 2 3 0\n-1 4 0\n5 6 7 0\n-7 8 0\n9 10 0\n9 11 0\n";
    let steps = "2 3 4 0\nd 1 2 3 0\nd -1 4 0\n5 6 8 0\nd 5 6 7 0\n\
                 20 10 0\n20 11 0\n-20 9 0\nd 9 10 0\nd 9 11 0\n2 5 0\n";
    let proof = load(formula, steps);
    let cold = ColdClauses::new(&proof);
    let cited = |rules: Rule, lemma: u64| {
        let verdict = NearbyChecker::new(&cold, rules).check(ClauseId(lemma))?;
        let mut ids: Vec<u64> = verdict.hints.iter().map(|hint| hint.id().0).collect();
        ids.sort();
        Some((ids, verdict.exception.is_some()))
    };
    assert_eq!(cited(Rule::Rat, 6), Some((vec![0, 1], false)));
    assert_eq!(cited(Rule::Rat, 7), Some((vec![2, 3], false)));
    assert_eq!(cited(Rule::Rat, 8), Some((vec![], true)));
    assert_eq!(cited(Rule::Rat, 10), Some((vec![4, 5, 8, 9], true)));
    assert_eq!(cited(Rule::Rup, 10), None);
    assert_eq!(cited(Rule::Rat, 11), None);
}

fn check_whole(proof: &Proof, settings: &Settings) -> Result<Checked, Error> {
    find_core(proof, settings, Replayed::default(), ResumeState::needing(proof, []), None)
}

#[test]
fn every_schedule_gives_a_core_of_chains_and_nothing_more() {
    let proof = elimination(10);
    for threads in [1, 2, 3, 16, 64] {
        for engine in [Choice::Watch, Choice::Lanes] {
            let settings = Settings { engine, grain: Some(5), ..Settings::default() };
            let checked = on_threads(threads, || check_whole(&proof, &settings)).unwrap();
            assert!(checked.failure.is_none());
            let mut cited = ClauseSet::new(proof.len());
            cited.insert(proof.goal());
            for id in (0..proof.len()).rev().map(ClauseId::at) {
                assert_eq!(checked.core.is_needed(id), cited.contains(id));
                if id.index() >= proof.inputs && cited.contains(id) {
                    assert!(is_chain(&proof, id, checked.core.hints(id)));
                    checked.core.hints(id).iter().for_each(|hint| _ = cited.insert(hint.id()));
                }
            }
            let Work { total, critical_path, .. } = checked.work;
            assert_eq!(critical_path == total, threads == 1);
            assert!(critical_path * threads as u64 >= total);
        }
    }
}

/// A lane that misses a clause leaves its lemma to the watch engine, so no verdict would show that.
#[test]
fn the_lanes_miss_no_clause_of_any_length() {
    let implication = |var: i32| {
        let before = (1..var).rev().take(1 + var as usize % 6).map(|earlier| -earlier);
        line(&Vec::from_iter(before.chain([var])))
    };
    let formula = String::from_iter((2..=300).map(implication)) + "-1 -300 0\n1 301 0\n1 -301 0\n";
    let steps = String::from_iter((10..300).step_by(10).map(|var| line(&[-1, var]))) + "-1 0\n";
    let settings = Settings { engine: Choice::Lanes, every_lemma: true, ..Settings::default() };
    let checked = on_threads(1, || check_whole(&load(&formula, &steps), &settings)).unwrap();
    assert!(checked.failure.is_none());
    assert_eq!((checked.work.lane_lemmas, checked.work.watch_lemmas), (30, 0));
}

#[test]
fn little_room_for_hints_makes_short_waves_and_loses_no_step() {
    let proof = elimination(10);
    let settings = Settings { grain: Some(5), ..Settings::default() };
    let room = MemoryBudget { segments: 3, hint_bytes: 2000 };
    let start = ResumeState { room, ..ResumeState::needing(&proof, []) };
    let (mut steps, mut waves) = (Vec::new(), 0);
    let mut take = |settled: Vec<super::Settled>, _| {
        // A wave stops only between turns, and then still checks what it has missed.
        let bytes: usize = settled.iter().map(|step| step.hints.bytes()).sum();
        assert!(bytes <= 2 * room.hint_bytes, "{bytes}");
        steps.extend(settled);
        waves += 1;
        true
    };
    let check = || find_core(&proof, &settings, Replayed::default(), start, Some(&mut take));
    let core = on_threads(3, check).unwrap().core;
    let needed: Vec<_> = ids(&proof).skip(proof.inputs).filter(|id| core.is_needed(*id)).collect();
    assert_eq!(steps.iter().rev().map(|step| step.lemma).collect::<Vec<_>>(), needed);
    assert!(steps.iter().all(|step| is_chain(&proof, step.lemma, &step.hints)));
    assert!(waves > 10);
}

#[test]
fn a_cancelled_check_is_an_error() {
    let settings = Settings::default();
    settings.cancel.cancel();
    assert!(check_whole(&elimination(4), &settings).is_err());
}
