//! The core as plain DRAT: each PR step becomes RAT steps on one more variable, after Heule and
//! Biere, "What a Difference a Variable Makes".
//!
//! The variable x stands for "the witness is applied". Only a clause with a literal that the
//! witness falsifies could object to that, so those are *involved*: they make way while x is
//! defined, and come back afterwards.

use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::witness::Rule;
use crate::read::steps::StepSink;
use crate::write::certificate::Layout;
use crate::write::lemmas::CoreSteps;
use foldhash::HashSet;

/// `x` is in no clause, as the files number them. SR steps stay as they are.
pub fn replay_as_rat(layout: &Layout, sink: &mut dyn StepSink, x: Var) {
    let (proof, core) = (layout.proof, layout.core);
    let mut occurrences = vec![Vec::new(); proof.literal_count()];
    for id in (0..proof.len()).map(ClauseId::at).filter(|id| core.is_needed(*id)) {
        for lit in proof.clause(id) {
            occurrences[lit.index()].push(id);
        }
    }
    let external = |id: ClauseId| Vec::from_iter(proof.external(id));
    let mut steps = CoreSteps::start(layout, sink);
    for lemma in layout.lemmas.iter().copied() {
        match core.witness(lemma) {
            Some(witness) if matches!(witness.rule(proof, lemma), Rule::Spr | Rule::Pr) => {
                let witness = witness.literals(proof, lemma);
                let falsified = witness.iter().flat_map(|lit| &occurrences[(!*lit).index()]);
                let is_live = |id: &ClauseId| *id < lemma && core.last_use(*id) >= lemma;
                let mut involved = Vec::from_iter(falsified.copied().filter(is_live));
                involved.sort_unstable();
                involved.dedup();
                let involved = Vec::from_iter(involved.into_iter().map(external));
                let witness =
                    Vec::from_iter(witness.iter().map(|lit| proof.variables.external(*lit)));
                simulate(steps.sink, &external(lemma), &witness, &involved, x.positive());
            }
            _ => steps.add(lemma),
        }
        for id in layout.last_used_by(lemma) {
            steps.delete(id);
        }
    }
}

fn simulate(out: &mut dyn StepSink, lemma: &[Lit], witness: &[Lit], involved: &[Vec<Lit>], x: Lit) {
    let made_true: HashSet<Lit> = witness.iter().copied().collect();
    let with_x = |clause: &[Lit]| [&[x], clause].concat();
    let shortened =
        involved.iter().filter(|clause| !clause.iter().any(|lit| made_true.contains(lit)));
    let implied_image = |clause: &Vec<Lit>| {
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
