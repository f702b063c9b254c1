//! What an XOR proof keeps on disk: the XOR steps of each stretch, and their translation.

use super::load::{StepIndex, XorNotes, XorStep};
use crate::base::error::Error;
use crate::parity::{Derivation, LastUses, Steps, Xor};
use crate::read::chunk::XorAction;
use crate::trim::spill::{Extent, Records, version2 as v2};
use crate::trim::stored::{Stored, stored_as};
use crate::write::hinted::{Hinted, TakeBlock, opening};
use std::io;

/// The steps of a derivation that is still growing. They are no part of a checkpoint.
pub struct SpilledSteps {
    records: Records,
    steps: Vec<Extent>,
}

/// A finished derivation, of which only the relations are in memory.
pub struct SpilledDerivation {
    derivation: Derivation,
    records: Records,
    /// Each some `Steps` with their `LastUses`, the latest first.
    blocks: Vec<(Extent, Extent)>,
}

impl SpilledSteps {
    pub fn new() -> Result<SpilledSteps, Error> {
        Ok(SpilledSteps { records: Records::temporary()?, steps: Vec::new() })
    }

    pub fn append(&mut self, steps: Steps) -> Result<(), Error> {
        self.steps.push(self.records.append(steps)?);
        Ok(())
    }

    /// `derivation` is finished, and all its steps are here.
    pub fn finish(self, mut derivation: Derivation) -> Result<SpilledDerivation, Error> {
        let (mut records, mut blocks) = (self.records, Vec::new());
        for steps in self.steps.into_iter().rev() {
            let last_uses = derivation.find_last_uses(&records.read(steps)?);
            blocks.push((steps, records.append(last_uses)?));
        }
        Ok(SpilledDerivation { derivation, records, blocks })
    }
}

impl Hinted for SpilledDerivation {
    fn needed_inputs(&self) -> io::Result<Vec<bool>> {
        self.derivation.needed_inputs()
    }

    fn each_block(&self, take: TakeBlock) -> io::Result<()> {
        take(&opening(&self.needed_inputs()?))?;
        for (steps, last_uses) in self.blocks.iter().rev() {
            let steps = self.records.read(*steps).map_err(io::Error::other)?;
            let last_uses = self.records.read(*last_uses).map_err(io::Error::other)?;
            take(&self.derivation.block(&steps, &last_uses))?;
        }
        Ok(())
    }
}

// No later run reads these two, so they need no frozen form.
stored_as! { Steps => Steps; [steps] = [steps]; }
stored_as! { LastUses => LastUses; [last_uses] = [last_uses]; }

stored_as! { XorNotes => v2::XorNotes;
    [XorNotes { steps, unused }] = [v2::XorNotes { steps, unused }] with steps, unused;
}

stored_as! { XorAction => v2::XorAction;
    [XorAction::Input] = [v2::XorAction::Input];
    [XorAction::Sum] = [v2::XorAction::Sum];
    [XorAction::FromClauses] = [v2::XorAction::FromClauses];
    [XorAction::ToClause] = [v2::XorAction::ToClause];
    [XorAction::Delete] = [v2::XorAction::Delete];
}

impl Stored for XorStep {
    type Form = v2::XorStep;

    fn store(self) -> v2::XorStep {
        v2::XorStep {
            action: self.action.store(),
            id: self.id.store(),
            offset: self.offset,
            variables: self.xor.variables.store(),
            is_odd: self.xor.is_odd,
            terms: self.terms.into_iter().map(|term| term.0).collect(),
            clauses: self.clauses.store(),
            input: self.input,
            absent: self.absent,
        }
    }

    fn load(form: v2::XorStep) -> XorStep {
        let xor = Xor { variables: Stored::load(form.variables), is_odd: form.is_odd };
        XorStep {
            action: Stored::load(form.action),
            id: Stored::load(form.id),
            offset: form.offset,
            signature: xor.signature(),
            xor,
            terms: form.terms.into_iter().map(StepIndex).collect(),
            clauses: Stored::load(form.clauses),
            input: form.input,
            absent: form.absent,
        }
    }
}
