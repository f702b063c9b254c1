//! Symmetries together with solving, cubes and campaigns.

use super::*;
use crate::symmetries::{Symmetric, pigeonhole};
use ratchet_tests::property::{for_all, tally};

#[test]
fn verdicts_are_about_the_original_formula() {
    let outcomes = for_all(30, |case: Symmetric| {
        let formula = case.closure();
        let expected = if formula.model().is_some() { "VERIFIED SAT" } else { "VERIFIED UNSAT" };
        let folder = Folder::default();
        folder.write("f", formula.dimacs()).write("s", case.file());
        let run = folder.ratchet("prove f --symmetries s");
        assert!(run.stdout.ends_with(&format!("s {expected}\n")), "{run:?}");
        folder.ratchet("cube f --symmetries s --depth 2 -o c").says("CUBED");
        folder.ratchet("campaign run f c --symmetries s --dir d --keep -j1").says(expected);
        if formula.model().is_some() {
            folder.verify("f --model d/model").says(expected);
        }
        tally(expected);
    });
    outcomes.saw(3, "VERIFIED SAT").saw(3, "VERIFIED UNSAT");
}

#[test]
fn a_false_symmetry_is_refused_before_any_work() {
    // The formula has one model, and the constraint of this swap would exclude it.
    let folder = split("p cnf 2 2\n1 0\n-2 0\n", &tree(&[1]));
    folder.write("s", "( 1 2 )\n");
    for command in [
        "prove f",
        "solve f --solver 'true {cnf} {proof}'",
        "cube f --depth 1 -o out",
        "campaign run f c --dir d",
    ] {
        let run = folder.shell(&format!("$RATCHET {command} --symmetries s"));
        run.fails(1, &["s: line 1", "not a symmetry"]);
    }
    assert_eq!(folder.files(), ["c", "f", "s"]);
}

#[test]
fn a_folder_belongs_to_its_symmetries() {
    let folder = pigeonhole(3);
    folder.write("c", tree(&[1]));
    folder.ratchet("campaign run f c --symmetries s --dir d --keep").verified();
    assert_eq!(json(&folder, "d/campaign.json")["schema_version"], 2);
    folder.ratchet("campaign run f c --dir d").fails(2, &["other symmetries"]);

    folder.ratchet("campaign run f c --dir plain --keep").verified();
    assert_eq!(json(&folder, "plain/campaign.json")["schema_version"], 1);
    folder.write("plain/receipts/0/1.json", folder.read("d/receipts/0/1.json"));
    folder.ratchet("campaign audit plain").fails(1, &["1.json", "other symmetries"]);

    folder.write("d/symmetries.sym", "( 1 2 )\n");
    folder.ratchet("campaign audit d").fails(2, &["symmetries.sym", "is not the file"]);
}

#[test]
fn the_report_says_who_vouched_for_what() {
    let folder = pigeonhole(3);
    folder.write("c", tree(&[1]));
    folder.write("checker", "[ $# = 2 ] || exit 1; cp \"$1\" seen; exec \"$VERIFY\" \"$@\"");
    folder.ratchet("break-symmetries f s -o broken").says("BROKEN");
    let broken = Formula::parse(&folder.text("broken"));
    for command in ["campaign run f c --dir d --keep", "prove f"] {
        let options = "--symmetries s --verifier 'sh checker' --json r";
        folder.shell(&format!("$RATCHET {command} {options}")).verified();
        let vouched = &json(&folder, "r")["vouched_by"];
        assert_eq!(vouched["certificates"], "sh checker");
        assert!(vouched["symmetries"].as_str().unwrap().starts_with("ratchet-verify "));
    }
    assert_eq!(Formula::parse(&folder.text("seen")).clauses, broken.clauses);
}

#[test]
fn the_joined_certificate_refutes_the_broken_formula() {
    let folder = pigeonhole(4);
    // Variable 21 is the first of the constraints' own.
    folder.write("c", tree(&[21, 6]));
    folder.ratchet("campaign run f c --symmetries s --dir d --keep").verified();
    let run = folder.ratchet("campaign audit d -o joined");
    assert!(run.verified().stdout.contains("with its symmetries broken"));
    folder.verify("f joined --symmetries s").verified();
    folder.ratchet("break-symmetries f s -o broken").says("BROKEN");
    folder.verify("broken joined").verified();
    folder.ratchet("campaign audit d --lean l").fails(2, &["--lean", "symmetry breaking"]);
}
