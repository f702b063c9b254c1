//! Checks one model after another against a growing set of clauses.
//!
//! Each clause is filed under a literal that the last model had. So a model costs only the clauses
//! whose literal it lacks, and those that are new.

use super::formula::Formula;
use super::literal::{Lit, literal_count};
use super::set::LiteralSet;

/// Clauses are known by their lines.
pub struct Watches {
    /// Each group has a literal, which all its clauses have.
    keys: Vec<Lit>,
    filed: Vec<Vec<usize>>,
    /// The groups that have a clause. Only these cost time for each model.
    in_use: Vec<usize>,
    /// By literal: its group, if it has one.
    group_of: Vec<usize>,
    unfiled: Vec<usize>,
    own_literals: LiteralSet,
}

impl Watches {
    pub fn new(variables: u32) -> Watches {
        Watches {
            keys: Vec::new(),
            filed: Vec::new(),
            in_use: Vec::new(),
            group_of: vec![0; literal_count(variables)],
            unfiled: Vec::new(),
            own_literals: LiteralSet::new(variables),
        }
    }

    pub fn watch(&mut self, line: usize) {
        self.unfiled.push(line);
    }

    /// A clause that has no literal of the model, and is no tautology.
    pub fn find_unsatisfied(&mut self, lists: &Formula, model: &LiteralSet) -> Option<usize> {
        let groups = self.in_use.to_vec();
        self.in_use.clear();
        for group in &groups {
            if model.has_literal(self.keys[*group]) {
                self.in_use.push(*group);
            } else {
                self.dissolve(*group);
            }
        }
        let waiting = self.unfiled.to_vec();
        self.unfiled.clear();
        for at in 0..waiting.len() {
            let line = waiting[at];
            if let Some(lit) = model.first_inside(&lists.clauses[line]) {
                self.file_under(lit, line);
            } else if !is_always_true(&lists.clauses[line], &mut self.own_literals) {
                return Some(line);
            }
        }
        None
    }

    fn dissolve(&mut self, group: usize) {
        for at in 0..self.filed[group].len() {
            self.unfiled.push(self.filed[group][at]);
        }
        self.filed[group] = Vec::new();
    }

    fn file_under(&mut self, lit: Lit, line: usize) {
        let mut group = self.group_of[lit.0 as usize];
        if group >= self.keys.len() || self.keys[group] != lit {
            group = self.keys.len();
            self.group_of[lit.0 as usize] = group;
            self.keys.push(lit);
            self.filed.push(Vec::new());
        }
        if self.filed[group].is_empty() {
            self.in_use.push(group);
        }
        self.filed[group].push(line);
    }
}

fn is_always_true(clause: &[Lit], scratch: &mut LiteralSet) -> bool {
    scratch.become_only(clause);
    scratch.first_clash(clause).is_some()
}
