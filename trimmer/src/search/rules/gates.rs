//! The gates that a set of clauses spells out.

use crate::base::types::Lit;
use foldhash::HashSet;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gate {
    And {
        output: Lit,
        inputs: Vec<Lit>,
    },
    /// Each literal is true exactly if the other two are equal.
    Equivalence([Lit; 3]),
}

impl Gate {
    pub fn literals(&self) -> Vec<Lit> {
        match self {
            Gate::And { output, inputs } => [&[*output], &inputs[..]].concat(),
            Gate::Equivalence(literals) => literals.to_vec(),
        }
    }
}

/// Two literals that the binary clauses make equal come out as an AND gate of one input.
pub fn find_gates<'a>(clauses: impl Iterator<Item = &'a [Lit]> + Clone) -> Vec<Gate> {
    let sorted = |literals: &[Lit]| {
        let mut padded = [Lit::FALSE; 3];
        padded[..literals.len()].copy_from_slice(literals);
        padded.sort_unstable();
        padded
    };
    let short: HashSet<[Lit; 3]> =
        clauses.clone().filter(|clause| clause.len() <= 3).map(sorted).collect();
    let has = |literals: &[Lit]| short.contains(&sorted(literals));
    let mut gates = Vec::new();
    for clause in clauses {
        for &output in clause {
            let inputs = clause.iter().filter(|lit| **lit != output).map(|lit| !*lit);
            if inputs.clone().all(|input| has(&[!output, input])) {
                gates.push(Gate::And { output, inputs: inputs.collect() });
            }
        }
        // Of the four clauses of an equivalence gate, one has at most its last literal negative.
        if clause.len() == 3
            && let [a, b, c] = sorted(clause)
            && !a.is_negative()
            && !b.is_negative()
            && [[a, !b, !c], [!a, b, !c], [!a, !b, c]].iter().all(|other| has(other))
        {
            gates.push(Gate::Equivalence([a, b, c]));
        }
    }
    gates.sort_unstable();
    gates.dedup();
    gates
}
