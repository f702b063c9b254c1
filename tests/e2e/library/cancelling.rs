//! Each call here would take hours or for ever, or would succeed, if it were not cancelled.

use super::checker;
use crate::samples::{MEDIUM, SMALL, SMALL_PROOF};
use ratchet::{Cancel, Checker, ErrorKind, Input, Observer, Options};
use ratchet_tests::formula::Formula;
use std::sync::Arc;
use std::time::Duration;

/// Cancels when a stage begins, or at the first progress for "checking".
struct CancelAt(&'static str, Cancel);

impl Observer for CancelAt {
    fn stage(&self, name: &str) {
        if name == self.0 {
            self.1.cancel();
        }
    }

    fn progress(&self, _: u64, _: u64) {
        self.stage("checking");
    }
}

fn cancelling_at(stage: &'static str) -> Checker {
    let cancel = Cancel::new();
    checker(Options::default().cancel(cancel.clone()).observer(Arc::new(CancelAt(stage, cancel))))
}

#[test]
fn a_check_ends_at_any_stage() {
    for stage in ["reading", "checking", "verifying"] {
        let ended = cancelling_at(stage).check(Input::bytes(&MEDIUM.0), Input::bytes(&MEDIUM.1));
        assert_eq!(ended.unwrap_err().kind(), ErrorKind::Cancelled, "{stage}");
    }
}

#[test]
fn the_search_and_the_splitting_end() {
    let hard = Formula::pigeonhole(20).dimacs();
    let ended = cancelling_at("searching").prove(Input::bytes(&hard));
    assert_eq!(ended.unwrap_err().kind(), ErrorKind::Cancelled);
    let ended = cancelling_at("splitting").cube(Input::bytes(&hard), 40);
    assert_eq!(ended.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_time_limit_ends_the_search_and_the_wait_for_a_stream() {
    let checker = checker(Options::default().time_limit(Duration::from_millis(50)));
    let ended = checker.prove(Input::bytes(&Formula::pigeonhole(20).dimacs()));
    assert_eq!(ended.unwrap_err().kind(), ErrorKind::Exhausted);
    for call in [Checker::check, Checker::verify] {
        let (silent, _writer) = std::io::pipe().unwrap();
        let ended = call(&checker, Input::bytes(SMALL), Input::reader(silent));
        assert_eq!(ended.unwrap_err().kind(), ErrorKind::Exhausted);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_outside_verifier_is_killed_and_its_files_are_removed() {
    use ratchet_tests::program::{Folder, wait_until};
    let (folder, cancel) = (Folder::default(), Cancel::new());
    let (script, told) = (folder.path("verifier"), folder.path("told"));
    let told = told.display();
    folder.write(
        "verifier",
        format!("echo $$ $1 $2 > {told}.new; mv {told}.new {told}; exec sleep 9999"),
    );
    let options = Options::default().verifier(format!("sh {}", script.display()));
    let checker = checker(options.cancel(cancel.clone()));
    std::thread::scope(|scope| {
        let call = scope.spawn(|| checker.check(Input::bytes(SMALL), Input::bytes(SMALL_PROOF)));
        wait_until(|| folder.path("told").exists());
        cancel.cancel();
        assert_eq!(call.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    });
    let told = folder.text("told");
    let [process, formula, certificate] = Vec::from_iter(told.split_whitespace())[..] else {
        panic!("{told}")
    };
    for path in [&format!("/proc/{process}"), formula, certificate] {
        assert!(!std::path::Path::new(path).exists(), "{path}");
    }
}
