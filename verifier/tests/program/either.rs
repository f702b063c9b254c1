//! `--claim either`.

use super::{CERTIFICATE, SMALL, run};

const SATISFIABLE: &str = "p cnf 3 2\n1 2 0\n-1 3 0\n";
const MODEL: &str = "c solved\ns SATISFIABLE\nv 1 -2\nv 3 0\n";

#[track_caller]
fn assert_ends(arguments: &str, files: [&str; 3], status: i32, text: &str) {
    let (found, output) = run(&format!("{arguments} --claim either"), files.map(str::as_bytes));
    assert!(found == status && output.contains(text), "{found}: {output}");
}

#[test]
fn each_answer_gets_its_own_verdict() {
    for arguments in ["f p", "f"] {
        assert_ends(arguments, [SMALL, CERTIFICATE, ""], 0, "s VERIFIED UNSAT\n");
        for steps in ["", "3 2 3 0 1 2 0\n", "a\x06\x04\x06\0\x02\x04\0"] {
            let output = format!("{steps}{MODEL}");
            assert_ends(arguments, [SATISFIABLE, &output, ""], 0, "s VERIFIED SAT\n");
        }
    }
}

#[test]
fn what_a_solver_printed_may_come_beside_its_certificate() {
    assert_ends("f absent --model x", [SATISFIABLE, "", MODEL], 0, "s VERIFIED SAT\n");
    assert_ends("f p --model x", [SMALL, CERTIFICATE, "s UNSATISFIABLE\n"], 0, "VERIFIED UNSAT");
    assert_ends("f - --model -", [SMALL, CERTIFICATE, ""], 2, "only one file");
}

#[test]
fn the_other_answer_is_never_verified() {
    assert_ends("f p", [SMALL, MODEL, ""], 1, "has no true literal");
    assert_ends("f p --model x", [SMALL, CERTIFICATE, MODEL], 1, "x: clause");
    assert_ends("f p", [SATISFIABLE, "3 0 1 2 0\ns UNSATISFIABLE\n", ""], 1, "s NOT VERIFIED");
    assert_ends("f p", [SATISFIABLE, "", ""], 1, "without the empty clause");
    assert_ends("f p --assume 1", [SMALL, CERTIFICATE, ""], 2, "does not go with this --claim");
}
