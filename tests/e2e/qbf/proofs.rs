//! QRAT proofs, through both stages.

use super::{FALSE, FALSE_PROOF, TRUE, TRUE_PROOF, verdict};
use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, SMALL_PROOF, case, json};
use ratchet_tests::formula::{Formula, line};
use ratchet_tests::program::{Folder, peer, repository};

const BOTH: [(&str, &str, bool); 2] = [(TRUE, TRUE_PROOF, true), (FALSE, FALSE_PROOF, false)];

#[test]
fn the_claim_is_worked_out_and_carried_by_the_certificate() {
    for (formula, proof, value) in BOTH {
        let folder = Folder::with(formula, proof);
        folder.ratchet(&format!("check f p --claim {value}")).says(verdict(value));
        folder.ratchet(&format!("check f p --claim {}", !value)).fails(1, &["p: "]);
        for (options, form) in [("", "binary"), ("--text", "text")] {
            folder.ratchet(&format!("trim f p -o c {options}")).says("TRIMMED");
            assert!(folder.read("c").starts_with(format!("p hqrat 1 {value} {form}\n").as_bytes()));
            folder.verify(&format!("f c --claim {value}")).says(verdict(value));
            folder.ratchet("verify f c").says(verdict(value));
            folder.ratchet(&format!("verify f c --claim {}", !value)).fails(1, &["its claim is"]);
        }
    }
}

#[cfg(unix)]
#[test]
fn pipes_compression_and_another_verifier_work() {
    let folder = Folder::with(FALSE, FALSE_PROOF);
    folder.shell("$RATCHET trim f -q -o - < p | $VERIFY f --claim false").says(verdict(false));
    folder.shell("$RATCHET check - p -o c.xz --verifier $VERIFY < f").says(verdict(false));
    folder.ratchet("verify f c.xz").says(verdict(false));
}

#[test]
fn a_quantified_formula_is_never_read_as_a_plain_one() {
    let folder = Folder::with(SMALL.replacen('\n', "\ne 1 2 3 4 0\n", 1), SMALL_PROOF);
    folder.write("c", SMALL_CERTIFICATE).write("m", "v 1 2 3 4 0\n").write("plain", SMALL);
    folder.write("g", "").ratchet("check f p").says(verdict(false));
    for arguments in ["f c", "f --model m", "f c --derives plain", "plain c --derives f"] {
        folder.verify(arguments).fails(2, &["f: line 2: "]);
    }
    for command in [
        "verify f c",
        "check f --model m",
        "check f p --derives plain",
        "check f p --symmetries g",
        "prove f",
        "cube f --depth 1 -o cubes",
    ] {
        folder.ratchet(command).fails(2, &["quantified"]);
    }
    assert!(!folder.ratchet("drat-trim f p").stdout.contains("s VERIFIED"));
    let refused = ratchet::trim(&folder.read("f"), SMALL_PROOF.as_bytes()).err().unwrap();
    assert!(refused.to_string().contains("quantified"));
}

/// Each has the prefix, the clauses, the proof, the claim, and the message.
#[test]
fn traps_are_refused_with_the_step_to_blame() {
    for (formula, proof, claim, message) in [
        ("e 1 2 0 -1 0 -2 3 0 -2 -3 0", "1 2 0\n0", false, "line 1: the lemma [1 2 0] is neither"),
        ("a 1 0 e 2 0 1 2 0", "c\n1 0", false, "line 2: the lemma [1 0] is neither AT nor QRAT"),
        ("a 1 0 -3 -1 0 -2 3 0 1 2 0", "", false, "ends without a conflict"),
        ("a 1 0 e 2 3 0 -3 -1 0 -2 3 0 1 2 0", "u 1 2 0", false, "path leads to [-3 -1 0]"),
        ("a 1 0 1 -1 0", "u 1 -1 0", false, "line 1: "),
        ("a 1 0 e 2 0 1 2 0", "u 1 0", false, "line 1: the lemma [1 0]"),
        ("e 1 0 a 2 0 1 2 0 -1 -2 0", "d 1 2 0\nd -1 -2 0", true, "resolvent with [-1 -2 0]"),
        ("a 1 0 1 0", "d 1 0", true, "line 1: the deleted clause [1 0] is neither AT nor QRAT"),
        ("e 1 0 1 0 -1 0", "", true, "leaves clauses at its end, such as [1 0]"),
    ] {
        let folder = Folder::with(formula, proof);
        let run = folder.ratchet(&format!("check f p -o c --ignore-header --claim {claim}"));
        run.fails(1, &["p: ", message]);
        assert_eq!(folder.files(), ["f", "p"]);
    }
}

