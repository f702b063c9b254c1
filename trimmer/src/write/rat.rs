//! The core as plain DRAT: each PR step becomes RAT steps on one more variable, after Heule and
//! Biere, "What a Difference a Variable Makes".
//!
//! The variable x stands for "the witness is applied". Only a clause with a literal that the
//! witness falsifies could object to that, so those are *involved*: they make way while x is
//! defined, and come back afterwards.

use super::Sink;
use super::certificate::Layout;
use super::encode::{Encoder, Encoding};
use super::lemmas::{write_addition, write_deletion, write_start};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::witness::Rule;
use foldhash::HashSet;
use std::io;

/// `x` is in no clause, as the files number them. SR steps stay as they are.
pub fn write_as_rat(layout: &Layout, out: Sink, x: Var) -> io::Result<()> {
    let (proof, core) = (layout.proof, layout.core);
    let mut occurrences = vec![Vec::new(); proof.literal_count()];
    for id in (0..proof.len()).map(ClauseId::at).filter(|id| core.is_needed(*id)) {
        proof.clause(id).iter().for_each(|lit| occurrences[lit.index()].push(id));
    }
    write_start(layout, out, Encoding::Binary)?;
    layout.write_steps(out, Encoding::Binary, |out, lemma| {
        match core
            .witness(lemma)
            .filter(|witness| matches!(witness.rule(proof, lemma), Rule::Spr | Rule::Pr))
        {
            None => write_addition(layout, out, lemma),
            Some(witness) => {
                let witness = witness.literals(proof, lemma);
                let falsified =
                    witness.iter().flat_map(|lit| &occurrences[(!*lit).index()]).copied();
                let mut involved: Vec<ClauseId> =
                    falsified.filter(|id| *id < lemma && core.last_use(*id) >= lemma).collect();
                involved.sort_unstable();
                involved.dedup();
                let involved: Vec<Vec<Lit>> =
                    involved.into_iter().map(|id| proof.external(id).collect()).collect();
                let witness: Vec<Lit> =
                    witness.into_iter().map(|lit| proof.variables.external(lit)).collect();
                simulate(
                    out,
                    &proof.external(lemma).collect::<Vec<_>>(),
                    &witness,
                    &involved,
                    x.positive(),
                );
            }
        }
        layout.last_used_by(lemma).for_each(|id| write_deletion(layout, out, id));
    })
}

fn simulate(out: &mut Encoder, lemma: &[Lit], witness: &[Lit], involved: &[Vec<Lit>], x: Lit) {
    let mut step = |letter: u8, clause: &[Lit]| {
        out.letter(letter);
        out.literals(clause.iter().copied());
        out.end();
    };
    let made_true: HashSet<Lit> = witness.iter().copied().collect();
    let with = |first: Lit, rest: &[Lit]| [&[first], rest].concat();
    let shortened =
        involved.iter().filter(|clause| !clause.iter().any(|lit| made_true.contains(lit)));
    let image = |clause: &Vec<Lit>| {
        [!x].into_iter()
            .chain(clause.iter().copied().filter(|lit| !made_true.contains(&!*lit)))
            .collect()
    };

    // x implies each image, which is RAT on ¬x while no clause has x. The lemma or x is RAT on x,
    // with the very resolvents that make the lemma PR.
    let mut scaffold: Vec<Vec<Lit>> = shortened.map(image).chain([with(x, lemma)]).collect();
    scaffold.iter().for_each(|clause| step(b'a', clause));
    for clause in involved {
        scaffold.push(with(x, clause));
        step(b'a', &with(x, clause));
        step(b'd', clause);
    }
    // Every clause with the negation of a witness literal now has x too, so these are blocked.
    for lit in witness {
        scaffold.push(vec![*lit, !x]);
        step(b'a', &[*lit, !x]);
    }
    involved.iter().map(Vec::as_slice).chain([lemma]).for_each(|clause| step(b'a', clause));
    scaffold.iter().for_each(|clause| step(b'd', clause));
}
