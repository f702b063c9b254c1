//! A QRAT proof, as a list of clauses that come and go. Tautologies are left out.

use super::formula::{Formula, Level, Prefix};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::proof::{Deletions, Origin};
use crate::read::chunk::{Action, Dialect, Step};
use crate::read::fingerprint::{ClauseHash, ClauseHasher};
use crate::read::scan::scan;
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax, is_binary};
use crate::trim::diagnose::likely_cause;
use foldhash::HashMap;

/// The propagator knows a clause by 32 bits, and the checker adds clauses of its own.
const MOST_CLAUSES: usize = 1 << 31;

/// What one line does. A `u` line both adds and removes.
#[derive(Clone, Copy)]
pub struct Event {
    pub added: Option<ClauseId>,
    pub removed: Option<ClauseId>,
    /// The line's first literal.
    pub pivot: Option<Lit>,
    /// `None` for an event that the file only implies.
    pub offset: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub additions: u64,
    pub deletions: u64,
    pub reductions: u64,
    pub absent_deletions: u64,
}

pub struct QratProof {
    pub formula: Formula,
    pub events: Vec<Event>,
    /// The clauses that are live at the end, in rising order.
    pub left: Vec<ClauseId>,
    /// For a clause that was live already when it was added, that copy.
    older: HashMap<ClauseId, ClauseId>,
    pub binary: bool,
    pub counts: Counts,
}

struct Reader {
    qrat: QratProof,
    live: Deletions,
    hasher: ClauseHasher,
}

impl QratProof {
    pub fn read(
        formula: &Source,
        proof: &Source,
        ignore_header: bool,
        cancel: &Cancel,
    ) -> Result<QratProof, Error> {
        let (mut live, mut older) = (Deletions::new(), HashMap::default());
        let formula = Formula::read_until(formula, ignore_header, cancel, |id, hash| {
            make_live(&mut live, &mut older, id, hash);
        })?;
        let binary = is_binary(proof.bytes());
        let (events, left, counts) = Default::default();
        let qrat = QratProof { formula, events, left, older, binary, counts };
        let mut reader = Reader { qrat, live, hasher: ClauseHasher::new() };
        let dialect = Dialect { syntax: Syntax::new(Format::Qrat, binary), witnesses: false };
        let scanned = scan(proof, 0, dialect, |chunk| {
            cancel.check()?;
            reader.qrat.formula.admit_variables(chunk);
            for step in chunk.steps() {
                reader.step(step);
            }
            Ok(())
        });
        cancel.check()?;
        scanned.map_err(|error| {
            likely_cause(proof.bytes(), binary).into_iter().fold(error, Error::note)
        })?;
        let mut qrat = reader.qrat;
        if qrat.formula.len() > MOST_CLAUSES {
            let cause = format!("with its formula, it passes the limit of {MOST_CLAUSES} clauses");
            return Err(Error::bad_input(cause).in_file(&proof.name));
        }
        qrat.left = live_after(&qrat.formula, &qrat.events);
        Ok(qrat)
    }

    /// A clause, and the copies of it that were live when it was added.
    pub fn copies(&self, id: ClauseId) -> impl Iterator<Item = ClauseId> {
        std::iter::successors(Some(id), |id| self.older.get(id).copied())
    }

    pub fn has_copies(&self) -> bool {
        !self.older.is_empty()
    }

    /// A guess: nothing is left at the end, and no clause is false on its own.
    pub fn looks_true(&self) -> bool {
        let formula = &self.formula;
        let is_existential = |lit: &Lit| {
            formula.prefix.level(*lit) == Level::NONE || !formula.prefix.is_universal(*lit)
        };
        let mut added = self.events.iter().filter_map(|event| event.added);
        self.left.is_empty() && added.all(|id| formula.clause(id).iter().any(is_existential))
    }

    /// The ways to place the proof's new variables, which the file does not say: innermost, or
    /// else just inside of what their definitions mention.
    pub fn prefixes(&self) -> Vec<Prefix> {
        let given = &self.formula.prefix;
        let last = given.innermost();
        let placed = |level: &Level| if *level == Level::NONE { last } else { *level };
        let mut prefixes: Vec<Prefix> = [given, &self.by_definition()]
            .map(|prefix| Prefix(prefix.0.iter().map(placed).collect()))
            .into();
        prefixes.dedup();
        prefixes
    }

