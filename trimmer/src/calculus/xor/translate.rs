//! Turns the needed steps of a proof into one derivation, in their order.

use super::check::unsubsumed;
use super::formula::XorFormula;
use super::load::{Loaded, XorStep};
use crate::base::error::{Error, ErrorKind};
use crate::base::types::{ClauseId, Lit};
use crate::engine::Core;
use crate::parity::{Cited, Derivation, Fact, Prover, Xor};
use crate::read::Inputs;
use crate::read::chunk::XorAction;
use crate::trim::is_in_file;

struct Translator<'a> {
    loaded: &'a Loaded,
    formula: Option<&'a XorFormula>,
    prover: Prover,
    /// By clause of the store, its id in the derivation; and by XOR step, what it has proved.
    ids: Vec<ClauseId>,
    facts: Vec<Fact>,
}

pub fn translate(
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    loaded: &Loaded,
    core: &Core,
) -> Result<Derivation, Error> {
    let proof = &loaded.proof;
    let mut translator = Translator {
        loaded,
        formula,
        prover: Prover::new(ClauseId::at(proof.inputs), proof.unused_variable()),
        ids: (0..proof.len()).map(ClauseId::at).collect(),
        facts: vec![Fact::TRIVIAL; loaded.steps.len()],
    };
    let mut xor_steps = loaded.steps.iter().enumerate().peekable();
    for id in (proof.inputs..proof.len()).map(ClauseId::at) {
        let xor_step = xor_steps.next_if(|(_, step)| step.id == id);
        if !core.is_needed(id) || translator.prover.is_refuted() {
            continue;
        }
        let Some((at, step)) = xor_step else {
            translator.lemma(id, core);
            continue;
        };
        inputs.cancel.check()?;
        translator.facts[at] = translator.xor_step(step).map_err(|it| step.refusal(inputs, it))?;
        if translator.prover.has_overflowed() {
            let cause = "there is no variable left for the sums of XORs";
            return Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.proof.name));
        }
    }
    let mut derivation = translator.prover.derivation;
    derivation.finish([]);
    Ok(derivation)
}

impl Translator<'_> {
    fn lemma(&mut self, id: ClauseId, core: &Core) {
        let clause = Vec::from_iter(self.loaded.proof.external(id));
        let hints = core.hints(id).iter().map(|hint| self.ids[hint.id().index()]);
        self.ids[id.index()] = self.prover.derivation.add(&clause, hints);
        self.note_time(id);
    }

    fn note_time(&mut self, id: ClauseId) {
        if is_in_file(&self.loaded.proof, id) {
            self.prover.derivation.set_time(self.ids[id.index()], id);
        }
    }

    fn xor_step(&mut self, step: &XorStep) -> Result<Fact, String> {
        let units = self.loaded.check(step)?;
        if step.action == XorAction::FromClauses {
            return self.import(&step.xor, &step.clauses);
        }
        let mut terms = Vec::from_iter(step.terms.iter().map(|term| self.facts[term.0]));
        for unit in units {
            let literals: Vec<Lit> = self.loaded.proof.external(unit).collect();
            terms.push(self.import(&Xor::of_literals(&literals), &[unit])?);
        }
        if let Some((formula, at)) = self.formula.zip(step.input) {
            let mut clauses = &step.clauses[..];
            for link in &formula.xors[at].links {
                let own =
                    clauses.split_off(..link.clauses.end.index() - link.clauses.start.index());
                terms.push(self.import_link(&link.xor, own.unwrap_or_default())?);
            }
        }
        let fact = self.prover.sum(&terms);
        if step.action == XorAction::ToClause {
            let clause = Vec::from_iter(self.loaded.proof.external(step.id));
            self.ids[step.id.index()] = self.prover.conclude(fact, &clause);
            self.note_time(step.id);
        }
        Ok(fact)
    }

    /// If an `x` line starts with one variable twice, its first sum is a constant. That follows by
    /// cases on this variable, which the link's XOR lacks.
    fn import_link(&mut self, xor: &Xor, clauses: &[ClauseId]) -> Result<Fact, String> {
        if xor.variables.len() != 1 || clauses.len() == 1 {
            return self.import(xor, clauses);
        }
        let (cases, literals) =
            (self.loaded.cited(clauses, |id| self.ids[id.index()]), xor.literals());
        let id = self.prover.derivation.add(&literals, cases.iter().map(|case| case.id));
        self.prover
            .import(xor, &[Cited { id, literals }])
            .map_err(|clause| unsubsumed(xor, &clause))
    }

    fn import(&mut self, xor: &Xor, clauses: &[ClauseId]) -> Result<Fact, String> {
        let cited = self.loaded.cited(clauses, |id| self.ids[id.index()]);
        self.prover.import(xor, &cited).map_err(|clause| unsubsumed(xor, &clause))
    }
}

impl XorStep {
    pub fn refusal(&self, inputs: &Inputs, cause: String) -> Error {
        let place = inputs.proof.place(self.offset, inputs.syntax.binary);
        Error::not_proved(cause).repairable().in_file(&inputs.proof.name).at(place)
    }
}
