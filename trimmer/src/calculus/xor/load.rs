//! Reads a proof with XOR steps into the store, and keeps those steps beside it.
//!
//! An XOR is a dead clause there, and a clause from XORs is a lemma. The engine takes both on trust,
//! with what they cite as their hints, and so finds out which are needed.

use super::formula::XorFormula;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::parity::{Signature, Xor};
use crate::proof::hints::{Hint, Hints};
use crate::proof::{self, Builder, Ending, Proof, Reading, Snapshot};
use crate::read::Inputs;
use crate::read::chunk::XorAction;
use crate::read::chunk::{Action, Step};
use foldhash::HashMap;

/// A place among the XOR steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StepIndex(pub usize);

pub struct XorStep {
    pub action: XorAction,
    /// Its clause in the store.
    pub id: ClauseId,
    pub offset: usize,
    /// What it claims, numbered as in the files. A clause from XORs is the XOR of its literals here.
    pub xor: Xor,
    pub signature: Signature,
    pub terms: Vec<StepIndex>,
    pub clauses: Vec<ClauseId>,
    /// Which XOR of the formula it names.
    pub input: Option<usize>,
    /// The first id of an XOR that it cites, and that is not there.
    pub absent: Option<u64>,
}

pub struct Loaded {
    pub proof: Proof,
    pub steps: Vec<XorStep>,
}

struct Loader<'a> {
    formula: Option<&'a XorFormula>,
    inputs: HashMap<&'a Xor, usize>,
    names: HashMap<u64, StepIndex>,
    steps: Vec<XorStep>,
}

pub fn load(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    reading: &Reading,
) -> Result<Loaded, Error> {
    let listed = formula.into_iter().flat_map(|formula| &formula.xors);
    let mut loader = Loader {
        formula,
        inputs: listed.enumerate().map(|(at, encoded)| (&encoded.xor, at)).collect(),
        names: HashMap::default(),
        steps: Vec::new(),
    };
    let proof = proof::load_with(start, inputs, reading, |builder, step| match step.action {
        Action::Xor(_) if builder.proof.ending != Ending::Open => {}
        Action::Xor(XorAction::Delete) => {
            step.codes.iter().for_each(|code| _ = loader.names.remove(&(code / 2)));
        }
        Action::Xor(action) => loader.step(builder, action, step),
        _ => builder.step(step),
    })?;
    Ok(Loaded { proof, steps: loader.steps })
}

impl Loader<'_> {
    fn step(&mut self, builder: &mut Builder, action: XorAction, step: Step) {
        let external = |lit: &Lit| builder.proof.variables.external(*lit);
        let xor = Xor::of_literals(&Vec::from_iter(step.clause.iter().map(external)));
        let input = (action == XorAction::Input).then(|| self.inputs.get(&xor).copied()).flatten();
        let (mut terms, mut clauses, mut absent) = (Vec::new(), Vec::new(), None);
        for code in step.codes {
            if action == XorAction::FromClauses || code % 2 == 1 {
                clauses.extend(builder.named(code / 2).map(|id| usable(&builder.proof, id)));
            } else if let Some(term) = self.names.get(&(code / 2)) {
                terms.push(*term);
            } else {
                absent.get_or_insert(code / 2);
            }
        }
        if let Some((formula, at)) = self.formula.zip(input) {
            let links = formula.xors[at].links.iter();
            let ids = links.flat_map(|link| link.clauses.start.0..link.clauses.end.0);
            clauses.extend(ids.map(ClauseId).map(|id| *builder.copies.get(&id).unwrap_or(&id)));
        }
        let id = ClauseId::at(builder.proof.len());
        if action == XorAction::ToClause {
            builder.step(Step { action: Action::Add, codes: &[], ..step });
        } else {
            builder.proof.push_dead();
            self.names.insert(step.name, StepIndex(self.steps.len()));
        }
        let (offset, signature) = (step.offset, xor.signature());
        let step = XorStep { action, id, offset, xor, signature, terms, clauses, input, absent };
        self.steps.push(step);
    }
}

/// The engine does not check a lemma that a root unit satisfies, and that unit serves as well.
fn usable(proof: &Proof, id: ClauseId) -> ClauseId {
    let unit = proof.clause(id).iter().map(|lit| proof.unit(*lit)).min();
    unit.filter(|unit| *unit != ClauseId::NEVER).unwrap_or(id)
}

impl Loaded {
    /// Each XOR step's clause, and the clauses that it rests on.
    pub fn dependencies(&self) -> Vec<(ClauseId, Hints)> {
        let hints = |step: &XorStep| {
            let terms = step.terms.iter().map(|term| self.steps[term.0].id);
            let clauses = step.clauses.iter().copied().filter(|id| !self.proof.is_tautology(*id));
            let cited = Vec::from_iter(terms.chain(clauses).map(Hint::clause));
            Hints::pack(step.id, cited.into_iter())
        };
        self.steps.iter().map(|step| (step.id, hints(step))).collect()
    }
}
