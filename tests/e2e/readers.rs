//! Proofs as real tools write them, however they arrive, and what Ratchet remarks on them.

use crate::samples::{SMALL, SMALL_CERTIFICATE, SMALL_PROOF, case, count, json};
use ratchet_tests::formula::line;
use ratchet_tests::program::{Folder, Run, program, repository};
use std::collections::BTreeMap;

const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// The solver eliminates 3 from the first two clauses, and then gets the others.
const RESTORED: &str = "p cnf 4 6\n1 3 0\n2 -3 0\n-1 -3 4 0\n-1 -3 -4 0\n-2 -3 0\n-1 3 0\n";
const RESTORED_PROOF: &str = "1 2 0\nd 1 3 0\nd 2 -3 0\n-1 -3 0\n-1 0\n0\n";

fn piped(folder: &Folder, proof: &str, arguments: &str) -> Run {
    folder.run(program("ratchet"), arguments, &folder.read(proof))
}

#[track_caller]
fn assert_mentions(run: &Run, part: &str) {
    assert!(run.stdout.contains(part) || run.stderr.contains(part), "no {part:?} in {run:?}");
}

/// `--follow N` looks at the first N bytes, whatever the timing, and then at N more each time.
fn assert_every_split_agrees(folder: &Folder, proof: &str) {
    let whole = folder.ratchet(&format!("check f {proof} --forward -j1"));
    for split in 1..folder.read(proof).len() {
        let run = piped(folder, proof, &format!("check f --forward -j1 --follow {split}"));
        assert_eq!(run.status, whole.status, "{proof} at {split}: {}", run.stderr);
    }
}

#[test]
fn every_split_of_every_format_gives_the_files_verdict() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("lrat", SMALL_CERTIFICATE).write("spread", SMALL_CERTIFICATE.replace(' ', "\n"));
    folder.write("cr", "1 2 0\rc note\r1 0\r0\r\n");
    folder.write("utf16", SMALL_PROOF.bytes().flat_map(|byte| [byte, 0]).collect::<Vec<u8>>());
    folder.ratchet("trim f p -o lrat.bin --lemmas drat.bin").says("TRIMMED");
    folder.write("frat", "o 1 1 2 3 0\no 2 1 2 -3 0\na 7 1 2 0 l 1 2 0\na 8 1 0\na 9 0\n");
    folder.write("frat.bin", b"o\x01\x02\x04\x06\0a\x07\x02\x04\0l\x02\0a\x08\x02\0a\x09\0");
    let mut proofs = vec!["p", "lrat", "spread", "cr", "utf16", "lrat.bin", "drat.bin"];
    proofs.extend(["frat", "frat.bin"]);
    for packed in ["c.gz", "c.xz", "c.bz2", "c.zst", "c.lz4"] {
        folder.ratchet(&format!("trim f p -o {packed}")).says("TRIMMED");
        proofs.push(packed);
    }
    for proof in proofs {
        folder.ratchet(&format!("check f {proof} --forward")).verified();
        assert_every_split_agrees(&folder, proof);
    }
}

#[test]
fn a_first_step_that_fits_two_formats_is_not_judged_early() {
    let proofs: [&[u8]; 3] = [
        b"a\x0a\x02\0\x02\x04\0a\x0c\0\x0a\x06\x08\0",
        b"5 1 0\n1 2 0\n6 0\n5 3 4 0\n",
        b"d\x30\x0a\0a\x02\0a\0",
    ];
    for proof in proofs {
        let folder = Folder::with(SQUARE, proof);
        folder.ratchet("check f p --forward").verified();
        assert_every_split_agrees(&folder, "p");
    }
}

#[test]
fn forward_finds_an_unneeded_bad_lemma_at_every_split() {
    let formula = SMALL.replace("4 6", "6 8") + "5 6 0\n5 -6 0\n";
    let proofs: [&[u8]; 2] =
        [b"1 2 0\n-5 4 0\nd -5 4 0\n1 0\n0\n", b"a\x0b\x08\0d\x0b\x08\0a\x02\x04\0a\x02\0"];
    for proof in proofs {
        let folder = Folder::with(&formula, proof);
        folder.ratchet("check f p --rules rup").verified();
        for split in 1..=proof.len() {
            piped(&folder, "p", &format!("check f --forward --rules rup --follow {split}"))
                .fails(1, &["lemma [-5 4 0]"]);
        }
    }
}

