//! Certificates under assumptions, and those of incremental runs.

use crate::{UNSAT, expect};
use ratchet_verify::{Answer, Input, Verifier};

/// Under 1, the variable 3 can have no value. The units of `--assume '2 1'` are clauses 4 and 5.
const GUARDED: &str = "p cnf 3 3\n-1 3 0\n-1 -3 0\n2 3 0\n";

const RUN: &str = "p icnf\ni 1 2 0\ni -1 2 0\nq 1 0\ns SATISFIABLE\nm 1 2 0\n\
                   q 3 -2 0\ns UNSATISFIABLE\nu -2 0\ni -2 0\nq 0\ns UNKNOWN\nq 0\ns UNSATISFIABLE\nu 0\n";
const LIDRUP: &str = "p lidrup\ni 1 1 2 0\ni 2 -1 2 0\nq 1 0\ns SATISFIABLE\nm 1 2 0\n\
                      q 3 -2 0\nl 3 2 0 1 2 0\nw 1 0\nd 2 0\ns UNSATISFIABLE\nu -2 0 3 0\n\
                      i 4 -2 0\nr 1 0\nq 0\ns UNKNOWN\ne 0\nq 0\ns UNSATISFIABLE\nu 0 3 4 0\n";
const ANSWERS: (i32, &str) = (0, "s VERIFIED ANSWERS\n");

#[track_caller]
fn under(assumptions: &str, certificate: &str, outcome: (i32, &str)) {
    let files = [GUARDED, certificate, assumptions].map(str::as_bytes);
    expect("f p --assume-file x", files, outcome);
}

#[track_caller]
fn run(interaction: &str, certificate: impl AsRef<[u8]>, outcome: (i32, &str)) {
    expect("f p", [interaction.as_bytes(), certificate.as_ref(), b""], outcome);
}

#[test]
fn the_core_is_the_units_that_are_not_deleted_first() {
    under("2 1", "5 d 4 0\n6 0 5 1 2 0\n", (0, "u 1 0\ns VERIFIED CORE\n"));
    under("c why\nq 2,1 0\n", "6 0 5 1 2 0\n", (0, "u 2 1 0\ns VERIFIED CORE\n"));
    under("2 1", "5 d 5 0\n6 0 5 1 2 0\n", (1, "hint 5 is deleted or was never added"));
    under("2 -1", "6 0 5 1 2 0\n", (1, "no conflict"));
    under("9 -9", "6 0 4 5 0\n", (0, "u 9 -9 0\n"));
    expect("f p --assume 1", [GUARDED.as_bytes(), b"5 0 4 1 2 0\n", b""], (0, "u 1 0\n"));
    expect("f p --assume 1", [b"p cnf 1 1\n0\n", b"", b""], (0, "u 0\ns VERIFIED CORE\n"));
}

#[test]
fn a_solvers_own_certificate_ends_in_the_clause_of_failed_assumptions() {
    under("2 1", "4 -1 0 1 2 0\n", (0, "u 1 0\ns VERIFIED CORE\n"));
    under("2 -1", "4 -1 0 1 2 0\n", (1, "ends without a clause of negated assumptions"));
    under("2 1", "4 -1 0 1 2 0\n4 d 4 0\n", (1, "ends without a clause of negated assumptions"));
    under("2 1", "4 -1 0 1 2 0\n5 -2 0 1 0\n", (1, "step 5"));
    // The clause is blocked, and yet the formula has a model without 2.
    under("-2", "4 2 0 0\n", (1, "the witness moves a variable that must keep its value"));
    under("1", "4 9 0 0\n5 -1 0 1 2 0\n", (0, "u 1 0\n"));
}

#[test]
fn assumptions_are_literals() {
    for wrong in ["1 0 2", "x", "-0", "67108865"] {
        under(wrong, "", (2, "x: expected a literal up to 67108864"));
    }
}

