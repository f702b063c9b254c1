//! Gaussian elimination, in `prove` and in `--repair`.

use crate::samples::{count, solve};
use fastrand::Rng;
use ratchet_tests::parity::Mixed;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{for_all, tally};

fn on_200_vertices() -> [Mixed; 2] {
    let rng = &mut Rng::with_seed(1);
    [Mixed::tseitin(rng, 200), Mixed::urquhart(rng, 10)]
}

#[test]
fn parity_formulas_need_no_conflict() {
    for formula in on_200_vertices().into_iter().flat_map(|it| [it.in_clauses(), it]) {
        let folder = Folder::with(formula.dimacs(), "");
        folder.ratchet("prove f --conflicts 0 -o c").verified();
        folder.verify("f c --rules rat").verified();
        folder.ratchet("prove f --conflicts 100 --search subsume,cdcl").fails(3, &["gave up"]);
    }
}

#[test]
fn with_one_parity_flipped_they_have_a_model() {
    for mut formula in on_200_vertices() {
        formula.xors[7][0] *= -1;
        for formula in [formula.in_clauses(), formula] {
            let folder = Folder::with(formula.dimacs(), "");
            folder.ratchet("prove f --conflicts 100 --model m").says("VERIFIED SAT");
            let largest =
                folder.text("m").split_whitespace().flat_map(str::parse).map(i32::abs).max();
            assert_eq!(largest, Some(formula.cnf.variables));
        }
    }
}

#[test]
fn repair_refutes_them_whatever_the_proof_lacks() {
    let [tseitin, urquhart] = on_200_vertices();
    for formula in [tseitin.in_clauses(), tseitin, urquhart] {
        for proof in ["0\n", "1 2 0\n1 0\n0\n", "o x 1 1 2 3 0\ni cx 9000 0 1 0\n"] {
            let folder = Folder::with(formula.dimacs(), proof);
            folder.ratchet("check f p").fails(1, &["p: "]);
            folder.ratchet("check f p --repair --time-limit 120").verified();
        }
    }
}

#[test]
fn under_rup_alone_the_search_does_without_elimination() {
    let folder = Folder::with(Mixed::tseitin(&mut Rng::with_seed(1), 8).dimacs(), "");
    folder.ratchet("prove f --rules rup --json r").verified();
    assert!(count(&folder, "conflicts") > 0);
    folder.ratchet("prove f --json r").verified();
    assert_eq!(count(&folder, "conflicts"), 0);
}

#[test]
fn a_foreign_checker_of_rup_alone_takes_what_the_search_finds() {
    let folder = Folder::with(Mixed::tseitin(&mut Rng::with_seed(1), 8).in_clauses().dimacs(), "");
    let foreign = r#"--verifier "$VERIFY {cnf} {proof} --rules rup""#;
    for proof in ["0\n", "1 2 0\n1 0\n0\n"] {
        folder
            .write("p", proof)
            .shell(&format!("$RATCHET check f p --repair {foreign}"))
            .verified();
    }
    folder.shell(&format!("$RATCHET prove f {foreign}")).verified();
    folder.shell(&format!("$RATCHET prove f --search gauss {foreign}")).fails(1, &[]);
    folder.shell("$RATCHET prove f --conflicts 0 --verifier $VERIFY").verified();
}

/// These are large enough for elimination to find units and equivalences, on which the search goes on.
#[test]
fn the_search_agrees_with_another_solver() {
    let outcomes = for_all(60, |formula: Mixed| {
        let plain = formula.in_clauses();
        let verdict = if solve(&plain.cnf).is_some() { "VERIFIED UNSAT" } else { "VERIFIED SAT" };
        for formula in [formula, plain] {
            Folder::with(formula.dimacs(), "").ratchet("prove f --model m").says(verdict);
        }
        tally(verdict);
    });
    outcomes.saw(10, "VERIFIED SAT").saw(10, "VERIFIED UNSAT");
}
