//! The core as plain DRAT: each PR step becomes RAT steps on one more variable, after Heule and
//! Biere, "What a Difference a Variable Makes".
//!
//! The variable x stands for "the witness is applied". Only a clause with a literal that the
//! witness falsifies could object to that, so those are *involved*: they make way while x is
//! defined, and come back afterwards.

use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::witness::Rule;
use crate::read::clauses::InputClauses;
use crate::read::fingerprint::Fingerprint;
use crate::read::steps::StepSink;
use crate::write::hinted::Hinted;
use crate::write::lemmas::{PlainStep, each_plain_step};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeSet;
use std::io;

/// The live clauses, with ids in the order of their addition.
#[derive(Default)]
struct LiveClauses {
    clauses: HashMap<ClauseId, Vec<Lit>>,
    copies: HashMap<Fingerprint, Vec<ClauseId>>,
    occurrences: HashMap<Lit, HashSet<ClauseId>>,
    next: ClauseId,
}

/// `x` must be in no clause. SR steps stay as they are.
pub fn replay_as_rat(
    inputs: &InputClauses,
    hinted: &dyn Hinted,
    sink: &mut dyn StepSink,
    x: Var,
) -> io::Result<()> {
    let mut live = LiveClauses::default();
    for id in inputs.ids().filter(|id| !inputs.is_tautology(*id)) {
        live.add(inputs.clause(id));
    }
    each_plain_step(inputs, hinted, |step| match step {
        PlainStep::Add { clause, witness, rule } => {
            if matches!(rule, Rule::Spr | Rule::Pr) && !witness.is_empty() {
                simulate(sink, clause, witness, &live.involved(witness), x.positive());
            } else {
                sink.add(clause, witness);
            }
            live.add(clause);
        }
        PlainStep::Delete(clause) => {
            sink.delete(clause);
            live.delete(clause);
        }
    })
}

impl LiveClauses {
    fn add(&mut self, clause: &[Lit]) {
        let id = self.next;
        self.next = id.next();
        for lit in clause {
            self.occurrences.entry(*lit).or_default().insert(id);
        }
        self.copies.entry(Fingerprint::of_distinct(clause)).or_default().push(id);
        self.clauses.insert(id, clause.into());
    }

    fn delete(&mut self, clause: &[Lit]) {
        let fingerprint = Fingerprint::of_distinct(clause);
        let Some(mut copies) = self.copies.remove(&fingerprint) else { return };
        let id = copies.pop().expect("no empty list is kept");
        if !copies.is_empty() {
            self.copies.insert(fingerprint, copies);
        }
        self.clauses.remove(&id);
        for lit in clause {
            self.occurrences.entry(*lit).or_default().remove(&id);
        }
    }

    /// The clauses with a literal that this witness makes false.
    fn involved(&self, witness: &[Lit]) -> Vec<&[Lit]> {
        let falsified = witness.iter().filter_map(|lit| self.occurrences.get(&!*lit));
        let ids = BTreeSet::from_iter(falsified.flatten());
        ids.into_iter().map(|id| &self.clauses[id][..]).collect()
    }
}

fn simulate(out: &mut dyn StepSink, lemma: &[Lit], witness: &[Lit], involved: &[&[Lit]], x: Lit) {
    let made_true: HashSet<Lit> = witness.iter().copied().collect();
    let with_x = |clause: &[Lit]| [&[x], clause].concat();
    let shortened =
        involved.iter().filter(|clause| !clause.iter().any(|lit| made_true.contains(lit)));
    let implied_image = |clause: &&[Lit]| {
        let image = clause.iter().copied().filter(|lit| !made_true.contains(&!*lit));
        Vec::from_iter([!x].into_iter().chain(image))
    };

    // x implies each image, which is RAT on ¬x while no clause has x. The lemma or x is RAT on x,
    // with the very resolvents that make the lemma PR.
    let mut temporary = Vec::from_iter(shortened.map(implied_image));
    temporary.push(with_x(lemma));
    for clause in &temporary {
        out.add(clause, &[]);
    }
    for clause in involved {
        let weakened = with_x(clause);
        out.add(&weakened, &[]);
        out.delete(clause);
        temporary.push(weakened);
    }
    // Every clause with the negation of a witness literal now has x too, so these are blocked.
    for lit in witness {
        out.add(&[*lit, !x], &[]);
        temporary.push(vec![*lit, !x]);
    }
    for clause in involved {
        out.add(clause, &[]);
    }
    out.add(lemma, &[]);
    for clause in &temporary {
        out.delete(clause);
    }
}
