//! Workers, solvers and whole runs that are killed, and runs that overlap.

use super::*;
use ratchet_tests::program::{Run, program};
use std::os::unix::process::CommandExt;
use std::time::Duration;

#[test]
fn a_killed_worker_or_solver_costs_one_attempt() {
    let folder = scripted(
        "case $cube in 1_3_*) once $cube && kill -KILL $PPID $$;; -1_3_4) once $cube && kill -KILL $$;; esac",
    );
    folder.shell(&format!("{SCRIPTED} --keep -j 2")).verified();
    assert_eq!((calls(&folder), counts(&folder)), (8 + 3, [8, 0, 0]));
    assert!(!has_scratch(&folder));
}

#[cfg(target_os = "linux")]
#[test]
fn a_killed_verifier_is_started_again() {
    let siblings =
        "$(grep -ls \"^PPid:.$PPID$\" /proc/[0-9]*/status | cut -d / -f 3 | grep -vx $$)";
    let folder = scripted(&format!("once only && kill -KILL {siblings}"));
    folder.shell(&format!("{SCRIPTED} --keep -j 1")).verified();
    assert_eq!(calls(&folder), 8 + 1);
}

#[test]
fn a_cube_that_always_kills_its_worker_fails_alone() {
    let folder = scripted("[ $cube = 1_3_-4 ] && [ ! -e mended ] && kill -KILL $PPID $$");
    let run = folder.shell(&format!("{SCRIPTED} --retries 2"));
    run.fails(3, &["cube 2: the worker ended with signal: 9"]);
    assert_eq!((calls(&folder), counts(&folder)), (7 + 3, [7, 1, 0]));
    folder.write("mended", "").shell(SCRIPTED).says(RECEIPTS);
    assert_eq!((calls(&folder), counts(&folder)), (7 + 3 + 1, [8, 0, 0]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_is_ended_takes_its_solvers_along_and_resumes() {
    for (signal, status) in [("TERM", Some(143)), ("KILL", None)] {
        let folder = scripted(&format!(
            "[ $cube = -1_3_4 ] && once only && echo $$ > solver-id && kill -{signal} $(cat id) && exec sleep 600"
        ));
        assert_eq!(folder.shell(&format!("echo $$ > id; exec {SCRIPTED} -j 1")).status, status);
        let command = format!("/proc/{}/cmdline", folder.text("solver-id").trim());
        wait_until(|| {
            std::fs::read(&command).unwrap_or_default().is_empty() && !has_scratch(&folder)
        });
        assert_eq!(counts(&folder), [4, 0, 4]);
        folder.shell(SCRIPTED).says(RECEIPTS);
        assert_eq!(calls(&folder), 8 + 1);
    }
}

#[test]
fn runs_killed_at_any_moment_lose_nothing() {
    let (folder, mut rng) =
        (split(SQUARE, &tree(&[1, 3, 4, 5, 6, 7, 8, 9])), fastrand::Rng::with_seed(1));
    let (arguments, mut done) = ("campaign run f c --dir d --keep -j 3", 0);
    for round in 0..25 {
        let child = folder.command(program("ratchet"), arguments).process_group(0).spawn().unwrap();
        // The first few end while the folder is being made, and the others among the cubes.
        wait_until(|| {
            round < 5 || folder.path(&format!("d/receipts/0/{}.json", 10 * round)).exists()
        });
        std::thread::sleep(Duration::from_micros(rng.u64(..5000)));
        folder.shell(&format!("kill -KILL -{}", child.id()));
        let run = Run::of(child);
        assert!(matches!(run.status, None | Some(0)), "{run:?}");
        if folder.path("d/cubes.icnf").exists() {
            let [now, ..] = counts(&folder);
            assert!(now >= done, "{now} done after {done}");
            assert!(!folder.ratchet("campaign status d").stdout.contains("torn"));
            done = now;
        }
    }
    folder.ratchet(arguments).verified();
    assert_eq!(files_below(&folder.path("d/receipts")).len(), 256 + 1);
}

#[test]
fn two_workers_on_one_cube_count_once() {
    // Each waits in cube 1 until the other is there too.
    let folder =
        scripted("[ $cube = 1_3_4 ] && until [ $(grep -cx 1_3_4 calls) = 2 ]; do sleep 0.02; done");
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                _ = folder.shell(&format!("{SCRIPTED} --keep -j 1 --time-limit 300")).verified()
            });
        }
    });
    assert_eq!(counts(&folder), [8, 0, 0]);
    assert_eq!(files_below(&folder.path("d/certificates")).len(), 8 + 1);
}

#[test]
fn a_full_disk_is_exit_3_and_loses_nothing() {
    let folder = split(&crate::samples::MEDIUM.0, "a 0\n");
    folder.write("p1", &crate::samples::MEDIUM.1);
    let run = "$RATCHET campaign run f c --dir d --keep --proofs 'p{index}'";
    folder.shell(&format!("ulimit -f 16; {run}")).fails(3, &["cube 1: "]);
    folder.shell(run).verified();
}
