//! Formulas and proofs that several tests use, and a real solver to make more.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, lbool};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::program::{Folder, repository};
use sha2::{Digest, Sha256};
use std::sync::LazyLock;

/// Refuted by the lemmas `1 2`, `1` and the empty clause.
pub const SMALL: &str = "p cnf 4 6\n1 2 3 0\n1 2 -3 0\n1 -2 4 0\n1 -2 -4 0\n-1 3 0\n-1 -3 0\n";
pub const SMALL_PROOF: &str = "1 2 0\nd 1 2 3 0\n1 0\n0\n";
pub const SMALL_CERTIFICATE: &str = "7 1 2 0 1 2 0\n7 d 1 2 0\n8 1 0 7 3 4 0\n9 0 8 5 6 0\n";

/// A formula and a solver's proof of some thousands of lemmas.
pub static MEDIUM: LazyLock<(String, String)> = LazyLock::new(|| {
    let formula = Formula::pigeonhole(7);
    (formula.dimacs(), solve(&formula).expect("too many pigeons"))
});

pub fn medium() -> Folder {
    Folder::with(&MEDIUM.0, &MEDIUM.1)
}

/// A pair from `tests/cases`.
pub fn case(proof: &str) -> Folder {
    let path = repository().join("tests/cases").join(proof);
    Folder::with(std::fs::read(path.with_extension("cnf")).unwrap(), std::fs::read(path).unwrap())
}

pub fn json(folder: &Folder, name: &str) -> serde_json::Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

/// One of the counts in the report `r`.
pub fn count(folder: &Folder, name: &str) -> u64 {
    json(folder, "r")["counts"][name].as_u64().unwrap()
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[derive(Default)]
struct Log(String);

fn numbers(clause: &[Lit]) -> Vec<i32> {
    clause
        .iter()
        .map(|lit| (lit.var().idx() as i32 + 1) * if lit.sign() { 1 } else { -1 })
        .collect()
}

impl Callbacks for Log {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.0 += &line(&numbers(clause));
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.0 += &format!("d {}", line(&numbers(clause)));
    }
}

/// BatSat's proof as text, or `None` if it finds a model.
pub fn solve(formula: &Formula) -> Option<String> {
    let mut solver = Solver::new(Default::default(), Log::default());
    for clause in &formula.clauses {
        let literal = |lit: &i32| Lit::new(solver.var_of_int(lit.unsigned_abs() - 1), *lit > 0);
        let mut clause = clause.iter().map(literal).collect();
        solver.add_clause_reuse(&mut clause);
    }
    (solver.solve_limited(&[]) == lbool::FALSE).then(|| solver.cb().0.clone() + "0\n")
}
