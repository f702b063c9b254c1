//! Faults from outside: each ends in a message, the right status, and no file left behind.

use crate::samples::{MEDIUM, SMALL, SMALL_PROOF, medium};
use ratchet_tests::program::{Folder, Run, program};
use std::io::Write;

#[test]
fn a_full_disk_is_exit_3() {
    let folder = medium();
    folder.shell("ulimit -f 8; $RATCHET check f p --core k -o c").fails(3, &["c: "]);
    if cfg!(target_os = "linux") {
        folder.ratchet("trim f p -o /dev/full --core k").fails(3, &["/dev/full: "]);
    }
    assert_eq!(folder.files(), ["f", "p"]);
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let folder = medium();
    for (name, arguments) in
        [("ratchet", "trim f p -o -"), ("ratchet", "check f p -o c"), ("ratchet-verify", "f c")]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        folder.ratchet("trim f p -o c").says("TRIMMED");
        let run = Run::of(folder.command(program(name), arguments).stdout(writer).spawn().unwrap());
        assert!(run.status == Some(2) && !run.stderr.contains("panic"), "{run:?}");
        assert!(name != "ratchet" || run.stderr.contains("standard output"), "{run:?}");
    }
}

#[test]
fn an_interrupt_removes_the_outputs_in_the_making() {
    let folder = medium();
    // The verifier runs once the outputs are written, and interrupts its parent.
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        folder.write("v", format!("#!/bin/sh\nkill -{signal} $PPID\nexec sleep 60\n"));
        folder
            .shell("cp v w; chmod +x w; $RATCHET check f p -o c --core k --verifier ./w")
            .fails(status, &["interrupted"]);
        assert_eq!(folder.files(), ["f", "p", "v", "w"]);
    }
}

#[test]
fn an_input_that_shrinks_while_mapped_is_named() {
    let folder = Folder::with(&MEDIUM.0, "");
    folder.write("first", format!("c {}\n", "x".repeat(1 << 17)));
    let arguments = "trim f first - -o c";
    let mut child = folder.command(program("ratchet"), arguments).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // More than a pipe holds: once this is written, the first part is mapped and the second being read.
    stdin.write_all(MEDIUM.1.as_bytes()).unwrap();
    folder.write("first", "");
    drop(stdin);
    Run::of(child).fails(2, &["first: the file shrank"]);
    assert_eq!(folder.files(), ["f", "first", "p"]);
}

#[cfg(target_os = "linux")]
#[test]
fn huge_numbers_in_tiny_files_cost_little_memory() {
    let limited =
        |folder: &Folder, command: &str| folder.shell(&format!("ulimit -d 100000; {command}"));
    let proof = format!(
        "2000000000 -1 0\n-2000000000 1 0\n{}",
        SMALL_PROOF.replace("\n1 0", "\n2000000000 0")
    );
    let folder = Folder::with(SMALL.replace("cnf 4", "cnf 2000000000"), proof);
    limited(&folder, "$RATCHET check f p -j2 -o c --text").verified();
    assert!(folder.text("c").contains(" 2000000000 "));
    limited(&folder, "$VERIFY f c").verified();
    folder.write("f", "p cnf 60000000 2\n60000000 0\n-60000000 0\n");
    limited(&folder, "$RATCHET trim f p -j2 -o c").says("TRIMMED");
    folder.verify("f c").verified();
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_exit_3() {
    let folder = Folder::with(SMALL, "1 2 3 4 0\n".repeat(3_000_000));
    folder.shell("ulimit -d 60000; $RATCHET trim f p -j1 -o c").fails(3, &["memory"]);
    assert_eq!(folder.files(), ["f", "p"]);
}

#[cfg(target_os = "linux")]
#[test]
#[cfg_attr(not(peer = "script"), ignore = "needs script")]
fn progress_shows_on_a_terminal_only() {
    let folder = medium();
    assert_eq!(folder.ratchet("check f p").verified().stderr, "");
    let on_terminal = |options: &str| {
        folder.shell(&format!("TERM=xterm script -qec \"stty cols 80 rows 24; $RATCHET check f p {options}\" /dev/null")).stdout
    };
    assert!(on_terminal("").contains("reading"));
    assert_eq!(on_terminal("-q").trim(), "s VERIFIED UNSAT");
}
