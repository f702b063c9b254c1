//! The library's interface, used as another crate would.

mod builder;
mod cancelling;
mod running;

use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, SMALL_PROOF, json, medium};
use ratchet::{
    Checker, Claim, Encoding, ErrorKind, Input, Observer, Options, Place, Step, Verdict,
};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::{program, repository};
use serde_json::Value;
use std::io::{Cursor, Write};
use std::sync::{Arc, Barrier, Mutex};

fn checker(options: Options) -> Checker {
    Checker::new(options.threads(2)).unwrap()
}

#[test]
fn the_library_and_the_command_agree_on_every_stored_proof() {
    let mut verified = 0;
    for entry in std::fs::read_dir(repository().join("tests/cases")).unwrap() {
        let proof = entry.unwrap().path();
        let formula = proof.with_extension("cnf");
        if proof == formula || !formula.exists() {
            continue;
        }
        let mut command = std::process::Command::new(program("ratchet"));
        let status = command.arg("check").args([&formula, &proof]).output().unwrap().status;
        let outcome = checker(Options::default()).check(Input::path(&formula), Input::path(&proof));
        verified += usize::from(outcome.is_ok());
        let ours = outcome.map_or_else(|error| error.exit_status(), |_| 0);
        assert_eq!(status.code(), Some(ours.into()), "{}", proof.display());
    }
    assert!(verified > 20);
}

#[test]
fn the_report_is_the_commands_and_the_core_is_its_core() {
    let folder = medium();
    let (formula, proof) = (folder.path("f"), folder.path("p"));
    let words = format!("check {} {} -j 2 --json r --core c", formula.display(), proof.display());
    folder.ratchet(&words).verified();
    let checker = checker(Options::default().digests(true));
    let report = checker.check(Input::path(formula), Input::path(proof)).unwrap();
    let (ours, theirs) = (serde_json::to_value(&report).unwrap(), json(&folder, "r"));
    assert_eq!(serde_json::from_str::<Value>(&report.to_json()).unwrap()["core"], ours["core"]);
    for (field, value) in theirs.as_object().unwrap() {
        let differs = ["arguments", "outputs", "timings", "verified_by"].contains(&&**field);
        assert_eq!(ours[field] != *value, differs, "{field}");
    }
    assert_eq!([&ours["verified_by"], &theirs["verified_by"]], ["library", "process"]);
    let clauses = Formula::parse(&MEDIUM.0).clauses;
    let core = report.core().unwrap().iter().map(|position| clauses[*position].clone());
    assert_eq!(Vec::from_iter(core), Formula::parse(&folder.text("c")).clauses);
}

#[test]
fn bytes_and_readers_may_be_compressed() {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(MEDIUM.1.as_bytes()).unwrap();
    let packed = encoder.finish().unwrap();
    let reader = |bytes: &[u8]| Input::reader(Cursor::new(bytes.to_vec()));
    for proof in [Input::bytes(&packed), reader(&packed), reader(MEDIUM.1.as_bytes())] {
        let report = checker(Options::default()).check(reader(MEDIUM.0.as_bytes()), proof);
        assert_eq!(report.unwrap().verdict(), Verdict::Unsat);
    }
    let cut = Input::bytes(&packed[..packed.len() / 2]).named("cut");
    let error = checker(Options::default()).check(Input::bytes(&MEDIUM.0), cut).unwrap_err();
    assert_eq!((error.kind(), error.file()), (ErrorKind::BadInput, Some("cut")));
}

