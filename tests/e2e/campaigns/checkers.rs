//! Campaigns with a foreign checker.

use super::*;

/// Notes the name of each part, and refuses the one in the file `doubt`.
const CHECKER: &str = r#"
[ $# = 2 ] || exit 1
part=$(basename "$1" .cnf)
echo "$part" >> seen
[ "$part" = "$(cat doubt)" ] && { echo c I doubt it; exit 0; }
exec "$VERIFY" "$1" "$2"
"#;

fn with_checker(doubt: &str) -> Folder {
    let folder = split(SQUARE, &tree(&[1]));
    folder.write("checker", CHECKER).write("doubt", doubt).write("seen", "");
    folder
}

fn checked(folder: &Folder, arguments: &str) -> ratchet_tests::program::Run {
    folder
        .write("seen", "")
        .shell(&format!("$RATCHET campaign {arguments} --verifier 'sh checker'"))
}

fn seen(folder: &Folder) -> String {
    let text = folder.text("seen");
    Vec::from_iter(std::collections::BTreeSet::from_iter(text.lines())).join(" ")
}

#[test]
fn it_sees_each_cube_and_the_cover() {
    let folder = with_checker("");
    checked(&folder, "run f c --dir d").says(RECEIPTS);
    assert_eq!(seen(&folder), "1 2 cover");
    assert_eq!(json(&folder, "d/receipts/0/1.json")["foreign_verifier"], "sh checker");

    folder.ratchet("campaign run f c --dir kept --keep").verified();
    checked(&folder, "audit kept --json r").verified();
    assert_eq!(seen(&folder), "1 2 cover");
    assert_eq!(json(&folder, "r")["vouched_by"], serde_json::json!({"certificates": "sh checker"}));
}

#[test]
fn its_refusal_of_any_part_stands() {
    for (part, title) in [("2", "cube 2"), ("cover", "the cover")] {
        let folder = with_checker(part);
        checked(&folder, "run f c --dir d --keep").fails(1, &[title, "I doubt it"]);
        folder.ratchet("campaign run f c --dir d --keep").verified();
        checked(&folder, "audit d --bundle b").fails(1, &[title, "I doubt it"]);
        assert!(!folder.path("b").exists());
    }
}

#[test]
fn cubes_that_it_never_saw_are_counted_in_a_warning() {
    let folder = with_checker("");
    folder.ratchet("campaign run f c --dir d").says(RECEIPTS);
    let run = checked(&folder, "audit d --json r");
    assert!(run.says(RECEIPTS).stderr.contains("has not seen 2 cubes"), "{}", run.stderr);
    assert!(json(&folder, "r")["vouched_by"]["certificates"].is_null());
}
