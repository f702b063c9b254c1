//! drat-trim's command line.

use crate::samples::{SMALL, SMALL_PROOF, case, medium};
use ratchet_tests::program::{Folder, peer, program};

#[test]
fn its_outputs_are_those_of_drat_trim() {
    let folder = medium();
    folder
        .ratchet("drat-trim f p -c core -l lemmas -L lrat -r trace -a active -t 100 -u -b -R -v")
        .says("VERIFIED");
    folder.verify("f lrat").verified();
    folder.ratchet("drat-trim core lemmas -f -U -I").says("VERIFIED");
    assert!(
        folder.text("lemmas").ends_with("\n0\n")
            && folder.text("trace").starts_with("1 1 2 3 4 5 6 7 0 0\n")
    );
    folder.write("none", "").ratchet("check active none --ignore-header").verified();
    folder.ratchet("drat-trim -C -O f p -l lemmas -L lrat").says("VERIFIED");
    assert!(folder.read("lemmas").ends_with(b"a\0") && folder.read("lrat").ends_with(b"\0"));
    folder.run(program("ratchet"), "drat-trim f -i", &folder.read("lemmas")).says("VERIFIED");
    folder.ratchet("drat-trim f lemmas -I").fails(2, &["expected a number"]);
    folder.ratchet("drat-trim f p -i").fails(2, &["expected a binary step"]);
}

#[cfg(unix)]
#[test]
fn a_link_is_enough() {
    case("p_pr.drat").shell("ln -s $RATCHET dpr-trim; ./dpr-trim f p").says("VERIFIED");
    case("p_false_unit.drat")
        .shell("ln -s $RATCHET drat-trim; ./drat-trim f p")
        .fails(1, &["lemma"]);
}

#[test]
fn its_modes_bite() {
    case("p_rat.drat").ratchet("drat-trim f p -U").fails(1, &["not RUP"]);
    case("p_unused_bad_first_lemma.drat").ratchet("drat-trim f p -f").fails(1, &["line 1"]);
    case("p_unit_deleted.drat").ratchet("drat-trim f p -W").fails(1, &["-W"]);
    let quiet = case("p_unit_deleted.drat").ratchet("drat-trim f p -w");
    assert!(!quiet.says("VERIFIED").stdout.contains("ignored"));
    let folder = Folder::with(SMALL, format!("d 1 2 3 0\n{SMALL_PROOF}"));
    folder.ratchet("drat-trim f p").fails(1, &["deletion"]);
    folder.ratchet("drat-trim f p -p").says("VERIFIED");
}

#[test]
fn only_a_verified_proof_is_deleted() {
    let (good, bad) = (case("p_text.drat"), case("p_false_unit.drat"));
    good.ratchet("drat-trim f p -D").says("VERIFIED");
    bad.ratchet("drat-trim f p -D").fails(1, &[]);
    assert_eq!((good.files().len(), bad.files().len()), (1, 2));
}

#[test]
fn a_satisfaction_proof_ends_in_a_verified_model() {
    let proof = "d 3 2 0\nd -2 -1 0\nd 1 2 0\n";
    Folder::with("p cnf 3 3\n1 2 0\n-1 -2 0\n2 3 0\n", proof)
        .ratchet("drat-trim f p -S")
        .says("VERIFIED");
    Folder::with("p cnf 1 2\n1 0\n-1 0\n", "d 1 0\nd -1 0\n")
        .ratchet("drat-trim f p -S")
        .fails(1, &["no true literal"]);
}

#[test]
fn the_lines_that_scripts_search_for_are_there() {
    for options in ["", "-w"] {
        let run = Folder::with(SMALL, SMALL_PROOF).ratchet(&format!("drat-trim f p {options}"));
        for line in [
            "c parsing input formula with 4 variables and 6 clauses\n",
            "c 6 of 6 clauses in core\n",
            "c 3 of 4 lemmas in core using ",
            "c 0 RAT lemmas in core; 0 redundant literals in core lemmas\n",
            "c verification time: ",
        ] {
            assert!(run.says("VERIFIED").stdout.contains(line), "{line}: {}", run.stdout);
        }
    }
    assert!(case("p_rat.drat").ratchet("drat-trim f p").stdout.contains("c 1 RAT lemmas in core"));
    let failed = case("p_false_unit.drat").ratchet("drat-trim f p");
    assert!(failed.stdout.contains("verification time") && !failed.stdout.contains("in core"));
}

