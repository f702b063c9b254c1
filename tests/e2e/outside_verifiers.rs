//! `--verifier`: other builds of our verifier, and foreign checkers.

use crate::samples::{SMALL, SMALL_CERTIFICATE, SMALL_PROOF, case, json, medium};
use ratchet_tests::program::Folder;

/// Takes an option of its own and two files, notes them, and accepts whatever they hold.
const FOREIGN: &str = r#"
[ $# = 3 ] && [ "$1" = "--heap=two words" ] || exit 1
cp "$2" seen-formula; cp "$3" seen-certificate
echo s VERIFIED UNSAT
"#;
const WITH_FOREIGN: &str = "--verifier \"sh foreign '--heap=two words'\"";

fn with_foreign(folder: Folder) -> Folder {
    folder.write("foreign", FOREIGN);
    folder
}

#[test]
fn a_command_has_arguments_and_may_place_the_files() {
    let folder = with_foreign(Folder::with(SMALL, SMALL_PROOF));
    folder.shell(&format!("$RATCHET check f p {WITH_FOREIGN} --json r")).verified();
    assert_eq!(json(&folder, "r")["versions"]["verifier"], "sh foreign '--heap=two words'");
    let swapped = r#"--verifier "sh -c '\"\$VERIFY\" \"\$1\" \"\$0\"' {proof} {cnf}""#;
    folder.shell(&format!("$RATCHET check f p {swapped}")).verified();
    folder.ratchet("check f p --verifier=x{cnf}").fails(2, &["lacks {proof}"]);
    // The name of a file is not split.
    folder
        .shell("ln -s $VERIFY \"it's mine\"; $RATCHET check f p --verifier \"./it's mine\"")
        .verified();
}

#[test]
fn text_reaches_an_outside_verifier() {
    let folder = with_foreign(Folder::with(SMALL, SMALL_PROOF));
    for (option, start) in [("--text", b"7"), ("", b"a")] {
        folder.shell(&format!("$RATCHET check f p {option} {WITH_FOREIGN}")).verified();
        assert!(folder.read("seen-certificate").starts_with(start));
    }
}

#[test]
fn a_foreign_checker_gets_no_rules_and_yet_they_hold() {
    let folder = with_foreign(case("h_rat_binary.lrat"));
    folder.shell(&format!("$RATCHET verify f p --rules rat {WITH_FOREIGN}")).verified();
    folder.shell(&format!("$RATCHET verify f p --rup-only {WITH_FOREIGN}")).fails(1, &["p: "]);
}

#[test]
fn a_foreign_checker_gets_a_true_header() {
    let folder = with_foreign(Folder::with(SMALL.replace("4 6", "2 9"), SMALL_PROOF));
    folder.shell(&format!("$RATCHET check f p --ignore-header {WITH_FOREIGN}")).verified();
    assert_eq!(folder.text("seen-formula"), SMALL);
}

#[test]
fn other_claims_need_our_own_verifier_under_whatever_name() {
    let folder = with_foreign(Folder::with(SMALL, SMALL_PROOF));
    folder.write("ours", "exec \"$VERIFY\" \"$@\"\n").write("c", SMALL_CERTIFICATE);
    folder.write("sat", "p cnf 1 1\n1 0\n").write("m", "v 1 0\n").write("s", "( 3 -3 )\n");
    folder
        .write("q", "p cnf 1 1\na 1 0\n1 0\n")
        .write("u", "u 1 0\n")
        .write("k", "a 1 0\na -1 0\n");
    folder.ratchet("campaign run f k --dir d --keep").verified();
    for command in ["verify f c --symmetries s", "campaign audit d"] {
        folder.shell(&format!("$RATCHET {command} --verifier 'sh ours'")).verified();
    }
    for (command, subject, verdict) in [
        ("check sat --model m", "a model", "VERIFIED SAT"),
        ("check f p --derives sat", "a derivation", "VERIFIED DERIVATION"),
        ("check q u", "a quantified formula", "VERIFIED FALSE"),
    ] {
        let run = folder.shell(&format!("$RATCHET {command} {WITH_FOREIGN}"));
        run.fails(2, &[subject, "needs Ratchet's own verifier"]);
        folder.shell(&format!("$RATCHET {command} --verifier 'sh ours'")).says(verdict);
    }
}

#[test]
fn what_a_refusing_checker_printed_is_shown() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let run = folder.shell("$RATCHET check f p --verifier \"sh -c 'echo c line 3 fails'\"");
    run.fails(1, &["exit status 0", "'s VERIFIED UNSAT'", "c line 3 fails"]);
}

#[test]
#[cfg_attr(not(peer = "cake_lpr"), ignore = "needs cake_lpr")]
fn cake_lpr_works_as_the_docs_say() {
    for arguments in
        ["--rules rat --verifier 'env CML_HEAP_SIZE=500 cake_lpr'", "--text --verifier cake_lpr"]
    {
        medium().shell(&format!("$RATCHET check f p {arguments}")).verified();
    }
}

#[test]
#[cfg_attr(not(peer = "lrat_isa"), ignore = "needs lrat_isa")]
fn lrat_isa_works_as_the_docs_say() {
    medium().shell("$RATCHET check f p --rup-only --verifier lrat_isa").verified();
}
