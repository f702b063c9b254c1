//! Folders that were tampered with: what an audit refuses, and what running again repairs.

use super::*;
use serde_json::Value;

const RUN: &str = "campaign run f c --dir d --keep";
const AUDIT: &str = "campaign audit d";

fn finished() -> Folder {
    let folder = pigeons();
    folder.ratchet(RUN).verified();
    folder
}

fn edit(folder: &Folder, name: &str, change: impl FnOnce(&mut Value)) {
    let mut record = json(folder, name);
    change(&mut record);
    folder.write(name, record.to_string());
}

#[test]
fn what_is_missing_or_torn_is_refused_and_then_done_again() {
    let folder = finished();
    for (damage, status, message) in [
        ("rm d/receipts/0/8.json", 1, "d: cube 8 has no receipt"),
        ("rm d/receipts/cover.json", 1, "d: the cover has no receipt"),
        ("rm d/certificates/0/4-*", 1, "the kept certificate of cube 4 is gone"),
        ("rm d/certificates/cover-*", 1, "the kept certificate of the cover is gone"),
        ("cd d/receipts/0; head -c 200 4.json > x; mv x 4.json", 2, "4.json: the receipt is torn"),
        ("cp d/receipts/0/3.json d/receipts/0/4.json", 1, "for part \"3\", not cube 4"),
        ("cp d/campaign.json d/receipts/0/4.json", 2, "expected a receipt"),
        ("rm d/formula.cnf", 2, "d/formula.cnf: "),
    ] {
        assert_eq!(folder.shell(damage).status, Some(0));
        folder.ratchet(AUDIT).fails(status, &[message]);
        folder.ratchet(RUN).verified();
    }
}

#[test]
fn a_receipt_of_another_campaign_is_refused() {
    let folder = finished();
    folder.write("g", folder.text("f") + "c another\n").write("k", tree(&[2, 8, 15]));
    for (other, what) in [
        ("g c", "another formula"),
        ("f k", "another cube file"),
        ("f c --rup-only", "other --rules"),
    ] {
        folder.ratchet(&format!("campaign run {other} --dir e --keep")).verified();
        folder.shell("cp e/receipts/0/2.json d/receipts/0; cp e/certificates/0/2-* d/certificates/0; rm -r e");
        for audit in [AUDIT, "campaign audit d --receipts-only"] {
            folder.ratchet(audit).fails(1, &[&format!("2.json: the receipt is for {what}")]);
        }
        assert_eq!(counts(&folder), [7, 1, 0]);
    }
}

#[test]
fn a_swapped_certificate_is_refused_even_with_a_receipt_to_match() {
    let folder = finished();
    folder.shell("cd d/certificates/0; cp 1-* 8-*");
    folder.ratchet(AUDIT).fails(1, &["is not the certificate that the receipt of cube 8 names"]);
    let mut receipt = json(&folder, "d/receipts/0/1.json");
    receipt["part"] = "8".into();
    folder.write("d/receipts/0/8.json", receipt.to_string());
    folder.shell("cd d/certificates/0; rm 8-*; n=$(echo 1-*); cp $n 8${n#1}");
    folder.ratchet(AUDIT).fails(1, &["d/certificates/0/8-", "does not refute cube 8"]);
    folder.shell("echo damaged > $(echo d/certificates/0/8-*)");
    folder.ratchet(AUDIT).fails(2, &["d/certificates/0/8-", "remove it"]);
    folder.shell("rm d/certificates/0/8-*");
    folder.ratchet(RUN).verified();
}

/// Puts this text in place of one of the folder's inputs, and its digest in every record.
fn forge(folder: &Folder, file: &str, field: &str, text: &str) {
    folder.write(&format!("d/{file}"), text);
    folder.ratchet(AUDIT).fails(2, &["is not the file that campaign.json names"]);
    for path in
        files_below(&folder.path("d/receipts")).iter().chain([&folder.path("d/campaign.json")])
    {
        edit(folder, path.to_str().unwrap(), |record| {
            record[field] = sha256(text.as_bytes()).into()
        });
    }
}

#[test]
fn a_cube_cut_from_the_file_is_missed_whatever_the_receipts_say() {
    let folder = finished();
    forge(&folder, "cubes.icnf", "cubes_sha256", &folder.text("c").replace("a -1 -8 -15 0\n", ""));
    for audit in [AUDIT, "campaign audit d --receipts-only"] {
        folder.ratchet(audit).fails(1, &["does not refute the cover"]);
    }
}

