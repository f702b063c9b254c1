//! The Lake package in `lean/`, which is built once for all tests, and projects that require it.

use super::{assert_succeeds, documented};
use ratchet_tests::program::{Folder, Run, program, repository};
use std::path::PathBuf;
use std::sync::LazyLock;

pub const IMPORTS: &str = "import Lean\nimport Ratchet.Tactic\n";

pub static PACKAGE: LazyLock<PathBuf> = LazyLock::new(|| {
    let package = repository().join("lean");
    let folder = Folder::default();
    let mut lake = folder.command("lake", "build --wfail");
    assert_succeeds(&Run::of(lake.current_dir(&package).spawn().unwrap()));
    package
});

/// A project with the `lakefile.toml` of the docs.
pub fn project() -> Folder {
    let folder = Folder::default();
    let require = documented("[[require]]").replace("\"ratchet/lean\"", &format!("{:?}", *PACKAGE));
    folder.write("lakefile.toml", format!("name = \"user\"\n{require}{}", documented("needs")));
    std::fs::create_dir(folder.path("proofs")).unwrap();
    folder
}

/// Runs a shell script with `ratchet` on `PATH`.
pub fn run_script(folder: &Folder, script: &str) -> Run {
    let ours = program("ratchet").parent().unwrap().to_path_buf();
    let others = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others)));
    Run::of(folder.command("sh", "-ec").arg(script).env("PATH", path.unwrap()).spawn().unwrap())
}

/// Builds the project's `Main.lean`.
pub fn build(folder: &Folder) -> Run {
    run_script(folder, "lake build Main")
}

/// Each claim comes with its proof, and with a part of the error that Lean must report for it.
#[track_caller]
pub fn assert_refused(folder: &Folder, claims: &[(impl AsRef<str>, &str)]) {
    let examples = claims.iter().map(|(claim, _)| format!("example : {}\n", claim.as_ref()));
    let run = build(folder.write("Main.lean", IMPORTS.to_string() + &String::from_iter(examples)));
    for (index, (claim, cause)) in claims.iter().enumerate() {
        let place = format!("error: Main.lean:{}:", IMPORTS.lines().count() + index + 1);
        let refuses = |line: &str| line.starts_with(&place) && line.contains(cause);
        assert!(run.stdout.lines().any(refuses), "{}: {}", claim.as_ref(), run.stdout);
    }
}

/// A Lean command that fails if a declaration in a module of this name has any further axiom.
pub fn only_standard_axioms(module: &str) -> String {
    format!(
        "open Lean in
run_meta do
  let environment ← getEnv
  let modules := environment.header.moduleNames.zip environment.header.moduleData
  let imported := (modules.filter (·.1.toString.startsWith {module:?})).flatMap (·.2.constNames)
  let names := imported ++ environment.constants.map₂.toArray.map (·.1)
  for name in names do
    for used in ← collectAxioms name do
      unless [``propext, ``Classical.choice, ``Quot.sound].contains used do
        throwError \"{{name}} rests on {{used}}\"
  logInfo m!\"{{names.size}} declarations are clean\"
"
    )
}

#[test]
#[cfg_attr(not(peer = "lake"), ignore = "needs lake")]
fn nothing_in_the_package_rests_on_a_further_axiom() {
    let folder = project();
    let mut main = String::from("import Lean\nimport Ratchet\nimport Ratchet.Tactic\n");
    main += &only_standard_axioms("Ratchet");
    let theorems = [
        "verify_sound",
        "unsat_of_cubes",
        "unsat_of_cubes_of_rest",
        "unsat_of_broken",
        "Bundle.check_sound",
        "Kernel.unsat_of_refuted",
    ];
    for theorem in theorems {
        main += &format!("#print axioms Ratchet.{theorem}\n");
    }
    // The same command must notice a gap.
    main += "theorem gap : False := sorry\n";
    let run = build(folder.write("Main.lean", main + &only_standard_axioms("None")));
    assert_eq!(run.stdout.matches("depends on axioms").count(), theorems.len(), "{run:?}");
    assert_eq!(run.stdout.matches("declarations are clean").count(), 1, "{run:?}");
    assert!(run.stdout.contains("gap rests on sorryAx"), "{run:?}");
}

/// With these, the machine code could differ from what is proved.
#[test]
fn the_code_that_runs_is_the_code_that_is_proved() {
    for file in repository().join("lean/RatchetCore").read_dir().unwrap() {
        let path = file.unwrap().path();
        let source = std::fs::read_to_string(&path).unwrap();
        for word in ["implemented_by", "extern", "unsafe", "csimp"] {
            assert!(!source.contains(word), "{word} in {path:?}");
        }
    }
}

#[test]
#[cfg_attr(not(all(peer = "lake", peer = "cake_lpr")), ignore = "needs lake and cake_lpr")]
fn the_benchmark_times_the_program_the_tactic_and_the_kernel() {
    let folder = Folder::default();
    folder.ratchet("generate pigeonhole 4 -o g").says("GENERATED");
    for subject in ["program", "theorem", "kernel"] {
        let mut command = folder.command(program("ratchet-bench"), &format!(". --lean {subject}"));
        let run = Run::of(command.arg("--lean-package").arg(&*PACKAGE).spawn().unwrap());
        assert_succeeds(&run);
        assert!(run.stdout.contains("\n| g | "), "{run:?}");
    }
}
