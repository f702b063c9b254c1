//! The Slurm engine against stand-ins for Slurm's programs, which behave as sites do.

use super::*;
use ratchet_tests::program::Run;
use std::os::unix::fs::PermissionsExt;

/// Notes its call in `sbatch-calls`, does `$MISCHIEF`, and by default runs the array on the spot.
const SBATCH: &str = r#"
echo "$*" > sbatch-words
for word; do
  shift
  case $word in --array=0-*) last=${word#--array=0-}; tasks=$((${last%\%*} + 1)); break ;; esac
done
echo $tasks >> sbatch-calls
id=$(wc -l < sbatch-calls)
refuse() { for line; do echo "sbatch: error: $line" >&2; done; exit 1; }
run() { for task in $(seq 0 $((tasks - 1))); do SLURM_ARRAY_TASK_ID=$task sh "$@" >> log 2>&1; done; }
. ./site
run "$@"
echo "$id$cluster"
"#;
/// Prints the file `queue`, once.
const SQUEUE: &str = "echo \"$*\" >> squeue-calls\n[ ! -e queue ] || { cat queue; rm queue; }\n";
const POLICY: &str =
    "'Batch job submission failed: Job violates accounting/QOS policy (job submit limit)'";

/// Runs a campaign at a site whose `sbatch` first does `site`.
fn at_site(folder: &Folder, site: &str, options: &str) -> Run {
    std::fs::create_dir_all(folder.path("bin")).unwrap();
    for (name, script) in [
        ("sbatch", SBATCH),
        ("squeue", SQUEUE),
        ("scancel", "echo \"$*\" >> scancel-calls\n"),
        ("scontrol", "echo \"$*\" >> scontrol-calls\necho 'MaxArraySize = 1001'\n"),
    ] {
        // A copy by another process: a file that this one has just written may still be busy.
        folder
            .write("script", format!("#!/bin/sh\n{script}"))
            .shell(&format!("cp script bin/{name}"));
        let executable = PermissionsExt::from_mode(0o755);
        std::fs::set_permissions(folder.path(&format!("bin/{name}")), executable).unwrap();
    }
    folder.write("site", site);
    folder
        .shell(&format!("PATH=$PWD/bin:$PATH {SCRIPTED} --engine slurm --time-limit 300 {options}"))
}

/// The size of each array that `sbatch` was given.
fn sizes(folder: &Folder) -> String {
    folder.text("sbatch-calls").trim().replace('\n', " ")
}

#[test]
fn an_array_shrinks_to_a_limit_on_jobs() {
    let limited = format!("[ $tasks -le 3 ] || refuse QOSMaxSubmitJobPerUserLimit {POLICY}");
    for (options, expected) in [("", "8 4 2"), ("--cubes-per-task 2", "4 2 2")] {
        let folder = scripted("");
        let run = at_site(&folder, &limited, options);
        assert!(run.says(RECEIPTS).stdout.contains("QOSMaxSubmitJobPerUserLimit"));
        assert_eq!((sizes(&folder).as_str(), calls(&folder)), (expected, 8));
    }
}

#[test]
fn a_retry_shrinks_too() {
    let folder = scripted("[ $cube = 1_3_-4 ] && once only && kill -KILL $PPID $$");
    let site = format!("[ $tasks -le 3 ] || refuse {POLICY}");
    at_site(&folder, &site, "--cubes-per-task 8 --file-latency 0").says(RECEIPTS);
    assert_eq!(sizes(&folder), "1 7 3");
}

#[test]
fn a_full_queue_is_not_slept_on() {
    let site = "[ $tasks -le 4 ] || { \
        echo 'sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying' >&2; \
        exec sleep 600; }";
    let folder = scripted("");
    assert!(at_site(&folder, site, "").says(RECEIPTS).stdout.contains("temporarily unable"));
    assert_eq!(sizes(&folder), "8 4");
}

#[test]
fn a_queue_that_was_full_for_a_moment_gets_the_whole_array() {
    let folder = scripted("");
    at_site(&folder, "[ $id -gt 4 ] || refuse AssocMaxSubmitJobLimit", "").says(RECEIPTS);
    assert_eq!(sizes(&folder), "8 4 2 1 8");
}

#[test]
fn a_passing_failure_is_retried_and_a_lasting_one_is_not() {
    let folder = scripted("");
    let run = at_site(&folder, "[ $id -gt 1 ] || refuse 'Unable to contact slurm controller'", "");
    assert!(run.says(RECEIPTS).stderr.contains("slurm controller; trying again"));
    assert_eq!(sizes(&folder), "8 8");
    for words in ["Invalid account", "Group not permitted to use this partition"] {
        let folder = scripted("");
        at_site(&folder, &format!("refuse '{words}'"), "").fails(2, &["sbatch: ", words]);
        assert_eq!(sizes(&folder), "8");
    }
}

#[test]
fn a_task_asks_for_a_processor_for_each_thread() {
    for (options, expected) in [
        ("", ""),
        ("--threads 4", "--cpus-per-task=4"),
        ("--threads 4 -- --cpus-per-task=5", "--cpus-per-task=4 --cpus-per-task=5"),
        ("--threads 4 -- --cpus-per-gpu=2", "--cpus-per-gpu=2"),
    ] {
        let folder = scripted("");
        at_site(&folder, "refuse 'Invalid account'", options).fails(2, &[]);
        let words = folder.text("sbatch-words");
        let asked = Vec::from_iter(words.split(' ').filter(|word| word.starts_with("--cpus")));
        assert_eq!(asked.join(" "), expected);
    }
}

#[test]
fn a_job_whose_answer_was_lost_is_not_submitted_twice() {
    let folder = scripted("");
    let site = "run \"$@\"; echo '77 R None' > queue; refuse 'Socket timed out'";
    assert!(at_site(&folder, site, "").says(RECEIPTS).stdout.contains("submitted job 77 "));
    assert_eq!(sizes(&folder), "8");
}

#[test]
fn waiting_is_explained() {
    let site = "echo 'sbatch: the licence server is slow' >&2\n\
        printf '1 PD PartitionTimeLimit\\n1 PD Priority\\n1 PD Priority\\n' > queue";
    let folder = scripted("");
    let run = at_site(&folder, site, "");
    assert_eq!(run.says(RECEIPTS).stdout.matches("tasks are pending: Priority").count(), 1);
    assert!(run.stderr.contains("may never start: PartitionTimeLimit"), "{}", run.stderr);
    assert!(run.stderr.contains("warning: sbatch: the licence server is slow"), "{}", run.stderr);
    // Once before the job, once while it waits, and once after it.
    assert_eq!(folder.text("squeue-calls").lines().count(), 3);
}

#[test]
fn jobs_are_followed_to_their_cluster() {
    let satisfiable = || {
        let folder = scripted("printf 's SATISFIABLE\\nv 1 0\\n'; exit 10");
        folder.write("f", "p cnf 1 1\n1 0\n");
        folder
    };
    let folder = satisfiable();
    let run = at_site(&folder, "cluster=';far'", "-- --clusters=near,far");
    assert!(run.says("VERIFIED SAT").stdout.contains("c submitted job 1 with"), "{}", run.stdout);
    assert!(run.stdout.contains("scancel -M far --name ratchet-"));
    assert!(folder.text("squeue-calls").ends_with("-M far,near\n"));
    assert_eq!(folder.text("scontrol-calls"), "-M far show config\n-M near show config\n");
    assert!(folder.text("scancel-calls").starts_with("-M far --name ratchet-"));
    // A site's own routing shows only in the answer of `sbatch`.
    let folder = scripted("");
    at_site(&folder, "cluster=';far'", "").says(RECEIPTS);
    assert!(folder.text("squeue-calls").ends_with("-M far\n"));
}

#[test]
fn receipts_that_show_late_are_not_lost() {
    let site = "run \"$@\"; mv d/receipts/0 hidden; echo 1\n\
        (until grep -q 'late receipts' out; do sleep 0.05; done; mv hidden d/receipts/0) > /dev/null 2>&1 &\n\
        exit";
    let folder = scripted("");
    let run = at_site(&folder, site, "--retries 0 --file-latency 20 > out");
    assert_eq!((run.status, sizes(&folder).as_str()), (Some(0), "8"), "{}", run.stderr);
}

#[test]
fn a_cube_over_its_time_limit_fails_alone_and_once() {
    let slow = "[ $cube = 1_3_-4 ] && [ ! -e mended ] && exec sleep 600";
    for is_on_slurm in [false, true] {
        let attempt = |seconds: u32| {
            let (folder, options) = (scripted(slow), format!("--cube-time-limit {seconds}"));
            let run = match is_on_slurm {
                true => at_site(&folder, "", &format!("{options} --cubes-per-task 8")),
                false => folder.shell(&format!("{SCRIPTED} {options} -j 1")),
            };
            let [_, failed, _] = counts(&folder);
            (failed <= 1).then_some((folder, run, seconds))
        };
        // On a busy machine the other cubes may be over a short limit too.
        let (folder, run, seconds) = [3, 15, 60].into_iter().find_map(attempt).unwrap();
        let message =
            format!("cube 2: the time limit of {seconds} seconds for one cube has passed");
        run.fails(3, &[&message]);
        assert_eq!((calls(&folder), counts(&folder)), (8, [7, 1, 0]));
        folder.write("mended", "").shell(SCRIPTED).says(RECEIPTS);
    }
}

#[test]
fn the_time_limit_holds_for_the_embedded_search_too() {
    let folder = split(&Formula::pigeonhole(13).dimacs(), "a 0\n");
    let run = folder.ratchet("campaign run f c --dir d --cube-time-limit 0.2");
    run.fails(3, &["cube 1: the time limit of 0.2 seconds for one cube"]);
    assert!(!has_scratch(&folder));
}
