//! Beyond refutation with given witnesses: SPR, the generators, and PR as RAT.

use crate::refutations::Refutation;
use crate::samples::{case, json};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{for_all, judged};

#[test]
fn the_sizes_are_those_of_the_papers_table() {
    let holes = [
        (10, 110, 561, 385),
        (11, 132, 738, 506),
        (12, 156, 949, 650),
        (13, 182, 1197, 819),
        (20, 420, 4221, 2870),
        (30, 930, 13981, 9455),
        (40, 1640, 32841, 22140),
        (50, 2550, 63801, 42925),
    ];
    let pairs = [
        (8, 136, 5457, 680),
        (12, 300, 27625, 2300),
        (16, 528, 87329, 5456),
        (20, 820, 213241, 10660),
    ];
    let folder = Folder::default();
    for (family, rows) in [("pigeonhole", &holes[..]), ("two-pigeons", &pairs)] {
        for (size, variables, clauses, lemmas) in rows.iter().copied() {
            folder.ratchet(&format!("generate {family} {size} -o a.b")).says("GENERATED");
            let formula = Formula::parse(&folder.text("a.b.cnf"));
            assert_eq!(
                (formula.variables, formula.clauses.len(), folder.text("a.b.pr").lines().count()),
                (variables, clauses, lemmas)
            );
        }
    }
}

#[test]
fn every_generated_lemma_holds_without_new_variables() {
    let folder = Folder::default();
    for (arguments, rule) in [
        ("pigeonhole 10", "pr"),
        ("two-pigeons 6", "pr"),
        ("pigeonhole 10 --spr", "spr"),
        ("pigeonhole 1", "rup"),
        ("two-pigeons 1", "rup"),
    ] {
        folder.ratchet(&format!("generate {arguments} -o g")).says("GENERATED");
        let run = folder.ratchet("check g.cnf g.pr --forward --rules pr --json r");
        assert!(run.verified().stdout.contains("no new variables"));
        let core = &json(&folder, "r")["core"];
        assert!(
            core["rules"][rule].as_u64() > Some(0)
                && core["rules"]["sr"] == 0
                && core["new_variables"] == false,
            "{core}"
        );
    }
    for wrong in ["two-pigeons 3 --spr", "pigeonhole 0", "two-pigeons 2000"] {
        folder.ratchet(&format!("generate {wrong} -o h")).fails(2, &[]);
    }
}

#[test]
fn an_spr_witness_is_found_and_written() {
    let folder = Folder::default();
    folder.ratchet("generate pigeonhole 6 --spr -o g").says("GENERATED");
    folder.ratchet("trim g.cnf g.pr -o c --text").says("TRIMMED");
    assert!(folder.text("c").contains(" -6 -37 1 42 -6 -37 1 42 0 "));
    folder.verify("g.cnf c --rules pr").verified();
    folder.verify("g.cnf c --rules rat").fails(1, &["needs --rules pr"]);
    folder.ratchet("check g.cnf g.pr --rules rat").fails(1, &["neither RUP nor RAT"]);
}

#[test]
fn pr_steps_become_rat_steps_on_one_more_variable() {
    let folder = Folder::default();
    for arguments in ["pigeonhole 9", "pigeonhole 7 --spr", "two-pigeons 4"] {
        folder.ratchet(&format!("generate {arguments} -o g")).says("GENERATED");
        assert!(
            folder
                .ratchet("trim g.cnf g.pr -o c --lemmas l --text --rules-out rat")
                .says("TRIMMED")
                .stdout
                .contains("with new variables")
        );
        folder.verify("g.cnf c --rules rat").verified();
        let largest =
            folder.text("l").split_whitespace().filter_map(|word| word.parse::<i32>().ok()).max();
        assert_eq!(largest, Some(Formula::parse(&folder.text("g.cnf")).variables + 1));
    }
    case("h_sr.lrat").ratchet("trim f p -o c --rules-out rat").fails(2, &["SR steps"]);
}

#[test]
fn any_pr_proof_can_be_rewritten() {
    let outcomes = for_all(150, |case: Refutation| {
        let folder = Folder::with(case.formula().dimacs(), case.proof());
        if judged(folder.ratchet("check f p --rules pr").accepts()) {
            folder.ratchet("trim f p -o c --rules pr --rules-out rat").says("TRIMMED");
            folder.verify("f c --rules rat").verified();
            folder.write("g", case.twins.satisfiable().dimacs());
            assert!(!judged(folder.verify("g c --rules rat").accepts()));
        }
    });
    outcomes.accepted(100).refused(100);
}
