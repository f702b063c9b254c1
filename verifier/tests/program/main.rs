//! The verifier on its own, with no dependencies, so that mutation testing is quick.

mod audit;
mod certificates;
mod claims;
mod cubes;
mod either;
mod formulas;
mod incremental;
mod library;
mod pipes;
mod qbf;
mod real_files;
mod small;
mod threads;
mod usage;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

const SMALL: &str = "p cnf 4 6\n1 2 3 0\n1 2 -3 0\n1 -2 4 0\n1 -2 -4 0\n-1 3 0\n-1 -3 0\n";
const CERTIFICATE: &str = "7 1 2 0 1 2 0\n7 d 1 2 0\n8 1 0 7 3 4 0\n9 0 8 5 6 0\n";
const UNSAT: (i32, &str) = (0, "s VERIFIED UNSAT\n");
/// Every step is valid, and none is the empty clause.
const VALID: (i32, &str) = (1, "p: the certificate ends without the empty clause");

/// Runs the verifier among the files `f`, `p` and `x`, with `p` on standard input too. Returns the
/// exit status, and standard output followed by standard error.
fn run(arguments: &str, files: [&[u8]; 3]) -> (i32, String) {
    run_program(env!("CARGO_BIN_EXE_ratchet-verify"), arguments, files)
}

fn run_small(arguments: &str, files: [&[u8]; 3]) -> (i32, String) {
    run_program(env!("CARGO_BIN_EXE_ratchet-verify-unsat"), arguments, files)
}

fn run_program(program: &str, arguments: &str, files: [&[u8]; 3]) -> (i32, String) {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let name = format!("{}-{}", std::process::id(), RUNS.fetch_add(1, Ordering::Relaxed));
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    ["f", "p", "x"]
        .iter()
        .zip(files)
        .for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes).unwrap());
    let mut command = Command::new(program);
    command.args(arguments.split(' ').filter(|word| !word.is_empty())).current_dir(&folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // The pipe stays open if the input ends in a space.
    let mut stdin = child.stdin.take().filter(|_| files[1].len() < 4096);
    stdin.iter_mut().for_each(|pipe| drop(pipe.write_all(files[1])));
    stdin.take_if(|_| !files[1].ends_with(b" "));
    let output = child.wait_with_output().unwrap();
    std::fs::remove_dir_all(folder).unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

#[track_caller]
fn expect(arguments: &str, files: [&[u8]; 3], (status, message): (i32, &str)) {
    let (got, printed) = run(arguments, files);
    assert!(
        got == status && printed.contains(message),
        "wanted {status} and {message:?}, got {got}: {printed}"
    );
    assert_eq!(status != 0, printed.starts_with("s NOT VERIFIED\n"), "{printed}");
}

/// Both programs must exit alike.
#[track_caller]
fn check(formula: impl AsRef<[u8]>, certificate: impl AsRef<[u8]>, outcome: (i32, &str)) {
    let files = [formula.as_ref(), certificate.as_ref(), b""];
    expect("f p", files, outcome);
    let (status, printed) = run_small("f p", files);
    assert_eq!(status, outcome.0, "ratchet-verify-unsat: {printed}");
    assert_eq!(status == 0, printed == UNSAT.1, "ratchet-verify-unsat: {printed}");
}

fn case(name: &str) -> [Vec<u8>; 2] {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases").join(name);
    ["cnf", "lrat"].map(|extension| std::fs::read(path.with_extension(extension)).unwrap())
}
