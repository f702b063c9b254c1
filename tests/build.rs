//! Sets `cfg(peer = "NAME")` for each peer on `PATH`, so that a test without its peer is ignored.

#[allow(dead_code)]
#[path = "src/peers.rs"]
mod peers;

use std::path::PathBuf;

fn main() {
    let names = Vec::from_iter(peers::PROGRAMS.iter().map(|name| format!("{name:?}")));
    println!("cargo::rustc-check-cfg=cfg(peer, values({}, \"libcadical\"))", names.join(", "));
    for name in peers::PROGRAMS.iter().filter(|name| peers::find_all(name).next().is_some()) {
        println!("cargo::rustc-cfg=peer={name:?}");
    }
    if peers::cadical_prefix().is_some() {
        println!("cargo::rustc-cfg=peer=\"libcadical\"");
    }

    println!("cargo::rerun-if-env-changed=PATH");
    // Cargo would build again every time for a folder that is missing, or that holds its own output.
    let output = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets this"));
    for folder in peers::folders().filter(|folder| folder.is_dir() && !output.starts_with(folder)) {
        println!("cargo::rerun-if-changed={}", folder.display());
    }
}
