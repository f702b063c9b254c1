//! A QRAT proof, as a list of clauses that come and go. Tautologies are left out.

use super::formula::{Formula, Level, Prefix};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::read::faults::describe;
use crate::read::fingerprint::{Examiner, Facts, Fingerprint};
use crate::read::qrat::{Action, Step, read_steps};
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
    /// `None` for an event that the file leaves unsaid.
    pub offset: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub additions: u64,
    pub deletions: u64,
    pub reductions: u64,
    pub absent_deletions: u64,
}

pub struct Script {
    pub formula: Formula,
    pub events: Vec<Event>,
    /// The clauses that are live at the end, in rising order.
    pub left: Vec<ClauseId>,
    /// For a clause that was live already when it was added, that copy.
    older: HashMap<ClauseId, ClauseId>,
    pub binary: bool,
    pub counts: Counts,
}

/// The live clauses by their literals. Of several copies, the newest goes first.
#[derive(Default)]
struct Live {
    newest: HashMap<Fingerprint, ClauseId>,
    older: HashMap<ClauseId, ClauseId>,
}

struct Reader {
    script: Script,
    live: Live,
    examiner: Examiner,
}

impl Script {
    pub fn read(
        formula: &Source,
        proof: &Source,
        ignore_header: bool,
        cancel: &Cancel,
    ) -> Result<Script, Error> {
        cancel.check()?;
        let mut live = Live::default();
        let formula = Formula::read(formula, ignore_header, |id, facts| live.insert(id, facts))?;
        let binary = is_binary(proof.bytes());
        let (events, left, older, counts) = Default::default();
        let script = Script { formula, events, left, older, binary, counts };
        let mut reader = Reader { script, live, examiner: Examiner::new() };
        read_steps(proof.bytes(), |step| reader.step(step)).map_err(|(step, wrong)| {
            let error = describe(proof, Syntax::new(Format::Qrat, binary), step, wrong);
            likely_cause(proof.bytes(), binary).into_iter().fold(error, Error::note)
        })?;
        if reader.script.formula.len() > MOST_CLAUSES {
            let cause = format!("with its formula, it passes the limit of {MOST_CLAUSES} clauses");
            return Err(Error::bad_input(cause).in_file(&proof.name));
        }
        let Reader { mut script, live, .. } = reader;
        script.older = live.older;
        script.left = live.newest.into_values().flat_map(|id| script.copies(id)).collect();
        script.left.sort_unstable();
        Ok(script)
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
    fn step(&mut self, Step { action, offset, clause }: Step) {
        match action {
            Action::Add => self.add(clause, offset),
            Action::Delete => self.delete(clause, offset),
            Action::Reduce => self.reduce(clause, offset),
        }
    }

    fn add(&mut self, clause: &[Lit], offset: usize) {
        self.script.counts.additions += 1;
        let added = self.insert(clause);
        self.record(added, None, clause, offset);
    }

    fn delete(&mut self, clause: &[Lit], offset: usize) {
        let facts = self.examiner.examine(clause);
        let removed = self.live.remove(facts);
        self.script.counts.deletions += 1;
        self.script.counts.absent_deletions += u64::from(removed.is_none() && !facts.irregular);
        self.record(None, removed, clause, offset);
    }

    /// An old clause that is not live counts as added just before.
    fn reduce(&mut self, clause: &[Lit], offset: usize) {
        self.script.counts.reductions += 1;
        let facts = self.examiner.examine(clause);
        let old = self.live.remove(facts).or_else(|| {
            let added = self.script.formula.push(clause, facts);
            self.record(added, None, clause, offset);
            added
        });
        let rest: Vec<Lit> = clause.iter().copied().filter(|lit| *lit != clause[0]).collect();
        let new = self.insert(&rest);
        self.record(new, old, if old.is_some() { clause } else { &rest }, offset);
    }

    fn insert(&mut self, clause: &[Lit]) -> Option<ClauseId> {
        let facts = self.examiner.examine(clause);
        self.script.formula.push(clause, facts).inspect(|id| self.live.insert(*id, facts))
    }

    fn record(
        &mut self,
        added: Option<ClauseId>,
        removed: Option<ClauseId>,
        line: &[Lit],
        offset: usize,
    ) {
        if added.or(removed).is_some() {
            let pivot = line.first().map(|lit| self.script.formula.internal(*lit));
            self.script.events.push(Event { added, removed, pivot, offset: Some(offset) });
        }
    }
}

impl Live {
    fn insert(&mut self, id: ClauseId, facts: Facts) {
        if let Some(older) = self.newest.insert(facts.fingerprint, id) {
            self.older.insert(id, older);
        }
    }

    fn remove(&mut self, facts: Facts) -> Option<ClauseId> {
        let id = self.newest.remove(&facts.fingerprint)?;
        if let Some(older) = self.older.get(&id) {
            self.newest.insert(facts.fingerprint, *older);
        }
        Some(id)
    }
}
