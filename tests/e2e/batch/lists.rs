//! Lists, as people save them.

use super::{MODEL, SATISFIABLE, listed};
use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::Folder;

fn files() -> Folder {
    let folder = Folder::default();
    std::fs::create_dir_all(folder.path("l/sub")).unwrap();
    folder.write("l/a b.cnf", SMALL).write("l/its proof", SMALL_PROOF);
    folder.write("l/sub/c,d.cnf", SATISFIABLE).write("l/sub/c,d.out", MODEL);
    folder
}

#[test]
fn every_spelling_of_a_list_means_the_same() {
    let folder = files();
    let plain = "a b.cnf\tits proof\tunsat\t600\t1G\nsub/c,d.cnf\tsat\n";
    let texts = [
        plain,
        "\u{feff}Nightly run\r\n\r\nFormula;Proof;Expected;Time limit (min)\r\n\
         a b.cnf;its proof;UNSAT;9,5\r\n;;;\r\nsub\\c,d.cnf;;SAT;\r\n",
        "# two instances\nexpected, cnf, proof, notes\n20, \"a b.cnf\", its proof, old\n10,\"sub/c,d.cnf\"",
        "Our proofs\ra b.cnf,its proof,unsatisfiable\r\"./sub/c,d.cnf\",\"sub/c,d.out\",satisfiable\r",
    ];
    let utf16 = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in texts.map(Vec::from).into_iter().chain([utf16]) {
        folder.write("l/list", bytes).ratchet("batch l/list --json r").says("VERIFIED ALL");
        assert_eq!(listed(&folder, "expected"), ["a b: unsat", "sub/c,d: sat"]);
    }
}

#[test]
fn a_row_that_makes_no_sense_is_refused_with_its_line() {
    let folder = files();
    for (list, cause) in [
        ("formula,expected\na b.cnf,usnat\n", "line 2: \"usnat\" is no answer"),
        ("formula;time\n\na b.cnf;1,500\n", "line 3: \"1,500\" could have a decimal mark"),
        ("formula,time\na b.cnf,-1\n", "line 2: \"-1\" is no time"),
        ("formula,memory\na b.cnf,4096\n", "line 2: \"4096\" is no size"),
        ("formula\na b.cnf,sat\n", "line 2: \"sat\" is in a column that the header lacks"),
        ("formula,proof\n,its proof\n", "line 2: this row names no formula"),
        ("a b.cnf,sat,unsat\n", "line 1: \"unsat\" has no place"),
        ("formula,expected,\na b.cnf,,sat\n", "line 2: \"sat\" is an answer, but its column"),
        ("gone,unsat\na b.cnf,unsat\n", "line 1: \"unsat\" is an answer, but this row"),
        ("gone.cnf,sat\nformula\na b.cnf\n", "line 1: \"sat\" is an answer, but this row"),
        ("formula,name\na b.cnf,\"two\nlines\"\n", "line 2: \"two\" lacks its closing quote"),
        ("a\x02\0", "it is not text"),
    ] {
        folder.write("l/list", list).ratchet("batch l/list").fails(2, &[cause]);
    }
}

#[test]
fn no_expected_answer_is_lost() {
    let folder = files();
    for list in [
        "name,formula,expected\n# a comment\n#2,\"sub/c,d.cnf\",unsat\n",
        "formula;expected\r\nsub/c,d.cnf;sat\rsub/c,d.cnf;unsat\r\n",
        "Formula;Expected result\nsub/c,d.cnf;unsat\n",
        "# file; then the answer\nsub/c,d.cnf;unsat\n",
    ] {
        folder.write("l/list", list).ratchet("batch l/list").fails(1, &["wrong answer"]);
    }
}

#[test]
fn a_missing_formula_is_never_taken_for_a_title() {
    let folder = files();
    folder
        .write("l/list", "gone.cnf\nsub/c,d.cnf\n")
        .ratchet("batch l/list --json r")
        .fails(2, &[]);
    assert_eq!(listed(&folder, "status"), ["gone: bad_file", "sub/c,d: verified"]);
}

#[test]
fn a_column_of_numbers_is_told_from_a_comment() {
    let folder = files();
    for list in [
        "#,formula,expected,notes\n1,\"sub/c,d.cnf\",sat,quick\n",
        "name,formula\n# slow ones, keep last\nb,\"sub/c,d.cnf\"\n",
    ] {
        let run = folder.write("l/list", list).ratchet("batch l/list");
        assert!(run.says("VERIFIED ALL").stdout.contains("c 1 in all"), "{list}");
    }
    folder.write("l/list", "name,formula,expected\nb,\"sub/c,d.cnf\",sat\n#2,gone,sat\n");
    folder.ratchet("batch l/list").fails(2, &["gone"]);
}
