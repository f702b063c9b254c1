//! Other programs read what we write, and we what they write. Each is skipped where it is absent.

use crate::samples::{case, medium};
use ratchet_tests::program::{Folder, peer};

fn accepted_by(name: &str, options: &str, folders: impl IntoIterator<Item = Folder>) {
    let Some(checker) = peer(name) else { return };
    for folder in folders {
        folder.ratchet(&format!("trim f p -o c {options}")).says("TRIMMED");
        let run = folder.run(&checker, "f c", b"");
        assert!(run.stdout.contains("s VERIFIED"), "{name}: {run:?}");
    }
}

#[test]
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
fn the_other_checkers_accept_our_certificates() {
    accepted_by("lrat_isa", "", [medium()]);
    accepted_by("lrat-trim", "--text", [medium()]);
    for options in ["--text", "--dsr-binary"] {
        accepted_by("lsr-check", options, [medium(), case("h_sr.lrat")]);
    }
}

#[test]
fn drat_trim_accepts_our_core_and_lemmas() {
    let Some(checker) = peer("drat-trim") else { return };
    let folder = medium();
    folder.ratchet("trim f p --core k --lemmas l").says("TRIMMED");
    assert!(folder.run(checker, "k l", b"").stdout.contains("s VERIFIED"));
}

#[cfg(unix)]
#[test]
fn cadical_pipes_into_us() {
    if peer("cadical").is_some() {
        let folder = medium();
        folder.shell("cadical f - | $RATCHET check f").verified();
        folder.shell("cadical --no-binary f - | $RATCHET check f").verified();
        folder
            .write("f", "p cnf 2 2\n1 2 0\n-1 0\n")
            .shell("cadical f | $RATCHET check f --model -")
            .says("VERIFIED SAT");
    }
}
