//! Other programs read what we write, and we what they write. Each is ignored where it is absent.

use crate::samples::{case, medium};
use ratchet_tests::program::{Folder, peer};

fn accepted_by(name: &str, options: &str, folders: impl IntoIterator<Item = Folder>) {
    let checker = peer(name);
    for folder in folders {
        folder.ratchet(&format!("trim f p -o c {options}")).says("TRIMMED");
        let run = folder.run(&checker, "f c", b"");
        assert!(run.stdout.contains("s VERIFIED"), "{name}: {run:?}");
    }
}

#[test]
#[cfg_attr(not(peer = "cake_lpr"), ignore = "needs cake_lpr")]
fn cake_lpr_accepts_our_certificates() {
    let names = [
        "p_rat_pivot_not_first.drat",
        "p_pr.drat",
        "h_pr_pigeons.lrat",
        "p_cnf_duplicate_literals.drat",
        "p_tautologies.drat",
    ];
    for options in ["", "--text"] {
        accepted_by("cake_lpr", options, names.map(case).into_iter().chain([medium()]));
    }
}

#[test]
#[cfg_attr(not(peer = "cake_lpr"), ignore = "needs cake_lpr")]
fn cake_lpr_accepts_pr_steps_that_became_rat_steps() {
    let folder = Folder::default();
    for arguments in ["pigeonhole 9", "pigeonhole 7 --spr", "two-pigeons 4"] {
        folder.ratchet(&format!("generate {arguments} -o g")).says("GENERATED");
        let pair = Folder::with(folder.read("g.cnf"), folder.read("g.pr"));
        accepted_by("cake_lpr", "--text --rules-out rat", [pair]);
    }
}

#[test]
#[cfg_attr(not(peer = "lrat_isa"), ignore = "needs lrat_isa")]
fn lrat_isa_accepts_our_certificates() {
    accepted_by("lrat_isa", "", [medium()]);
}

#[test]
#[cfg_attr(not(peer = "lrat-trim"), ignore = "needs lrat-trim")]
fn lrat_trim_accepts_our_certificates() {
    accepted_by("lrat-trim", "--text", [medium()]);
}

#[test]
#[cfg_attr(not(peer = "lsr-check"), ignore = "needs lsr-check")]
fn lsr_check_accepts_our_certificates() {
    for options in ["--text", "--dsr-binary"] {
        accepted_by("lsr-check", options, [medium(), case("h_sr.lrat")]);
    }
}

#[test]
#[cfg_attr(not(peer = "drat-trim"), ignore = "needs drat-trim")]
fn drat_trim_accepts_our_core_and_lemmas() {
    let checker = peer("drat-trim");
    let folder = medium();
    folder.ratchet("trim f p --core k --lemmas l").says("TRIMMED");
    assert!(folder.run(checker, "k l", b"").stdout.contains("s VERIFIED"));
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_pipes_into_us() {
    let folder = medium();
    folder.shell("cadical f - | $RATCHET check f").verified();
    folder.shell("cadical --no-binary f - | $RATCHET check f").verified();
    folder
        .write("f", "p cnf 2 2\n1 2 0\n-1 0\n")
        .shell("cadical f | $RATCHET check f --model -")
        .says("VERIFIED SAT");
}
