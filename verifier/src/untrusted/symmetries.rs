//! Turns the generators of a symmetry file into mappings with hints, for the proved code to check.

use super::refusal::{Input, Refusal};
use super::symmetry_file::{self, Generator};
use super::text::show;
use crate::trusted::clauses::{is_tautology, number, sorted};
use ratchet_kernel::claim::Failure;
use ratchet_kernel::formula::Formula;
use ratchet_kernel::generator::{Image, Order, Symmetries, Symmetry};
use ratchet_kernel::literal::{FREE_VARIABLES, Lit, MAX_VARIABLE, negate, positive, variable_of};
use ratchet_kernel::step::{Mapping, Slot};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The literals that a symmetry moves, and their images.
type Permutation = BTreeMap<Lit, Lit>;

/// A literal's place. Its places are listed in the order of the clauses.
struct Occurrence {
    clause: u32,
    position: usize,
}

#[derive(Default)]
pub struct SymmetryReader<'a> {
    bytes: &'a [u8],
    generators: std::vec::IntoIter<Generator>,
    order: Vec<Lit>,
    /// By variable, its position in the order.
    positions: HashMap<u32, usize>,
    /// The clauses that are no tautologies: by their literals as a set, and by each literal.
    slots: HashMap<Vec<Lit>, Slot>,
    occurrences: HashMap<Lit, Vec<Occurrence>>,
    /// The latest symmetry's inverse, and the images of the clauses that it changes.
    inverse: Permutation,
    changed: BTreeMap<u32, Slot>,
    /// How many more variables the constraints may take.
    spare_variables: usize,
    pub refusal: Option<Refusal>,
}

impl Symmetries for SymmetryReader<'_> {
    fn order(&mut self, formula: &Formula) -> Result<Order, Failure> {
        self.read(formula).map_err(|refusal| refusal.keep_in(&mut self.refusal))
    }

    fn next_symmetry(&mut self, formula: &Formula) -> Result<Option<Symmetry>, Failure> {
        let Some(generator) = self.generators.next() else {
            *self = SymmetryReader::default();
            return Ok(None);
        };
        match self.symmetry(&generator, formula) {
            Ok(symmetry) => Ok(Some(symmetry)),
            Err(refusal) => Err(refusal.at_line(generator.line).keep_in(&mut self.refusal)),
        }
    }

    fn image_at(&self, clause: Slot, lit: Lit) -> Image {
        match self.changed.get(&clause.0) {
            Some(image) => Image::Becomes(*image),
            None => {
                let position = self.position_in(clause.0, self.inverse[&lit]);
                Image::Keeps(position.expect("a clause that does not change has the preimage"))
            }
        }
    }
}

