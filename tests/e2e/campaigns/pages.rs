//! A campaign on the page of `--html`.

use super::{SCRIPTED, SQUARE, scripted, split, tree};
use crate::page::{columns, verdict};

#[test]
fn the_page_shows_each_cubes_state_and_time() {
    let folder = scripted("[ $cube = 1_-3_4 ] && once fail && exit 1");
    folder.shell(&format!("{SCRIPTED} --html run"));
    folder.ratchet("campaign status d --html status").says("UNFINISHED");
    assert_eq!(verdict(&folder.text("run")), "NOT VERIFIED");
    for page in [folder.text("run"), folder.text("status")] {
        let states = columns(&page, "States");
        assert_eq!(states.iter().filter(|state| state.contains("1 done")).count(), 7);
        assert_eq!(states[2], "cube 3: 0 done, 1 failed, 0 pending");
        let times = columns(&page, "Time of each cube");
        assert!(times[1].ends_with("of it solving") && times[2] == "cube 3: not done");
        assert!(page.split_once("Failed parts").unwrap().1.contains("<th>cube 3<td>"));
    }
    folder.shell(&format!("{SCRIPTED} --keep")).verified();
    folder.ratchet("campaign audit d --html audit").verified();
    assert!(folder.text("audit").contains("<b>8</b> <span>of 8 cubes done"));
    folder.ratchet("campaign status d --html d/cubes.icnf").fails(2, &[]);
}

#[test]
fn many_cubes_share_the_columns() {
    let folder = split(SQUARE, &tree(&Vec::from_iter(1..=12)));
    // The signal ends the run at its first cube, and the page is still written.
    folder.write("solver", "kill -TERM $(cat pid); sleep 60");
    folder.shell(&format!("echo $$ > pid; exec {SCRIPTED} -j 1 --html h")).fails(143, &[]);
    let page = folder.text("h");
    let states = columns(&page, "States");
    assert_eq!(states.len(), 256);
    assert_eq!(states[255], "cubes 4,081 to 4,096: 0 done, 0 failed, 16 pending");
    assert!(page.len() < 200_000, "{}", page.len());
}
