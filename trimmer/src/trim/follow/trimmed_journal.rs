//! The needed steps of a journal, numbered anew, with each clause deleted after its last use.

use super::journal::DIALECT;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::proof::witness::Rule;
use crate::read::chunk::{Action, Step};
use crate::read::scan::scan;
use crate::read::source::Source;
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashMap;
use std::io;

const BUFFER: usize = 1 << 16;

/// What is known of a clause of the journal.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    /// The last step that cites it, or 0 if it is not needed.
    pub last_use: ClauseId,
    number: u64,
}

pub struct TrimmedJournal {
    source: Source<'static>,
    /// By number in the journal.
    usages: Vec<Usage>,
    rules: HashMap<ClauseId, Rule>,
    pub inputs: usize,
    pub formula_variables: Var,
}

/// A needed step, in the new numbers.
pub struct JournalStep<'a> {
    pub number: u64,
    pub rule: Rule,
    pub clause: &'a [Lit],
    /// As the certificate has it: empty for RUP and RAT.
    pub witness: &'a [Lit],
    pub hints: &'a [Hint],
    /// The clauses that no later step uses, but this one does.
    pub last_used: &'a [u64],
}

type Visit<'a> = &'a mut (dyn FnMut(JournalStep) -> io::Result<()> + Send);

impl TrimmedJournal {
    pub(super) fn new(
        source: Source<'static>,
        mut usages: Vec<Usage>,
        inputs: usize,
        formula_variables: Var,
        rules: HashMap<ClauseId, Rule>,
    ) -> TrimmedJournal {
        let mut last = 0;
        for (old, usage) in usages.iter_mut().enumerate().skip(1) {
            last += u64::from(old <= inputs || usage.last_use != ClauseId(0));
            usage.number = last;
        }
        TrimmedJournal { source, usages, rules, inputs, formula_variables }
    }

    /// The positions of the formula's clauses that are needed, from 0.
    pub fn core(&self) -> impl Iterator<Item = usize> {
        (0..self.inputs).filter(|position| self.usages[position + 1].last_use != ClauseId(0))
    }

    /// The numbers of the others.
    pub fn unused_inputs(&self) -> Vec<u64> {
        let unused = self.usages[1..=self.inputs].iter().filter(|it| it.last_use == ClauseId(0));
        unused.map(|usage| usage.number).collect()
    }

    /// Runs on the current thread pool.
    pub fn each_step(&self, visit: Visit) -> io::Result<()> {
        let (mut hints, mut last_used, mut visited) = (Vec::new(), Vec::new(), Ok(()));
        let scanned = scan(&self.source, 0, DIALECT, |chunk| {
            for step in chunk.steps().filter(|step| step.action == Action::Add) {
                let Usage { last_use, number } = self.usages[step.name as usize];
                if last_use == ClauseId(0) {
                    continue;
                }
                self.renumber(step, &mut hints, &mut last_used);
                let rule = self.rules.get(&ClauseId(step.name)).copied().unwrap_or(Rule::Rup);
                let Step { clause, witness, .. } = step;
                let (hints, last_used) = (&hints[..], &last_used[..]);
                visited = visit(JournalStep { number, rule, clause, witness, hints, last_used });
                visited.as_ref().map_err(|error| Error::io(&self.source.name, error))?;
            }
            Ok(())
        });
        visited.and(scanned.map_err(io::Error::other))
    }

    /// Leaves out the groups of the candidates that are deleted by now.
    fn renumber(&self, step: Step, hints: &mut Vec<Hint>, last_used: &mut Vec<u64>) {
        let (lemma, mut is_kept) = (ClauseId(step.name), true);
        hints.clear();
        last_used.clear();
        for hint in Hint::of_codes(step.codes) {
            let Usage { last_use, number } = self.usages[hint.id().index()];
            if hint.is_candidate() {
                is_kept = last_use >= lemma;
                hints.extend(is_kept.then_some(Hint::candidate(ClauseId(number))));
            } else if is_kept {
                hints.push(Hint::clause(ClauseId(number)));
                last_used.extend((last_use == lemma).then_some(number));
            }
        }
        // Nothing follows the empty clause.
        if lemma.index() + 1 == self.usages.len() {
            last_used.clear();
        }
        last_used.sort_unstable();
        last_used.dedup();
    }

    /// Writes the portable certificate, and shows each step to `note`.
    pub fn write(
        &self,
        out: Sink,
        encoding: Encoding,
        note: &mut (dyn FnMut(&JournalStep) + Send),
    ) -> io::Result<()> {
        let mut steps = Encoder::new(encoding);
        steps.deletion(self.inputs as u64, self.unused_inputs().into_iter());
        self.each_step(&mut |step| {
            note(&step);
            steps.start_addition(step.number);
            steps.literals(step.clause.iter().chain(step.witness).copied());
            steps.code(0);
            steps.codes(step.hints.iter().map(|hint| hint.code()));
            steps.end();
            steps.deletion(step.number, step.last_used.iter().copied());
            if steps.bytes.len() > BUFFER { steps.drain_into(out) } else { Ok(()) }
        })?;
        steps.drain_into(out)
    }
}
