//! Refutes a tiny mixed formula by cases, with every kind of XOR step, and writes that in each format.

use fastrand::Rng;
use ratchet_tests::formula::{Clause, line};
use ratchet_tests::parity::{Mixed, Xor, direct_encoding};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Rup,
    Input,
    Sum,
    FromClauses,
    ToClause,
    Delete,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub kind: Kind,
    pub id: i32,
    pub literals: Vec<i32>,
    pub hints: Vec<i32>,
    pub units: Vec<i32>,
}

/// A set of variables with a bit for each, and whether an odd number of them is true.
#[derive(Clone, Copy, Default)]
struct Row {
    variables: u32,
    is_odd: bool,
}

struct Refuter<'a> {
    rng: &'a mut Rng,
    clauses: &'a [Clause],
    rows: Vec<(i32, Row)>,
    steps: Vec<Step>,
}

impl Row {
    fn of(xor: &[i32]) -> Row {
        let single = |lit: &i32| Row { variables: 1 << lit.abs(), is_odd: *lit < 0 };
        xor.iter().map(single).fold(Row { variables: 0, is_odd: true }, Row::plus)
    }

    fn plus(self, other: Row) -> Row {
        Row { variables: self.variables ^ other.variables, is_odd: self.is_odd != other.is_odd }
    }

    /// In the form that messages have. The XOR that is always true needs a variable twice.
    fn literals(self) -> Xor {
        let mut literals = Vec::from_iter((1..32).filter(|var| self.variables >> var & 1 == 1));
        match literals.first_mut() {
            _ if self.is_odd => {}
            Some(first) => *first = -*first,
            None => literals = vec![1, -1],
        }
        literals
    }
}

/// The formula must have no model, and its clauses must include those of the XORs in `spelt`.
pub fn refute(rng: &mut Rng, formula: &Mixed, spelt: &[Xor]) -> Vec<Step> {
    let clauses = &formula.cnf.clauses;
    let mut refuter = Refuter { rng, clauses, rows: Vec::new(), steps: Vec::new() };
    for xor in &formula.xors {
        let id = refuter.add(Kind::Input, xor.clone(), Vec::new());
        refuter.rows.push((id, Row::of(xor)));
    }
    for xor in spelt {
        let id_of =
            |clause: &Clause| clauses.iter().position(|it| it == clause).unwrap() as i32 + 1;
        let hints = direct_encoding(xor).iter().map(id_of).collect();
        let id = refuter.add(Kind::FromClauses, xor.clone(), hints);
        refuter.rows.push((id, Row::of(xor)));
    }
    let last = refuter.forbid(&[]);
    refuter.add(Kind::Rup, Vec::new(), vec![last]);
    refuter.steps
}

impl Refuter<'_> {
    fn add(&mut self, kind: Kind, literals: Vec<i32>, hints: Vec<i32>) -> i32 {
        let id = (self.clauses.len() + self.steps.len() + 1) as i32;
        self.steps.push(Step { kind, id, literals, hints, units: Vec::new() });
        id
    }

    /// The id of a subset of `clause`, which has the variables from 1 on.
    fn forbid(&mut self, clause: &[i32]) -> i32 {
        let is_subset = |other: &Clause| other.iter().all(|lit| clause.contains(lit));
        if let Some(id) = self.forbid_by_sum(clause) {
            return id;
        } else if let Some(at) = self.clauses.iter().position(is_subset) {
            return at as i32 + 1;
        }
        let next = clause.len() as i32 + 1;
        let cases = [next, -next].map(|lit| self.forbid(&[clause, &[lit]].concat()));
        self.add(Kind::Rup, clause.to_vec(), cases.to_vec())
    }

    /// Looks for XORs whose sum is false wherever the clause is, once some units are put in.
    fn forbid_by_sum(&mut self, clause: &[i32]) -> Option<i32> {
        let units = self.clauses.iter().zip(1..).filter(|(clause, _)| clause.len() == 1);
        let units = Vec::from_iter(units.map(|(unit, id)| (id, Row::of(unit))));
        (1..1_u32 << self.rows.len()).find_map(|chosen| {
            let terms = self.rows.iter().enumerate().filter(|(at, _)| chosen >> at & 1 == 1);
            let terms = Vec::from_iter(terms.map(|(_, term)| *term));
            let mut sum = terms.iter().map(|(_, row)| *row).fold(Row::default(), Row::plus);
            let mut used = Vec::new();
            for (id, unit) in &units {
                if sum.variables & unit.variables != 0 {
                    sum = sum.plus(*unit);
                    used.push(*id);
                }
            }
            let is_in_sum = |lit: &i32| sum.variables >> lit.abs() & 1 == 1;
            let implied = Vec::from_iter(clause.iter().copied().filter(is_in_sum));
            let rest = sum.plus(Row::of(&implied));
            (rest.variables == 0 && !rest.is_odd).then(|| self.derive(terms, used, implied))
        })
    }

    fn derive(&mut self, mut terms: Vec<(i32, Row)>, units: Vec<i32>, clause: Clause) -> i32 {
        let mut partial_sums = Vec::new();
        self.rng.shuffle(&mut terms);
        while self.rng.bool() {
            let part = terms.split_off(self.rng.usize(..terms.len()));
            let sum = part.iter().map(|(_, row)| *row).fold(Row::default(), Row::plus);
            let id = self.add(Kind::Sum, sum.literals(), part.iter().map(|it| it.0).collect());
            terms.push((id, sum));
            partial_sums.push((id, sum));
        }
        let mut hints = Vec::from_iter(terms.iter().map(|(id, _)| *id));
        if !units.is_empty() {
            hints = vec![self.add(Kind::Sum, Row::of(&clause).literals(), hints)];
            self.steps.last_mut().unwrap().units = units;
        }
        let lemma = self.add(Kind::ToClause, clause, hints);
        for (id, sum) in partial_sums {
            self.add(Kind::Delete, sum.literals(), Vec::new());
            self.steps.last_mut().unwrap().id = id;
        }
        lemma
    }
}

