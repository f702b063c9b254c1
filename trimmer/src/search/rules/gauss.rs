//! Gaussian elimination on the XORs that the clauses spell out. It derives a contradiction, or else
//! the units and equivalences of the system, and points the phases at one of its solutions.

use super::Effort;
use super::linear::{Elimination, System};
use crate::base::types::{ClauseId, Lit};
use crate::parity::{Cited, Fact, LONGEST_IMPORT, Prover, Signature, Xor, scramble};
use crate::propagate::ClauseRef;
use crate::search::info::ClauseInfo;
use crate::search::solver::Solver;
use foldhash::HashMap;

/// What a step of the derivation costs later, in the log and the trimmer.
const TICKS_PER_STEP: usize = 20;

/// An XOR over open variables, and its clauses.
struct Found {
    xor: Xor,
    clauses: Vec<ClauseRef>,
}

/// Proves sums of the XORs that were found.
struct Sums<'a> {
    found: &'a [Found],
    prover: Prover,
    /// The clauses for the solver, in its own numbering.
    results: Vec<(ClauseId, Vec<Lit>)>,
}

impl Solver<'_> {
    /// Changes `phases`, which the caller puts in place.
    pub(super) fn eliminate(&mut self, mut effort: Effort, phases: &mut [Lit]) {
        let found = self.find_xors();
        // Propagation and the search do as well on equivalences alone.
        if found.iter().all(|it| it.xor.variables.len() <= 2) {
            return;
        }
        let mut system = System::new(found.iter().map(|it| it.xor.clone()).collect());
        let mut sums = Sums { found: &found, prover: self.log.prover(), results: Vec::new() };
        let ticks = effort.0.saturating_sub(self.propagator.work.watch_ticks());
        match system.eliminate(phases.len(), ticks) {
            Elimination::OutOfTicks => return,
            Elimination::Contradiction(terms) => sums.derive(self, &terms, &[Vec::new()]),
            Elimination::Solvable => {
                for xor in consequences(&system, &found, phases) {
                    effort.charge(std::mem::take(&mut system.ticks));
                    if !effort.is_left(self) {
                        break;
                    }
                    let mut clauses = clauses_of(&xor);
                    clauses.retain(|clause| clause.len() == 1 || !self.is_implied(clause));
                    if !clauses.is_empty()
                        && let Some(terms) = system.express(&xor, phases.len())
                    {
                        let steps = sums.prover.derivation.step_count();
                        sums.derive(self, &terms, &clauses);
                        let added = sums.prover.derivation.step_count() - steps;
                        effort.charge(TICKS_PER_STEP * added as usize);
                    }
                }
            }
        }
        if !sums.results.is_empty() && !sums.prover.has_overflowed() {
            self.log.add_derivation(sums.prover, sums.results.iter().map(|(id, _)| *id));
            for (id, clause) in &sums.results {
                self.store(*id, clause, ClauseInfo::learned(clause.len()));
            }
        }
    }

    fn open_literals(&self, clause: ClauseRef) -> Vec<Lit> {
        self.literals(clause).iter().copied().filter(|lit| self.propagator.is_open(*lit)).collect()
    }

    /// The XORs that have all their clauses, in the order of their first ones.
    fn find_xors(&self) -> Vec<Found> {
        let mut keyed: Vec<(Signature, usize, ClauseRef)> = Vec::new();
        for (at, clause) in self.unsatisfied().enumerate() {
            if self.literals(clause).len() <= LONGEST_IMPORT {
                let open =
                    self.literals(clause).iter().filter(|lit| self.propagator.is_open(**lit));
                keyed.push((Signature::of_literals(open.copied()), at, clause));
            }
        }
        keyed.sort_unstable_by_key(|(signature, at, _)| (*signature, *at));
        let groups = keyed.chunk_by(|one, next| one.0 == next.0).filter(|group| group.len() > 1);
        let complete = |group: &[(Signature, usize, ClauseRef)]| {
            let xor = Xor::of_literals(&self.open_literals(group[0].2));
            let mut clauses = Vec::from_iter(group.iter().map(|(_, _, clause)| *clause));
            let sorted = |clause: &ClauseRef| {
                let mut literals = self.open_literals(*clause);
                literals.sort_unstable();
                literals
            };
            clauses.sort_by_cached_key(sorted);
            clauses.dedup_by_key(|clause| sorted(clause));
            let is_complete = 2 * clauses.len() as u64 == 1 << xor.variables.len();
            is_complete.then_some((group[0].1, Found { xor, clauses }))
        };
        let mut found = Vec::from_iter(groups.filter_map(complete));
        found.sort_unstable_by_key(|(first, _)| *first);
        found.into_iter().map(|(_, found)| found).collect()
    }
}

/// The units and then the equivalences that 64 solutions have in common. The first of these stays
/// near the phases, and becomes them. The others are random, so a false guess is most unlikely.
fn consequences(system: &System, found: &[Found], phases: &mut [Lit]) -> Vec<Xor> {
    let word = |lit: &Lit| scramble(lit.var().0.into()) << 1 | u64::from(!lit.is_negative());
    let mut words = Vec::from_iter(phases.iter().map(word));
    system.solve(&mut words);
    let mut variables = Vec::from_iter(found.iter().flat_map(|it| &it.xor.variables).copied());
    variables.sort_unstable();
    variables.dedup();
    // By word with its first bit clear: a literal that has that word.
    let mut classes: HashMap<u64, Lit> = HashMap::default();
    let mut implied = Vec::new();
    for var in variables {
        let word = words[var.index()];
        let (lit, word) =
            if word % 2 == 0 { (var.positive(), word) } else { (!var.positive(), !word) };
        phases[var.index()] = !lit;
        match *classes.entry(word).or_insert(lit) {
            _ if word == 0 => implied.push(Xor::of_literals(&[!lit])),
            first if first != lit => implied.push(Xor::of_literals(&[first, !lit])),
            _ => {}
        }
    }
    implied.sort_by_key(|xor| xor.variables.len());
    implied
}

/// For an XOR of one or two variables.
fn clauses_of(xor: &Xor) -> Vec<Vec<Lit>> {
    match xor.literals()[..] {
        [first, second] => vec![vec![first, second], vec![!first, !second]],
        ref unit => vec![unit.to_vec()],
    }
}

impl Sums<'_> {
    /// Derives clauses that the sum of these XORs implies.
    fn derive(&mut self, solver: &Solver, terms: &[usize], clauses: &[Vec<Lit>]) {
        let external = |literals: &[Lit]| {
            Vec::from_iter(literals.iter().map(|lit| solver.proof.variables.external(*lit)))
        };
        let import = |term: &usize| {
            let Found { xor, clauses } = &self.found[*term];
            let cite = |clause: &ClauseRef| Cited {
                id: solver.propagator.clauses().id(*clause),
                literals: external(&solver.open_literals(*clause)),
            };
            let xor = Xor::of_literals(&external(&xor.literals()));
            self.prover.import(&xor, &Vec::from_iter(clauses.iter().map(cite))).ok()
        };
        let Some(facts) = terms.iter().map(import).collect::<Option<Vec<Fact>>>() else { return };
        let sum = self.prover.sum(&facts);
        for clause in clauses {
            self.results.push((self.prover.conclude(sum, &external(clause)), clause.clone()));
        }
    }
}
