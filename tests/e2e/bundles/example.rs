//! W(3;3) = 27, as `examples/waerden` and its guide have it.

use crate::specification::run_console;
use ratchet_tests::program::{Folder, repository};

const INPUTS: [&str; 3] = ["26.cnf", "27.cnf", "27.sym"];

/// Without what an earlier run has left in the checkout.
fn example(names: &[&str]) -> Folder {
    let folder = Folder::default();
    for name in names {
        std::fs::copy(repository().join("examples/waerden").join(name), folder.path(name)).unwrap();
    }
    folder
}

#[test]
#[cfg_attr(not(all(peer = "python3", peer = "zstd")), ignore = "needs python3 and zstd")]
fn the_script_leads_from_the_statement_to_a_bundle_that_rustc_rechecks() {
    let (folder, committed) = (example(&["certify", "waerden.py"]), example(&INPUTS));
    let run = folder.shell("PATH=${RATCHET%/*}:$PATH sh certify");
    let lines = Vec::from_iter(run.stdout.lines());
    let ["s VERIFIED SAT", colouring, "s CUBED", "s VERIFIED UNSAT", "s VERIFIED UNSAT"] =
        lines[..]
    else {
        panic!("{run:?}");
    };
    for name in INPUTS {
        assert_eq!(folder.text(name), committed.text(name), "{name}");
    }

    let colours = Vec::from_iter(colouring.split(' '));
    assert!(colours.len() == 26 && colours.iter().all(|colour| ["1", "2", "3"].contains(colour)));
    for first in 0..26 {
        for last in (first + 2..26).step_by(2) {
            let middle = (first + last) / 2;
            assert!(colours[first] != colours[middle] || colours[middle] != colours[last]);
        }
    }

    let elsewhere = Folder::copy_of(&folder.path("bundle"));
    drop(folder);
    elsewhere.shell("./recheck").verified();
}

#[test]
fn the_commands_do_what_the_guide_says() {
    let folder = example(&INPUTS);
    let page = std::fs::read_to_string(repository().join("docs/referee.md")).unwrap();
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("console\n"));
    assert!(blocks.map(|block| run_console(&folder, block)).sum::<usize>() >= 6);
}