#[test]
fn the_steps_are_those_that_are_written_in_memory_and_on_disk() {
    for options in [Options::default(), Options::default().memory_limit(64 << 20)] {
        let certificate = checker(options).trim(Input::bytes(&MEDIUM.0), Input::bytes(&MEDIUM.1));
        let (certificate, mut text, mut lines) = (certificate.unwrap(), Vec::new(), Vec::new());
        certificate.write(&mut text, Encoding::Text).unwrap();
        let visited = certificate.for_each_step(|step| match step {
            Step::Add { id, clause, hints, .. } => {
                lines.push(format!("{id} {clause:?} 0 {hints:?} 0"))
            }
            Step::Delete(ids) => lines.push(format!("d {ids:?} 0")),
            _ => panic!("{step:?}"),
        });
        visited.unwrap();
        let text = String::from_utf8(text).unwrap();
        assert_eq!(text.lines().count(), lines.len());
        for (written, step) in text.lines().zip(lines) {
            let written = &written[written.find('d').unwrap_or(0)..];
            let step = step.replace(['[', ']', ','], "");
            assert!(written.split_whitespace().eq(step.split_whitespace()), "{written}: {step}");
        }
        let verified =
            checker(Options::default()).verify(Input::bytes(&MEDIUM.0), Input::bytes(&text));
        assert_eq!(verified.unwrap().verdict(), Verdict::Unsat);
        assert_eq!(certificate.core().unwrap().len(), Formula::parse(&MEDIUM.0).clauses.len());
    }
}

#[test]
fn the_verifier_decides_in_this_process_and_outside_it() {
    let wrong = SMALL_CERTIFICATE.replace("7 3 4", "7 3");
    for options in [Options::default(), Options::default().verifier(program("ratchet-verify"))] {
        let checker = checker(options);
        checker.check(Input::bytes(SMALL), Input::bytes(SMALL_PROOF)).unwrap();
        let error = checker.verify(Input::bytes(SMALL), Input::bytes(&wrong)).unwrap_err();
        assert_eq!((error.kind(), error.file()), (ErrorKind::NotProved, Some("certificate")));
        let error = checker.check_model(Input::bytes(SMALL), Input::bytes("v 1 2 3 4 0\n"));
        assert_eq!(error.unwrap_err().kind(), ErrorKind::NotProved);
        let no_symmetry =
            Claim::unsat_with_symmetries(Input::bytes(SMALL), Input::bytes("( 1 2 ) ( -1 -2 )\n"));
        let error = checker.check(no_symmetry, Input::bytes(SMALL_PROOF)).unwrap_err();
        assert_eq!(error.file(), Some("symmetries"));
    }
    #[cfg(unix)]
    for command in ["true", "false"] {
        let silent = checker(Options::default().verifier(command));
        assert!(silent.check(Input::bytes(SMALL), Input::bytes(SMALL_PROOF)).is_err());
    }
}

#[test]
fn repair_returns_the_model_of_a_formula_that_has_one() {
    let checker = checker(Options::default().repair(true));
    let error = checker.check(Input::bytes("p cnf 2 2\n1 2 0\n-1 0\n"), Input::bytes("0\n"));
    assert_eq!(error.unwrap_err().model(), Some(&[-1, 2][..]));
}

/// Waits, as reading begins, until the other call has come that far too.
struct Together(Arc<Barrier>, Mutex<Vec<String>>);

impl Observer for Together {
    fn stage(&self, name: &str) {
        if name == "reading" {
            self.0.wait();
        }
    }

    fn note(&self, text: &str) {
        self.1.lock().unwrap().push(text.into());
    }
}

#[test]
fn checks_that_run_at_once_do_not_touch_each_other() {
    let barrier = Arc::new(Barrier::new(3));
    let check = |formula: &str, proof: &str| {
        let observer = Arc::new(Together(barrier.clone(), Mutex::default()));
        let checker = checker(Options::default().observer(observer.clone()));
        let outcome = checker.check(Input::bytes(formula), Input::bytes(proof));
        (outcome, observer.1.lock().unwrap().join("\n"))
    };
    for _ in 0..5 {
        std::thread::scope(|scope| {
            let medium = scope.spawn(|| check(&MEDIUM.0, &MEDIUM.1));
            let small = scope.spawn(|| check(SMALL, SMALL_PROOF));
            let (failed, notes) = check(&MEDIUM.0, "0\n");
            assert_eq!((failed.unwrap_err().place(), &*notes), (Some(Place::Line(1)), ""));
            for (thread, clauses) in [(medium, 204), (small, 6)] {
                let (report, notes) = thread.join().unwrap();
                assert_eq!(report.unwrap().count("clauses"), Some(clauses));
                assert_eq!(notes.matches("read ").count(), 1);
                assert!(notes.contains(&format!("read {clauses} clauses")), "{notes}");
            }
        });
    }
}
