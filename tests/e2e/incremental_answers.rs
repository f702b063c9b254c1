//! Every answer that an incremental run states is checked, and a refusal names the user's own files.

use crate::samples::json;
use ratchet_tests::program::Folder;

const ANSWERS: &str = "VERIFIED ANSWERS";
const FORMULA: &str = "p cnf 3 3\n1 2 0\n-1 0\n-3 0\n";
const INPUTS: &str = "i 1 2 0\ni -1 0\ni -3 0\n";
const MODEL: &str = "q 0\ns SATISFIABLE\nm -1 2 -3 0\n";
const CORE: &str = "q 1 0\ns UNSATISFIABLE\nu 1 0\n";
const TWO_CORES: &str = "q 0\ns UNSATISFIABLE\nU 2\nu 1 0\nu 3 0\n";

/// The formula `f`, the proof `p` with these answers and then `rest`, and the interaction `i`.
fn run_of(answers: &str, rest: &str) -> Folder {
    let folder = Folder::with(FORMULA, format!("p idrup\n{INPUTS}{answers}{rest}"));
    folder.write("i", format!("p icnf\n{INPUTS}{answers}"));
    folder
}

const COMMANDS: [&str; 5] = ["check p", "check f p", "check i p", "trim p -o c", "trim i p -o c"];

#[test]
fn a_status_without_a_query_is_refused() {
    let strays = [
        ("", "s UNSATISFIABLE\n"),
        (CORE, "s UNSATISFIABLE\nu 0\n"),
        (CORE, "s UNSATISFIABLE\n"),
        (CORE, "i 2 0\ns UNSATISFIABLE\n"),
        (CORE, "s SATISFIABLE\n"),
        (TWO_CORES, "s UNSATISFIABLE\n"),
        (MODEL, "s UNSATISFIABLE\n"),
        (MODEL, "s SATISFIABLE\nm 1 0\n"),
        (MODEL, "i -2 0\ns SATISFIABLE\n"),
        ("q 0\ns UNKNOWN\n", "s SATISFIABLE\n"),
    ];
    for (answers, stray) in strays {
        let folder = run_of(answers, stray);
        // An input that the interaction lacks is refused before the status is.
        let commands = COMMANDS.iter().filter(|it| !(stray.starts_with('i') && it.contains(" i ")));
        for command in commands {
            folder.ratchet(command).fails(2, &["p: line ", "the status answers no query"]);
        }
        let folder = run_of(answers, "");
        folder.write("i", folder.text("i") + stray);
        folder.ratchet("trim i p -o c").fails(2, &["i: line ", "the status answers no query"]);
    }
    // As LIDRUP, this would have the second status as the hints of the first core.
    let binary = b"i\x02\x04\0i\x03\0q\x02\0sUNSATISFIABLEu\x02\0sUNSATISFIABLEu\0";
    Folder::with("", binary).ratchet("check p").fails(2, &["p: byte 27", "answers no query"]);
}

#[test]
fn the_solvers_own_result_may_repeat_the_last_answer() {
    let result = "c the result\ns SATISFIABLE\nv -1\nv 2 -3 0\nc the end\n";
    for command in &COMMANDS[..3] {
        run_of(MODEL, result).ratchet(command).says(ANSWERS);
        run_of(MODEL, &result.replace("v 2", "v -2"))
            .ratchet(command)
            .fails(2, &["p: line 10: the value -2 contradicts the last model"]);
        run_of(CORE, "v 1 0\n").ratchet(command).fails(2, &["follow no satisfiable answer"]);
    }
    run_of("q 0\ns SATISFIABLE\nv -1\nv 2 -3 0\n", "").ratchet("check p").says(ANSWERS);
    run_of("q 0\ns SATISFIABLE\nv -1\nv 2 3 0\n", "").ratchet("check p").fails(1, &["query 1"]);
    run_of("i -2 0\nq 0\ns UNSATISFIABLE\nu 0\n", "s UNSATISFIABLE\n")
        .ratchet("check p")
        .says(ANSWERS);

    let cubes = run_of(CORE, "i -1 0\nd -1 0\ns UNSATISFIABLE\n");
    cubes.write("i", "p inccnf\n1 2 0\n-1 0\n-3 0\na 1 0\n").ratchet("check i p").says(ANSWERS);
    let binary = b"i\x03\x04\0c text\nq\0sSATISFIABLEm\x03\x04\0s SATISFIABLE\nv -1\nv 2 0\n";
    Folder::with("", binary).ratchet("check p").says(ANSWERS);
}

