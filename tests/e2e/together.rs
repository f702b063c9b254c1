//! Every output works wherever the steps lie: in memory, on disk, or behind a pipe.

use crate::samples::{MEDIUM, count, json, medium};
use ratchet_tests::program::{Folder, Run, program};

const OUTPUTS: &str = "-o c --core k --lemmas l --trace t --lean n --html h --json r --text";
const WAYS: [&str; 3] = ["p", "p --stretch 20K", "- --follow 9K"];

fn check(folder: &Folder, arguments: &str) -> Run {
    folder.run(program("ratchet"), &format!("check f {arguments}"), &folder.read("p"))
}

/// The outputs must agree with each other, and each must hold by itself.
fn assert_outputs_hold(folder: &Folder) {
    let core = json(folder, "r")["core"].clone();
    folder.verify("f c").verified();
    folder.ratchet("check k l --forward").verified();
    folder.ratchet("check f l --forward --strict-deletions").verified();
    let in_trace = core["clauses"].as_u64().unwrap() + core["lemmas"].as_u64().unwrap();
    assert_eq!(folder.text("t").lines().count() as u64, in_trace);
    assert!(folder.text("n").starts_with("c ratchet-lean 1\n"));
    assert!(folder.text("h").contains("live clauses at most"));
}

#[test]
fn every_output_is_written_in_every_way() {
    let folder = medium();
    for way in WAYS {
        for more in ["", "--optimize"] {
            check(&folder, &format!("{way} {OUTPUTS} {more}")).verified();
            assert_outputs_hold(&folder);
        }
    }
    assert!(count(&folder, "followed_bytes") > folder.read("p").len() as u64 / 2);
}

#[test]
fn pr_steps_are_rewritten_in_every_way() {
    let generated = Folder::default();
    generated.ratchet("generate pigeonhole 7 -o g").says("GENERATED");
    let folder = Folder::with(generated.read("g.cnf"), generated.read("g.pr"));
    for way in ["p", "p --stretch 1K", "p --checkpoint saved", "- --follow 300"] {
        check(&folder, &format!("{way} {OUTPUTS}")).verified();
        assert_outputs_hold(&folder);
        folder.verify("f c --rules rat").verified();
    }
    assert!(count(&folder, "followed_stretches") > 2);
}

/// Every clause holds if 1001 is true, and 1002 would shorten most checks.
fn guarded(lemmas_have_guard: bool) -> Folder {
    let (formula, proof) = &*MEDIUM;
    let guard = |line: &str| format!("{} 1001 0\n", line.strip_suffix('0').unwrap());
    let mut clauses: Vec<String> = formula.lines().skip(1).map(guard).collect();
    clauses.extend(["-1002 1 0\n".into(), "-1002 2 0\n".into()]);
    let proof = if lemmas_have_guard { proof.lines().map(guard).collect() } else { proof.clone() };
    Folder::with(format!("p cnf 1002 {}\n{}", clauses.len(), clauses.concat()), proof)
}

#[test]
fn a_proof_under_assumptions_is_checked_as_it_arrives() {
    let arguments = "- --follow 9K --assume=1002,-1001 -o c --json r";
    for lemmas_have_guard in [true, false] {
        let folder = guarded(lemmas_have_guard);
        assert!(check(&folder, arguments).stdout.ends_with("s VERIFIED CORE\n"));
        assert!(count(&folder, "followed_stretches") > 2);
        if lemmas_have_guard {
            assert_eq!(json(&folder, "r")["failed_assumptions"], serde_json::json!([-1001]));
        }
        assert_eq!(folder.verify("f c --assume 1002,-1001").status, Some(0));
        check(&folder, "- --follow 9K --assume=1002").fails(1, &["standard input: "]);
    }
}

#[test]
fn a_proof_in_several_files_is_repaired() {
    let folder = medium();
    let proof = folder.text("p");
    let lemmas = Vec::from_iter(proof.lines().filter(|line| !line.starts_with('d')));
    let (first, second) = lemmas.split_at(lemmas.len() / 2);
    let kept =
        |lines: &[&str]| String::from_iter(lines.iter().skip(40).map(|it| format!("{it}\n")));
    folder.write("a", kept(first)).write("b", kept(second));
    folder.ratchet("check f a b").fails(1, &["--repair"]);
    for more in ["", "--memory-limit 1G"] {
        folder.ratchet(&format!("check f a b --repair -o c --json r {more}")).verified();
        folder.verify("f c").verified();
        let repairs = json(&folder, "r")["repair"].clone();
        let places = ["repaired", "dropped"].map(|kind| repairs[kind].as_array().unwrap().clone());
        for file in ["a", "b"] {
            assert!(places.concat().iter().any(|place| place["file"] == file), "{repairs}");
        }
    }
}

#[test]
fn an_incremental_run_has_a_core() {
    let run = "i 1 2 0\ni 3 4 0\ni -1 2 0\nq -2 0\ns UNSATISFIABLE\nu -2 0\n";
    let folder = Folder::with(format!("p icnf\n{run}"), run);
    folder.ratchet("check f p --core k").says("VERIFIED ANSWERS");
    assert_eq!(folder.text("k"), "p cnf 4 2\n1 2 0\n-1 2 0\n");
}

#[cfg(unix)]
#[test]
fn the_built_in_verifier_takes_the_model_in_place_of_a_foreign_one() {
    let folder = Folder::with("p cnf 1 1\n1 0\n", "");
    for command in ["solve", "prove"] {
        let run = folder.ratchet(&format!("{command} f --verifier false --model m --json r"));
        assert!(run.says("VERIFIED SAT").stdout.contains("ours takes the model"));
        assert_eq!(json(&folder, "r")["verified_by"], "process");
    }
}
