//! Reads a proof with XOR steps into the store, and keeps those steps beside it.
//!
//! An XOR is a dead clause there, and a clause from XORs is a lemma. The engine takes both on trust,
//! with what they cite as their hints, and so finds out which are needed. The XORs that are not deleted
//! at a cut are inputs of the next stretch.

use super::formula::XorFormula;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit, Var};
use crate::parity::{Signature, Xor};
use crate::proof::hints::{Hint, Hints};
use crate::proof::{self, Builder, Ending, Intake, Proof, Reading, Snapshot, Stretch};
use crate::read::Inputs;
use crate::read::chunk::XorAction;
use crate::read::chunk::{Action, Step};
use crate::trim::TakeStretch;
use foldhash::HashMap;

/// A place among the XOR steps of a stretch.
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

/// What a stretch holds beside its clauses.
pub struct XorNotes {
    /// First the XORs that earlier stretches have left, and then its own steps.
    pub steps: Vec<XorStep>,
    /// A variable above all that the files have used so far.
    pub unused: Var,
}

/// A stretch with its XOR steps.
#[derive(Clone, Copy)]
pub struct Loaded<'a> {
    pub proof: &'a Proof,
    pub steps: &'a [XorStep],
}

struct Loader<'a, 'b> {
    formula: Option<&'a XorFormula>,
    inputs: HashMap<&'a Xor, usize>,
    /// The clauses that encode the formula's XORs, by their ids in this stretch.
    encoding: Vec<ClauseId>,
    names: HashMap<u64, StepIndex>,
    steps: Vec<XorStep>,
    unused: Var,
    take: TakeStretch<'b, XorNotes>,
}

pub fn load(
    start: Option<&Snapshot>,
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    reading: &Reading,
    bytes: usize,
    take: TakeStretch<XorNotes>,
) -> Result<(), Error> {
    let listed = formula.into_iter().flat_map(|formula| &formula.xors);
    let encoding = formula.map_or(0..0, XorFormula::encoding);
    let mut loader = Loader {
        formula,
        inputs: listed.enumerate().map(|(at, encoded)| (&encoded.xor, at)).collect(),
        encoding: encoding.map(ClauseId::at).collect(),
        names: HashMap::default(),
        steps: Vec::new(),
        unused: Var(1),
        take,
    };
    proof::load_in_stretches(start, inputs, reading, bytes, &mut loader)
}

impl Intake for Loader<'_, '_> {
    fn step(&mut self, builder: &mut Builder, step: Step) {
        match step.action {
            Action::Xor(_) if builder.proof.ending != Ending::Open => {}
            Action::Xor(XorAction::Delete) => {
                for code in step.codes {
                    self.names.remove(&(code / 2));
                }
            }
            Action::Xor(action) => self.xor_step(builder, action, step),
            _ => builder.step(step),
        }
    }

    fn still_cited(&mut self, builder: &mut Builder) -> Vec<ClauseId> {
        self.adopt_copies(builder);
        let xors = self.names.values().map(|index| self.steps[index.0].id);
        xors.chain(self.encoding.iter().copied()).collect()
    }

    fn stretch(&mut self, stretch: Stretch) -> Result<(), Error> {
        self.unused = self.unused.max(stretch.proof.unused_variable());
        let steps = std::mem::take(&mut self.steps);
        if !stretch.carried.is_empty() {
            self.carry(&steps, &stretch.carried);
        }
        (self.take)(stretch, XorNotes { steps, unused: self.unused })
    }
}

impl Loader<'_, '_> {
    /// A clause of the encoding that repeats a literal is cited by its clean copy.
    fn adopt_copies(&mut self, builder: &mut Builder) {
        if !builder.copies.is_empty() {
            let copies = std::mem::take(&mut builder.copies);
            for id in &mut self.encoding {
                *id = copies.get(id).copied().unwrap_or(*id);
            }
        }
    }

    /// Starts the next stretch with the XORs that have names, in their order.
    fn carry(&mut self, steps: &[XorStep], carried: &[ClauseId]) {
        let new_id = |id: ClauseId| ClauseId::at(carried.partition_point(|other| *other < id));
        for id in &mut self.encoding {
            *id = new_id(*id);
        }
        let mut named = Vec::from_iter(self.names.values_mut());
        named.sort_unstable_by_key(|index| index.0);
        for index in named {
            let old = &steps[std::mem::replace(&mut index.0, self.steps.len())];
            let (id, xor) = (new_id(old.id), old.xor.clone());
            self.steps.push(XorStep { id, xor, terms: Vec::new(), clauses: Vec::new(), ..*old });
        }
    }

    fn xor_step(&mut self, builder: &mut Builder, action: XorAction, step: Step) {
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
            self.adopt_copies(builder);
            let first = formula.encoding().start;
            for link in &formula.xors[at].links {
                let (start, end) = (link.clauses.start.index(), link.clauses.end.index());
                clauses.extend(&self.encoding[start - first..end - first]);
            }
        }
        let id = ClauseId::at(builder.proof.len());
        if action == XorAction::ToClause {
            builder.step(Step { action: Action::Add, codes: &[], ..step });
        } else {
            builder.proof.push_dead();
            self.names.insert(step.name, StepIndex(self.steps.len()));
        }
        let lists = size_of_val(step.clause) + size_of_val(step.codes);
        builder.added += builder.proof.bytes(id) + size_of::<XorStep>() + 2 * lists;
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

impl<'a> Loaded<'a> {
    /// The steps that this stretch makes, without the XORs that it starts with.
    pub fn own_steps(self) -> &'a [XorStep] {
        &self.steps[self.steps.partition_point(|step| step.id.index() < self.proof.inputs)..]
    }

    /// Each XOR step's clause, and the clauses that it rests on.
    pub fn dependencies(&self) -> Vec<(ClauseId, Hints)> {
        let hints = |step: &XorStep| {
            let terms = step.terms.iter().map(|term| self.steps[term.0].id);
            let clauses = step.clauses.iter().copied().filter(|id| !self.proof.is_tautology(*id));
            let cited = Vec::from_iter(terms.chain(clauses).map(Hint::clause));
            Hints::pack(step.id, cited.into_iter())
        };
        self.own_steps().iter().map(|step| (step.id, hints(step))).collect()
    }
}
