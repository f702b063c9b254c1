//! Whatever a wrapped solver or verifier starts ends with the run, however that ends.

use crate::samples::{SMALL, SMALL_PROOF};
use ratchet_tests::program::{Folder, wait_until};

/// Starts three sleepers that note their ids: a plain one, one in a group of its own under
/// `timeout`, and one that ignores SIGTERM.
const WRAPPER: &str = r#"
sleeper='echo $$ >> sleepers; exec sleep 600'
sh -c "$sleeper" | cat &
[ -n "$ONE_GROUP" ] || timeout 600 sh -c "$sleeper" &
sh -c "trap '' TERM; $sleeper" &
until [ "$(cat sleepers 2> /dev/null | wc -l)" -ge "${ONE_GROUP:-3}" ]; do sleep 0.02; done
"#;
const RUNS: [&str; 3] = [
    "check f p --verifier 'sh wrapper'",
    "check q --circuit a --solver 'sh wrapper {cnf} {proof}'",
    "campaign run f c --dir d -j1 --retries 0 --solver 'sh wrapper {cnf} {proof}'",
];

/// `ending` is the last line of the wrapper, in which `$run` is the id of the whole run.
fn wrapped(ending: &str) -> Folder {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("wrapper", format!("{WRAPPER}run=$(cat id)\n{ending}\n")).write("c", "a 0\n");
    folder.write("q", "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n");
    folder.write("a", "aag 1 1 0 1 0\n2\n1\ni0 1\no0 2\n");
    folder
}

fn live_sleepers(folder: &Folder) -> usize {
    let is_live =
        |id: &&str| std::fs::read(format!("/proc/{id}/cmdline")).is_ok_and(|it| !it.is_empty());
    let sleepers = folder.text("sleepers");
    assert!(sleepers.lines().count() >= 2);
    sleepers.lines().filter(is_live).count()
}

#[test]
fn a_signal_ends_them_before_the_run_exits() {
    for command in RUNS {
        let folder = wrapped("kill -TERM $run; wait");
        folder.shell(&format!("echo $$ > id; exec $RATCHET {command}")).fails(143, &[]);
        assert_eq!(live_sleepers(&folder), 0, "{command}");
    }
}

#[test]
fn they_end_when_the_wrapper_does() {
    for command in RUNS {
        let folder = wrapped("exit 1");
        folder.shell(&format!("echo $$ > id; exec $RATCHET {command}")).fails(1, &[]);
        assert_eq!(live_sleepers(&folder), 0, "{command}");
    }
}

#[test]
fn the_wrappers_group_ends_after_sigkill_too() {
    for command in RUNS {
        let folder = wrapped("kill -KILL $run $PPID; wait");
        let run = folder.shell(&format!("echo $$ > id; ONE_GROUP=2 exec $RATCHET {command}"));
        assert_eq!(run.status, None);
        wait_until(|| live_sleepers(&folder) == 0);
    }
}

#[test]
fn a_batch_systems_signals_end_the_run_in_order() {
    for (signal, number) in [("XCPU", 24), ("USR1", 10), ("USR2", 12), ("ALRM", 14)] {
        let folder = Folder::with(SMALL, SMALL_PROOF);
        folder.write("v", format!("kill -{signal} $PPID\nexec sleep 600\n"));
        let run = folder.shell("exec $RATCHET check f p -o c --json r --verifier 'sh v'");
        run.fails(128 + number, &[&format!("interrupted by SIG{signal}")]);
        assert_eq!(folder.files(), ["f", "p", "r", "v"]);
        assert_eq!(crate::samples::json(&folder, "r")["failure"]["kind"], "interrupted");
    }
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("v", "kill -USR1 $PPID\nexec \"$VERIFY\" \"$@\"\n");
    folder.shell("trap '' USR1; exec $RATCHET check f p --verifier 'sh v'").verified();
}

#[test]
fn a_solvers_s_line_counts_whatever_its_exit_status() {
    let folder = wrapped("");
    folder.write("a", "aag 1 1 0 1 0\n2\n0\ni0 1\no0 2\n");
    folder.write("wrapper", "printf 's SATISFIABLE\\nv -1 -2 0\\n'\n");
    folder.shell(&format!("$RATCHET {}", RUNS[1])).fails(1, &["Skolem"]);
}

#[test]
fn a_solver_that_kills_the_run_at_once_is_known_to_the_watchdog() {
    let folder = Folder::with(SMALL, "");
    let solver = "sh -c 'trap \"\" TERM; echo $$ >> sleepers; kill -KILL $PPID; exec sleep 600'";
    folder.write("command", format!("{solver} {{cnf}} {{proof}}"));
    for _ in 0..10 {
        assert_eq!(folder.shell("exec $RATCHET solve f --solver \"$(cat command)\"").status, None);
    }
    wait_until(|| live_sleepers(&folder) == 0);
}

#[test]
fn a_caller_may_ignore_sigchld() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.write("solver", "cat p > $2; exit 20");
    for command in ["check f p", "solve f --solver 'sh solver {cnf} {proof}'"] {
        folder.write("caller", format!("trap '' CHLD; exec $RATCHET {command}"));
        // Not every `sh` passes this on.
        folder.shell("exec bash caller").verified();
    }
}

#[test]
fn a_signal_at_the_very_start_leaves_no_older_report() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    folder.ratchet("check f p --json older").verified();
    let older = folder.read("older");
    for _ in 0..20 {
        folder.write("r", &older);
        // The signal follows as soon as SIGTERM's bit shows among those that are caught.
        let run = folder.shell(
            r#"mkfifo silent; $RATCHET check f silent --json r & mask=0
            until [ $((0x$mask >> 14 & 1)) = 1 ] && [ /proc/$!/exe -ef $RATCHET ]; do
              while read -r name value; do [ $name = SigCgt: ] && mask=$value; done < /proc/$!/status
            done
            kill -TERM $!; wait $!"#,
        );
        run.fails(143, &["interrupted"]);
        assert!(std::fs::read(folder.path("r")).ok().as_ref() != Some(&older));
    }
}
