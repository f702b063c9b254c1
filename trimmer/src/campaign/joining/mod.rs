//! Joins the certificates of a campaign's parts into one for the whole formula.
//!
//! Each cube's steps derive the cube's negation, and the cover's steps refute those. One part is in
//! memory at a time.

mod assignment;
mod lifting;

use super::folder::Campaign;
use super::{Part, in_scratch};
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::context::Context;
use crate::process::verifier::certificate_file;
use crate::read::Inputs;
use crate::read::chunk::{Action, Dialect};
use crate::read::clauses::InputClauses;
use crate::read::fingerprint::without_repeats;
use crate::read::scan::scan;
use crate::read::source::Source;
use crate::read::syntax::{Format, Syntax, is_binary};
use crate::write::hinted::Visitor;
use lifting::{Lemma, Lifting, Whole};
use std::fs::File;
use std::path::Path;

/// A campaign whose certificates have all been replayed.
pub struct Joining<'a> {
    pub context: &'a Context,
    pub campaign: &'a Campaign,
    /// With its symmetries broken.
    pub formula: &'a Source<'a>,
    /// The kind of cover that it has.
    pub cover: Part,
}

/// Where the joined steps go.
struct Output<'a, V> {
    visitor: &'a mut V,
    drain: &'a mut (dyn FnMut(&mut V) -> Result<(), Error> + Send),
}

impl Joining<'_> {
    /// Hands every step to `visitor`, which `drain` gets after every few.
    pub fn visit<V: Visitor + Send>(
        &self,
        visitor: &mut V,
        mut drain: impl FnMut(&mut V) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let (cubes, scratch) = (&self.campaign.cubes, self.context.scratch()?);
        let ignore_header = self.campaign.manifest.ignore_header;
        let formula = &InputClauses::read(&Inputs::of_formula(self.formula, ignore_header))?;
        let literals = formula.ids().flat_map(|id| formula.clause(id));
        let mut whole = Whole {
            formula,
            formula_variables: literals.clone().map(|lit| lit.var()).collect(),
            largest: literals.fold(cubes.largest(), |largest, lit| largest.max(lit.var())),
            next: ClauseId::at(formula.ids().count()),
        };
        let output = &mut Output { visitor, drain: &mut drain };
        let mut negations = Vec::new();
        for (part, cube) in cubes.parts().zip(cubes.iter()) {
            let Some(mut lifting) = Lifting::of_cube(&mut whole, cube) else {
                negations.push(None);
                continue;
            };
            negations.push(Some(self.lift(part, &mut lifting, &scratch.path, output)?));
            if cube.is_empty() {
                // Its negation is the empty clause.
                return Ok(());
            }
            lifting.delete_all(output.visitor);
            self.context.progress()(negations.len() as u64, cubes.len() as u64);
        }
        let negations = negations.into_iter().zip(cubes.iter()).map(|(id, cube)| {
            let clause = without_repeats(cube).0.into_iter().map(|lit| !lit).collect();
            id.map(|id| Lemma { id, clause })
        });
        let variables = cubes.iter().flatten().map(|lit| lit.var()).collect();
        let mut lifting =
            Lifting::of_cover(&mut whole, self.cover == Part::Rest, variables, negations);
        self.lift(self.cover, &mut lifting, &scratch.path, output).map(drop)
    }

    /// Returns the id of the clause that the part's empty clause has become.
    fn lift<V: Visitor + Send>(
        &self,
        part: Part,
        lifting: &mut Lifting,
        scratch: &Path,
        Output { visitor, drain }: &mut Output<V>,
    ) -> Result<ClauseId, Error> {
        let file = certificate_file(scratch, part);
        let name = self.campaign.unpack(part, &file)?.display().to_string();
        let certificate = Source::mapped(&name, &File::open(&file).map_err(in_scratch)?)?;
        let binary = is_binary(certificate.bytes());
        let dialect = Dialect { syntax: Syntax::new(Format::Lrat, binary), witnesses: true };
        let scanned = scan(&certificate, 0, dialect, |chunk| {
            for step in chunk.steps() {
                if lifting.conclusion.is_some() {
                    break;
                } else if step.action != Action::Add {
                    lifting.delete(step.codes.iter().map(|code| code / 2), *visitor);
                } else if let Err(reason) = lifting.add(step, *visitor) {
                    let cause = format!(
                        "step {} of {} cannot be lifted to the whole formula: {reason}",
                        step.name,
                        part.title()
                    );
                    let advice = "the parts still verify one by one, and `Options::bundle` takes them as they are";
                    return Err(certificate.malformed(step.offset, binary, cause).note(advice));
                }
            }
            drain(visitor)
        });
        drop(certificate);
        drop(std::fs::remove_file(file));
        let unfinished = || Error::bad_input("does not end in the empty clause").in_file(&name);
        scanned.and_then(|()| lifting.conclusion.ok_or_else(unfinished))
    }
}
