//! Finds the other programs that tests compare with. The build script uses this file too.
//!
//! A test that needs one says `#[cfg_attr(not(peer = "NAME"), ignore = "needs NAME")]`.

use std::path::PathBuf;

/// Beside these there is the peer `libcadical`, which is the library of CaDiCaL 3.
pub const PROGRAMS: &[&str] = &[
    "bloqqer",
    "cadical",
    "cake_lpr",
    "chromium",
    "drat-trim",
    "kissat",
    "lake",
    "lean",
    "lidrup-check",
    "lrat-trim",
    "lrat_isa",
    "lsr-check",
    "python3",
    "satsuma",
    "script",
    "zstd",
];

/// Tests run in folders of their own, where a relative entry of `PATH` finds nothing.
pub fn folders() -> impl Iterator<Item = PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    Vec::from_iter(std::env::split_paths(&path)).into_iter().filter(|folder| folder.is_absolute())
}

pub fn find_all(name: &str) -> impl Iterator<Item = PathBuf> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    folders().map(move |folder| folder.join(&file)).filter(|path| path.is_file())
}

/// The folder whose `include` and `lib` hold the library of a `cadical` on `PATH`, in version 3.
pub fn cadical_prefix() -> Option<PathBuf> {
    let programs = find_all("cadical").filter_map(|path| path.canonicalize().ok());
    let mut prefixes = programs.filter_map(|path| Some(path.parent()?.parent()?.to_path_buf()));
    prefixes.find(|prefix| {
        let header = std::fs::read_to_string(prefix.join("include/cadical.hpp"));
        header.is_ok_and(|header| header.contains("declare_more_variables"))
    })
}
