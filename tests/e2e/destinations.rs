//! Outputs that the caller holds open, links to, or protects; and trouble with `TMPDIR`.

use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::Folder;
use std::fs::File;
use std::io::read_to_string;

const CORE: &str = "p cnf 4 6\n";

#[test]
fn a_file_that_the_caller_holds_open_is_filled_once_verified() {
    for command in ["drat-trim f p -c k", "check f p --core k"] {
        for before in [String::new(), "old\n".repeat(100)] {
            let folder = Folder::with(SMALL, "0\n");
            let held = File::open(folder.write("k", &before).path("k")).unwrap();
            folder.ratchet(command).fails(1, &[]);
            assert_eq!(folder.text("k"), before);
            assert_eq!(folder.write("p", SMALL_PROOF).ratchet(command).status, Some(0));
            assert_eq!(read_to_string(held).unwrap(), SMALL);
            assert_eq!(folder.files(), ["f", "k", "p"]);
        }
    }
}

#[test]
fn a_refusal_by_the_verifier_leaves_a_held_file_as_it_was() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let held = File::open(folder.write("k", "old").path("k")).unwrap();
    folder.ratchet("check f p --core k --verifier false").fails(1, &[]);
    assert_eq!(read_to_string(held).unwrap(), "old");
}

#[test]
fn descriptors_and_links_lead_to_the_output() {
    for script in [
        "exec 7> k 8< k; rm k; $RATCHET drat-trim f p -c /dev/fd/7 >&2; cat <&8",
        "exec 7> k 8< k; ln -s /dev/fd/7 s; $RATCHET drat-trim f p -c s >&2; cat <&8",
        "echo old > k; ln k hard; $RATCHET drat-trim f p -c k >&2; cat hard",
        "echo old > k; ln -s k soft; $RATCHET drat-trim f p -c soft >&2; cat k",
        "$RATCHET drat-trim f p -c /dev/stderr 2> k > /dev/null; cat k",
    ] {
        let run = Folder::with(SMALL, SMALL_PROOF).shell(script);
        assert!(run.stdout.starts_with(CORE), "{script}: {run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_no_caller_holds_is_replaced_in_one_step() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let inode = || folder.path("k").metadata().unwrap().ino();
    folder.write("k", "old");
    let before = inode();
    folder.ratchet("check f p --core k").verified();
    assert_ne!(inode(), before);
}

#[test]
fn a_write_protected_output_is_refused() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("k", "old").shell("chmod 444 k; ln -s k soft");
    for command in ["check f p -o k", "check f p --json k", "drat-trim f p -c k", "convert p -o k"]
    {
        folder.ratchet(command).fails(2, &["k: is write-protected"]);
    }
    folder.ratchet("trim f p -o soft").fails(2, &["soft: is write-protected"]);
    assert_eq!(folder.text("k"), "old");
}

#[test]
fn trouble_with_the_temporary_folder_names_it() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("c", "a 1 0\na -1 0\n").ratchet("campaign run f c --dir d --keep").verified();
    for command in [
        "check - p < f",
        "check f p --verifier $VERIFY",
        "check f p -o /dev/fd/7 7> out",
        "campaign run f c --dir e",
        "campaign audit d",
    ] {
        let run = folder.shell(&format!("TMPDIR=$PWD/nowhere $RATCHET {command}"));
        run.fails(2, &["/nowhere", "TMPDIR"]);
    }
}
