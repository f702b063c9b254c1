//! `ratchet-verify-unsat` as the `--verifier` of `ratchet`.

use crate::samples::{SMALL, SMALL_PROOF, case};
use ratchet_tests::program::{Folder, Run, program, repository};

fn check_with_it(folder: &Folder, options: &str) -> Run {
    let verifier = program("ratchet-verify-unsat");
    folder.shell(&format!("$RATCHET check f p {options} --verifier '{}'", verifier.display()))
}

#[test]
fn it_verifies_what_the_built_in_verifier_does_on_every_conformance_case() {
    let rows = std::fs::read_to_string(repository().join("tests/cases/expected.tsv")).unwrap();
    let mut accepted = 0;
    for proof in rows.lines().skip(1).map(|row| row.split('\t').nth(1).unwrap()) {
        let folder = case(proof);
        let is_valid = folder.ratchet("check f p").accepts();
        assert_eq!(check_with_it(&folder, "").accepts(), is_valid, "{proof}");
        accepted += usize::from(is_valid);
    }
    assert!(accepted >= 40, "{accepted}");
}

#[test]
fn it_gets_no_flag_and_no_other_claim() {
    let folder = Folder::with(SMALL.replace("4 6", "2 9"), SMALL_PROOF);
    check_with_it(&folder, "--ignore-header --rules rat --text").verified();
    folder.write("f", SMALL).write("t", SMALL);
    check_with_it(&folder, "--derives t").fails(2, &["is not ratchet-verify"]);
}