    /// A variable's definition is the lemmas that have it, before the first with its other sign.
    fn by_definition(&self) -> Prefix {
        let mut prefix = self.formula.prefix.clone();
        let mut is_being_defined = vec![false; prefix.literal_count()];
        for id in self.events.iter().filter_map(|event| event.added) {
            let clause = self.formula.clause(id);
            let deepest = clause.iter().map(|lit| prefix.level(*lit)).max().unwrap_or(Level::NONE);
            for lit in clause {
                is_being_defined[(!*lit).index()] = false;
                is_being_defined[lit.index()] |= prefix.level(*lit) == Level::NONE;
                if is_being_defined[lit.index()] {
                    prefix.0[lit.var().index()] = deepest.existential();
                }
            }
        }
        prefix
    }
}

impl Reader {
    fn step(&mut self, step: Step) {
        match step.action {
            Action::Add => self.add(step),
            Action::Delete => self.delete(step),
            Action::Reduce => self.reduce(step),
            _ => unreachable!("QRAT has no other steps"),
        }
    }

    fn add(&mut self, step: Step) {
        self.qrat.counts.additions += 1;
        let added = self.insert(step.clause, step.hash);
        self.record(added, None, step.clause, step.offset);
    }

    fn delete(&mut self, step: Step) {
        let removed = self.live.remove(step.hash.fingerprint);
        self.qrat.counts.deletions += 1;
        self.qrat.counts.absent_deletions += u64::from(removed.is_none() && !step.hash.irregular);
        self.record(None, removed, step.clause, step.offset);
    }

    /// An old clause that is not live counts as added just before.
    fn reduce(&mut self, Step { clause, hash, offset, .. }: Step) {
        self.qrat.counts.reductions += 1;
        let old = self.live.remove(hash.fingerprint).or_else(|| {
            let added = self.qrat.formula.append(clause, hash, Origin::Lemma);
            self.record(added, None, clause, offset);
            added
        });
        let rest = Vec::from_iter(clause.iter().copied().filter(|lit| *lit != clause[0]));
        // Deletions are matched by the file's own numbers.
        let variables = &self.qrat.formula.store.variables;
        let written = Vec::from_iter(rest.iter().map(|lit| variables.external(*lit)));
        let hash = self.hasher.hash(&written);
        let new = self.insert(&rest, hash);
        self.record(new, old, if old.is_some() { clause } else { &rest }, offset);
    }

    fn insert(&mut self, clause: &[Lit], hash: ClauseHash) -> Option<ClauseId> {
        let id = self.qrat.formula.append(clause, hash, Origin::Lemma)?;
        make_live(&mut self.live, &mut self.qrat.older, id, hash);
        Some(id)
    }

    fn record(
        &mut self,
        added: Option<ClauseId>,
        removed: Option<ClauseId>,
        line: &[Lit],
        offset: usize,
    ) {
        if added.or(removed).is_some() {
            let pivot = line.first().copied();
            self.qrat.events.push(Event { added, removed, pivot, offset: Some(offset) });
        }
    }
}

/// Lets deletions find a clause, and notes the copy of it that was live before, if there is one.
fn make_live(
    live: &mut Deletions,
    older: &mut HashMap<ClauseId, ClauseId>,
    id: ClauseId,
    hash: ClauseHash,
) {
    if let Some(copy) = live.peek(hash.fingerprint) {
        older.insert(id, copy);
    }
    live.add(hash.fingerprint, id);
}

/// The clauses that are live after these events, in rising order.
pub fn live_after(formula: &Formula, events: &[Event]) -> Vec<ClauseId> {
    let mut is_removed = vec![false; formula.len()];
    for id in events.iter().filter_map(|event| event.removed) {
        debug_assert!(!is_removed[id.index()], "a clause leaves only once");
        is_removed[id.index()] = true;
    }
    let added = formula.proper_inputs().chain(events.iter().filter_map(|event| event.added));
    let live = Vec::from_iter(added.filter(|id| !is_removed[id.index()]));
    debug_assert!(live.is_sorted());
    live
}
