//! Replays the certificate of an incremental run, in which inputs come between the lemmas.
//!
//! The table starts empty. Each model of the inputs so far extends to a model of the live clauses,
//! by a change of variables that no input or query names. So a live clause over named variables is
//! implied by those inputs.

use super::formula::Formula;
use super::interaction::{INPUT, Interaction, QUERY};
use super::literal::Lit;
use super::replay::valid_steps;
use super::script::{Objection, Role, Script};
use super::set::LiteralSet;
use super::step::Rules;
use super::table::Table;

/// By line. Where `is_refuted`, no model of the inputs before the line has the whole core true.
pub struct Refutations {
    pub is_refuted: Vec<bool>,
    pub cores: Vec<Vec<Lit>>,
}

/// A batch of additions, of which threads have checked the lemmas.
struct Round<'a> {
    run: &'a Interaction,
    named: &'a LiteralSet,
    entered: &'a Table,
    is_valid: Vec<bool>,
}

pub fn find_refutations(run: &Interaction, rules: Rules, script: &mut dyn Script) -> Refutations {
    let lines = run.kinds.len();
    let mut found = Refutations { is_refuted: vec![false; lines], cores: vec![Vec::new(); lines] };
    let named = named_literals(run);
    let mut table = Table::new(&Formula::new());
    // No input from this line on has entered the table.
    let mut level: usize = 0;
    while let Some(threads) = script.steps().next_round() {
        while let Some(change) = script.steps().next_change() {
            table.apply(change);
        }
        let is_valid = valid_steps(&table, rules, &named, threads, script.steps());
        let round = Round { run, named: &named, entered: &table, is_valid };
        if let Some(reached) = round.follow(level, &mut found, script) {
            table.accept_pending();
            level = reached;
        }
    }
    found
}

fn named_literals(run: &Interaction) -> LiteralSet {
    let mut named = LiteralSet::new(run.lists.variables);
    for line in 0..run.kinds.len() {
        if run.kinds[line] == INPUT || run.kinds[line] == QUERY {
            named.include(&run.lists.clauses[line]);
        }
    }
    named
}

impl Round<'_> {
    /// Goes through the additions in order. If all hold, returns the level after them.
    fn follow(
        &self,
        start: usize,
        found: &mut Refutations,
        script: &mut dyn Script,
    ) -> Option<usize> {
        let mut level = start;
        let mut scratch = LiteralSet::new(self.entered.declared);
        for step in 0..self.entered.pending.len() {
            let role = script.role_of(step);
            match role {
                Role::Lemma => {
                    if !self.is_valid[step] {
                        return None;
                    }
                }
                Role::Input(line) => {
                    if !self.is_input(step, line, &mut scratch) {
                        script.object(line, Objection::OtherClause);
                        return None;
                    }
                    if level <= line {
                        level = line.strict_add(1);
                    }
                }
                Role::Core(line) => {
                    if !self.is_valid[step] {
                        return None;
                    }
                    if let Err(objection) = self.record_core(step, level, line, found) {
                        script.object(line, objection);
                        return None;
                    }
                }
            }
        }
        Some(level)
    }

    /// Whether the line is an input, and the addition has all its literals.
    fn is_input(&self, step: usize, line: usize, scratch: &mut LiteralSet) -> bool {
        let entry = &self.entered.entries[self.entered.pending[step].0 as usize];
        let clause = &self.run.lists.clauses[line];
        scratch.become_only(&entry.head);
        scratch.include(&entry.tail);
        self.run.kinds[line] == INPUT
            && scratch.first_outside(clause).is_none()
            && self.named.first_outside(clause).is_none()
    }

    fn record_core(
        &self,
        step: usize,
        level: usize,
        line: usize,
        found: &mut Refutations,
    ) -> Result<(), Objection> {
        let slot = self.entered.pending[step];
        let after = self.entered.time.strict_add(step).strict_add(1);
        if !self.entered.has_live(slot, after) {
            return Err(Objection::NoCore);
        }
        if level > line {
            return Err(Objection::LaterClause(level.strict_sub(1)));
        }
        let core = self.entered.entries[slot.0 as usize].negation();
        if let Some(lit) = self.named.first_outside(&core) {
            return Err(Objection::NotAssumed(lit));
        }
        found.is_refuted[line] = true;
        found.cores[line] = core;
        Ok(())
    }
}
