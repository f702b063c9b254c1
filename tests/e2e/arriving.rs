//! Proofs that are checked as they come through a pipe. The hidden `--follow` cuts small ones into
//! stretches, however fast they come.

use crate::refutations::{Refutation, StrayDeletion};
use crate::samples::{MEDIUM, case, count, json, medium, sha256};
use ratchet_tests::formula::Formula;
use ratchet_tests::generators::Damage;
use ratchet_tests::program::{Folder, Run, program, repository};
use ratchet_tests::property::{Below, for_all, judged};

fn piped(folder: &Folder, proof: &str, arguments: &str) -> Run {
    folder.run(program("ratchet"), arguments, &folder.read(proof))
}

#[test]
fn every_format_is_checked_in_stretches() {
    let folder = medium();
    folder.ratchet("trim f p -o lrat --lemmas drat").says("TRIMMED");
    folder.ratchet("trim f p -o text.lrat --text").says("TRIMMED");
    for proof in ["p", "drat", "lrat", "text.lrat"] {
        piped(&folder, proof, "check f --follow 9K -j3 --json r").verified();
        assert!(count(&folder, "followed_stretches") > 5, "{proof}");
        let bytes = count(&folder, "followed_bytes") + count(&folder, "backlog_bytes");
        assert_eq!(bytes, folder.read(proof).len() as u64);
        assert_eq!(json(&folder, "r")["inputs"]["proof"]["sha256"], sha256(&folder.read(proof)));
    }
}

#[test]
fn wrong_hints_are_counted_in_every_stretch() {
    let folder = medium();
    folder.ratchet("trim f p -o lrat --text").says("TRIMMED");
    let without_last_hint = |line: &str| match line.rsplitn(3, ' ').nth(2) {
        Some(start) if !line.contains('d') && !start.ends_with(" 0") => format!("{start} 0\n"),
        _ => format!("{line}\n"),
    };
    folder.write("wrong", folder.text("lrat").lines().map(without_last_hint).collect::<String>());
    folder.ratchet("check f wrong --json r").verified();
    let in_the_file = count(&folder, "wrong_hints");
    piped(&folder, "wrong", "check f --follow 20K --json r").verified();
    assert!(count(&folder, "followed_stretches") > 2);
    assert_eq!(count(&folder, "wrong_hints"), in_the_file);
}

#[test]
fn a_certificate_is_trimmed_as_usual() {
    let folder = medium();
    piped(&folder, "p", "check f --follow 20K -o c --text --json r").verified();
    assert!(count(&folder, "followed_stretches") > 5);
    folder.verify("f c").verified();

    // Ids are dense, and every lemma but the last is cited and then deleted.
    let (certificate, inputs) = (folder.text("c"), count(&folder, "clauses"));
    let (deletions, additions): (Vec<&str>, _) =
        certificate.lines().partition(|line| line.contains('d'));
    assert_eq!(json(&folder, "r")["core"]["lemmas"], additions.len());
    let mut cited = std::collections::HashSet::new();
    for (id, line) in (inputs + 1..).zip(&additions) {
        assert!(line.starts_with(&format!("{id} ")));
        cited.extend(line.split(' ').skip_while(|word| *word != "0").flat_map(str::parse::<u64>));
    }
    assert!((inputs + 1..inputs + additions.len() as u64).all(|id| cited.contains(&id)));
    let deleted: usize = deletions.iter().map(|line| line.split(' ').count() - 3).sum();
    let kept = additions.last().unwrap().split(' ').count() - 2;
    assert_eq!((deleted + kept) as u64, inputs + additions.len() as u64);
}

#[test]
fn the_conformance_cases_keep_their_verdicts() {
    let table = std::fs::read_to_string(repository().join("tests/cases/expected.tsv")).unwrap();
    let rows = table.lines().map(|row| row.split('\t').collect::<Vec<&str>>());
    for row in rows.filter(|row| row[1].ends_with(".drat")) {
        let folder = case(row[1]);
        let whole = folder.ratchet("check f p");
        for options in ["--follow 1", "--follow 7 -o c"] {
            let run = piped(&folder, "p", &format!("check f {options}"));
            assert_eq!(run.status, whole.status, "{} with {options}: {}", row[1], run.stderr);
        }
    }
}

#[test]
fn a_proof_that_holds_as_a_file_holds_from_a_pipe() {
    type Case = (Refutation, StrayDeletion, Below<29>);
    let outcomes = for_all(120, |(case, deletion, Below(more_bytes)): Case| {
        let (folder, bytes) = (case.folder(deletion), 1 + more_bytes);
        for mode in ["--forward", "--forward --strict-deletions -o c"] {
            let whole = folder.ratchet(&format!("check f p --format drat {mode}"));
            let run =
                piped(&folder, "p", &format!("check f --format drat {mode} --follow {bytes}"));
            assert!(judged(run.accepts()) || !whole.accepts(), "{mode}: {}", run.stderr);
        }
    });
    outcomes.accepted(150).refused(4);
}

