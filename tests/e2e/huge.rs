//! `--memory-limit` and `--checkpoint`. The hidden `--stretch` makes small proofs take that path.

use crate::refutations::{Refutation, StrayDeletion};
use crate::samples::{MEDIUM, SMALL, SMALL_PROOF, count, json, medium};
use ratchet_tests::program::{Folder, repository};
use ratchet_tests::property::{Below, for_all, judged};

const INDEX: &str = "d/checkpoint.index";
const DATA: &str = "d/checkpoint.data";

#[test]
fn stretches_change_no_verdict() {
    type Case = (Refutation, StrayDeletion, Below<299>);
    let outcomes = for_all(120, |(case, deletion, Below(more_bytes)): Case| {
        let (folder, stretch) = (case.folder(deletion), 1 + more_bytes);
        // Which lemmas are needed depends on the hints found, but these verdicts do not.
        for mode in ["--forward", "--forward --strict-deletions"] {
            let whole = folder.ratchet(&format!("check f p --format drat {mode}"));
            let cut =
                folder.ratchet(&format!("check f p --format drat {mode} --stretch {stretch}"));
            assert_eq!(judged(cut.accepts()), whole.accepts());
            assert_eq!(cut.stderr.lines().next(), whole.stderr.lines().next());
        }
        if folder.ratchet(&format!("trim f p -o c --format drat --stretch {stretch}")).status
            == Some(0)
        {
            folder.verify("f c").verified();
        }
    });
    outcomes.accepted(150).refused(4);
}

#[test]
fn every_output_is_written_from_stretches() {
    let folder = medium();
    let outputs = "-o c --text --core k --lemmas l --trace t --json r";
    folder.ratchet(&format!("check f p -j2 --stretch 20K {outputs}")).verified();
    assert!(count(&folder, "stretches") > 10);
    folder.verify("f c").verified();
    folder.ratchet("check f l --forward --strict-deletions").verified();
    folder.ratchet("check k p").verified();
    let core = &json(&folder, "r")["core"];
    let (clauses, steps) = (core["clauses"].as_u64().unwrap(), core["lemmas"].as_u64().unwrap());
    assert_eq!(folder.text("t").lines().count() as u64, clauses + steps);

    // Ids are dense, and all but the last step's hints are deleted.
    let (certificate, inputs) = (folder.text("c"), count(&folder, "clauses"));
    let (deletions, additions): (Vec<&str>, _) =
        certificate.lines().partition(|line| line.contains('d'));
    for (id, line) in (inputs + 1..).zip(&additions) {
        assert!(line.starts_with(&format!("{id} ")));
    }
    let deleted: usize = deletions.iter().map(|line| line.split(' ').count() - 3).sum();
    let kept = additions.last().unwrap().split(' ').count() - 2;
    assert_eq!((deleted + kept) as u64, inputs + steps);

    folder.ratchet("check f c --stretch 20K --json r").verified();
    assert!(count(&folder, "stretches") > 10 && count(&folder, "wrong_hints") == 0);
}

#[test]
fn a_derivation_is_checked_in_stretches() {
    let folder = Folder::with(SMALL, "1 2 0\nd 1 2 3 0\n1 -2 0\nd 1 2 -3 0\n");
    folder.write("t", "p cnf 4 2\n1 2 0\n1 -2 0\n");
    folder.ratchet("check f p --derives t --stretch 1").says("VERIFIED DERIVATION");
}

