//! The two stages apart, and the cache.

use super::{BAD_PROOF, listed, two_instances};
use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::{Folder, repository};

/// The loop over `ratchet-verify` that the docs give, which must succeed or fail as `batch` does.
fn verifies_alone(folder: &Folder) -> bool {
    let page = std::fs::read_to_string(repository().join("docs/pipelines.md")).unwrap();
    let script = page.split("```").find_map(|block| block.strip_prefix("sh\n")).unwrap();
    folder.write("verify.sh", script);
    let by_loop =
        folder.shell("PATH=$(dirname $VERIFY):$PATH sh verify.sh copy out").status == Some(0);
    assert_eq!(folder.ratchet("batch copy --certificates out --json r").accepts(), by_loop);
    by_loop
}

#[test]
fn another_job_verifies_the_certificates_against_its_own_formulas() {
    let folder = two_instances();
    folder.ratchet("batch in -o out").says("VERIFIED ALL");
    folder.shell("mkdir copy");
    assert!(!verifies_alone(&folder));
    folder.shell("cp -r in/* copy; rm copy/no.drat copy/more/yes.out");
    assert!(verifies_alone(folder.write("copy/.hidden.cnf", SMALL)));
    assert!(!verifies_alone(folder.write("copy/other.dimacs", SMALL)));
    folder.shell("rm copy/other.dimacs");
    folder.write("copy/no.cnf", SMALL.replace("-1 -3 0", "-1 4 0"));
    assert!(!verifies_alone(&folder));
    assert_eq!(listed(&folder, "status"), ["no: wrong_proof", "more/yes: verified"]);

    // The certificate of an earlier run does not outlive its instance's failure.
    folder.write("copy/no.cnf", SMALL).write("in/no.drat", BAD_PROOF);
    folder.ratchet("batch in -o out").fails(1, &[]);
    assert!(!verifies_alone(&folder));
    assert_eq!(listed(&folder, "status"), ["no: no_proof", "more/yes: verified"]);
}

#[test]
fn the_folder_of_certificates_hides_no_instance() {
    let folder = two_instances();
    folder.ratchet("batch in -o in/more --json r").says("VERIFIED ALL");
    assert_eq!(listed(&folder, "status"), ["no: verified", "more/yes: verified"]);
}

#[test]
fn two_formulas_cannot_share_a_certificate() {
    let folder = two_instances();
    folder
        .write("in/no.dimacs", SMALL)
        .ratchet("batch in -o out")
        .fails(2, &["the name of in/no.cnf's"]);
}

#[test]
fn the_cache_saves_solving_and_never_the_replay() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("f.cnf", SMALL).write("solver", "echo >>runs; cat p >$2; exit 20");
    let runs_so_far = || {
        let command = "$RATCHET batch f.cnf --solver 'sh solver {cnf} {proof}' --cache c -o out";
        folder.shell(command).says("VERIFIED ALL");
        folder.verify("f.cnf out/f.cert").verified();
        folder.text("runs").len()
    };
    assert_eq!([runs_so_far(), runs_so_far()], [1, 1]);
    for (damage, runs) in [("echo 7 0 1 0 >", 2), ("echo v 1 0 >", 3), (": >", 4)] {
        folder.shell(&format!("for entry in c/*; do {damage} $entry; done"));
        assert_eq!([runs_so_far(), runs_so_far()], [runs; 2]);
    }
    folder.write("solver", "echo >>runs; cat p >$2; exit 20; # another build");
    assert_eq!(runs_so_far(), 5);
}

#[test]
fn the_cache_does_not_hide_a_proof_that_has_changed() {
    let folder = two_instances();
    for is_cached in [false, true] {
        folder.ratchet("batch in --cache c --json r").says("VERIFIED ALL");
        assert_eq!(
            listed(&folder, "cached"),
            ["no", "more/yes"].map(|it| format!("{it}: {is_cached}"))
        );
    }
    folder.ratchet("batch in --cache c --claim sat").fails(1, &["no: wrong answer"]);
    folder
        .write("in/no.drat", BAD_PROOF)
        .ratchet("batch in --cache c")
        .fails(1, &["no: wrong proof"]);
}

#[test]
fn a_cache_that_cannot_be_written_costs_a_warning() {
    let folder = two_instances();
    let run = folder.write("c", "").ratchet("batch in --cache c");
    assert!(run.says("VERIFIED ALL").stderr.contains("the cache cannot be written"));
}
