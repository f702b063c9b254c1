//! What a bundle holds, and when it appears.

use super::*;
use crate::campaigns::files_below;
use crate::samples::{SMALL, SMALL_PROOF, json, sha256};

#[test]
fn the_sums_list_every_other_file_and_the_report_lists_the_sums() {
    let folder = published();
    folder.ratchet("campaign audit d --bundle again --json r").verified();
    let (top, sums) = (folder.path("b"), folder.text("b/SHA256SUMS"));
    let files = files_below(&top);
    for path in files.iter().filter(|path| !path.ends_with("SHA256SUMS")) {
        let (name, bytes) = (path.strip_prefix(&top).unwrap(), std::fs::read(path).unwrap());
        assert!(sums.contains(&format!("{}  {}\n", sha256(&bytes), name.display())), "{name:?}");
    }
    assert_eq!(sums.lines().count(), files.len() - 1);
    assert!(!sums.contains("receipts/"));
    assert_eq!(folder.read("b/formula.cnf"), folder.read("f"));
    assert_eq!(folder.read("b/symmetries.sym"), folder.read("s"));
    let page = folder.text("b/README.md");
    assert!(page.contains(&sha256(&folder.read("f"))) && !page.contains('{'), "{page}");

    let output = &json(&folder, "r")["outputs"][0];
    assert_eq!(output["path"], "again/SHA256SUMS");
    assert_eq!(output["sha256"], sha256(sums.as_bytes()));
}

#[test]
fn only_a_success_leaves_a_bundle() {
    let folder = Folder::with(SMALL, "0\n");
    folder.write("good", SMALL_PROOF).write("c", "a 1 0\na -1 0\n");
    folder.ratchet("check f p --bundle b").fails(1, &[]);
    folder.ratchet("check f good --bundle b --verifier false --json r").fails(1, &[]);
    assert_eq!(json(&folder, "r")["outputs"].as_array().unwrap().len(), 0);
    folder.ratchet("campaign run f c --dir d").says("RECEIPTS COMPLETE");
    folder.ratchet("campaign audit d --bundle b").fails(1, &["no certificate", "--keep"]);
    assert_eq!(folder.files(), ["c", "d", "f", "good", "p", "r"]);
}

#[test]
fn a_bundle_replaces_nothing() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    for name in ["f", ".", "-"] {
        let run = folder.ratchet(&format!("check f p --bundle {name}"));
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains("is not a new or empty folder"), "{}", run.stderr);
    }
    std::fs::create_dir(folder.path("b")).unwrap();
    folder.ratchet("check f p --bundle b -o b/c").fails(2, &["b/c: ", "into the bundle"]);
    folder.ratchet("check f p --bundle b --assume 1").fails(2, &["--bundle"]);
    folder.ratchet("check f p --bundle b").verified();
    assert_eq!(folder.text("f"), SMALL);
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn each_way_to_a_refutation_gives_a_bundle() {
    let folder = pigeonhole(3);
    folder.write("small", SMALL).write("p", SMALL_PROOF).write("c", "a 1 0\n");
    folder.write(
        "odd",
        format!(
            "\u{FEFF}c 1 0\r\n{}%\n0\n",
            SMALL.replace(" 0\n", "\r\n0 ").replace("cnf 4 ", "cnf 4\n")
        ),
    );
    folder.write("headless", SMALL.replace("p cnf 4 6\n", "")).write("solver", "cat p > \"$2\"");
    folder.ratchet("generate pigeonhole 3 -o g").says("GENERATED");
    for command in [
        "gzip < small | $RATCHET check - p",
        "$RATCHET check small < p",
        "$RATCHET check small p --memory-limit 200M --text -o text",
        "$RATCHET check odd p",
        "$RATCHET check headless p --ignore-header",
        "$RATCHET check g.cnf g.pr",
        "$RATCHET solve small --solver 'sh solver {cnf} {proof}'",
        "$RATCHET prove f --symmetries s",
        "$RATCHET campaign run f c --dir d --keep --cover-with-formula > log; $RATCHET campaign audit d",
    ] {
        folder.shell(&format!("rm -rf b; {command} --bundle b")).verified();
        recheck(&folder, "b", "").verified();
        recheck(&folder, "b", WITH_SMALL).verified();
    }
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn only_the_bundled_verifier_rechecks_xors() {
    let folder = Folder::with("p cnf 3 3\nx1 2 0\nx2 3 0\nx1 3 0\n", "");
    folder.ratchet("prove f --bundle b").verified();
    recheck(&folder, "b", "").verified();
    recheck(&folder, "b", WITH_SMALL).fails(1, &["such as XORs"]);
}

#[test]
fn each_way_to_a_model_gives_a_bundle() {
    let folder = Folder::with("p cnf 2 2\n1 2 0\n-1 -2 0\n", "v 1 -2 0\n");
    folder.write("s", "( 1 2 )\n").write("c", "a 1 0\na -1 0\n");
    folder.ratchet("campaign run f c --symmetries s --dir d").says("VERIFIED SAT");
    for command in ["check f --model p", "prove f --symmetries s", "campaign audit d"] {
        let run = folder.shell(&format!("rm -rf b; $RATCHET {command} --bundle b -q"));
        assert!(run.stdout.ends_with("s VERIFIED SAT\n"), "{run:?}");
        recheck(&folder, "b", "").says("VERIFIED SAT");
        recheck(&folder, "b", WITH_SMALL).says("VERIFIED SAT");
    }
}