#[test]
fn hinted_conformance_cases_keep_their_verdicts_in_a_pipe() {
    let table = std::fs::read_to_string(repository().join("tests/cases/expected.tsv")).unwrap();
    let proofs = table.lines().filter_map(|row| row.split('\t').nth(1));
    for proof in proofs.filter(|proof| proof.ends_with(".lrat")) {
        let folder = case(proof);
        let whole = folder.ratchet("check f p --forward -j1");
        let run = piped(&folder, "p", "check f --forward -j1 --follow 1");
        assert_eq!(run.status, whole.status, "{proof}: {}", run.stderr);
    }
}

#[test]
fn a_proof_that_restores_eliminated_clauses_is_accepted() {
    let folder = Folder::with(RESTORED, RESTORED_PROOF);
    for options in ["", "--forward", "--memory-limit 1G", "--stretch 1", "--checkpoint saved"] {
        let run = folder.ratchet(&format!("check f p --rules rup {options}"));
        assert_mentions(run.verified(), "restore eliminated clauses");
    }
    for options in ["--follow 1", "--follow 9 -o c", "--follow 1 --forward", "--follow 30"] {
        let run = piped(&folder, "p", &format!("check f --rules rup {options}"));
        assert_mentions(run.verified(), "restore eliminated clauses");
    }
    folder.verify("f c").verified();
    let strict = folder.ratchet("check f p --rules rup --strict-deletions");
    strict.fails(1, &["but for the deletion", "restore", "--strict-deletions"]);
}

#[test]
fn ignoring_deletions_excuses_no_bad_lemma() {
    let formula = RESTORED.replace("-1 -3 -4 0", "1 -3 -4 0").replace("-2 -3 0", "1 -2 -3 0");
    let folder = Folder::with(formula, RESTORED_PROOF);
    folder.ratchet("check f p").fails(1, &["p: line "]);
    piped(&folder, "p", "check f --follow 1").fails(1, &["line "]);
}

#[test]
fn inputs_and_lemmas_may_be_numbered_in_one_sequence() {
    let formula = "p cnf 3 5\n3 0\n-3 1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
    let folder =
        Folder::with(formula, "3 1 2 0 1 2 0\n3 d 2 0\n7 1 0 3 4 0\n7 d 4 0\n8 0 7 5 6 0\n");
    folder.write("late", "3 1 2 0 1 2 0\n7 -1 0 5 6 0\n7 d 5 6 0\n8 0 7 3 4 0\n");
    folder.write(
        "g",
        "p cnf 4 7\n4 0\n-4 1 2 0\n1 -2 0\n-1 2 3 0\n-1 2 -3 0\n-1 -2 3 0\n-1 -2 -3 0\n",
    );
    folder.write("q", "3 1 2 0 1 2 0\n9 1 0 3 4 0\n9 d 4 0\n10 2 0 9 5 6 0\n11 0 9 10 7 8 0\n");
    folder.ratchet("check f p").verified();
    folder.ratchet("check f late").verified();
    let run = folder.ratchet("check g q --rules rup --json r");
    assert_mentions(run.verified(), "numbered in one sequence");
    assert_eq!(count(&folder, "wrong_hints"), 0);
    folder.ratchet("check g q --rules rup --stretch 1").verified();
    piped(&folder, "q", "check g --rules rup --follow 1").verified();
}

/// Returns how many of the groups are for clauses that the witness also satisfies.
fn assert_shortened_clauses_have_groups(formula: &str, certificate: &str) -> usize {
    let numbers = |text: &str| Vec::from_iter(text.split(' ').flat_map(str::parse::<i64>));
    let clauses = formula.lines().filter(|text| !text.starts_with(['c', 'p']));
    let mut live: BTreeMap<i64, Vec<i64>> = (1..).zip(clauses.map(numbers)).collect();
    let mut satisfied = 0;
    for text in certificate.lines() {
        let step = numbers(text);
        if text.contains('d') {
            live.retain(|id, _| !step[1..].contains(id));
            continue;
        }
        let (literals, hints) = step.split_at(step.iter().position(|it| *it == 0).unwrap());
        let second_pivot = (2..literals.len()).find(|at| literals[*at] == literals[1]);
        let (clause, witness) = literals.split_at(second_pivot.unwrap_or(literals.len()));
        for (id, other) in &live {
            if witness.iter().any(|lit| other.contains(&-lit)) {
                assert!(hints.contains(&-id), "step {} has no group for {id}", step[0]);
                satisfied += usize::from(witness.iter().any(|lit| other.contains(lit)));
            }
        }
        live.insert(step[0], clause[1..].to_vec());
    }
    satisfied
}

#[test]
fn every_clause_that_a_witness_shortens_has_a_group() {
    let folder = Folder::default();
    assert_eq!(folder.ratchet("generate pigeonhole 6 -o h").status, Some(0));
    for options in ["h.pr", "h.pr --stretch 2K", "--follow 300"] {
        piped(&folder, "h.pr", &format!("check h.cnf {options} --text -o c")).verified();
        assert!(
            assert_shortened_clauses_have_groups(&folder.text("h.cnf"), &folder.text("c")) > 10
        );
    }
}