#[test]
fn a_limit_is_read_and_kept() {
    let folder = medium();
    folder.ratchet("check f p --memory-limit 1.5G").verified();
    assert_eq!(folder.files(), ["f", "p"]);
    folder.ratchet("check f p --memory-limit much").fails(2, &["such as 500M"]);
    folder.ratchet("check f p --memory-limit 1G --optimize").verified();
    if cfg!(target_os = "linux") {
        folder.ratchet("check f p -o c --memory-limit 100K").fails(3, &["memory limit of 102400"]);
        assert_eq!(folder.files(), ["f", "p"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_tight_limit_gives_the_verifier_few_threads() {
    use ratchet_tests::program::program;

    let folder = medium();
    let threads_of = |child: &str| {
        let words = std::fs::read_to_string(format!("/proc/{child}/cmdline")).ok()?;
        words.split('\0').skip_while(|word| *word != "--threads").nth(1).map(String::from)
    };
    // A run may end before its verifier has been seen.
    let seen = (0..100).find_map(|_| {
        let arguments = "check f p -j16 --memory-limit 64M";
        let mut run = folder.command(program("ratchet"), arguments).spawn().unwrap();
        let (parent, mut threads) = (format!("PPid:\t{}\n", run.id()), None);
        let is_child = |id: &String| {
            std::fs::read_to_string(format!("/proc/{id}/status"))
                .is_ok_and(|it| it.contains(&parent))
        };
        while threads.is_none() && run.try_wait().unwrap().is_none() {
            let ids = std::fs::read_dir("/proc").unwrap().flatten();
            let ids = ids.filter_map(|entry| entry.file_name().into_string().ok());
            threads = ids.filter(is_child).find_map(|child| threads_of(&child));
        }
        run.wait().unwrap();
        threads
    });
    assert_eq!(seen.as_deref(), Some("2"));
}

/// A limit on the size of files stops each run a little later than the one before.
#[cfg(unix)]
#[test]
fn a_stopped_run_goes_on_where_it_was() {
    let folder = medium();
    let command = "check f p -j1 --stretch 100K --checkpoint d --json r";
    folder.ratchet(command).verified();
    let sectors = folder.read(DATA).len() / 512;
    std::fs::remove_dir_all(folder.path("d")).unwrap();
    let mut resumed = Vec::new();
    for tenths in 1..10 {
        let limit = sectors * tenths / 10;
        let run = folder.shell(&format!("ulimit -f {limit}; exec \"$RATCHET\" {command}"));
        run.fails(3, &[DATA]);
        resumed.push(count(&folder, "resumed_steps"));
    }
    assert!(resumed.is_sorted() && resumed[0] == 0 && resumed[5] < resumed[8], "{resumed:?}");
    let run = folder.ratchet(command);
    assert!(run.verified().stdout.contains("c checkpoint: resumed with "));
    let checked = json(&folder, "r")["work"]["watch_lemmas"].as_u64().unwrap();
    assert!(checked < count(&folder, "lemmas") / 2);
}

/// Stops a check of `f` and `p` at many points of its checkpoint, each time from the start, and
/// lets it finish from there.
#[cfg(unix)]
pub fn stop_and_resume(folder: &Folder, verdict: &str) {
    let command = "check f p -j1 --grain 1 --stretch 4K --checkpoint d";
    folder.ratchet(command).says(verdict);
    assert!(folder.read(INDEX).starts_with(b"ratchet checkpoint 2\n"));
    let (sectors, mut resumed) = (folder.read(DATA).len() / 512, Vec::new());
    for spared in 1..=12 {
        std::fs::remove_dir_all(folder.path("d")).unwrap();
        let limit = sectors - sectors * spared / 60;
        folder.shell(&format!("ulimit -f {limit}; exec \"$RATCHET\" {command}")).fails(3, &[]);
        folder.ratchet(&format!("{command} -o c --json r")).says(verdict);
        folder.verify("f c").says(verdict);
        resumed.push(count(folder, "resumed_steps"));
    }
    assert!(resumed[0] > resumed[11], "{resumed:?}");
}

#[test]
fn a_failure_is_the_same_after_a_checkpoint() {
    let folder = Folder::with(&MEDIUM.0, format!("-1 0\nd -1 0\n1 0\n{}", MEDIUM.1));
    let command = "check f p --forward --stretch 50K --checkpoint d";
    let first = folder.ratchet(command);
    assert_eq!(first.fails(1, &["p: line 1: lemma [-1 0]"]).stderr, folder.ratchet(command).stderr);
}

#[test]
fn a_stale_checkpoint_is_refused_and_left_alone() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.ratchet("check f p --checkpoint d").verified();
    let before = (folder.read(INDEX), folder.read(DATA));
    folder.write("g", SMALL.replace("-1 -3", "-1 4")).write("q", "1 2 0\n1 0\n");
    for (arguments, what) in
        [("g p", "formula"), ("f q", "proof"), ("f p --forward", "value of --forward")]
    {
        let run = folder.ratchet(&format!("check {arguments} --checkpoint d"));
        run.fails(2, &[INDEX, &format!("stale checkpoint: it was made with another {what}")]);
    }
    assert_eq!((folder.read(INDEX), folder.read(DATA)), before);
}

#[test]
fn a_damaged_checkpoint_is_refused() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    let command = "check f p --stretch 1 --checkpoint d";
    folder.ratchet(command).verified();
    for name in [INDEX, DATA] {
        let whole = folder.read(name);
        for at in (0..whole.len()).step_by(7) {
            let mut changed = whole.clone();
            changed[at] ^= 1;
            for bytes in [&changed, &whole[..at]] {
                folder.write(name, bytes).ratchet(command).fails(2, &[name, "damaged checkpoint"]);
            }
        }
        std::fs::remove_file(folder.path(name)).unwrap();
        folder.ratchet(command).fails(2, &[name, "damaged checkpoint"]);
        folder.write(name, whole);
    }
    // A run that is killed leaves a record that no index names.
    folder.write(DATA, [folder.read(DATA), vec![7; 99]].concat()).ratchet(command).verified();
}

#[test]
fn two_runs_do_not_share_a_checkpoint() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.ratchet("check f p --checkpoint d").verified();
    let held = std::fs::File::open(folder.path(DATA)).unwrap();
    held.lock().unwrap();
    folder.ratchet("check f p --checkpoint d").fails(2, &[DATA, "another run"]);
}

/// Never make these files anew: they stand for the checkpoints that users have.
#[test]
fn a_checkpoint_of_version_1_opens() {
    let (folder, stored) = (Folder::default(), repository().join("tests/stored/checkpoint-1"));
    std::fs::create_dir(folder.path("d")).unwrap();
    for name in ["f", "p", INDEX, DATA] {
        std::fs::copy(stored.join(name), folder.path(name)).unwrap();
    }
    let run = folder.ratchet("check f p --checkpoint d --json r");
    assert!(run.verified().stdout.contains("resumed with 46 of 67 steps done"), "{}", run.stdout);
}
