//! Lists the verifier's source files, which the program puts into each bundle.

use std::io;
use std::path::{Path, PathBuf};

/// All that `rustc` reads to build `ratchet-verify`.
const FOLDERS: [&str; 2] = ["src", "kernel/src"];

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(std::env::var_os(name).expect("cargo sets this"));
    // In a checkout these are links, which packaging follows. Where git makes no links, as on
    // Windows, the checkout still has the originals.
    let package = variable("CARGO_MANIFEST_DIR");
    let linked = package.join("bundle/verifier");
    let verifier = if linked.join("src").is_dir() { linked } else { package.join("../verifier") };
    let mut names = Vec::new();
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed={}", verifier.join(folder).display());
        list_files(&verifier, folder, &mut names)?;
    }
    names.sort();
    let entry = |name: &String| format!("({name:?}, include_str!({:?})),\n", verifier.join(name));
    let list = format!("&[\n{}]\n", String::from_iter(names.iter().map(entry)));
    std::fs::write(variable("OUT_DIR").join("verifier_source.rs"), list)
}

fn list_files(root: &Path, folder: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in root.join(folder).read_dir()? {
        let name = format!("{folder}/{}", entry?.file_name().display());
        if root.join(&name).is_dir() {
            list_files(root, &name, names)?;
        } else if name.ends_with(".rs") || name.ends_with(".txt") {
            names.push(name);
        }
    }
    Ok(())
}