#[test]
fn proofs_are_read_as_preprocessors_write_them() {
    for proof in [
        "u 1 2 0 universal reduction\nd 1 2 0 unit propagation\n",
        "\u{FEFF}c a comment\r\n\r\nu\t1 1 2 0\r\n",
        "1 -3 0 resolvent\ru 1 2 0 reduction",
        "7 -7 0 d 7 -7 0 d 1 2 3 0 u 1 2 0",
        "u 1 2 0\n0\n5 0\n",
        "u 1 2 -2 0\nu 1 2 0\n",
        "2000000000 -2 0\n-2000000000 2 0\n1 2000000000 0\nu 1 2 0\n",
        "u\x02\x04\0a\x03\0",
    ] {
        Folder::with(FALSE, proof).ratchet("check f p").says(verdict(false));
    }
}

#[test]
fn blocks_merge_across_a_level_that_is_no_longer_used() {
    let formula = "p cnf 4 3\ne 1 0\na 2 0\ne 3 4 0\n1 3 0\n-1 -3 0\n2 4 0\n";
    let folder = Folder::with(formula, "d 4 2 0\nd 1 3 0\nd -1 -3 0\n");
    folder.ratchet("check f p --skolem s").says(verdict(true));
    // Without its inner literal, the first clause is blocked on neither pivot.
    let folder = Folder::with("p cnf 3 2\ne 1 0\na 2 0\ne 3 0\n1 2 0\n-1 -2 0\n", "d 1 2 0\n");
    folder.ratchet("check f p --claim true").fails(1, &["line 1"]);
}

/// Variable 4 stands for 1. Innermost, it would keep 2 from being reduced.
#[test]
fn a_new_variable_may_sit_beside_its_definition() {
    let formula = "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n";
    let proof = "-4 1 0\n4 -1 0\n4 2 0\n-4 -2 0\nd 1 2 0\nd -1 -2 0\nu 2 4 0\n";
    let folder = Folder::with(formula, proof);
    folder.ratchet("check f p -o c --text").says(verdict(false));
    assert!(folder.text("c").contains("\nv 1 0 0 0\n"), "{}", folder.text("c"));
}

#[test]
fn a_refutation_is_trimmed_unless_every_step_is_asked_for() {
    let formula = FALSE.replace("3 3", "5 4") + "4 5 0\n";
    let folder = Folder::with(formula, format!("-4 0\n{FALSE_PROOF}"));
    folder.ratchet("check f p --core k --json r").says(verdict(false));
    assert_eq!(folder.text("k"), "p cnf 5 3\ne 2 4 5 0\na 1 0\ne 3 0\n1 2 0\n-1 3 0\n-2 -3 0\n");
    assert_eq!(json(&folder, "r")["inputs"]["proof"]["format"], "qrat");
    folder.ratchet("check f p --forward").fails(1, &["p: line 1: the lemma [-4 0]"]);
}

#[test]
fn the_deletion_of_a_unit_is_ignored_only_where_that_is_allowed() {
    let formula = "p cnf 3 5\ne 1 2 3 0\n1 0\n-1 2 3 0\n-1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n";
    let folder = Folder::with(formula, "d 1 0\n2 0\n0\n");
    let run = folder.ratchet("check f p");
    assert!(run.says(verdict(false)).stdout.contains("1 deletions of unit and reason clauses"));
    folder.ratchet("check f p --strict-deletions").fails(1, &[]);
}

#[test]
fn one_deletion_may_take_every_copy_of_a_clause() {
    let formula = "p cnf 3 7\ne 1 2 3 0\n1 0\n1 0\n1 -2 0\n-1 2 0\n2 0\n2 3 0\n-2 3 0\n";
    let folder = Folder::with(formula, "d 1 0\nd 1 -2 0\nd 2 0\nd 3 2 0\nd -1 2 0\n");
    folder.ratchet("check f p --skolem s").says(verdict(true));
    folder.ratchet("check f p --strict-deletions --claim true").fails(1, &["p: line 5"]);
}

/// A universal is reduced from every clause, and a SAT solver refutes what is left.
#[test]
fn a_solvers_proof_may_finish_a_refutation() {
    let plain = Formula::parse(&MEDIUM.0);
    let (universal, new) = (plain.variables + 1, plain.variables + 2);
    let clauses =
        Vec::from_iter(plain.clauses.iter().map(|clause| [&[universal], &clause[..]].concat()));
    let reductions: String = clauses.iter().map(|clause| format!("u {}", line(clause))).collect();
    let formula = Formula { variables: universal, clauses }.dimacs();
    let formula = formula.replacen('\n', &format!("\na {universal} 0\n"), 1);
    // The first clause now follows only through a new variable.
    let first = &plain.clauses[0];
    let detour =
        [line(&[&[new], &first[..1]].concat()), line(&[&[-new], first.as_slice()].concat())];
    let folder = Folder::with(formula, format!("{reductions}{}{}", detour.concat(), MEDIUM.1));
    for options in ["-j1", "-j2 --strict-deletions", "--forward"] {
        let run = folder.ratchet(&format!("check f p --core k --lemmas l {options}"));
        assert!(run.says(verdict(false)).stdout.contains(&format!("{} U2", plain.clauses.len())));
        folder.ratchet("check k l --forward").says(verdict(false));
    }
    let (start, end) = MEDIUM.1.split_at(MEDIUM.1[..MEDIUM.1.len() / 2].rfind('\n').unwrap());
    folder.write("p", format!("{reductions}{start}\n1 0\n-1 0{end}"));
    folder.ratchet("check f p").fails(1, &["1 0] is neither AT nor QRAT"]);
}