#[test]
fn every_answer_of_a_run_is_counted() {
    run(
        RUN,
        LIDRUP,
        (0, "c answers: 1 satisfiable, 2 unsatisfiable, 1 unknown\ns VERIFIED ANSWERS\n"),
    );
    run(&RUN.replace("p icnf\ni ", "c no header\n").replace('\n', "\r\n"), LIDRUP, ANSWERS);
    let answers = Verifier::new().answers(RUN.as_bytes(), LIDRUP.as_bytes()).unwrap();
    let wanted =
        [Answer::Satisfiable, Answer::Unsatisfiable, Answer::Unknown, Answer::Unsatisfiable];
    assert_eq!(answers.by_query(), wanted);
    let refusal = Verifier::new().answers(b"p cnf 1 1\ni 1 0\n", &b""[..]).unwrap_err();
    assert_eq!(refusal.input(), Input::Formula);
}

#[test]
fn a_false_answer_is_refused_with_its_query() {
    let changes = [
        (
            "m 1 2 0",
            "m 1 -2 0",
            "f: line 5: query 1: the model does not satisfy the clause of line 3",
        ),
        ("m 1 2 0", "m 2 0", "query 1: the model lacks the assumption 1"),
        ("m 1 2 0", "m 1 2 -2 0", "query 1: the model has both 2 and -2"),
        ("m 1 2 0", "v -2 0", "query 1: the model has both 2 and -2"),
        ("u -2 0", "u 3 0", "query 2: the certificate needs -2, which is not in the core"),
        ("u -2 0", "u -2 1 0", "query 2: 1 is in the core, and not assumed"),
        (
            "u -2 0",
            "f 3 2 0",
            "query 2: the certificate needs -2, which is said not to have failed",
        ),
        ("u -2 0", "f -2 1 0", "query 2: 1 is in the core, and not assumed"),
        (
            "s SATISFIABLE\nm 1 2 0",
            "s UNSATISFIABLE\nu 1 0",
            "query 1: the certificate's answer is not the interaction's",
        ),
        ("s UNKNOWN", "s SATISFIABLE\nv 0", "query 3: the certificate has no model"),
        ("i -2 0", "i -2 3 0", "line 10: the certificate has another clause"),
    ];
    for (right, wrong, cause) in changes {
        run(&RUN.replace(right, wrong), LIDRUP, (1, cause));
    }
    for (right, weaker) in [("m 1 2 0", "v 2 0"), ("u -2 0", "u 3 -2 0"), ("u -2 0", "f -3 -2 0")] {
        run(&RUN.replace(right, weaker), LIDRUP, ANSWERS);
    }
    run(RUN, LIDRUP.replace("u -2 0 3 0\n", ""), (1, "query 2: the certificate has no core"));
    run(RUN, LIDRUP.replace("0 1 2 0", "0 1 0"), (1, "p: line 8: query 2: step 3: no conflict"));
    run(RUN, LIDRUP.replace("u 0 3 4", "u 0 3"), (1, "query 4: core: no conflict"));
    run(RUN, &LIDRUP[..LIDRUP.find("i 4").unwrap()], (1, "ends before it answers query 3"));
    run(RUN, format!("{LIDRUP}q 0\n"), (2, "the interaction has no query 5"));
}

#[test]
fn a_later_clause_helps_no_earlier_query() {
    let late = "p icnf\ni 1 2 0\nq -1 0\ns UNSATISFIABLE\nu -1 0\ni -2 0\n";
    let certificate = "i 1 1 2 0\nq -1 0\ni 2 -2 0\ns UNSATISFIABLE\nu -1 0 1 2 0\n";
    run(late, certificate, (1, "query 1: the certificate takes in the later clause of line 6"));
    run("p icnf\ni 1 2 0\nq -1 0\ni -2 0\ns UNSATISFIABLE\nu -1 0\n", certificate, ANSWERS);
}

