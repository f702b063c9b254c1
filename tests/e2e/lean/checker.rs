//! The program `ratchet-lean`, beside our verifier.

use super::package::PACKAGE;
use crate::refutations::{Refutation, certificate};
use crate::samples::{SMALL, SMALL_CERTIFICATE, case, medium};
use ratchet_tests::formula::{Formula, line, random_literal};
use ratchet_tests::generator;
use ratchet_tests::generators::Damages;
use ratchet_tests::program::{Folder, Run, program, repository};
use ratchet_tests::property::{Below, for_all, judged, tally};
use std::path::PathBuf;

fn checker() -> PathBuf {
    PACKAGE.join(".lake/build/bin/ratchet-lean")
}

fn check(folder: &Folder, arguments: &str) -> Run {
    folder.run(checker(), arguments, b"")
}

/// The id of the step that is refused, if there is one.
fn failing_step(run: &Run) -> Option<&str> {
    run.stderr.split_once(": step ").filter(|_| run.status == Some(1))?.1.split(':').next()
}

/// Both of our verifiers must give the files `f` and `p` the same verdict and exit status as it
/// does, and `ratchet-verify` the same failing step.
#[track_caller]
fn agree(folder: &Folder) -> Run {
    let (ours, theirs) = (check(folder, "f p"), folder.verify("f p"));
    let files = [folder.read("f"), folder.read("p")].map(|bytes| bytes.escape_ascii().to_string());
    assert_eq!(
        (ours.verdict(), ours.status, failing_step(&ours)),
        (theirs.verdict(), theirs.status, failing_step(&theirs)),
        "{files:?}\n{}{}",
        ours.stderr,
        theirs.stderr
    );
    let small = folder.run(program("ratchet-verify-unsat"), "f p", b"");
    assert_eq!((ours.verdict(), ours.status), (small.verdict(), small.status), "{files:?}");
    assert_eq!(ours.stderr.is_empty(), ours.accepts());
    ours
}

