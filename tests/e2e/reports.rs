//! The report as a record: complete, and never that of an earlier run.

use crate::samples::{SMALL, SMALL_PROOF, json, sha256};
use ratchet_tests::program::Folder;
use serde_json::json;

fn after_a_success() -> Folder {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.ratchet("check f p --json r").verified();
    folder
}

#[test]
fn a_run_that_fails_early_replaces_the_old_report() {
    for arguments in ["f p -o absent/c", "f p -o f", "f p -o c --core c", "absent p", "- -"] {
        let folder = after_a_success();
        folder.ratchet(&format!("check {arguments} --json r")).fails(2, &[]);
        assert_eq!(json(&folder, "r")["verdict"], "NOT VERIFIED", "{arguments}");
    }
}

#[test]
fn a_refused_command_line_removes_an_old_report_and_nothing_else() {
    for arguments in ["f p --json r --bogus", "f p --rules x --json=r", "f p --json r -o r"] {
        let folder = after_a_success();
        folder.ratchet(&format!("check {arguments}")).fails(2, &[]);
        assert_eq!(folder.files(), ["f", "p"], "{arguments}");
    }
    let folder = after_a_success();
    folder.ratchet("check f p --json z.gz").verified();
    folder.ratchet("check --json z.gz").fails(2, &[]);
    folder.ratchet("check f --json p --bogus").fails(2, &[]);
    assert_eq!(folder.ratchet("check --json r --help").status, Some(0));
    assert_eq!(folder.files(), ["f", "p", "r"]);
}

#[cfg(unix)]
#[test]
fn a_killed_run_leaves_no_old_report() {
    let kill = "$RATCHET check f p --json r --verifier \"sh -c 'kill -KILL \\$PPID'\"";
    let folder = after_a_success();
    assert_eq!(folder.shell(&format!("exec {kill}")).status, None);
    assert!(!folder.path("r").exists());
    // Nor under the file's other name.
    let folder = after_a_success();
    assert_eq!(folder.shell(&format!("ln r link; exec {kill}")).status, None);
    assert_eq!(folder.text("link"), "");
}

#[cfg(unix)]
#[test]
fn a_new_report_keeps_the_old_ones_permissions() {
    let run = after_a_success().shell("chmod 600 r; $RATCHET check f p --json r >&2; ls -l r");
    assert!(run.stdout.starts_with("-rw-------"), "{run:?}");
}

#[test]
fn the_report_lists_the_options_that_decide() {
    let folder = after_a_success();
    let options = &json(&folder, "r")["options"];
    assert_eq!((&options["rules"], &options["ignore_header"]), (&json!("sr"), &json!(false)));
    let arguments = "check f p --rup-only --ignore-header --forward --format drat --json r";
    folder.ratchet(arguments).verified();
    let report = json(&folder, "r");
    let expected = json!({
        "rules": "rup", "ignore_header": true, "format": "drat", "forward": true,
        "strict_deletions": false, "repair": false, "optimize": false,
    });
    assert_eq!(report["options"], expected);
    assert_eq!(report["arguments"], json!(Vec::from_iter(arguments.split(' '))));
}

#[test]
fn the_report_lists_the_outputs_that_exist() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let described = |name: &str, bytes: &[u8]| json!({ "path": name, "sha256": sha256(bytes), "bytes": bytes.len() });
    let listed = |name: &str| described(name, &folder.read(name));
    let run = folder.ratchet("check f p -o c.xz --core k --lemmas - --explain why --json r");
    let lemmas = described("standard output", &run.raw_stdout);
    assert_eq!(json(&folder, "r")["outputs"], json!([listed("c.xz"), listed("k"), lemmas]));
    folder.write("p", "0\n").ratchet("check f p -o c.xz --explain why --json r").fails(1, &[]);
    assert_eq!(json(&folder, "r")["outputs"], json!([listed("why")]));
}