#[test]
fn extension_steps_need_variables_that_are_never_named() {
    let interaction = "p icnf\ni 1 2 0\ni 1 -2 0\nq -1 0\ns UNSATISFIABLE\nu -1 0\n";
    let certificate = "i 1 1 2 0\ni 2 1 -2 0\nq -1 0\nl 3 7 0 0\nl 4 -7 1 0 1 2 0\n\
                       s UNSATISFIABLE\nu -1 0 3 4 0\n";
    run(interaction, certificate, ANSWERS);
    run(&format!("{interaction}i 8 0\n"), certificate, ANSWERS);
    run(&format!("{interaction}i -7 0\n"), certificate, (1, "must keep its value"));
    expect("f p --rules rup", [interaction.as_bytes(), certificate.as_bytes(), b""], (1, "needs"));
}

#[test]
fn each_model_is_held_against_all_clauses_so_far() {
    let queries = |models: &[&str]| -> String {
        models.iter().map(|model| format!("q 0\ns SATISFIABLE\nm {model} 0\n")).collect()
    };
    let check = |first: &[&str], second: &[&str], outcome| {
        let (first, second) = (queries(first), queries(second));
        let interaction = format!("i 1 2 0\ni 5 -5 0\n{first}i -1 3 0\n{second}");
        run(&interaction, format!("{first}{second}"), outcome);
    };
    check(&["1", "2", "1 -2"], &["1 3", "-1 2"], ANSWERS);
    check(&["1", "2", "-1"], &[], (1, "query 3: the model does not satisfy the clause of line 1"));
    check(&["1"], &["1"], (1, "query 2: the model does not satisfy the clause of line 6"));
    check(&["1"], &["1 3", "-1 2", "3"], (1, "query 4"));
}

#[test]
fn cubes_are_answered_by_the_certificate() {
    let cubes = "p inccnf\n1 2 0\n1 -2 0\na -1 0\na 1 0\na 2 0\n";
    let first = "i 1 1 2 0\ni 2 1 -2 0\nq -1 0\ns UNSATISFIABLE\nu -1 0 1 2 0\ni 3 1 0\n";
    let both = format!("{first}q 1 0\ns SATISFIABLE\nm 1 2 0\n");
    run(cubes, &both, (0, "1 satisfiable, 1 unsatisfiable, 1 unknown"));
    run(cubes, first, (1, "ends before it answers query 2"));
    run(cubes, both.replace("m 1 2", "m 2"), (1, "query 2: the model lacks the assumption 1"));
    run(cubes, both.replace("i 3 1", "i 3 2"), (1, "step 3"));
    let refuted = "i 1 1 0\ni 2 -1 0\nq 2 0\ns UNSATISFIABLE\nu 0 1 2 0\n";
    run("p inccnf\n1 0\n-1 0\na 2 0\na -2 0\n", refuted, (0, "0 satisfiable, 2 unsatisfiable, 0"));
}

#[test]
fn with_a_plain_formula_only_a_refutation_counts() {
    run("p cnf 2 3\n1 2 0\n-1 2 0\n-2 0\n", LIDRUP, UNSAT);
    run(
        "p cnf 2 3\n1 2 0\n-1 2 0\n2 0\n",
        LIDRUP,
        (1, "step 4: input 3 of the certificate is not clause 3 of the formula"),
    );
    let model = &LIDRUP[..LIDRUP.find("q 3").unwrap()];
    run("p cnf 2 2\n1 2 0\n-1 2 0\n", model, (1, "ends without the empty clause"));
}

#[test]
fn a_binary_status_has_no_end() {
    let interaction = "i 1 0\nq 0\ns SATISFIABLE\nv 0\nq -1 0\ns UNSATISFIABLE\nu -1 0\n";
    let certificate = b"i\x20\x02\0q\0sSATISFIABLEm\x02\0q\x03\0sUNSATISFIABLEu\x03\0\x20\0";
    run(interaction, certificate, ANSWERS);
}

