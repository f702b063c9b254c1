//! A refusal names its cause: another format, a missing 0, an empty or unfinished proof.

use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::Folder;

#[test]
fn proofs_in_other_formats_are_named() {
    let proofs: [(&[u8], &str); 10] = [
        (b"pseudo-Boolean proof version 2.0\nf 6\nrup 1 x1 >= 1 ;\n", "VeriPB"),
        (b"o 1 1 2 3 0\no b 1 1 2 0 k 1 3 0\n", "BNN"),
        (b"1 2 0\nt -3 -2 0\n0\n", "MathCheck"),
        (b"t -3 -2 0\n0\n", "trusted"),
        (b"a\x02\x04\0t\x07\0a\0", "trusted"),
        (b"1 1 2 3 0 0\n2 1 2 -3 0 0\n7 * 1 2 0\n", "TraceCheck"),
        (b"9 0 8 5 6 0\n3 1 -2 4 0 0\n4 1 -2 -4 0 0\n", "TraceCheck"),
        (b"a\x07\x02\x04\0\x02\x04\0a\x08\x02\0\x0e\x06\x08\0", "before version 1.9"),
        (b"u 1 2 0\n", "QRAT"),
        (b"7z\xBC\xAF\x27\x1C\0\x04", "7z"),
    ];
    for (proof, name) in proofs {
        let folder = Folder::with(SMALL, proof);
        folder.ratchet("check f p").fails(2, &["p: ", name]);
        if !proof.starts_with(b"9 0") {
            folder.ratchet("convert p -o c").fails(2, &["p: ", name]);
        }
    }
}

#[test]
fn an_incremental_proof_is_named_where_it_is_not_read() {
    for proof in
        [&b"i 1 2 3 0\nq 0\nl 1 0\n"[..], b"p lidrup\ni 1 1 2 3 0\n", b"i\x02\x04\x06\0q\0"]
    {
        Folder::with(SMALL, proof).ratchet("convert p -o c").fails(2, &["p: ", "IDRUP"]);
    }
}

#[test]
fn formulas_in_other_formats_are_named() {
    for (formula, name) in [
        ("p inccnf\n1 2 0\na 1 0\n", "campaign"),
        ("p cnf 2 1\n1 2 0\na 1 0\n", "iCNF"),
        ("p icnf\ni 1 2 0\n", "iCNF"),
        ("p cnf 3 2\n1 0\nb 1 2 0 1 3 0\n", "line 3: this line is about a cardinality"),
        ("p wcnf 2 1 9\n9 1 2 0\n", "MaxSAT"),
        ("", "empty"),
    ] {
        let folder = Folder::with(formula, SMALL_PROOF);
        for command in ["check f p", "prove f", "cube f --depth 1 -o c"] {
            folder.ratchet(command).fails(2, &["f: ", name]);
        }
    }
}

#[test]
fn lines_without_their_zero_are_not_called_cut_short() {
    for (formula, proof, status, place) in [
        (&SMALL.replace(" 0\n", "\n")[..], SMALL_PROOF, 2, "f: line 2: "),
        (&SMALL.replace("-2 4 0", "-2 4"), SMALL_PROOF, 2, "f: line 4: "),
        (SMALL, "1 2\n1\n", 2, "p: line 1: "),
        (SMALL, "1 2 0\n1\n", 2, "p: line 2: "),
        (SMALL, "1 2\nd 1 2 3\n1\n", 2, "p: line 1: "),
        (SMALL, "1 2\n4\n0\n", 1, "p: "),
    ] {
        let run = Folder::with(formula, proof).ratchet("check f p");
        assert!(!run.fails(status, &[place, "closing 0"]).stderr.contains("cut short"), "{run:?}");
    }
}

#[test]
fn an_unfinished_proof_is_called_cut_short_only_when_that_is_likely() {
    for (proof, status, cause, is_cut, is_repairable) in [
        ("", 1, "the proof is empty", false, false),
        ("c solver\ns UNSATISFIABLE\n", 1, "the proof is empty", false, false),
        ("1 2 0\ns SATISFIABLE\n", 1, "--model", false, false),
        ("1 2 0\ns UNKNOWN\n", 1, "gave up", false, true),
        ("1 2 0\ns UNSATISFIABLE\n", 1, "another formula", false, true),
        ("0\n", 1, "does not follow", false, true),
        ("1 2 0\n\0\0\0\0", 2, "zero bytes", false, true),
        ("1 2 0\n1 ? 0\n", 2, "expected a number", false, false),
        ("1 2 0\n", 1, "without the empty clause", true, true),
        ("1 2 0\n1 -", 2, "inside a step", true, true),
        ("1 2 0\n1c caught signal 15\n", 2, "inside a step", true, true),
    ] {
        let folder = Folder::with(SMALL, proof);
        let said = folder.ratchet("check f p").fails(status, &[cause]).stderr.clone();
        assert_eq!(
            (said.contains("cut short"), said.contains("--repair")),
            (is_cut, is_repairable)
        );
        if is_repairable {
            folder.ratchet("check f p --repair").verified();
            assert!(!folder.ratchet("drat-trim f p").stderr.contains("--repair"));
        }
    }
}

#[test]
fn verify_names_what_is_no_certificate() {
    let files: [(&[u8], &str); 4] = [
        (b"", "empty"),
        (b"pseudo-Boolean proof version 2.0\n", "VeriPB"),
        (b"i\x02\x04\x06\0q\0", "IDRUP"),
        (b"a\x07\x02\x04\0\x02\x04\0a\x08\x02\0\x0e\x06\x08\0", "before version 1.9"),
    ];
    for (file, name) in files {
        let run = Folder::with(SMALL, file).ratchet("verify f p");
        assert!(!run.accepts() && run.stderr.contains(name), "{run:?}");
    }
}

#[test]
fn an_empty_file_is_called_so() {
    let folder = Folder::with(SMALL.replacen("\n", "\ne 1 2 3 4 0\n", 1), "");
    folder.ratchet("check f p").fails(1, &["the proof is empty"]);
    folder.ratchet("check f --circuit p").fails(2, &["the file is empty"]);
    assert!(folder.ratchet("convert p -o c").says("CONVERTED").stderr.contains("is empty"));
    let run = folder.write("f", SMALL).ratchet("break-symmetries f p -o b");
    assert!(run.says("BROKEN").stderr.contains("no generator"));
}

#[test]
fn a_bad_token_of_any_length_gets_a_short_message() {
    for token in ["y".repeat(100_000), "9".repeat(100_000)] {
        let folder = Folder::with(SMALL, SMALL_PROOF);
        folder.write("bad", format!("1 {token} 0\n")).write("g", format!("p cnf 1 1\n{token} 0\n"));
        for command in ["check g p", "check f bad", "check f --model bad", "extend-model f bad p"] {
            assert!(folder.ratchet(command).fails(2, &["line "]).stderr.len() < 200, "{command}");
        }
    }
}
