//! The Slurm engine, on the real Slurm that `.ci/with-slurm` starts. There, `MaxArraySize` is 4.

use super::*;
use ratchet_tests::program::Run;

/// Runs a script that ends in a campaign. No cluster of the user's is ever given jobs.
fn on_slurm(folder: &Folder, script: &str, options: &str) -> Run {
    assert!(std::env::var_os("RATCHET_TEST_SLURM").is_some(), "run this under .ci/with-slurm");
    folder.shell(&format!("{script} --engine slurm --time-limit 900 {options}"))
}

fn submitted(run: &Run) -> Vec<&str> {
    let jobs = run.stdout.lines().filter(|line| line.starts_with("c submitted job"));
    jobs.map(|line| line.split(' ').nth(5).unwrap()).collect()
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn arrays_fit_the_limit_and_names_stay_text() {
    let (folder, name) = (pigeons(), "it's $(touch x) `touch x`;%a\n#SBATCH --hold");
    let script = "$RATCHET campaign run f c --dir \"$(cat name)\" --solver 'cadical {cnf} {proof}'";
    let run = on_slurm(folder.write("name", name), script, "--keep --cubes-per-task 1");
    assert_eq!(submitted(run.verified()), ["4", "4"]);
    let logs = files_below(&folder.path(name).join("slurm"));
    assert_eq!(
        logs.iter().filter(|path| path.extension().is_some_and(|end| end == "log")).count(),
        8
    );
    assert_eq!(folder.files(), ["c", "f", name, "name"]);
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn killed_and_cancelled_tasks_are_submitted_again() {
    let folder = scripted(
        "echo $SLURM_CPUS_PER_TASK >> processors\n\
         case $cube in 1_3_4) once $cube && kill -KILL $PPID $$;; -1_3_-4) once $cube && \
         { scancel ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; exec sleep 600; };; esac",
    );
    let run = on_slurm(&folder, SCRIPTED, "--keep -j 1 -- --cpus-per-task=2");
    assert!(run.verified().stdout.contains("3 parts were lost"), "{}", run.stdout);
    assert_eq!((calls(&folder), counts(&folder)), (8 + 2, [8, 0, 0]));
    assert_eq!(folder.text("processors"), "2\n".repeat(10));
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn a_later_run_waits_for_the_jobs_of_a_killed_one() {
    let folder = scripted(
        "once only && kill -KILL $(cat id)\nuntil grep -qs earlier out; do sleep 0.1; done",
    );
    assert_eq!(
        on_slurm(&folder, &format!("echo $$ > id; exec {SCRIPTED}"), "--cubes-per-task 4").status,
        None
    );
    // Standing filters must not hide them.
    let run = on_slurm(&folder, &format!("SQUEUE_STATES=FAILED {SCRIPTED}"), "> out");
    assert_eq!(run.status, Some(0), "{}", run.stderr);
    assert!(folder.text("out").contains("2 tasks of an earlier run") && calls(&folder) == 8);
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn a_model_cancels_the_other_tasks() {
    let folder =
        scripted("once only && printf 's SATISFIABLE\\nv 1 0\\n' && exit 10\nexec sleep 1000");
    let run = on_slurm(folder.write("f", "p cnf 1 1\n1 0\n"), SCRIPTED, "");
    let name = run.says("VERIFIED SAT").stdout.split(' ').find(|word| word.starts_with("ratchet-"));
    let queue = format!("squeue --noheader --name {}", name.unwrap());
    wait_until(|| folder.shell(&queue).stdout.is_empty());
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn what_cannot_work_ends_with_its_cause() {
    let folder = scripted("[ $cube = 1_3_4 ] && exit 1");
    on_slurm(&folder, SCRIPTED, "-- --partition=absent").fails(2, &["sbatch: ", "partition"]);
    let run = on_slurm(&folder, SCRIPTED, "--cubes-per-task 8");
    assert_eq!(submitted(run.fails(1, &["cube 1: ", "it wrote no proof"])), ["1"]);
    let run = on_slurm(&folder, &SCRIPTED.replace("'sh ", "'./absent "), "--retries 1");
    assert_eq!(submitted(run.fails(3, &["cube 1: ", "./absent: there is no such"])), ["1", "1"]);
    assert_eq!(counts(&folder), [7, 1, 0]);
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn a_cube_that_always_kills_its_task_fails_alone() {
    let folder = scripted("[ $cube = 1_3_4 ] && kill -KILL $PPID $$");
    let run = on_slurm(&folder, SCRIPTED, "--cubes-per-task 8 --retries 1");
    assert_eq!(submitted(run.fails(3, &["cube 1: its task ended"])), ["1", "4", "2", "1", "1"]);
    assert_eq!(counts(&folder), [7, 1, 0]);
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn a_job_that_cannot_start_is_explained() {
    let folder = scripted("");
    let release = "until grep -qs JobHeldUser said; do sleep 0.1; done\n\
        scontrol release $(sed -n 's/^c submitted job \\([0-9]*\\).*/\\1/p' said)";
    let run = on_slurm(&folder, &format!("({release}) & {SCRIPTED}"), "-- --hold > said 2>&1");
    assert_eq!(run.status, Some(0), "{}", folder.text("said"));
    assert!(folder.text("said").contains("may never start: JobHeldUser"));
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn tasks_take_symmetries_and_a_foreign_checker_and_hard_cubes_are_split() {
    // The solver sleeps on the second cube, until that has more literals.
    let folder = scripted(r#"[ "$(tail -n 1 "$1")" = "-1 0" ] && exec sleep 600"#);
    folder.write("c", tree(&[1])).write("s", "( 1 2 )\n");
    let options = "--keep --symmetries s --verifier $VERIFY-unsat --cube-time-limit 4 --split 1";
    let run = on_slurm(&folder, SCRIPTED, options);
    assert!(run.verified().stdout.contains("splitting"), "{}", run.stdout);
    assert!(!folder.shell("grep -rl foreign_verifier d/refined").stdout.is_empty());
}