#[test]
fn a_malformed_interaction_is_refused() {
    let faults = [
        ("q 0\ns SATISFIABLE\nu 0\n", "line 4: expected an m or v line"),
        ("q 0\ns UNKNOWNS\n", "line 3: \"UNKNOWNS\" is no status"),
        ("q 0\ns UNKNOWN\ns UNKNOWN\n", "line 4: the status answers no query"),
        ("l 1 0\n", "line 2: expected an input, a query or a status"),
        ("i 1 2\n", "the file ends inside a line"),
        ("c hides\ri 1 0\n", "convert the line ends"),
    ];
    for (lines, cause) in faults {
        run(&format!("p icnf\n{lines}"), "", (2, cause));
    }
}

#[test]
fn a_long_run_spans_batches_on_any_number_of_threads() {
    let (mut interaction, mut certificate) = (String::from("i 1 0\n"), String::from("i 1 1 0\n"));
    for n in 2..6000 {
        let (before, id) = (n - 1, 2 * n - 2);
        interaction += &format!("i -{before} {n} 0\nq -{n} 0\ns UNSATISFIABLE\nu -{n} 0\n");
        certificate +=
            &format!("i {id} -{before} {n} 0\nq -{n} 0\nl {} {n} 0 {} {id} 0\n", id + 1, id - 1);
        certificate += &format!("s UNSATISFIABLE\nu -{n} 0 {} 0\nd {} {id} 0\n", id + 1, id - 1);
    }
    let broken = certificate.replace("u -5000 0 9999", "u -5000 0 9998");
    for threads in [1, 5] {
        let verifier = Verifier::new().threads(threads);
        let answers = verifier.answers(interaction.as_bytes(), certificate.as_bytes()).unwrap();
        assert_eq!(answers.by_query(), [Answer::Unsatisfiable; 5998]);
        let refusal = verifier.answers(interaction.as_bytes(), broken.as_bytes()).unwrap_err();
        assert!(refusal.to_string().contains("query 4999: core"), "{refusal}");
    }
}

#[test]
fn an_answer_without_its_evidence_is_refused() {
    let cubes = "p inccnf\n1 2 0\na 1 0\na -1 0\n";
    let faults = [
        ("q 1 0\ns UNSATISFIABLE\nq -1 0\ns UNKNOWN\n", "query 1: the status has no core"),
        ("q 1 0\ns UNKNOWN\nq -1 0\ns SATISFIABLE\n", "query 2: the status has no model"),
        ("q 1 0\ns UNSATISFIABLE\nm 1 0\n", "query 1: the certificate gives two different"),
        ("q 1 0\ns UNKNOWN\ns UNSATISFIABLE\n", "query 1: a second status answers no query"),
        ("s UNSATISFIABLE\nq 1 0\n", "line 2: an answer comes before the first query"),
        ("m 1 0\nq 1 0\n", "line 2: an answer comes before the first query"),
    ];
    for (lines, cause) in faults {
        run(cubes, format!("i 1 1 2 0\n{lines}"), (1, cause));
    }
    let other = "query 3: the certificate's answer is not the interaction's";
    run(RUN, LIDRUP.replace("s UNKNOWN", "s SATISFIABLE"), (1, other));
    run(RUN, LIDRUP.replace("u -2 0", "U 3\nu -2 0"), (2, "constraint"));
}

#[test]
fn the_ids_of_a_binary_certificate_may_be_undoubled() {
    let interaction =
        "q 0\ns SATISFIABLE\nm 0\ni 1 2 0\ni -1 2 0\nq -2 0\ns UNSATISFIABLE\nu -2 0\n";
    let certificate = b"q\0sSATISFIABLEm\0i\x01\x02\x04\0i\x02\x03\x04\0q\x05\0\
                        l\x03\x04\0\x01\x02\0w\x01\0d\x01\x02\0sUNSATISFIABLEu\x05\0\x03\0";
    run(interaction, certificate, ANSWERS);
}

#[test]
fn lines_may_end_in_a_carriage_return_unless_a_comment_hides_them() {
    run(&RUN.replace('\n', "\r"), LIDRUP, ANSWERS);
    run(&format!("c old\n{RUN}").replace('\n', "\r"), LIDRUP, (2, "carriage return"));
}
