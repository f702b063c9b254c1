//! Random formulas and random damage, and how each shrinks.

use crate::formula::{Clause, Formula};
use crate::generator;
use crate::parity::Mixed;
use crate::property::shorter;
use crate::quantified::Quantified;
use fastrand::Rng;

/// Fewer clauses, or one literal fewer. No clause becomes empty.
pub fn simpler(clauses: &[Clause]) -> Vec<Vec<Clause>> {
    let mut lists = shorter(clauses);
    for (at, clause) in clauses.iter().enumerate().filter(|(_, clause)| clause.len() > 1) {
        for position in 0..clause.len() {
            let mut list = clauses.to_vec();
            list[at].remove(position);
            lists.push(list);
        }
    }
    lists
}

// About half of these formulas have a model. The header stays while they shrink.
generator!(Formula,
    draw: |rng| {
        let variables = rng.i32(2..=6);
        let clauses = rng.usize(2 * variables as usize..=6 * variables as usize);
        Formula::random(rng, variables, clauses, 2..=3)
    },
    shrink: |formula| {
        let with = |clauses| Formula { variables: formula.variables, clauses };
        simpler(&formula.clauses).into_iter().map(with).collect()
    }
);

generator!(Mixed,
    draw: |rng| {
        let variables = rng.i32(12..=40);
        let xors = rng.usize(variables as usize * 6 / 10..=variables as usize);
        let cnf = Formula::random(rng, variables, 4 * (variables as usize - xors), 3..=3);
        Mixed { cnf, xors: Formula::random(rng, variables, xors, 2..=5).clauses }
    },
    shrink: |mixed| {
        let by_clauses = mixed.cnf.shrink().map(|cnf| Mixed { cnf, ..mixed.clone() });
        let by_xors = simpler(&mixed.xors).into_iter().map(|xors| Mixed { xors, ..mixed.clone() });
        by_clauses.chain(by_xors).collect()
    }
);

generator!(Quantified,
    draw: Quantified::random,
    shrink: |formula| {
        let has_existential = |clause: &Clause| clause.iter().any(|lit| !formula.is_universal(*lit));
        let lists = simpler(&formula.clauses).into_iter();
        let lists = lists.filter(|list| !list.is_empty() && list.iter().all(has_existential));
        lists.map(|clauses| Quantified { clauses, ..formula.clone() }).collect()
    }
);

/// An unsatisfiable formula that has a model without its last clause.
#[derive(Clone, Debug)]
pub struct Twins {
    pub unsatisfiable: Formula,
}

generator!(Twins,
    draw: Twins::random,
    shrink: |twins| {
        let formulas = twins.unsatisfiable.shrink().filter(|formula| formula.model().is_none());
        let all = formulas.map(|unsatisfiable| Twins { unsatisfiable });
        all.filter(|twins| twins.satisfiable().model().is_some()).collect()
    }
);

impl Twins {
    pub fn random(rng: &mut Rng) -> Twins {
        let variables = rng.i32(3..=9);
        let mut formula = Formula { variables, clauses: Vec::new() };
        while formula.model().is_some() {
            let shortest = if rng.u8(..12) == 0 { 1 } else { 2 };
            formula.clauses.extend(Formula::random(rng, variables, 1, shortest..=4).clauses);
        }
        Twins { unsatisfiable: formula }
    }

    /// Each clause has three variables, so propagation does little and few lemmas hold by chance.
    pub fn hard(rng: &mut Rng) -> Twins {
        let variables = rng.i32(7..=10);
        let mut formula = Formula { variables, clauses: Vec::new() };
        while formula.model().is_some() {
            let chosen = rng.choose_multiple(1..=variables, 3).into_iter();
            formula.clauses.push(chosen.map(|var| if rng.bool() { var } else { -var }).collect());
        }
        Twins { unsatisfiable: formula }
    }

    /// The same formula with a tautology for its last clause, so that all ids stay.
    pub fn satisfiable(&self) -> Formula {
        let mut formula = self.unsatisfiable.clone();
        let last = formula.clauses.last_mut().expect("a clause");
        last.push(-last[0]);
        formula
    }
}

/// A few changes to the lines of a proof. Positions and numbers wrap around, so they fit any text.
#[derive(Clone, Debug)]
pub struct Damage(Vec<(usize, Edit)>);

#[derive(Clone, Copy, Debug)]
enum Edit {
    DropLine,
    InsertCopyOf(usize),
    SwapWith(usize),
    DropWord(usize),
    ReplaceWord(usize, i32),
    InsertWord(usize, i32),
}

generator!(Damage,
    draw: Damage::random,
    shrink: |damage| shorter(&damage.0).into_iter().map(Damage).collect()
);

generator!(
    /// For trying several mutants of one proof.
    Damages(Vec<Damage>),
    |rng| (0..8).map(|_| Damage::random(rng)).collect()
);

impl Damage {
    pub fn random(rng: &mut Rng) -> Damage {
        let mut edits = Vec::new();
        for _ in 0..rng.usize(..4) {
            let (position, number) = (rng.usize(..1000), rng.i32(-1000..1000));
            let edit = match rng.u8(..6) {
                0 => Edit::DropLine,
                1 => Edit::InsertCopyOf(position),
                2 => Edit::SwapWith(position),
                3 => Edit::DropWord(position),
                4 => Edit::ReplaceWord(position, number),
                _ => Edit::InsertWord(position, number),
            };
            edits.push((rng.usize(..1000), edit));
        }
        Damage(edits)
    }

    /// No new number is beyond `largest`, and each line keeps its last word.
    pub fn apply(&self, text: &str, largest: i32) -> String {
        let words = |line: &str| Vec::from_iter(line.split(' ').map(String::from));
        let literal = |number: i32| {
            let var = number.abs() % largest + 1;
            if number < 0 { -var } else { var }.to_string()
        };
        let mut lines = Vec::from_iter(text.lines().map(words));
        for (line, edit) in self.0.iter().filter(|_| !text.is_empty()) {
            let (count, at) = (lines.len(), line % lines.len());
            let inner_words = lines[at].len() - 1;
            match *edit {
                Edit::DropLine if count > 1 => drop(lines.remove(at)),
                Edit::InsertCopyOf(other) => lines.insert(at, lines[other % count].clone()),
                Edit::SwapWith(other) => lines.swap(at, other % count),
                Edit::DropWord(word) if inner_words > 0 => {
                    lines[at].remove(word % inner_words);
                }
                Edit::ReplaceWord(word, number) if inner_words > 0 => {
                    lines[at][word % inner_words] = literal(number);
                }
                Edit::InsertWord(word, number) | Edit::ReplaceWord(word, number) => {
                    lines[at].insert(word % (inner_words + 1), literal(number));
                }
                Edit::DropLine | Edit::DropWord(_) => {}
            }
        }
        lines.iter().map(|words| words.join(" ") + "\n").collect()
    }
}