#[test]
fn valid_lemmas_without_a_refutation_are_a_derivation() {
    let formula = "p cnf 3 3\n1 2 0\n-1 3 0\n1 -2 3 0\n";
    for option in ["-f", "-B"] {
        let folder = Folder::with(formula, "2 3 0\nd 1 2 0\n");
        let run = folder.ratchet(&format!("drat-trim f p {option} -a active -D"));
        assert_eq!((run.verdict(), run.status), ("DERIVATION", Some(1)), "{}", run.stderr);
        assert!(!run.stdout.contains("VERIFIED"));
        assert_eq!(folder.text("active"), "-1 3 0\n1 -2 3 0\n2 3 0\n");
        folder.ratchet("drat-trim f p").fails(1, &[]);
        for wrong in ["2 3 0\n0\n", "-3 0\n"] {
            folder.write("p", wrong).ratchet(&format!("drat-trim f p {option}")).fails(1, &["p: "]);
        }
        Folder::with(SMALL, SMALL_PROOF)
            .ratchet(&format!("drat-trim f p {option}"))
            .says("VERIFIED");
    }
}

/// Each has what stands before `SMALL_PROOF`, the options, and the warning, if there is one.
const WARNINGS: [(&str, &str, &str); 11] = [
    ("", "", ""),
    ("1 2 2 0\n", "", "line 1: the clause [1 2 2 0] repeats a literal"),
    ("d 2 4 0\n", "", "line 1: the deleted clause [2 4 0] does not occur"),
    ("d 2 4 0\n", "-p", ""),
    ("5 0\nd 5 0\n", "", "line 2: the deletion of the unit clause [5 0]"),
    ("5 0\nd 5 0\n", "-p", "line 2: the deletion of the unit clause [5 0]"),
    ("5 0\nd 5 0\n", "-f", ""),
    ("6 -5 0\n5 0\n6 0\nd 6 -5 0\n", "", "line 4: the deletion of the reason clause [6 -5 0]"),
    ("6 -5 0\n6 0\n5 0\nd 6 -5 0\n", "", ""),
    ("2 -2 0\n", "", ""),
    ("2 -2 0\n", "-f", "line 1: the lemma [2 -2 0] is a tautology"),
];

/// `check` gets each case with its options and its warning, which is empty if there is none.
fn for_each_warning(check: impl Fn(Folder, &str, &str)) {
    for (steps, options, warning) in WARNINGS {
        check(Folder::with(SMALL, format!("{steps}{SMALL_PROOF}")), options, warning);
    }
    check(Folder::with(SMALL, format!("{SMALL_PROOF}d 2 4 0\n")), "", "line 5: the deleted clause");
    check(Folder::with(SMALL.replace("-1 3", "-1 3 3"), SMALL_PROOF), "", "f: line 6: the clause");
    check(case("p_rat_pivot_not_first.drat"), "", "not on its first literal");
}

#[test]
fn hard_warnings_refuse_the_proof() {
    for_each_warning(|folder, options, warning| {
        let run = folder.ratchet(&format!("drat-trim f p -W {options}"));
        match warning {
            "" => run.says("VERIFIED"),
            _ => run.fails(1, &[warning, "which -W forbids"]),
        };
    });
    case("p_pr.drat").ratchet("drat-trim f p -W").says("VERIFIED");
}

#[test]
#[cfg_attr(not(peer = "drat-trim"), ignore = "needs drat-trim")]
fn hard_warnings_are_those_of_drat_trim() {
    for_each_warning(|folder, options, warning| {
        let status = folder.run(peer("drat-trim"), &format!("f p -W {options}"), b"").status;
        assert_eq!(status, Some(if warning.is_empty() { 0 } else { 80 }), "{warning}");
    });
}

#[test]
fn an_unknown_option_is_passed_over() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let run = folder.ratchet("drat-trim f p -x --fast -c core -Ut100");
    assert!(run.says("VERIFIED").stderr.contains("the unknown option -x is ignored"));
    assert_eq!(folder.files(), ["core", "f", "p"]);
}