#[test]
fn plain_proofs_mean_the_same_with_a_claim() {
    case("p_rat_pivot_not_first.drat").ratchet("check f p --claim false").says(verdict(false));
    case("p_false_unit.drat").ratchet("check f p --claim false").fails(1, &["p: line 1"]);
}

/// For all x there are equal y: any model has 2^n leaves, and each clause is blocked.
#[test]
fn equality_takes_one_step_for_each_clause_and_no_hint() {
    let n = 20_000;
    let clauses = Vec::from_iter((1..=n).flat_map(|x| [vec![-n - x, x], vec![n + x, -x]]));
    let proof: String = clauses.iter().map(|clause| format!("d {}", line(clause))).collect();
    let [all, some] = [1..=n, n + 1..=2 * n].map(|block| line(&Vec::from_iter(block)));
    let matrix = Formula { variables: 2 * n, clauses }.dimacs();
    let folder = Folder::with(matrix.replacen('\n', &format!("\na {all}e {some}"), 1), proof);
    folder.ratchet("check f p --skolem s --json r").says(verdict(true));
    let report = json(&folder, "r");
    assert_eq!([&report["core"]["lemmas"], &report["core"]["hints"]], [2 * n, 0]);
    assert_eq!(report["counts"]["gates"], 0);
}

#[test]
fn a_malformed_prefix_is_refused_by_both_programs() {
    for (prefix, place) in [
        ("a 1 0\ne 2 1 0\n", 3),
        ("a 1 -2 0\n", 2),
        ("a 1 x 0\n", 2),
        ("a 1 2\ne 3 0\n", 3),
        ("a 2000000000 0\n", 2),
        ("a1 0\n", 2),
        ("r 1 0\n", 2),
        ("1 0\na 1 0\n", 3),
        ("e 1 2", 2),
    ] {
        let folder = Folder::with(format!("p cnf 3 0\n{prefix}"), "");
        let place = format!("f: line {place}: ");
        folder.verify("f p --claim true --ignore-header").fails(2, &[&place]);
        folder.ratchet("trim f p -o c --claim true --ignore-header").fails(2, &[&place]);
    }
}

#[test]
fn a_wrong_file_or_option_is_named() {
    let folder = Folder::with(TRUE, TRUE_PROOF);
    folder.ratchet("trim f p -o c").says("TRIMMED");
    folder.write("cut", "1 -3 0\nd 2 1").write("bare", "u 0\n");
    for (command, message) in [
        ("check f cut", "cut: line 2: the file ends inside a step"),
        ("check f bare", "needs a literal"),
        ("check f c", "give it to 'ratchet verify'"),
        ("check f f", "in the wrong order"),
        ("check p f", "p: line 1"),
        ("verify f p", "give a QRAT proof without hints to 'ratchet check'"),
        ("check f p --optimize", "--optimize does not apply"),
        ("check f p --repair", "--repair does not apply"),
        ("check f p --rup-only", "--rules does not apply"),
        ("check f p --solver cadical", "--solver needs"),
        ("check f p --skolem s --claim false", "only a true formula"),
        ("check f p --skolem f", "never replaces an input"),
    ] {
        folder.ratchet(command).fails(2, &[message]);
    }
}

#[test]
fn the_report_has_no_undocumented_count() {
    let read = |page: &str| std::fs::read_to_string(repository().join(page)).unwrap();
    let schema = read("format-spec/report.md") + &read("docs/qbf.md");
    let folder = Folder::with(TRUE, TRUE_PROOF);
    folder.ratchet("check f p --skolem s --json r").says(verdict(true));
    let report = json(&folder, "r");
    assert_eq!(report["verdict"], verdict(true));
    for part in ["counts", "timings"] {
        for key in report[part].as_object().unwrap().keys() {
            assert!(schema.contains(&format!("`{key}`")), "{key}");
        }
    }
}

#[test]
#[cfg_attr(not(peer = "bloqqer"), ignore = "needs bloqqer")]
fn bloqqers_proofs_are_verified() {
    let bloqqer = peer("bloqqer");
    let rng = &mut fastrand::Rng::with_seed(2026);
    for _ in 0..100 {
        let formula = ratchet_tests::quantified::Quantified::random(rng);
        let folder = Folder::with(formula.qdimacs(), "");
        let status = folder.run(&bloqqer, "--qrat=p f", b"").status;
        assert_eq!(status, Some(if formula.value() { 10 } else { 20 }), "{}", folder.text("f"));
        let run = folder.ratchet("check f p");
        assert_eq!(run.verdict(), verdict(formula.value()), "{}{}", run.stderr, folder.text("f"));
    }
}
