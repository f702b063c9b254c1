//! `docs/audit.md` lists every file that a verdict rests on, with its lines. rustc says which files
//! a program is made of.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

const PAGE: &str = include_str!("../../../docs/audit.md");

/// By path under `verifier/`, the lines that are neither blank nor a comment.
type Counts = BTreeMap<String, usize>;

fn verifier() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).canonicalize().unwrap()
}

fn count(files: impl IntoIterator<Item = PathBuf>) -> Counts {
    let counted = files.into_iter().map(|path| {
        let path = verifier().join(path).canonicalize().unwrap();
        let text = std::fs::read_to_string(&path).unwrap();
        let is_comment = |line: &str| line.starts_with("//") || line.starts_with("# ");
        let lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line));
        (path.strip_prefix(verifier()).unwrap().display().to_string(), lines.count())
    });
    counted.collect()
}

/// The files that rustc reads for the crate with this root. It names them before it finds that other
/// crates are missing.
fn files_of(root: &str) -> Vec<PathBuf> {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition", "2024", "--crate-type", "lib", "--emit", "dep-info=-", root]);
    let listed = String::from_utf8(rustc.current_dir(verifier()).output().unwrap().stdout).unwrap();
    let files = Vec::from_iter(listed.lines().filter_map(|line| line.strip_suffix(':')));
    assert!(files.contains(&root), "{listed}");
    files.into_iter().map(PathBuf::from).collect()
}

/// The kernel's files that the proof does not cover: it covers the public modules.
fn unproved_kernel() -> Vec<PathBuf> {
    let root = std::fs::read_to_string(verifier().join("kernel/src/lib.rs")).unwrap();
    let is_proved = |path: &PathBuf| {
        root.contains(&format!("\npub mod {};", path.file_stem().unwrap().display()))
    };
    files_of("kernel/src/lib.rs").into_iter().filter(|path| !is_proved(path)).collect()
}

/// The tables under this heading must have just these files, and their sum in a row "all".
#[track_caller]
fn assert_listed(heading: &str, files: impl IntoIterator<Item = PathBuf>) {
    let mut unlisted = count(files);
    let total: usize = unlisted.values().sum();
    let section = PAGE.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let mut listed_total = None;
    for row in section.lines().map(|row| Vec::from_iter(row.split('|').map(str::trim))) {
        let ["", files, lines, ..] = row[..] else { continue };
        let Ok(lines) = lines.parse::<usize>() else { continue };
        if files == "all" {
            listed_total = Some(lines);
            continue;
        }
        let names = files.split(", ").map(|name| name.trim_matches('`'));
        let take = |name| unlisted.remove(name).unwrap_or_else(|| panic!("{name} is not needed"));
        assert_eq!(lines, names.map(take).sum::<usize>(), "the lines of {files}");
    }
    assert!(unlisted.is_empty(), "\"{heading}\" lacks {unlisted:?}");
    assert_eq!(listed_total, Some(total), "the sum under \"{heading}\"");
}

#[test]
fn the_page_lists_every_unproved_line_of_the_small_program() {
    assert_listed("The small program", [files_of("unsat/main.rs"), unproved_kernel()].concat());
}

#[test]
fn the_page_lists_every_trusted_line_of_the_full_program() {
    let roots = ["src/lib.rs", "src/library.rs", "src/main.rs"];
    let is_elsewhere = |path: &PathBuf| {
        let path = verifier().join(path).canonicalize().unwrap();
        ["kernel", "src/untrusted"].iter().any(|folder| path.starts_with(verifier().join(folder)))
    };
    let own = roots.into_iter().flat_map(files_of).filter(|path| !is_elsewhere(path));
    assert_listed("The full program", own.chain(unproved_kernel()));
}

#[test]
fn the_page_lists_every_trusted_line_of_the_proof() {
    let folder = verifier().join("proof").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let logic = folder.filter(|path| path.extension().is_some_and(|end| end == "mlw"));
    let tools = files_of("proof/translator/src/main.rs").into_iter().chain(["proof/run".into()]);
    assert_listed("What the proof rests on", logic.chain(tools));
}

fn cargo(arguments: &str) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    let output = cargo.args(arguments.split(' ')).current_dir(verifier()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The values of a key in JSON, where they are paths.
fn paths_at(key: &str, json: &str) -> Vec<PathBuf> {
    let key = format!("\"{key}\":\"");
    let values = json.split(&key).skip(1).map(|rest| rest.split('"').next().unwrap());
    values.map(|path| Path::new(path).canonicalize().unwrap()).collect()
}

/// A build script, or another root than those above, would be code that the page does not list.
#[test]
fn cargo_builds_from_the_same_roots() {
    let metadata = cargo("metadata --no-deps --format-version 1");
    // A package's targets stand just before the path of its manifest.
    let packages = paths_at("manifest_path", &metadata);
    let targets = Vec::from_iter(metadata.split("\"manifest_path\""));
    let assert_roots = |folder: &str, roots: &[&str]| {
        let folder = verifier().join(folder);
        let package = packages.iter().position(|path| *path == folder.join("Cargo.toml")).unwrap();
        let expected = Vec::from_iter(roots.iter().map(|root| folder.join(root)));
        assert_eq!(paths_at("src_path", targets[package]), expected);
    };
    assert_roots("kernel", &["src/lib.rs"]);
    assert_roots("proof/translator", &["src/main.rs"]);
    assert_roots("", &["src/library.rs", "src/main.rs", "unsat/main.rs", "tests/program/main.rs"]);
}

/// So would a dependency, a patched one, or settings that Cargo and rustup find by themselves.
#[test]
fn cargo_brings_in_nothing_else() {
    // The folder or the repository of each package that comes from no registry, or else its name.
    let sources = |package: &str| {
        let options = "--locked --target all --edges normal,build --prefix none";
        let tree = cargo(&format!("tree -p {package} {options}"));
        let source = |line: &str| match line.trim_end_matches(" (*)").split_once(" (") {
            Some((_, place)) => Path::new(place.trim_end_matches(')')).canonicalize().unwrap(),
            None => line.split(' ').next().unwrap().into(),
        };
        BTreeSet::from_iter(tree.lines().map(source))
    };
    assert_eq!(sources("ratchet-verify"), [verifier(), verifier().join("kernel")].into());
    let parser = ["proc-macro2", "quote", "syn", "unicode-ident"].map(PathBuf::from);
    let translator = parser.into_iter().chain([verifier().join("proof/translator")]);
    assert_eq!(sources("ratchet-translator"), translator.collect());
    for folder in ["..", ".", "kernel", "proof", "proof/translator"] {
        for name in [".cargo/config", ".cargo/config.toml", "rust-toolchain", "rust-toolchain.toml"]
        {
            assert!(!verifier().join(folder).join(name).exists(), "{folder}/{name}");
        }
    }
}