impl SymmetryReader<'_> {
    pub fn new(bytes: &[u8]) -> SymmetryReader<'_> {
        SymmetryReader { bytes, ..SymmetryReader::default() }
    }

    fn read(&mut self, formula: &Formula) -> Result<Order, Refusal> {
        let file = symmetry_file::read(self.bytes)?;
        let pairs = file.generators.iter().flat_map(|generator| &generator.pairs);
        let mentioned = sorted(pairs.map(|(from, _)| positive(variable_of(*from))));
        let largest = mentioned.last().map_or(0, |lit| variable_of(*lit));
        if largest > formula.variables.max(FREE_VARIABLES) {
            let cause = format!("variable {largest} is above the limit");
            return Err(Refusal::bad_input(Input::Symmetries, cause));
        }
        // Only a variable's first mention counts, and only if a generator has it.
        for lit in file.order.iter().chain(&mentioned) {
            let variable = variable_of(*lit);
            let is_mentioned = mentioned.binary_search(&positive(variable)).is_ok();
            if is_mentioned && !self.positions.contains_key(&variable) {
                self.positions.insert(variable, self.order.len());
                self.order.push(*lit);
            }
        }
        for (clause, slot) in formula.clauses.iter().zip(0..) {
            if !is_tautology(clause) {
                for (position, lit) in clause.iter().enumerate() {
                    let occurrence = Occurrence { clause: slot, position };
                    self.occurrences.entry(*lit).or_default().push(occurrence);
                }
                self.slots.insert(sorted(clause.iter().copied()), Slot(slot));
            }
        }
        let variables = formula.variables.max(largest);
        self.spare_variables = (MAX_VARIABLE - variables) as usize;
        self.generators = file.generators.into_iter();
        Ok(Order { literals: self.order.clone(), last_variable: variables })
    }

    fn symmetry(&mut self, generator: &Generator, formula: &Formula) -> Result<Symmetry, Refusal> {
        let permutation = permutation(generator)?;
        self.inverse = permutation.iter().map(|(from, to)| (*to, *from)).collect();
        self.changed = self.find_images(&permutation, formula)?;
        let moved = permutation.keys().map(|lit| self.positions[&variable_of(*lit)]);
        let mut positions: Vec<usize> = moved.collect();
        positions.sort_unstable();
        positions.dedup();
        let in_order = positions.iter().map(|position| self.order[*position]);
        let moves = Vec::from_iter(in_order.map(|from| Mapping { from, to: permutation[&from] }));
        if positions.len() > self.spare_variables {
            let cause = "the constraints need too many variables";
            return Err(Refusal::bad_input(Input::Symmetries, cause));
        }
        let is_last = |mapping: &&Mapping| mapping.to == negate(mapping.from);
        self.spare_variables -= moves.iter().take_while(|entry| !is_last(entry)).count();
        Ok(Symmetry { moves, positions })
    }

    fn position_in(&self, clause: u32, lit: Lit) -> Option<usize> {
        let places = self.occurrences.get(&lit)?;
        let at = places.binary_search_by_key(&clause, |place| place.clause).ok()?;
        Some(places[at].position)
    }

    /// The image of each clause that the permutation changes. Only those clauses are read whole.
    fn find_images(
        &self,
        permutation: &Permutation,
        formula: &Formula,
    ) -> Result<BTreeMap<u32, Slot>, Refusal> {
        let mut changed = BTreeSet::new();
        for (from, to) in permutation {
            let clauses = self.occurrences.get(to).into_iter().flatten().map(|place| place.clause);
            changed.extend(clauses.filter(|clause| self.position_in(*clause, *from).is_none()));
        }
        let mut images = BTreeMap::new();
        for slot in changed {
            let clause = &formula.clauses[slot as usize];
            let image = sorted(clause.iter().map(|lit| *permutation.get(lit).unwrap_or(lit)));
            let Some(image_slot) = self.slots.get(&image) else {
                let (clause, image) = (show(&sorted(clause.iter().copied())), show(&image));
                return Err(refused(format!(
                    "not a symmetry: it maps the clause {clause} to {image}, which the formula lacks"
                )));
            };
            images.insert(slot, *image_slot);
        }
        Ok(images)
    }
}

/// Closes the pairs under negation, and confirms that they permute the literals.
fn permutation(generator: &Generator) -> Result<Permutation, Refusal> {
    let mut permutation = Permutation::new();
    let with_negations = |(from, to): &(Lit, Lit)| [(*from, *to), (negate(*from), negate(*to))];
    for (from, to) in generator.pairs.iter().flat_map(with_negations) {
        if let Some(other) = permutation.insert(from, to).filter(|other| *other != to) {
            let [from, other, to] = [from, other, to].map(number);
            let clash = format!("{from} goes to both {other} and {to}");
            return Err(refused(format!("not a permutation that commutes with negation: {clash}")));
        }
    }
    if !permutation.keys().eq(&sorted(permutation.values().copied())) {
        return Err(refused("not a permutation: two literals have the same image".into()));
    }
    permutation.retain(|from, to| from != to);
    Ok(permutation)
}

fn refused(cause: String) -> Refusal {
    Refusal::not_proved(Input::Symmetries, cause)
}
