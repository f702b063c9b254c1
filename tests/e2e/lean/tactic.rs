//! The tactic `ratchet`, as machine code and in the kernel.

use super::package::{IMPORTS, assert_refused, build, only_standard_axioms, project};
use super::{assert_succeeds, documented, refutations};
use crate::samples::{SMALL, SMALL_CERTIFICATE, case, medium};
use ratchet_tests::formula::Formula;
use ratchet_tests::program::{Folder, repository};

/// A project with the files that the docs name.
fn documented_project() -> Folder {
    let folder = project();
    folder.write("proofs/f.cnf", SMALL).write("proofs/f.lrat", SMALL_CERTIFICATE);
    folder.write("proofs/g.cnf", "p cnf 3 2\n1 2 0\n-1 3 0\n");
    folder.write("proofs/g.model", "c a comment\ns SATISFIABLE\nv 1 -2\nv 3 0\n");
    folder
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn the_documented_theorems_hold_until_a_file_changes() {
    let folder = documented_project();
    let blocks = ["f_unsat", "g_sat", "def square", "+kernel"].map(documented);
    folder.write("latin.cnf", b"c caf\xe9\np cnf 1 2\n1 0\n-1 0\n");
    let latin = "example : (cnf% \"latin.cnf\").Unsat := by ratchet\n";
    let axioms = "#print axioms f_unsat\n#print axioms in_kernel\n";
    folder.write("Main.lean", blocks.concat() + latin + axioms);
    let run = build(&folder);
    assert_succeeds(&run);
    assert!(run.stdout.contains("f_unsat._native.ratchet.ax"), "{run:?}");
    let standard = "'in_kernel' depends on axioms: [propext, Classical.choice, Quot.sound]";
    assert!(run.stdout.contains(standard), "{run:?}");

    let run = build(folder.write("proofs/f.cnf", SMALL.replace("-1 -3 0", "-1 3 0")));
    assert_ne!(run.status, Some(0));
    assert_eq!(run.stdout.matches("f.lrat: line 4: step 9: no conflict").count(), 2, "{run:?}");
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn the_kernel_alone_replays_rup_and_rat_steps() {
    let folder = documented_project();
    let mut others = refutations();
    // This one takes several chunks.
    let pigeons = Folder::with(Formula::pigeonhole(5).dimacs(), "");
    pigeons.ratchet("prove f --lemmas p").verified();
    others.push(pigeons);
    for other in &others {
        other.ratchet("trim f p -o c --rules-out rat").says("TRIMMED");
    }
    // Certificates that the trimmer would not write.
    for name in [
        "h_rat_groups_falling",
        "h_rat_blocked_unlisted",
        "h_rat_shared_prefix",
        "h_true_unit_hint",
    ] {
        let other = case(&format!("{name}.lrat"));
        other.write("c", other.read("p"));
        others.push(other);
    }
    let mut main = String::from(IMPORTS);
    for (index, other) in others.iter().enumerate() {
        let [formula, certificate] = ["f", "c"].map(|name| other.path(name));
        main += &format!(
            "theorem t{index} : (cnf% +kernel {formula:?}).Unsat := by ratchet +kernel {certificate:?}\n"
        );
    }
    main += "noncomputable def g := cnf% +kernel \"proofs/g.cnf\"
theorem model : ∃ a, g.Sat a := by ratchet +kernel \"proofs/g.model\"
def pairs : Std.Sat.CNF Nat := ⟨((List.range 2).flatMap fun v => [[(v, true)], [(v, false)]]).toArray⟩
theorem solved : pairs.Unsat := by ratchet +kernel
";
    let run = build(folder.write("Main.lean", main + &only_standard_axioms("Main")));
    assert_succeeds(&run);
    assert!(run.stdout.contains("declarations are clean"), "{run:?}");
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn witnesses_and_binary_files_become_theorems() {
    let (folder, solved, substitution) = (project(), medium(), case("h_sr.lrat"));
    solved.ratchet("trim f p -o c.gz").says("TRIMMED");
    folder.ratchet("generate two-pigeons 6 -o g").says("GENERATED");
    folder.ratchet("trim g.cnf g.pr -o g.lpr").says("TRIMMED");
    let pairs = [
        [solved.path("f"), solved.path("c.gz")],
        [folder.path("g.cnf"), folder.path("g.lpr")],
        [substitution.path("f"), substitution.path("p")],
    ];
    let theorems =
        pairs.map(|[f, c]| format!("example : (cnf% {f:?}).Unsat := by ratchet {c:?}\n"));
    assert_succeeds(&build(folder.write("Main.lean", IMPORTS.to_string() + &theorems.concat())));
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn false_claims_are_refused_with_their_cause() {
    let folder = documented_project();
    folder.write("bad.model", "v 1 -3 0\n").write("cut.cnf", "p cnf 1 1\n1");
    folder.write("near.cnf", SMALL.replace("-1 -3 0", "-1 3 0"));
    for name in ["h_pr.cnf", "h_pr.lrat"] {
        folder.write(name, std::fs::read(repository().join("tests/cases").join(name)).unwrap());
    }
    let claims = [
        (r#"(cnf% "proofs/g.cnf").Unsat := by ratchet"#, "the formula has a model"),
        (r#"∃ a, (cnf% "proofs/f.cnf").Sat a := by ratchet"#, "the formula has no model"),
        (
            r#"∃ a, (cnf% "proofs/g.cnf").Sat a := by ratchet "bad.model""#,
            "clause 2 of the formula",
        ),
        (r#"(cnf% "near.cnf").Unsat := by ratchet "proofs/f.lrat""#, "step 9: no conflict"),
        (r#"(cnf% "cut.cnf").Unsat := by ratchet"#, "line 2: the file ends inside a clause"),
        (r#"(cnf% +kernel "h_pr.cnf").Unsat := by ratchet +kernel "h_pr.lrat""#, "--rules-out rat"),
        (r#"(cnf% "proofs/f.cnf").Unsat := by ratchet +kernel"#, "use `cnf% +kernel`"),
        (r#"(id (cnf% "proofs/f.cnf")).Unsat := by ratchet +kernel"#, "use `cnf% +kernel`"),
        ("False := by ratchet", "expected the goal"),
    ];
    assert_refused(&folder, &claims);
}

/// The tactic looks at a certificate before the kernel does, so this goes around it.
#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn the_kernel_refuses_a_forged_plan() {
    let folder = project();
    let rat = case("h_rat_shared_prefix.lrat");
    let (formula, certificate) = (rat.path("f"), rat.path("p"));
    let main = format!(
        "{IMPORTS}open Lean Ratchet Ratchet.Core Ratchet.Tactic
run_meta do
  let formula ← inFile \"f\" (Dimacs.parse (← readFile {formula:?}))
  let honest ← inFile \"p\" (plan formula (← readFile {certificate:?}))
  let change (change : Derivation → Derivation) :=
    {{ honest with derivations := honest.derivations.map change }}
  let attempts := [
    (formula, honest),
    (⟨formula.clauses.map ((9, true) :: ·)⟩, honest),
    (formula, {{ honest with deaths := {{}} }}),
    (formula, change fun step => {{ step with groups := #[] }}),
    (formula, change fun step => {{ step with hints.units := #[] }}),
    (formula, change fun step => {{ step with hints.ending := .clash 2 }})]
  let mut verdicts := #[]
  for (formula, plan) in attempts do
    try
      discard (replayInKernel (spellOut formula) plan)
      verdicts := verdicts.push \"holds\"
    catch error =>
      verdicts := verdicts.push ((← error.toMessageData.toString).take 8).toString
  logInfo m!\"{{verdicts}}\"
"
    );
    let run = build(folder.write("Main.lean", main));
    let refused = ["(kernel)"; 5].join(", ");
    assert!(run.stdout.contains(&format!("[holds, {refused}]")), "{run:?}");
}
