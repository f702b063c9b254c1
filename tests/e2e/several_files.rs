//! A proof in several files, as when a solver goes on where a symmetry breaker has stopped.

use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, json, medium, sha256};
use ratchet_tests::program::{Folder, peer, program};

/// The medium proof in the parts `a`, `b` and `c`, each in another encoding.
fn in_three_parts() -> Folder {
    let folder = medium();
    let lines: Vec<&str> = MEDIUM.1.split_inclusive('\n').collect();
    for (name, part) in ["a", "b.txt", "c.txt"].iter().zip(lines.chunks(lines.len().div_ceil(3))) {
        folder.write(name, part.concat());
    }
    folder.ratchet("convert b.txt -o b --dsr-binary --format drat").says("CONVERTED");
    folder.ratchet("convert c.txt -o c.gz --format drat").says("CONVERTED");
    folder.write("c", folder.read("c.gz"));
    folder
}

#[test]
fn the_parts_give_the_certificate_of_the_whole() {
    let folder = in_three_parts();
    folder.ratchet("trim f p -o whole -j2").says("TRIMMED");
    folder.ratchet("check f a b c -o joined -j2 --json r").verified();
    assert_eq!(folder.read("joined"), folder.read("whole"));
    let report = json(&folder, "r");
    let listed =
        [&report["proof_prefixes"][0], &report["proof_prefixes"][1], &report["inputs"]["proof"]];
    for (input, (name, binary)) in listed.iter().zip([("a", false), ("b", true), ("c", true)]) {
        assert_eq!((&input["path"], &input["binary"]), (&name.into(), &binary.into()));
        assert_eq!(input["sha256"], sha256(&folder.read(name)));
    }
    folder.run(program("ratchet"), "check f a b -", &folder.read("c")).verified();
    folder.ratchet("check f a b c --stretch 20K").verified();
    folder.ratchet("check f a c").fails(1, &[]);
}

#[test]
fn a_checkpoint_is_bound_to_every_part() {
    let folder = in_three_parts();
    folder.ratchet("check f a b c --checkpoint k").verified();
    folder.ratchet("check f a b c --checkpoint k").verified();
    folder.write("a", folder.text("a") + "d 1 2 0\n");
    folder.ratchet("check f a b c --checkpoint k").fails(2, &["proof"]);
}

#[test]
fn a_fault_has_its_place_in_its_own_file() {
    let folder = Folder::with(SMALL, "");
    folder.write("a", "c two steps\n1 2 0\nd 1 2 0\n").write("b", b"a\x02\0a\0");
    folder.ratchet("check f p a p b --rules rup").fails(1, &["b: byte 0: lemma [1 0]"]);
    folder.ratchet("check f a b --rules rup").fails(1, &["the deletion of [1 2 0] (a: line 3)"]);
    folder.write("a", "1 2 0\n").ratchet("check f a p").fails(1, &["p: the proof's last file"]);
    folder.ratchet("check f a b p").verified();
    folder
        .write("a", "\n4 0\n")
        .ratchet("check f a b --forward --rules rup")
        .fails(1, &["a: line 2"]);
    folder.write("a", "1 2 0\n1").ratchet("check f a b").fails(2, &["a: line 2"]);
}

#[test]
fn what_cannot_be_in_parts_is_refused() {
    let folder = Folder::with(SMALL, "1 2 0\n");
    folder.write("hinted", SMALL_CERTIFICATE).write("run", "p idrup\ni 1 2 3 0\n");
    folder.write("q", "p cnf 1 1\na 1 0\n1 0\n");
    for arguments in ["f p hinted", "f hinted p", "f p run", "q p p", "f p p --format lrat"] {
        folder.ratchet(&format!("check {arguments}")).fails(2, &["in several files"]);
    }
    folder.ratchet("check f - -").fails(2, &["standard input"]);
    folder.ratchet("trim f p hinted -o p").fails(2, &["input"]);
}

#[test]
#[cfg_attr(not(all(peer = "satsuma", peer = "cadical")), ignore = "needs satsuma and cadical")]
fn satsuma_and_a_solver_refute_too_many_pigeons() {
    let (satsuma, cadical) = (peer("satsuma"), peer("cadical"));
    let folder = Folder::default();
    folder.ratchet("generate pigeonhole 12 -o f").says("GENERATED");
    for encoding in ["--sr", "--bsr"] {
        let arguments = format!("fix f.cnf {encoding} --proof-file prefix --out-file fixed");
        folder.run(&satsuma, &arguments, b"");
        folder.run(&cadical, "fixed rest", b"");
        folder.ratchet("check f.cnf prefix rest --json r").verified();
        assert!(json(&folder, "r")["core"]["rules"]["sr"].as_u64() > Some(0));
    }
}
