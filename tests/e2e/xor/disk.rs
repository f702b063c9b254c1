//! XOR proofs under `--memory-limit` and `--checkpoint`.

use super::proofs::REAL;
use super::{TRIANGLE, TRIANGLE_PROOF, real};
use crate::samples::count;
use ratchet_tests::program::Folder;

#[test]
fn every_output_is_written_from_stretches() {
    for (name, ..) in REAL {
        let folder = real(name);
        let outputs = "-o c --core k --lemmas l --html h --json r";
        folder.ratchet(&format!("check f p --stretch 2K {outputs}")).verified();
        assert!(count(&folder, "stretches") > 5, "{name}");
        folder.verify("f c --rules rat").verified();
        folder.ratchet("check k l").verified();
        assert!(folder.text("h").contains("<svg"));
        folder.ratchet("check f p --stretch 2K --forward").verified();
    }
}

/// A limit on the size of files stops each run a little later than the one before.
#[cfg(unix)]
#[test]
fn a_stopped_run_goes_on_where_it_was() {
    crate::huge::stop_and_resume(&real("mixed.xlrup"), "VERIFIED UNSAT");
}

#[test]
fn a_wrong_step_has_the_same_message_through_the_disk_and_from_a_checkpoint() {
    for (right, wrong) in
        [("x 4 -1 3", "x 4 1 3"), ("x 5 0", "x d 3 0\nx 5 0"), ("i cx 1 0 5 0", "")]
    {
        for mode in ["", "--forward"] {
            let folder = Folder::with(TRIANGLE, TRIANGLE_PROOF.replace(right, wrong));
            let whole = folder.ratchet(&format!("check f p {mode}"));
            for _ in 0..2 {
                let cut = folder.ratchet(&format!("check f p {mode} --stretch 1 --checkpoint d"));
                assert_eq!(cut.fails(1, &["p: line "]).stderr, whole.stderr);
            }
        }
    }
}

/// The solver answers with a model, and leaves a proof whose steps refute nothing.
#[cfg(unix)]
#[test]
fn a_model_is_verified_if_every_step_holds() {
    let formula = "p cnf 3 2\nx 1 2 0\nx 2 3 0\n";
    let folder = Folder::with(formula, "");
    folder.write("s", "cat p >\"$2\"; echo 's SATISFIABLE'; echo 'v 1 -2 3 0'; exit 10\n");
    folder.write(
        "solve",
        "\"$RATCHET\" solve f --forward --model m --solver 'sh s {cnf} {proof}' $1",
    );
    let steps = "o x 1 1 2 0\no x 2 2 3 0\nx 3 -1 3 0 1 2 0\ni cx 20 1 -3 0 3 0\n";
    for disk in ["", "--stretch=1"] {
        let solve = || folder.shell(&format!("sh solve {disk}"));
        folder.write("p", steps);
        solve().says("VERIFIED SAT");
        folder.write("p", steps.replace("x 3 -1", "x 3 1"));
        solve().fails(1, &["line 3: XOR [1 3 0] is not the sum"]);
    }
}
