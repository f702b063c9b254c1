//! Bundles as theorems: symmetries, cubes, and the worked example.

use super::package::{IMPORTS, PACKAGE, assert_refused, build, project, run_script};
use super::{assert_succeeds, documented};
use crate::samples::{SMALL, SMALL_PROOF};
use crate::symmetries::{Symmetric, pigeonhole};
use ratchet_tests::program::{Folder, repository};
use ratchet_tests::property::{for_all, judged};
use std::fmt::Write;
use std::sync::Mutex;

/// A project with a bundle of each kind in `proofs/`.
fn project_with_bundles() -> Folder {
    let (folder, pigeons) = (project(), pigeonhole(4));
    folder.write("f", pigeons.read("f")).write("s", pigeons.read("s"));
    folder.write("small", SMALL).write("small.drat", SMALL_PROOF);
    folder.write("bare", "1 0\n-1 2 0\n-2 0\n").write("miscounted", "p cnf 1 1\n2 0\n-2 0\n");
    folder.write("satisfiable", "p cnf 2 2\n1 0\n-2 0\n");
    // The variable 21 belongs to the constraints.
    folder.write("all", "a 1 21 0\na 1 -21 0\na -1 0\n").write("some", "a 1 0\na 2 0\n");
    let script = "
        ratchet check small small.drat --bundle proofs/whole
        ratchet prove f --symmetries s --bundle proofs/symmetries
        ratchet prove bare --ignore-header --bundle proofs/bare
        ratchet prove miscounted --ignore-header --bundle proofs/miscounted
        ratchet prove satisfiable --bundle proofs/model
        ratchet campaign run f all --symmetries s --keep --dir first
        ratchet campaign audit first --bundle proofs/bundle
        ratchet campaign run f some --cover-with-formula --keep --dir second
        ratchet campaign audit second --bundle proofs/rest -o proofs/joined";
    assert_succeeds(&run_script(&folder, script));
    folder
}

