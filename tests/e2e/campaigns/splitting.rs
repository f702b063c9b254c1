//! Hard cubes, which are split again while the finished ones are kept.

use super::*;

/// Fails on the second of the two cubes, until that has more literals.
const FAILS: &str = r#"[ "$(tail -n 1 "$1")" = "-1 0" ] && exit 1"#;

/// The first of two cubes is done.
fn half_done() -> Folder {
    let folder = scripted(FAILS);
    folder.write("c", tree(&[1])).shell(&format!("{SCRIPTED} --keep")).fails(1, &["cube 2"]);
    folder.write("calls", "");
    folder
}

#[test]
fn cubes_under_assumptions_start_with_them_and_cover_them() {
    let folder = pigeons();
    folder.shell("$RATCHET cube f --assume '1 -8' --depth 2 -o finer").says("CUBED");
    let finer = folder.text("finer");
    assert!(finer.lines().count() == 4 && finer.lines().all(|it| it.starts_with("a 1 -8 ")));
    folder.write("literals", "1 -8\n");
    folder.ratchet("cube f --assume-file literals --depth 2 -o same").says("CUBED");
    assert_eq!(folder.text("same"), finer);
    folder.write("c", format!("a 1 8 0\n{finer}a -1 0\n"));
    folder.ratchet("campaign run f c --dir d --keep").verified();
    folder.ratchet("cube f --assume x --depth 2 -o bad").fails(2, &["x"]);
}

#[test]
fn finer_cubes_keep_the_finished_ones_wherever_they_now_stand() {
    let folder = half_done();
    folder.write("c", "a -1 3 0\na -1 -3 0\na 1 0\n");
    folder.shell(&format!("{SCRIPTED} --keep")).verified();
    assert_eq!((calls(&folder), counts(&folder)), (2, [3, 0, 0]));
    assert_eq!(json(&folder, "d/campaign.json")["schema_version"], 2);
    let status = folder.ratchet("campaign status d").stdout;
    let current = status.lines().find_map(|it| it.strip_prefix("c the cubes are now those in "));
    assert_eq!(folder.text(current.unwrap()), folder.text("c"));

    folder.ratchet("campaign audit d -o j --bundle b").verified();
    folder.verify("f j").verified();
    assert_eq!(folder.text("b/cubes.icnf"), folder.text("c"));
    // The first command line still resumes.
    folder.write("c", tree(&[1])).shell(&format!("{SCRIPTED} --keep")).verified();
    assert_eq!(calls(&folder), 2);
}

#[test]
fn other_cubes_and_finer_ones_with_a_gap_spoil_nothing() {
    let folder = half_done();
    folder.write("c", tree(&[2])).shell(SCRIPTED).fails(2, &["another cube file"]);
    for gap in ["a 1 0\na -1 3 0\n", "a 1 0\na 3 -1 0\na -1 4 0\n"] {
        folder.write("c", gap).ratchet("campaign run f c --dir d").fails(1, &["cover"]);
    }
    let run = folder.write("c", tree(&[1])).ratchet("campaign run f c --dir d --keep");
    assert!(run.verified().stdout.contains("2 cubes, 1 of them to do"), "{}", run.stdout);
}

#[test]
fn a_run_splits_the_cubes_that_reach_their_time_limit() {
    let folder = scripted(&FAILS.replace("exit 1", "exec sleep 600"));
    folder.write("c", tree(&[1]));
    // Only the cube that sleeps may meet the limit, however slow the machine is.
    folder.write("p1", "0\n").ratchet("campaign run f c --dir d --keep --proofs p{index}");
    assert_eq!(counts(&folder), [1, 1, 0]);
    let limited = format!("{SCRIPTED} --keep --cube-time-limit");
    let run = folder.shell(&format!("{limited} 0.1 --split 1 --split-rounds 0"));
    run.fails(3, &["cube 2", "--split"]);

    let run = folder.shell(&format!("{limited} 3 --split 1"));
    assert!(run.verified().stdout.contains("splitting 1 cubes"), "{}", run.stdout);
    assert!(!folder.text("calls").lines().any(|cube| cube.ends_with("_1")));
    folder.ratchet("campaign audit d --formula f -o j").verified();
    folder.verify("f j").verified();
}
