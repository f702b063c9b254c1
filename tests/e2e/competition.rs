//! The scripts of the entry to the SAT Competition, on the programs that are built already.

use crate::samples::{MEDIUM, SMALL};
use ratchet_tests::program::{Folder, repository};

/// Runs `build.sh` with a stand-in for Cargo, which hands over the programs under test.
fn entry() -> Folder {
    let folder = Folder::default();
    let cargo =
        "#!/bin/sh\nmkdir -p target/release\nln -s \"$RATCHET\" \"$VERIFY\" target/release\n";
    folder.write("cargo", cargo);
    let scripts = repository().join("competition").display().to_string();
    let script = format!("mkdir 'the entry' && cp '{scripts}'/*.sh 'the entry' && chmod +x cargo");
    let built = folder.shell(&format!("{script} && PATH=$PWD:$PATH 'the entry/build.sh'"));
    assert_eq!(built.status, Some(0), "{built:?}");
    folder
}

#[test]
fn proofs_of_each_kind_are_verified_and_nothing_else_is() {
    let folder = entry();
    let check = |files: &str| folder.shell(&format!("'the entry/check.sh' {files}"));
    folder.write("-f", &MEDIUM.0).write("p", &MEDIUM.1).write("g", SMALL).write("v", "v 1 0\n");
    folder.write("sat", "p cnf 1 1\n1 0\n").write("bad", "d 1 2 3 0\n1 0\n0\n");
    folder.ratchet("convert p -o binary").says("CONVERTED");
    folder.ratchet("generate pigeonhole 5 -o a").says("GENERATED");
    for name in ["php3.cnf", "php3.sr"] {
        let stored = repository().join("tests/stored/ed8db7f/inputs").join(name);
        folder.write(name, std::fs::read(stored).unwrap());
    }
    let before = folder.files();
    for files in ["-f p", "-f binary", "a.cnf a.pr", "php3.cnf php3.sr"] {
        check(files).verified();
    }
    for (files, cause) in
        [("g bad", "line 2"), ("sat v", "v: "), ("g absent", "absent"), ("g", "usage")]
    {
        check(files).fails(1, &[cause]);
    }
    assert_eq!(folder.files(), before);
}