#[test]
fn whatever_is_trimmed_from_a_pipe_is_verified() {
    let outcomes = for_all(120, |(case, damage, Below(more)): (Refutation, Damage, Below<29>)| {
        let proof = damage.apply(&case.proof(), case.formula().variables + 1);
        let folder = Folder::with(case.formula().dimacs(), proof);
        folder.write("g", case.twins.satisfiable().dimacs());
        let options = format!("--format drat --follow {} -o c", 1 + more);
        if judged(piped(&folder, "p", &format!("trim f {options}")).status == Some(0)) {
            folder.verify("f c").verified();
        }
        assert_ne!(piped(&folder, "p", &format!("trim g {options}")).status, Some(0));
    });
    outcomes.accepted(70).refused(4);
}

#[test]
fn a_later_step_may_need_the_deletion_of_a_unit() {
    // The unit 5 goes, so that -5 is RAT. Only the lemma that 5 had satisfied then leads on.
    let formula = "p cnf 2 4
1 2 0
1 -2 0
-1 2 0
-1 -2 0
";
    let proof = "5 0
1 5 0
d 5 0
-5 0
d 1 2 0
d 1 -2 0
0
";
    let folder = Folder::with(formula, proof);
    for options in ["", "-o c"] {
        let arguments = format!("check f --format drat --follow 1 --json r {options}");
        piped(&folder, "p", &arguments).verified();
        assert_eq!(count(&folder, "followed_stretches"), 3);
    }
}

#[test]
fn a_bad_lemma_fails_the_run_only_if_it_is_needed() {
    let folder = medium();
    let middle = MEDIUM.1[..MEDIUM.1.len() / 2].rfind('\n').unwrap() + 1;
    let (before, after) = MEDIUM.1.split_at(middle);
    let line = format!("line {}: ", before.lines().count() + 3);
    folder.write("idle", format!("{before}100 101 0\n{after}"));
    piped(&folder, "idle", "check f --follow 9K --rules rup --json r").verified();
    assert!(count(&folder, "followed_stretches") > 2);
    assert!(count(&folder, "backlog_bytes") >= after.len() as u64);

    folder.write("needed", format!("{before}c\nc\n1 0\n-1 0\n0\n"));
    let whole = folder.ratchet("check f needed --forward");
    whole.fails(1, &[&line]);
    piped(&folder, "needed", "check f --follow 9K --forward").fails(1, &[&line, "lemma [1 0]"]);
    piped(&folder, "needed", "check f --follow 9K -o c --explain e").fails(1, &["lemma ["]);
    assert!(folder.text("e").starts_with("ratchet-explanation 1") && !folder.path("c").exists());
}

#[test]
fn a_fault_has_its_place_in_the_whole_proof() {
    let folder = medium();
    let cut = MEDIUM.1[..MEDIUM.1.len() * 2 / 3].rfind('\n').unwrap() + 1;
    folder.write("bad", [&MEDIUM.1[..cut], "1 x 0\n", &MEDIUM.1[cut..]].concat());
    let line = MEDIUM.1[..cut].lines().count() + 1;
    piped(&folder, "bad", "check f --follow 9K").fails(2, &[&format!("input: line {line}: ")]);

    folder.write("short", &MEDIUM.1[..cut]);
    piped(&folder, "short", "check f --follow 9K").fails(1, &["was it cut short?"]);
}

#[cfg(unix)]
fn is_followed(command: &str) {
    let folder = Folder::with(Formula::pigeonhole(8).dimacs(), "");
    folder.shell(&format!("{command} | $RATCHET check f --follow 30K --json r")).verified();
    assert!(count(&folder, "followed_stretches") > 2, "{command}");
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "kissat"), ignore = "needs kissat")]
fn kissat_is_followed_through_its_messages() {
    is_followed("kissat f -");
    is_followed("kissat -f f /dev/stdout");
}

#[cfg(unix)]
#[test]
#[cfg_attr(not(peer = "cadical"), ignore = "needs cadical")]
fn cadical_is_followed_through_its_messages() {
    is_followed("cadical -f f /dev/stdout");
}

#[test]
fn a_piped_proof_that_is_checked_whole_has_no_followed_bytes() {
    let folder = Folder::with("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", "1 0\n0\n");
    for options in ["", "--repair"] {
        piped(&folder, "p", &format!("check f --json r {options}")).verified();
        assert_eq!(json(&folder, "r")["counts"]["followed_bytes"], 0);
    }
}
