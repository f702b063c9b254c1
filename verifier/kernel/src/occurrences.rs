//! For each literal, just the clauses of a formula that have it. Tautologies are left out.

use super::formula::Formula;
use super::literal::{Lit, literal_count};
use super::set::LiteralSet;
use super::step::Slot;

pub struct Occurrences {
    /// By literal: the number of its list. List 0 is empty, so absent literals cost no memory.
    pub list_of: Vec<usize>,
    pub clause_lists: Vec<Vec<Slot>>,
}

impl Occurrences {
    /// Has room for the variables up to this one.
    pub fn new(formula: &Formula, variables: u32) -> Occurrences {
        let list_of = vec![0; literal_count(variables)];
        let mut occurrences = Occurrences { list_of, clause_lists: vec![Vec::new(); 1] };
        let mut scratch = LiteralSet::new(variables);
        let mut slot: u32 = 0;
        for clause in &formula.clauses {
            if !is_tautology(clause, &mut scratch) {
                occurrences.note_clause(clause, Slot(slot));
            }
            slot = slot.strict_add(1);
        }
        occurrences
    }

    fn note_clause(&mut self, clause: &[Lit], slot: Slot) {
        for lit in clause {
            self.note(*lit, slot);
        }
    }

    fn note(&mut self, lit: Lit, slot: Slot) {
        if self.list_of[lit.0 as usize] == 0 {
            self.list_of[lit.0 as usize] = self.clause_lists.len();
            self.clause_lists.push(Vec::new());
        }
        let list = self.list_of[lit.0 as usize];
        self.clause_lists[list].push(slot);
    }
}

fn is_tautology(clause: &[Lit], scratch: &mut LiteralSet) -> bool {
    scratch.become_only(clause);
    scratch.first_clash(clause).is_some()
}