fn refutation(bundle: &str) -> String {
    format!("(cnf% {bundle:?}).Unsat := by ratchet {bundle:?}")
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn each_kind_of_bundle_is_a_theorem() {
    let folder = project_with_bundles();
    assert!(folder.path("proofs/rest/certificates/rest.lrat.zst").exists());
    let mut main = IMPORTS.to_string() + &documented("from_bundle");
    for name in ["whole", "symmetries", "bare", "miscounted", "rest"] {
        writeln!(main, "example : {}", refutation(&format!("proofs/{name}"))).unwrap();
    }
    main += r#"
example : ∃ a, (cnf% "proofs/model").Sat a := by ratchet "proofs/model"
example : (cnf% +kernel "small").Unsat := by ratchet +kernel "proofs/whole"
example : (cnf% +kernel "f").Unsat := by ratchet +kernel "proofs/joined"
"#;
    assert_succeeds(&build(folder.write("Main.lean", main)));
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn a_damaged_bundle_is_refused_with_its_cause() {
    let folder = project_with_bundles();
    let damages = [
        ("bundle", "rm certificates/2.lrat.zst", "2.lrat.zst: no such file"),
        ("bundle", "printf '\\50\\265\\57\\375' > certificates/3.lrat.zst", "cannot unpack"),
        ("bundle", "printf 'a 1 21 0\\na 1 -21 0\\n' > cubes.icnf", "cover.lrat.zst: "),
        ("bundle", "echo 'ratchet-bundle 2' > manifest", "not a bundle of version 1"),
        ("bundle", "rm manifest", "no manifest"),
        ("symmetries", "rm symmetries.sym", "whole.lrat.zst: "),
        ("symmetries", "echo '( 1 2 )' >> symmetries.sym", "not a symmetry"),
        ("rest", "cp certificates/1.lrat.zst certificates/2.lrat.zst", "2.lrat.zst: "),
        ("rest", "mv certificates/rest.lrat.zst certificates/cover.lrat.zst", "cover.lrat.zst: "),
        ("model", "true", "holds a model"),
        // With these two variables in order, unit propagation would refute this formula.
        (
            "model",
            "rm model; mkdir certificates; echo '( 1 2 )' > symmetries.sym
             echo '6 0 1 2 3 0' | zstd > certificates/whole.lrat.zst",
            "not a symmetry",
        ),
    ];
    let mut claims = Vec::new();
    for (index, (original, damage, cause)) in damages.into_iter().enumerate() {
        let script = format!("cp -R proofs/{original} {index}; cd {index}; {damage}");
        assert_succeeds(&run_script(&folder, &script));
        claims.push((refutation(&index.to_string()), cause));
    }
    let others = [
        (r#"(cnf% "satisfiable").Unsat := by ratchet "proofs/rest""#, "differs from this one"),
        (r#"∃ a, (cnf% "f").Sat a := by ratchet "proofs/bundle""#, "holds no model"),
        (r#"(cnf% +kernel "f").Unsat := by ratchet +kernel "proofs/bundle""#, "no symmetries"),
        (r#"(cnf% +kernel "f").Unsat := by ratchet +kernel "proofs/rest""#, "no cubes"),
    ];
    claims.extend(others.map(|(claim, cause)| (claim.to_string(), cause)));
    assert_refused(&folder, &claims);
}

/// A certificate cites the constraints by their ids, so both must build the very same clauses.
#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn random_symmetries_are_judged_and_broken_as_the_verifier_does() {
    // Lean starts slowly, so it gets all cases at once.
    static CASES: Mutex<Vec<Folder>> = Mutex::new(Vec::new());
    let outcomes = for_all(40, |case: Symmetric| {
        for formula in [case.closure(), case.clauses.clone()] {
            let folder = Folder::with(formula.dimacs(), case.file());
            judged(folder.ratchet("break-symmetries f p -o b").verdict() == "BROKEN");
            CASES.lock().unwrap().push(folder);
        }
    });
    outcomes.accepted(40).refused(10);
    let cases = std::mem::take(&mut *CASES.lock().unwrap());
    let paths = Vec::from_iter(cases.iter().map(|case| case.path("")));
    let main = format!(
        r#"{IMPORTS}open Ratchet
#eval show IO Unit from do
  for path in {paths:?} do
    let read (name : String) := IO.FS.readBinFile (path ++ name : String)
    let formula ← IO.ofExcept (Dimacs.parse (← read "f"))
    let symmetries ← IO.ofExcept (Text.symmetries formula (← read "p"))
    let ours := if symmetries.hold formula then some (symmetries.broken formula) else none
    let theirs := (← (read "b").toBaseIO).toOption.bind (Dimacs.parse · |>.toOption)
    unless ours.map (·.clauses) == theirs.map (·.clauses) do
      throw (.userError (String.fromUTF8! ((← read "f") ++ (← read "p"))))
"#
    );
    assert_succeeds(&build(project().write("Main.lean", main)));
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn the_worked_example_ends_in_a_theorem_about_colourings() {
    let example = repository().join("examples/waerden");
    let folder = Folder::default();
    std::fs::create_dir(folder.path("Waerden")).unwrap();
    for name in ["26.cnf", "27.cnf", "27.sym", "Waerden.lean", "Waerden/Encoding.lean"] {
        std::fs::copy(example.join(name), folder.path(name)).unwrap();
    }
    let lakefile = std::fs::read_to_string(example.join("lakefile.toml")).unwrap();
    folder.write("lakefile.toml", lakefile.replace("\"../../lean\"", &format!("{:?}", *PACKAGE)));
    let source = folder.text("Waerden.lean");
    assert!(source.contains(&documented("theorem upper_bound")));

    let run = run_script(&folder, &documented("27.cubes"));
    assert_succeeds(&run);
    let said = Vec::from_iter(run.stdout.split_whitespace()).join(" ");
    for axioms in [
        "'upper_bound' depends on axioms: [propext, Classical.choice, Quot.sound, \
         upper_bound._native.ratchet.ax",
        "'lower_bound' depends on axioms: [propext, Classical.choice, Quot.sound]",
    ] {
        assert!(said.contains(axioms), "{}", run.stdout);
    }

    // With the two numbers swapped, both theorems are false.
    let swapped = source.replace("27", "TOP").replace("26", "27").replace("TOP", "26");
    let run = run_script(folder.write("Waerden.lean", swapped), "lake build");
    for cause in ["the bundle's formula differs from this one", "has no true literal"] {
        assert!(run.status != Some(0) && run.stdout.contains(cause), "{}", run.stdout);
    }
}