#[test]
fn forged_receipts_fool_neither_a_replay_nor_a_sample() {
    let folder = split(SQUARE, &tree(&[1, 2]));
    folder.ratchet(RUN).verified();
    let run = folder.ratchet("campaign audit d --sample 3 --json r");
    assert!(
        run.verified().stdout.contains("redoing 3 cubes")
            && json(&folder, "r")["counts"]["redone"] == 3
    );
    // Cube 1 alone has a model now.
    forge(&folder, "formula.cnf", "formula_sha256", &SQUARE.replace("-1 -2", "-1 2"));
    folder.ratchet(AUDIT).fails(1, &["does not refute cube "]);
    let before = files_below(&folder.path("d"));
    let sample =
        |options: &str| folder.ratchet(&format!("{AUDIT} --receipts-only --sample {options}"));
    sample("9").fails(1, &["cube 1 was redone: it has a model"]);
    let passes = || {
        (0..12)
            .map(|seed| sample(&format!("1 --seed {seed}")).status == Some(0))
            .collect::<Vec<_>>()
    };
    let passed = passes();
    assert!(passed.contains(&true) && passed.contains(&false) && passed == passes());
    assert_eq!(files_below(&folder.path("d")), before);
}

#[test]
fn a_later_version_is_refused_by_name() {
    let folder = finished();
    for name in ["d/receipts/0/1.json", "d/campaign.json"] {
        edit(&folder, name, |record| record["added_later"] = 1.into());
    }
    folder.ratchet(AUDIT).verified();
    for name in ["d/receipts/0/1.json", "d/campaign.json"] {
        edit(&folder, name, |record| record["schema_version"] = 2.into());
        folder.ratchet(AUDIT).fails(2, &[&format!("{name}: has version 2")]);
    }
}

#[test]
fn the_verdict_is_the_verifiers() {
    let folder = finished();
    for (filter, ending) in [("grep -v --line-buffered '^s'", ""), ("cat", "exit 1")] {
        folder.write("v", format!("#!/bin/sh\n$VERIFY \"$@\" | {filter}\n{ending}\n"));
        let run = folder.shell("cp v w; chmod +x w; $RATCHET campaign audit d --verifier ./w");
        run.fails(1, &["the verifier "]);
    }
}

#[test]
fn the_verifier_gets_the_bytes_of_the_auditors_formula() {
    let folder = finished();
    folder.write("v", "#!/bin/sh\ncp \"$1\" \"$SEEN\"\nexec $VERIFY \"$@\"\n");
    let script = "cp v w; chmod +x w; SEEN=$PWD/seen $RATCHET campaign audit d --verifier ./w";
    folder.shell(&format!("{script} --formula f")).verified();
    assert_eq!(folder.read("seen"), folder.read("f"));
    folder.write("z", zstd::encode_all(&folder.read("f")[..], 0).unwrap());
    let run = folder.shell(&format!("{script} --formula z"));
    assert!(run.verified().stdout.contains("z was decoded from zstd"), "{}", run.stdout);
    assert_eq!(folder.read("seen"), folder.read("f"));
    let run = folder.write("g", SQUARE).ratchet("campaign audit d --formula g");
    run.fails(1, &["g: is not the formula of the campaign in d"]);
}

#[test]
fn certificates_can_be_required() {
    let (folder, audit) = (pigeons(), "campaign audit d --require-certificates");
    folder.ratchet("campaign run f c --dir d").says(RECEIPTS);
    folder.ratchet(audit).fails(1, &["d: 8 of 8 cubes have a receipt but no certificate"]);
    folder.ratchet(RUN).verified();
    folder.ratchet(audit).verified();
    folder.ratchet(&format!("{audit} --receipts-only")).fails(2, &["cannot be used with"]);
    edit(&folder, "d/receipts/0/3.json", |receipt| receipt["kept"] = false.into());
    folder.ratchet(AUDIT).says(RECEIPTS);
    folder.ratchet(audit).fails(1, &["1 of 8 cubes"]);
}

#[test]
fn an_audit_tells_when_the_folder_makes_it_ignore_the_header() {
    let folder = split(&SQUARE.replace("2 4", "2 5"), &tree(&[1]));
    assert_eq!(folder.ratchet(&format!("{RUN} --ignore-header")).verified().stderr, "");
    let run = folder.ratchet("campaign audit d --formula f --json r");
    assert!(run.verified().stderr.contains("warning: d was begun with --ignore-header"));
    assert!(run.stderr.contains("it would be refused otherwise: f: "), "{}", run.stderr);
    folder.ratchet("campaign audit d -q --json r").verified();
    let report = json(&folder, "r");
    assert_eq!(report["options"]["ignore_header"], true);
    assert!(report["warnings"][0].as_str().unwrap().contains("header is ignored"));
    assert_eq!(finished().ratchet(AUDIT).verified().stderr, "");
}
