//! Turns the needed steps of a proof into one derivation, in their order.

use super::check::unsubsumed;
use super::formula::XorFormula;
use super::load::{Loaded, XorNotes, XorStep};
use super::stored::SpilledSteps;
use crate::base::error::{Error, ErrorKind};
use crate::base::types::{ClauseId, Lit};
use crate::engine::Core;
use crate::parity::{Cited, Fact, Prover, Xor};
use crate::proof::Origin;
use crate::proof::witness::Rule;
use crate::read::Inputs;
use crate::read::chunk::XorAction;
use crate::trim::{Part, TrimmedProof, is_in_file};
use crate::write::hinted::Hinted;
use std::io;

const NEEDS_RAT: &str = "the XOR steps need new variables, and only RUP steps are allowed";

/// All that lasts from one part of the proof to the next.
struct Translation {
    prover: Prover,
    /// By clause of the stretch, its id in the derivation; and by XOR step, what it has proved.
    ids: Vec<ClauseId>,
    facts: Vec<Fact>,
    /// The clauses to derive, by their ids in the derivation.
    targets: Vec<ClauseId>,
    /// How many clauses the earlier stretches have stored.
    time: u64,
}

/// Translates the steps of one part.
struct Translator<'a> {
    loaded: Loaded<'a>,
    formula: Option<&'a XorFormula>,
    prover: &'a mut Prover,
    ids: &'a mut [ClauseId],
    facts: &'a mut [Fact],
    time: u64,
}

/// The derivation of a proof on disk goes to disk too. `rules` is the strongest kind of step allowed.
pub fn translate(
    inputs: &Inputs,
    formula: Option<&XorFormula>,
    trimmed: &TrimmedProof<XorNotes>,
    rules: Rule,
) -> Result<Box<dyn Hinted>, Error> {
    let (given, unused) = (trimmed.input_count(), trimmed.with_last_notes(|notes| notes.unused)?);
    let mut translation = Translation {
        prover: Prover::new(ClauseId::at(given), unused),
        ids: (0..given).map(ClauseId::at).collect(),
        facts: Vec::new(),
        targets: Vec::new(),
        time: 0,
    };
    let is_on_disk = matches!(trimmed, TrimmedProof::OnDisk(_));
    let mut spilled = is_on_disk.then(SpilledSteps::new).transpose()?;
    let mut take = |part: &Part<XorNotes>| {
        translation.add_part(inputs, formula, part)?;
        spilled.iter_mut().try_for_each(|it| it.append(translation.prover.derivation.take_steps()))
    };
    let translated = trimmed.each_part(&mut |part| take(part).map_err(io::Error::other));
    translated.map_err(|error| Error::io(&inputs.proof.name, &error))?;
    let mut derivation = translation.prover.derivation;
    if rules == Rule::Rup && derivation.has_definitions() {
        return Err(Error::not_proved(NEEDS_RAT).in_file(&inputs.proof.name));
    }
    derivation.finish(translation.targets);
    Ok(match spilled {
        Some(spilled) => Box::new(spilled.finish(derivation)?),
        None => Box::new(derivation),
    })
}

impl Translation {
    fn add_part(
        &mut self,
        inputs: &Inputs,
        formula: Option<&XorFormula>,
        part: &Part<XorNotes>,
    ) -> Result<(), Error> {
        let (proof, steps) = (part.proof, &part.notes.steps[..]);
        let Translation { prover, ids, facts, targets, time } = self;
        ids.resize(proof.len(), ClauseId::NEVER);
        facts.resize(steps.len(), Fact::TRIVIAL);
        let loaded = Loaded { proof, steps };
        let mut translator = Translator { loaded, formula, prover, ids, facts, time: *time };
        let earlier = steps.partition_point(|step| step.id.index() < part.steps.start);
        let mut xor_steps = (earlier..).zip(&steps[earlier..]).peekable();
        for id in part.ids() {
            let xor_step = xor_steps.next_if(|(_, step)| step.id == id);
            if !part.core.is_needed(id) || translator.prover.is_refuted() {
                continue;
            }
            let Some((at, step)) = xor_step else {
                translator.lemma(id, part.core);
                if proof.origin(id) == Origin::Target {
                    targets.push(translator.ids[id.index()]);
                }
                continue;
            };
            inputs.cancel.check()?;
            translator.facts[at] =
                translator.xor_step(step).map_err(|cause| step.refusal(inputs, cause))?;
            if translator.prover.has_overflowed() {
                let cause = "there is no variable left for the sums of XORs";
                return Err(Error::new(ErrorKind::Exhausted, cause).in_file(&inputs.proof.name));
            }
        }
        if part.ends_stretch() {
            self.carry(part);
        }
        Ok(())
    }

    /// Keeps what the next stretch starts with.
    fn carry(&mut self, part: &Part<XorNotes>) {
        self.ids = part.carried.iter().map(|id| self.ids[id.index()]).collect();
        let is_carried = |step: &XorStep| {
            step.action != XorAction::ToClause && part.carried.binary_search(&step.id).is_ok()
        };
        let facts = part.notes.steps.iter().zip(&self.facts);
        self.facts = facts.filter(|(step, _)| is_carried(step)).map(|(_, fact)| *fact).collect();
        self.time += part.proof.len() as u64;
    }
}

impl Translator<'_> {
    fn lemma(&mut self, id: ClauseId, core: &Core) {
        let clause = Vec::from_iter(self.loaded.proof.external(id));
        let hints = core.hints(id).iter().map(|hint| self.ids[hint.id().index()]);
        self.ids[id.index()] = self.prover.derivation.add(&clause, hints);
        self.note_time(id);
    }

    fn note_time(&mut self, id: ClauseId) {
        if is_in_file(self.loaded.proof, id) {
            self.prover.derivation.set_time(self.ids[id.index()], ClauseId(self.time + id.0));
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
