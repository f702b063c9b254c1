//! Incremental runs under `--memory-limit` and `--checkpoint`, and the outputs of a run.

use crate::incremental::{ANSWERS, IDRUP, RUN, random_script, solved};
use crate::samples::{count, json};
use fastrand::Rng;
use ratchet_tests::program::Folder;
use ratchet_tests::property::{Below, Choices, for_all, judged};

#[test]
fn every_output_is_written_from_stretches() {
    let folder = Folder::with(RUN, IDRUP);
    folder.ratchet("check f p --core whole").says(ANSWERS);
    let outputs = "-o c --core k --lemmas l --html h --json r --rules-out rat";
    folder.ratchet(&format!("check f p --stretch 1 {outputs}")).says(ANSWERS);
    assert!(count(&folder, "stretches") > 5);
    assert_eq!(folder.text("k"), folder.text("whole"));
    folder.verify("f c").says(ANSWERS);
    assert!(folder.text("l").starts_with("p idrup\n"));
    folder.ratchet("check f l --forward").says(ANSWERS);
    folder.ratchet("check f c --memory-limit 1G --json r").says(ANSWERS);
    assert_eq!(count(&folder, "stretches"), 1);
}

#[test]
fn a_failure_is_explained_and_is_the_same_after_a_checkpoint() {
    let folder = Folder::with(RUN, IDRUP.replace("l 1 2 0\n", "l 1 0\n"));
    let whole = folder.ratchet("check f p --forward --explain whole");
    assert!(folder.text("whole").contains("1 0"));
    for _ in 0..2 {
        let cut = folder.ratchet("check f p --forward --explain e --stretch 1 --checkpoint d");
        assert_eq!(cut.fails(1, &["p: line 8: query 2: lemma [1 0]"]).stderr, whole.stderr);
        assert_eq!(folder.text("e"), folder.text("whole"));
    }
    folder.write("f", RUN.replace("u -2 0", "u -2 3 0"));
    folder.ratchet("check f p --forward --checkpoint d").fails(2, &["another formula"]);
}

#[test]
#[cfg_attr(not(peer = "libcadical"), ignore = "needs the library of CaDiCaL 3")]
fn stretches_change_no_answer_and_no_failure() {
    let outcomes = for_all(40, |(choices, Below(bytes)): (Choices, Below<2000>)| {
        let rng = &mut choices.rng();
        let script = random_script(rng, 20, 12, false).replace("\na ", "\nq ");
        let format = if rng.bool() { "idrup=1 binary=0" } else { "lidrup=1 binary=0" };
        let (folder, disk) = (solved(&script, format), format!("--stretch {}", 1 + bytes));
        folder.ratchet("check f p --json whole").says(ANSWERS);
        for files in ["f p", "p"] {
            folder.ratchet(&format!("check {files} {disk} --lemmas l --json r")).says(ANSWERS);
            assert_eq!(json(&folder, "r")["answers"], json(&folder, "whole")["answers"]);
        }
        folder.ratchet("check f l").says(ANSWERS);

        let proof = folder.text("p");
        let kept = proof.split_inclusive('\n').filter(|line| !line.starts_with('l') || rng.bool());
        folder.write("p", String::from_iter(kept));
        let whole = folder.ratchet("check f p --forward -o c");
        let cut = folder.ratchet(&format!("check f p --forward {disk}"));
        assert_eq!((judged(cut.accepts()), cut.stderr), (whole.accepts(), whole.stderr));
    });
    outcomes.accepted(3).refused(3);
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "libcadical"), ignore = "needs the library of CaDiCaL 3")]
fn a_stopped_run_goes_on_where_it_was() {
    let script = random_script(&mut Rng::with_seed(1), 40, 20, false).replace("\na ", "\nq ");
    crate::huge::stop_and_resume(&solved(&script, "idrup=1"), ANSWERS);
}
