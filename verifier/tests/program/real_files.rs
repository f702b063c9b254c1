//! Files as other tools and other systems write them: read rightly, or refused by name.

use crate::{CERTIFICATE, SMALL, UNSAT, VALID, check, expect, run};

const SQUARE: &[u8] = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

#[test]
fn a_compressed_file_is_named_wherever_it_stands() {
    for (start, name) in [
        (&b"\x1f\x8b\x08\0\0\0"[..], "compressed with gzip"),
        (b"\xfd7zXZ\0\0\x04", "compressed with xz"),
        (b"\x5d\0\0\x80\0", "compressed with lzma"),
        (b"BZh91AY&SY", "compressed with bzip2"),
        (b"\x28\xb5\x2f\xfd\x04\x58", "compressed with zstd"),
        (b"\x04\x22\x4d\x18\x64\x40\xa7\x10\0\0\x80", "compressed with lz4"),
        (b"\x50\x2a\x4d\x18\0\0\0\0", "compressed with zstd or lz4"),
        (b"\xff\xfep\0 \0", "UTF-16"),
    ] {
        for arguments in [
            "x p",
            "f x",
            "f --model x",
            "f p --derives x",
            "f p --symmetries x",
            "f p --cubes x --part cover",
        ] {
            let message = format!("x: the file is {name}");
            expect(arguments, [SMALL.as_bytes(), CERTIFICATE.as_bytes(), start], (2, &message));
        }
    }
}

#[test]
fn a_proof_without_hints_is_named() {
    for (proof, name) in [
        (&b"1 2 0\nd 1 2 3 0\n1 0\n0\n"[..], "without hints"),
        (b"c solver\n-1 0\n0\n", "without hints"),
        (b"0\n", "without hints"),
        (b"a\x02\x04\0d\x02\x04\x06\0a\x02\0a\0", "without hints"),
        (b"o 1 1 2 3 0\n", "FRAT"),
    ] {
        let (status, printed) = run("f p", [SMALL.as_bytes(), proof, b""]);
        assert!(status != 0 && printed.contains(name), "{printed}");
    }
    for hinted in [&b"7 1 0 1 0\n"[..], b"7 d 1 0\n", b"a\x0e\x02\0\x02\0", b""] {
        let (status, printed) = run("f p", [SMALL.as_bytes(), hinted, b""]);
        assert!(status == 1 && !printed.contains("looks like"), "{printed}");
    }
}

#[test]
fn a_model_may_follow_lemmas_and_lack_its_zero() {
    let formula = b"p cnf 3 2\n1 2 0\n-1 3 0\n";
    let sat = (0, "s VERIFIED SAT\n");
    for (output, outcome) in [
        (&b"c solver\n1 0\nd 1 2 0\n-3 0\ns SATISFIABLE\nv 1 -2\nv 3 0\n"[..], sat),
        (b"a\x02\nv \x81\0d\x04\0s SATISFIABLE\nv 1 3 0\n", sat),
        (b"version 2\nv 1 3 0\n", sat),
        (b"s SATISFIABLE\nv 1 -2 3 \n", sat),
        (b"sat\n1 -2 3\n", sat),
        (b"c solver\rs SATISFIABLE\rv 1\rv 3 0\r", sat),
        (b"1 3 0\ns SATISFIABLE\nv 1 -3 0\n", (1, "clause 2")),
        (b"1 3 0\n0\ns UNSATISFIABLE\n", (1, "line 3: the solver's answer")),
        (b"v 1 -2 -3 \n", (1, "clause 2")),
        (b"v 1 -2", (2, "closing 0")),
        (b"s SATISFIABLE\n", (2, "no `v` line")),
        (&[0; 3 << 20], (2, "line 1 is not text")),
    ] {
        expect("f --model x", [formula, b"", output], outcome);
    }
}

#[test]
fn a_cr_never_hides_a_line_silently() {
    let cr = |text: &str| text.replace('\n', "\r");
    check(cr(SMALL), cr(CERTIFICATE), UNSAT);
    check(cr(&format!("c first\n{SMALL}")), CERTIFICATE, (2, "f: line 1: a comment goes on past"));
    check(SMALL, cr(&format!("c first\n{CERTIFICATE}")), (1, "carriage return"));
    let hidden = b"p cnf 1 2\r1 0\rc the other\r-1 0\r";
    expect("f --model x --ignore-header", [hidden, b"", b"v 1 0"], (2, "carriage return"));
    // In a file that keeps to its header, only LF ends a comment.
    check("c was\r0\np cnf 1 1\n1 0\n", "", VALID);
    expect("f p --ignore-header", [b"c 10%\r20%\n0\n", b"", b""], UNSAT);
    let cubes = b"c two\ra 1 0\ra -1 0\r";
    expect("f p --cubes x --part 2", [SQUARE, b"6 0 5 1 2 0\n", cubes], (0, "s VERIFIED PART"));
}

#[test]
fn generators_are_found_behind_comments_and_between_crs() {
    let broken = |file: &str| run("f --print-broken x", [SQUARE, b"", file.as_bytes()]);
    let expected = broken("( 1 2 ) ( -1 -2 )\n");
    assert!(expected.1.starts_with("p cnf 3 8\n"));
    for file in [
        "c Permutations:\nc ( 1 2 ) ( -1 -2 )\nc (all of them)\n",
        "c -- Matrices:\nc rows 2 columns 1\nc 1\nc 2\n",
        "c generators\r( 1 2 ) ( -1 -2 )\r",
        "c ( 1 -1 )\n( 1 2 )\n",
    ] {
        assert_eq!(broken(file), expected, "{file}");
    }
    assert_eq!(broken("c ( 1 2 ) ( -1").0, 2);
}

#[test]
fn a_list_may_hold_blank_lines() {
    let files = [b"p cnf 1 1\n0\n", &b"\n \nrest p\r\n\n 1 p \n\n"[..], b"a 1 0\n"];
    expect("f --cubes x --parts p", files, UNSAT);
}

#[test]
fn a_long_bad_word_is_cut() {
    let word = "x".repeat(100_000);
    for (arguments, file) in [
        ("f --model x", format!("v {word} 0")),
        ("f p --symmetries x", format!("( {word} )")),
        ("f p --cubes x --part 1", format!("a {word} 0")),
        ("f --cubes p --parts x", format!("{word} p")),
        ("f --cubes p --parts x", format!("cover {word}")),
    ] {
        let (status, printed) = run(arguments, [SQUARE, b"", file.as_bytes()]);
        assert!(status == 2 && printed.len() < 800, "{arguments}: {} bytes", printed.len());
    }
}
