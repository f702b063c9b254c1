//! Converts between the trimmer's types and the frozen ones that go to disk.
//!
//! Values are moved, and a list is converted in its own allocation, so no stretch is held twice.

use super::version1 as v1;
use crate::base::types::{ClauseId, Lit, Var};
use crate::engine::{Failure, Settled};
use crate::proof::hints::Hints;
use crate::proof::witness::Witness;
use crate::proof::{Columns, Counts, Ending, Origin, Outline, Proof, Reading, Root};
use crate::proof::{Stretch, Variables};
use crate::trim::spill::index::{Entry, Index, Pass};
use crate::trim::storage::Failed;
use crate::trim::stored::{Stored, stored_as};

stored_as! { Lit => v1::Lit; [Lit(code)] = [v1::Lit(code)]; }
stored_as! { Var => v1::Var; [Var(number)] = [v1::Var(number)]; }
stored_as! { ClauseId => v1::ClauseId; [ClauseId(position)] = [v1::ClauseId(position)]; }
stored_as! { Root => (v1::Lit, v1::ClauseId); [Root { lit, unit }] = [(lit, unit)] with lit, unit; }

stored_as! { Origin => v1::Origin;
    [Origin::Input] = [v1::Origin::Input];
    [Origin::Lemma] = [v1::Origin::Lemma];
    [Origin::Derived] = [v1::Origin::Derived];
    [Origin::Target] = [v1::Origin::Target];
}

stored_as! { Ending => v1::Ending;
    [Ending::Conflict] = [v1::Ending::Conflict];
    [Ending::Claimed] = [v1::Ending::Claimed];
    [Ending::Open] = [v1::Ending::Open];
    [Ending::Derivation] = [v1::Ending::Derivation];
}

stored_as! { Witness => v1::Witness;
    [Witness::Pivot(pivot)] = [v1::Witness::Pivot(pivot)] with pivot;
    [Witness::Flipped(count)] = [v1::Witness::Flipped(count)];
    [Witness::Given] = [v1::Witness::Given];
}

stored_as! { Settled => v1::Step;
    [Settled { lemma, hints, witness }] = [v1::Step { lemma, hints, witness }]
    with lemma, hints, witness;
}

stored_as! { Counts => v1::Counts;
    [Counts { lemmas, deletions, early_deletions, absent_deletions, witnesses, substitutions }] =
    [v1::Counts { lemmas, deletions, early_deletions, absent_deletions, witnesses, substitutions }];
}

stored_as! { Reading => v1::Reading;
    [Reading { witnesses, derive_roots, ignored, ignore_from, offsets }] =
    [v1::Reading { witnesses, derive_roots, ignored, ignore_from, offsets }];
}

stored_as! { Outline => v1::Outline;
    [Outline { inputs, ending, counts, ignored }] = [v1::Outline { inputs, ending, counts, ignored }]
    with ending, counts;
}

stored_as! { Failed => v1::Failure;
    [Failed { stretch_bytes, stretch, failure: Failure { lemma, candidate } }] =
    [v1::Failure { stretch_bytes, stretch, lemma, candidate }]
    with lemma, candidate;
}

stored_as! { Pass => v1::Pass;
    [Pass { reading, outline, failed }] = [v1::Pass { reading, outline, failure: failed }]
    with reading, outline, failed;
}

stored_as! { Entry => v1::Entry;
    [Entry { clauses, steps, done, wrong_hints, blocks, last_uses }] =
    [v1::Entry { clauses, steps, done, wrong_hints, blocks, last_uses }];
}

stored_as! { Index => v1::Index;
    [Index { passes, stretch_bytes, stretches }] = [v1::Index { passes, stretch_bytes, stretches }]
    with passes, stretches;
}

/// Hints are packed in memory just as on disk, so their bytes are moved.
impl Stored for Hints {
    type Form = v1::Hints;

    fn store(self) -> v1::Hints {
        v1::Hints(self.into_packed())
    }

    fn load(form: v1::Hints) -> Hints {
        Hints::from_packed(form.0)
    }
}

impl Stored for Stretch {
    type Form = v1::Stretch;

    fn store(self) -> v1::Stretch {
        let Stretch { mut proof, carried } = self;
        let columns = proof.take_columns();
        let witnesses = columns.witnesses.into_iter();
        let (largest_kept, renamed) = proof.variables.into_table();
        v1::Stretch {
            literals: columns.literals.store(),
            starts: columns.starts,
            deaths: columns.deaths.store(),
            origins: columns.origins.store(),
            parents: columns.parents.into_iter().map(Stored::store).collect(),
            witnesses: witnesses.map(|(id, witness)| (id, witness.into_vec()).store()).collect(),
            units: columns.units.store(),
            roots: proof.roots.store(),
            largest_kept_variable: largest_kept.store(),
            renamed_variables: renamed.store(),
            given_hints: proof.given.store(),
            inputs: proof.inputs,
            formula_variables: proof.formula_variables.store(),
            ending: proof.ending.store(),
            counts: proof.counts.store(),
            ignored: proof.ignored,
            carried: carried.store(),
        }
    }

    fn load(form: v1::Stretch) -> Stretch {
        let witnesses = form.witnesses.into_iter().map(<(ClauseId, Vec<Lit>)>::load);
        let columns = Columns {
            literals: Stored::load(form.literals),
            starts: form.starts,
            deaths: Stored::load(form.deaths),
            origins: Stored::load(form.origins),
            parents: form.parents.into_iter().map(<(ClauseId, ClauseId)>::load).collect(),
            witnesses: witnesses.map(|(id, witness)| (id, witness.into())).collect(),
            units: Stored::load(form.units),
        };
        let largest_kept = Var::load(form.largest_kept_variable);
        let variables = Variables::from_table(largest_kept, Stored::load(form.renamed_variables));
        let mut proof = Proof::from_columns(columns, variables);
        proof.roots = Stored::load(form.roots);
        proof.given = Stored::load(form.given_hints);
        proof.inputs = form.inputs;
        proof.formula_variables = Stored::load(form.formula_variables);
        proof.ending = Stored::load(form.ending);
        proof.counts = Stored::load(form.counts);
        proof.ignored = form.ignored;
        Stretch { proof, carried: Stored::load(form.carried) }
    }
}