fn tally_status(run: &Run) {
    tally(["accepted", "refused", "malformed"][run.status.unwrap() as usize]);
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn it_agrees_on_the_conformance_cases() {
    let table = std::fs::read_to_string(repository().join("tests/cases/expected.tsv")).unwrap();
    let rows = table.lines().map(|row| Vec::from_iter(row.split('\t')));
    let (certificates, proofs): (Vec<_>, Vec<_>) = rows.partition(|row| row[1].ends_with(".lrat"));
    assert!(certificates.len() > 60 && proofs.len() > 40);
    for row in certificates {
        assert_eq!(agree(&case(row[1])).accepts(), row[2] == "accept", "{}", row[1]);
    }
    for row in proofs.iter().filter(|row| row[2] == "accept") {
        let folder = case(row[1]);
        folder.write("q", folder.read("p"));
        for form in ["", "--text"] {
            folder.ratchet(&format!("trim f q -o p {form}")).says("TRIMMED");
            agree(&folder).verified();
        }
    }
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn it_agrees_on_random_certificates_and_their_mutants() {
    let outcomes = for_all(60, |(case, Damages(damages)): (Refutation, Damages)| {
        let text = certificate(case.formula(), &case.proof()).unwrap();
        let folder = Folder::with(case.formula().dimacs(), &text);
        agree(&folder).verified();
        let needs = |rules: &&str| !folder.verify(&format!("f p --rules {rules}")).accepts();
        ["rup", "rat"]
            .into_iter()
            .take_while(needs)
            .for_each(|rules| tally(format!("beyond {rules}")));

        let largest = (case.formula().clauses.len() + text.lines().count()) as i32;
        for damage in &damages {
            tally_status(&agree(folder.write("p", damage.apply(&text, largest))));
        }
        folder.write("f", case.twins.satisfiable().dimacs()).write("p", text);
        assert!(!agree(&folder).accepts());
    });
    outcomes.accepted(100).refused(100).saw(10, "malformed");
    outcomes.saw(10, "beyond rup").saw(3, "beyond rat");
}

generator!(Tiny(Formula), |rng| Formula::random(rng, 4, 3, 2..=3));
generator!(
    /// The literals and the hints of an SR step for such a formula. Trimmed proofs seldom need one.
    Substitution((Vec<i32>, Vec<i32>)),
    |rng| {
        let [pivot, other, a, b] = [0; 4].map(|_| random_literal(rng, 4));
        let mut literals = vec![pivot, other, pivot, pivot, a, b];
        literals.extend(rng.bool().then_some([b, a]).into_iter().flatten());
        let groups = (1..=4).flat_map(|id| [-id, rng.i32(1..=3)]);
        (literals, groups.collect())
    }
);

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn it_agrees_on_random_substitutions() {
    let outcomes = for_all(400, |(Tiny(formula), Substitution((literals, hints)))| {
        let step = format!("4 {}{}", line(&literals), line(&hints));
        let folder = Folder::with(formula.dimacs(), step);
        let holds = |run: Run| run.stderr.contains("ends without the empty clause");
        if judged(holds(agree(&folder))) && !holds(folder.verify("f p --rules pr")) {
            tally("beyond pr");
        }
    });
    outcomes.refused(50).saw(20, "beyond pr");
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn it_agrees_where_a_byte_has_changed() {
    const BYTES: &[u8] = b"0123- \n\rcdsa%\x00\x01\x02\x03\x04\x05\x80\xff";
    type Changes = [(Below<10000>, Below<{ BYTES.len() }>, bool); 4];
    let outcomes = for_all(40, |(case, Below(form), changes): (Refutation, Below<3>, Changes)| {
        let folder = Folder::with(case.formula().dimacs(), "");
        let form = ["", "--text", "--dsr-binary"][form];
        folder.write("q", case.proof());
        folder.ratchet(&format!("trim f q -o p --format drat {form}")).says("TRIMMED");
        agree(&folder).verified();
        for (name, (Below(at), Below(byte), replaces)) in
            ["f", "p", "p", "p"].into_iter().zip(changes)
        {
            let original = folder.read(name);
            let at = at % original.len();
            let rest = &original[at + usize::from(replaces)..];
            tally_status(&agree(
                folder.write(name, [&original[..at], &[BYTES[byte]], rest].concat()),
            ));
            folder.write(name, original);
        }
    });
    outcomes.accepted(5).refused(10).saw(30, "malformed");
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn it_agrees_on_odd_ids_and_witnesses() {
    let formula = "p cnf 2 2\n1 2 0\n-1 -2 0\n";
    let steps = [
        // A live id is replaced, and a group with it is for the old clause.
        ("1 1 -2 1 1 1 2 2 1 0 -1 0", "ends without"),
        ("3 1 1 2 0 -3 0", "step 3"),
        ("3 1 -2 1 1 2 1 2 -1 0 0", "two images"),
        ("3 1 -2 1 1 1 2 2 0 0", "inside a pair"),
        ("9223372036854775807 2147483646 0 0", "ends without"),
        ("9223372036854775808 3 0 0", "too large"),
        ("3 2147483647 0 0", "above the limit"),
        ("0 d 1 0 1 1 0 1 0", "not a live clause"),
    ];
    for (step, cause) in steps {
        let run = agree(&Folder::with(formula, step));
        assert!(run.stderr.contains(cause), "{step}: {}", run.stderr);
    }
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn a_refusal_names_the_file_and_the_step() {
    let folder = Folder::with(SMALL, SMALL_CERTIFICATE.replace("7 3 4", "7 3 1"));
    check(&folder, "f p").fails(1, &["p: line 3: step 8: a hint is not a live clause"]);
    folder.write("p", "7 1 0 0\n");
    check(&folder, "f p").fails(1, &["p: line 1: step 7", "the candidate 5: no conflict"]);
    check(&folder, "p f").fails(2, &["p: line 1: expected the header"]);
    check(&folder, "f absent").fails(2, &["absent"]);
    check(&folder, "f").fails(2, &["usage"]);
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn it_works_as_an_outside_verifier() {
    let folder = medium();
    let verify = |arguments: &str| {
        let mut command = folder.command(program("ratchet"), arguments);
        Run::of(command.arg("--verifier").arg(checker()).spawn().unwrap())
    };
    verify("check f p").verified();
    for family in ["pigeonhole 12", "two-pigeons 5"] {
        folder.ratchet(&format!("generate {family} -o g")).says("GENERATED");
        verify("check g.cnf g.pr").verified();
        verify("check g.cnf g.pr --text").verified();
    }
}