/// A line for each step.
pub fn xlrup(steps: &[Step]) -> String {
    let text = |step: &Step| {
        let [literals, mut hints] = [&step.literals, &step.hints].map(|list| line(list));
        if !step.units.is_empty() {
            hints = format!("{}u {}", hints.strip_suffix("0\n").unwrap(), line(&step.units));
        }
        let (id, literals) = (step.id, literals.trim_end());
        match step.kind {
            Kind::Rup => format!("{id} {literals} {hints}"),
            Kind::Input => format!("o x {id} {literals}\n"),
            Kind::Sum => format!("x {id} {literals} {hints}"),
            Kind::FromClauses => format!("i x {id} {literals} {hints}"),
            Kind::ToClause => format!("i cx {id} {literals} {hints}"),
            Kind::Delete => format!("x d {id} 0\n"),
        }
    };
    steps.iter().map(text).collect()
}

/// A line for each clause of the formula, and then for each step. Every other lemma has no hints.
pub fn frat_xor(clauses: &[Clause], steps: &[Step]) -> String {
    let text = |step: &Step| {
        let [literals, hints, units] =
            [&step.literals, &step.hints, &step.units].map(|it| line(it));
        let start = format!("{} {}", step.id, literals.trim_end());
        match step.kind {
            Kind::Rup if step.id % 2 == 0 => format!("a {start}\n"),
            Kind::Rup => format!("a {start} l {hints}"),
            Kind::Input => format!("o x {start}\n"),
            Kind::Sum if step.units.is_empty() => format!("a x {start} l {hints}"),
            Kind::Sum => format!("a x {start} l {} u {units}", hints.trim_end()),
            Kind::FromClauses => format!("i x {start} l {hints}"),
            Kind::ToClause => format!("i {start} l {hints}"),
            Kind::Delete => format!("d x {start}\n"),
        }
    };
    let inputs = clauses.iter().zip(1..).map(|(clause, id)| format!("o {id} {}", line(clause)));
    inputs.chain(steps.iter().map(text)).collect()
}

pub fn binary_xlrup(steps: &[Step]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for step in steps {
        let start = [&[step.id], &step.literals[..]].concat();
        let (keyword, lists): (&str, &[&[i32]]) = match step.kind {
            Kind::Rup => ("a", &[&start, &step.hints]),
            Kind::Input => ("xo", &[&start]),
            Kind::Sum => ("xa", &[&start, &step.hints, &step.units]),
            Kind::FromClauses => ("xi", &[&start, &step.hints]),
            Kind::ToClause => ("xc", &[&start, &step.hints]),
            Kind::Delete => ("xd", &[&start[..1]]),
        };
        bytes.extend(keyword.bytes());
        for number in lists.iter().flat_map(|list| list.iter().chain(&[0])) {
            let mut code = 2 * number.unsigned_abs() + u32::from(*number < 0);
            while code >= 0x80 {
                bytes.push(code as u8 | 0x80);
                code >>= 7;
            }
            bytes.push(code as u8);
        }
    }
    bytes
}
