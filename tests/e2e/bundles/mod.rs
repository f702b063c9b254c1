//! `--bundle`, and the script that rechecks one.

mod example;
mod rechecking;
mod writing;

use crate::symmetries::pigeonhole;
use ratchet_tests::program::{Folder, Run};

/// Copies the verifier that is built already. The worked example runs the real compiler.
const RUSTC: &str = "#!/bin/sh\nfor output; do :; done\ncp \"$VERIFY\" \"$output\"\n";
/// Another checker that is always at hand.
const WITH_SMALL: &str = "--with \"$VERIFY-unsat\"";

fn recheck(folder: &Folder, bundle: &str, options: &str) -> Run {
    std::fs::create_dir_all(folder.path("bin")).unwrap();
    folder.write("bin/rustc", RUSTC);
    folder.shell(&format!("chmod +x bin/rustc; PATH=$PWD/bin:$PATH {bundle}/recheck {options}"))
}

/// The bundle `b` of a campaign on the formula `f`, with the symmetries `s` and the four cubes `c`.
fn published() -> Folder {
    let folder = pigeonhole(4);
    folder.write("c", "a 6 11 0\na 6 -11 0\na -6 11 0\na -6 -11 0\n");
    folder.ratchet("campaign run f c --symmetries s --dir d --keep").verified();
    folder.ratchet("campaign audit d --bundle b").verified();
    folder
}