#[test]
fn a_constraint_has_as_many_cores_as_it_promises() {
    for command in &COMMANDS[..3] {
        let run = run_of(TWO_CORES, "").ratchet(command);
        assert!(run.says(ANSWERS).stderr.contains("each core under a constraint"));
    }
    for count in ["U 1", "U 3"] {
        for command in COMMANDS {
            let folder = run_of(&TWO_CORES.replace("U 2", count), "");
            folder.ratchet(command).fails(2, &["line 7: the U line promises", "there are 2"]);
        }
    }
    let indented = run_of(&TWO_CORES.replace("U 2", " U\t2").replace("u 3", "u 2"), "");
    indented.ratchet("trim i p -o c").fails(1, &["the core [2 0] is not refuted"]);
    let binary = b"i\x03\0i\x07\0q\0sUNSATISFIABLEU\x03u\x02\0u\x06\0";
    Folder::with("", binary).ratchet("check p").fails(2, &["promises 3 cores, but there are 2"]);
}

#[test]
fn no_answer_hides_on_the_line_of_another_or_after_the_interaction() {
    for start in ["w 1 2 0", "q 0 s SATISFIABLE m -1 2 -3 0"] {
        let folder = run_of("", &format!("{start} q 0 s UNSATISFIABLE u 0\n"));
        folder.ratchet("check p").fails(1, &["the core [0] is not refuted"]);
    }
    run_of(MODEL, CORE).ratchet("check i p").fails(1, &["the interaction has no such query"]);
    run_of(MODEL, "q 1 0\n").ratchet("check p").fails(1, &["query 2", "cut short"]);
    let unknown = run_of("q 0\ns UNKNOWN\n", "e 2 0\n").ratchet("check p");
    assert!(unknown.says(ANSWERS).stderr.contains("e lines belong to unknown answers"));
}

#[test]
fn a_dumped_formula_gives_each_clause_where_the_proof_states_it() {
    let first = "p idrup\ni 1 2 0\nq 0\ns SATISFIABLE\nm 1 -2 0\n";
    let folder = Folder::with(FORMULA, format!("{first}i -1 0\ni -3 0\n{CORE}"));
    let run = folder.ratchet("check f p");
    assert!(run.says(ANSWERS).stderr.contains("clauses come after the first answer"));

    let false_model = "p: line 4: query 1: the model does not satisfy the clause at f: line 3";
    for rest in ["", "i -1 0\ni -3 0\n", "i -1 0\nq 0\ns UNKNOWN\n"] {
        folder.write("p", format!("{first}{rest}")).ratchet("check f p").fails(1, &[false_model]);
    }
}

#[test]
fn a_refusal_names_no_line_of_a_restated_interaction() {
    let proof = "p idrup\nc one\nc two\ni 1 2 0\ni -1 0\nq 0\nl 2 0\ns SATISFIABLE\nm 1 2 0\n";
    let folder = Folder::with("c one\np cnf 2 2\n1 2 0\nc two\n-2 0\n", proof);
    let cause = "p: line 8: query 1: the model does not satisfy the clause at p: line 5";
    folder.ratchet("check p").fails(1, &[cause]);
    folder.ratchet("check f p").fails(1, &["[-1 0] is not the next one (f: line 5)"]);
    folder.write("p", b"i\x03\x04\0i\x03\0q\0sSATISFIABLEm\x02\x04\0");
    folder.ratchet("check p").fails(1, &["p: byte 9: query 1", "the clause at p: byte 4"]);
}

#[test]
fn an_empty_proof_and_the_wrong_order_are_named() {
    let folder = run_of(CORE, "");
    for command in ["check p i", "check p f"] {
        folder.ratchet(command).fails(2, &["p: ", "wrong order"]);
    }
    folder.write("p", b"i\x02\x04\0q\0sUNKNOWN").ratchet("check p i").fails(2, &["wrong order"]);
    for nothing in ["", "c a solver starts\n", "p idrup\n"] {
        folder.write("p", nothing).ratchet("check i p").fails(1, &["p: the proof is empty"]);
    }
}

#[test]
fn a_proof_without_a_header_is_recognised() {
    let answer = "q 0\ns SATISFIABLE\nm 1 3 0\n";
    for (input, format) in [("5 1 2", "lidrup"), ("1 1 2", "lidrup"), ("1 2", "idrup")] {
        let folder = Folder::with(format!("i 2 1 0\n{answer}"), format!("i {input} 0\n{answer}"));
        folder.ratchet("check f p --json j").says(ANSWERS);
        assert_eq!(json(&folder, "j")["inputs"]["proof"]["format"], format, "{input}");
    }
    for (inputs, format) in [("i 1 2 0\ni 3 -1 0\n", "IDRUP"), ("i 1 1 2 0\ni 4 3 0\n", "LIDRUP")] {
        let run = Folder::with("", format!("{inputs}{answer}")).ratchet("check p");
        assert!(run.says(ANSWERS).stderr.contains(&format!("taken as {format}")), "{run:?}");
    }
    let undoubled_ids = b"q\0sSATISFIABLEm\0i\x01\x02\x04\0i\x02\x03\x04\0\
        q\x05\0l\x03\x04\0\x01\x02\0sUNSATISFIABLEu\x05\0\x03\0";
    Folder::with("", undoubled_ids).ratchet("check p").says(ANSWERS);
}