#[test]
fn no_witness_is_tried_for_each_root_false_literal() {
    let candidates = |length: i32| {
        let units: String = (3..3 + length).map(|var| line(&[var])).collect();
        let lemma = Vec::from_iter([1].into_iter().chain((3..3 + length).map(|var| -var)));
        let folder = Folder::with(format!("-1 2 0\n{units}"), line(&lemma));
        folder.ratchet("check f p --ignore-header --forward --format drat --json r").fails(1, &[]);
        json(&folder, "r")["work"]["candidates"].as_u64().unwrap()
    };
    assert_eq!(candidates(1000), candidates(10));
}

#[test]
fn variables_that_come_and_go_keep_their_names() {
    let define = |var: i32| format!("{} 1 2 0\nd {0} 1 2 0\n", 10_000 + var);
    let [early, late] = [0..30_000, 30_001..60_000].map(|vars| String::from_iter(vars.map(define)));
    let proof = format!("{early}99999 1 2 0\n-99999 1 2 0\nd 1 2 3 0\n{late}1 2 0\n1 0\n0\n");
    let folder = Folder::with(SMALL, proof);
    folder.ratchet("check f p --stretch 500K -o c --text --json r").verified();
    assert!(count(&folder, "stretches") > 5 && folder.text("c").contains("99999"));
    piped(&folder, "p", "check f --follow 200K").verified();
}

#[cfg(target_os = "linux")]
#[test]
fn a_decoders_dictionary_counts_against_the_memory_limit() {
    // A zstd frame with a window of 128 MB: the proof, and then blocks that repeat a byte.
    let header = |size: u32, kind: u32| (size << 3 | kind).to_le_bytes()[..3].to_vec();
    let (raw, repeated, last) = (0, 2, 1);
    let mut frame = [&[0x28, 0xB5, 0x2F, 0xFD, 0, 17 << 3][..], &header(2, raw), b"c "].concat();
    for block in 0..1000 {
        frame.extend(header(1 << 17, repeated).into_iter().chain([b'e' + (block % 2) as u8]));
    }
    frame.extend([&header(7, raw | last)[..], b"\n1 0\n0\n"].concat());
    let folder = Folder::with(SQUARE, frame);
    folder.ratchet("check f p").verified();
    folder.ratchet("check f p --memory-limit 40M").fails(3, &["dictionary"]);
}

#[test]
fn other_formats_are_read_or_named() {
    let folder = Folder::with("c parity\np xnf 3 3\nx 1 2 0\nx 2 3 0\nx 1 3 0\n", "");
    folder.ratchet("prove f -o c").verified();
    folder.ratchet("verify f c").verified();
    Folder::with("p gcnf 1 1 1\n{0} 1 0\n", "0\n").ratchet("check f p").fails(2, &["GCNF"]);
    let record = b"\x08\x0a\x06\x08\x05\x12\x02\x01\x07";
    Folder::with(SMALL, record.repeat(4)).ratchet("check f p").fails(2, &["OR-Tools"]);
}

#[test]
fn the_first_deletion_of_an_absent_clause_is_located() {
    let folder = Folder::with(SMALL, "1 2 0\nc note\nd 2 3 0\nd 2 4 0\n1 0\n0\n");
    for options in ["p", "p --stretch 1", "--follow 1"] {
        let run = piped(&folder, "p", &format!("check f {options}"));
        assert_mentions(run.verified(), "line 3: the first deletion of an absent clause");
    }
}

#[test]
fn forward_says_where_the_verifier_would_refuse_the_hints() {
    let folder = Folder::with(SMALL, SMALL_CERTIFICATE.replace("7 3 4 0", "7 3 0"));
    for options in ["p", "--follow 1"] {
        let run = piped(&folder, "p", &format!("check f --forward {options}"));
        assert_mentions(run.verified(), "'ratchet verify' would refuse");
        assert_mentions(&run, "line 3");
    }
    let right = folder.write("p", SMALL_CERTIFICATE).ratchet("check f p --forward");
    assert_eq!(right.verified().stderr, "");
}

#[test]
fn files_after_the_refutation_are_named() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("start", "1 2 0\n").write("end", "1 0\n0\n");
    assert_mentions(folder.ratchet("check f p end").verified(), "end was not needed");
    assert_eq!(folder.ratchet("check f start end").verified().stderr, "");
    let batch = folder.ratchet("check f p f p");
    assert!(!batch.fails(2, &["one formula at a time"]).stderr.contains("wrong order"));
}
