//! Whether an XOR step holds, and if not, why.

use super::load::{Loaded, XorStep};
use crate::base::types::{ClauseId, Lit, Var};
use crate::parity::{Cited, LONGEST_IMPORT, Prover, Signature, Xor};
use crate::read::chunk::XorAction;
use crate::trim::diagnose::Clause;
use foldhash::HashMap;
use std::fmt;

/// The unit clauses whose values a sum takes in.
pub type Units = Vec<ClauseId>;

struct Shown<'a>(&'a Xor);

impl Loaded<'_> {
    /// All but an XOR from clauses, which is checked by deriving it. An error is the cause in words.
    pub fn check(&self, step: &XorStep) -> Result<Units, String> {
        if let Some(name) = step.absent {
            return Err(format!("the step cites XOR {name}, which is deleted or was never added"));
        }
        let signatures = step.terms.iter().map(|term| self.steps[term.0].signature);
        let is_exact = signatures.fold(Signature::default(), Signature::plus) == step.signature;
        let sum = || Xor::sum(step.terms.iter().map(|term| &self.steps[term.0].xor));
        let claim = Shown(&step.xor);
        match step.action {
            XorAction::Input if step.input.is_none() && !step.xor.is_trivial() => {
                Err(format!("{claim} is not in the formula"))
            }
            XorAction::FromClauses if step.xor.variables.len() > LONGEST_IMPORT => Err(format!(
                "{claim} has over {LONGEST_IMPORT} variables, too many to derive from clauses"
            )),
            XorAction::Sum if !is_exact => self.units_between(&sum(), step).ok_or_else(|| {
                let units = if step.clauses.is_empty() { "" } else { ", even with its units" };
                format!("{claim} is not the sum of its hints{units}: that is {}", Shown(&sum()))
            }),
            XorAction::ToClause if !is_exact && !self.proof.is_tautology(step.id) => {
                let (clause, sum) = (Vec::from_iter(self.proof.external(step.id)), sum());
                let cause = "does not follow from the sum of its hints: that is";
                let wrong = || format!("lemma {} {cause} {}", Clause(&clause), Shown(&sum));
                sum.implies(&clause).then(Units::new).ok_or_else(wrong)
            }
            _ => Ok(Units::new()),
        }
    }

    /// The same for any step, where no derivation is wanted.
    pub fn check_alone(&self, step: &XorStep) -> Result<(), String> {
        self.check(step)?;
        if step.action == XorAction::FromClauses {
            let clauses = self.cited(&step.clauses, |id| id);
            let imported = Prover::new(step.id, Var(1)).import(&step.xor, &clauses);
            imported.map_err(|clause| unsubsumed(&step.xor, &clause))?;
        }
        Ok(())
    }

    /// The units that turn this sum into the step's claim.
    fn units_between(&self, sum: &Xor, step: &XorStep) -> Option<Units> {
        let unit = |id: &ClauseId| match Vec::from_iter(self.proof.external(*id))[..] {
            [lit] => Some((lit.var(), (lit, *id))),
            _ => None,
        };
        let units: HashMap<Var, (Lit, ClauseId)> = step.clauses.iter().filter_map(unit).collect();
        let difference = Xor::sum([sum, &step.xor]);
        let needed = difference.variables.iter().map(|var| units.get(var).copied());
        let needed: Vec<(Lit, ClauseId)> = needed.collect::<Option<_>>()?;
        let true_ones = needed.iter().filter(|(lit, _)| !lit.is_negative()).count();
        ((true_ones % 2 == 1) == difference.is_odd).then(|| needed.iter().map(|it| it.1).collect())
    }

    /// These clauses under their new ids.
    pub fn cited(&self, ids: &[ClauseId], new_id: impl Fn(ClauseId) -> ClauseId) -> Vec<Cited> {
        let proper = ids.iter().filter(|id| !self.proof.is_tautology(**id));
        proper
            .map(|id| Cited { id: new_id(*id), literals: self.proof.external(*id).collect() })
            .collect()
    }
}

pub fn unsubsumed(xor: &Xor, clause: &[Lit]) -> String {
    format!("{} does not follow from its hints: none subsumes {}", Shown(xor), Clause(clause))
}

impl fmt::Display for Shown<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.0.is_trivial() {
            return out.write_str("the XOR that is always true");
        }
        write!(out, "XOR {}", Clause(&self.0.literals()))
    }
}
