//! What `docs/audit.md` says about the folders.

use std::path::Path;

/// The lines of a file under `src`, without blank ones and comments.
fn code(path: impl AsRef<Path>) -> Vec<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(path);
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text.lines().map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).map(String::from).collect()
}

#[test]
fn untrusted_code_has_no_way_to_the_outside() {
    let outside = [
        "dbg",
        "env",
        "eprint",
        "eprintln",
        "extern",
        "files",
        "fs",
        "include",
        "macro_rules",
        "net",
        "os",
        "print",
        "println",
        "process",
        "program",
        "stderr",
        "stdin",
        "stdout",
        "unsafe",
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/untrusted");
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        for line in code(&path) {
            // Every other piece is inside a string.
            let unquoted: String = line.replace("\\\"", "").split('"').step_by(2).collect();
            let mut words =
                unquoted.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            assert!(!words.any(|word| outside.contains(&word)), "{}: {line}", path.display());
            assert!(!line.contains("#[path"), "{}: {line}", path.display());
        }
    }
}

#[test]
fn the_audit_page_counts_the_trusted_lines_rightly() {
    let page = include_str!("../../../docs/audit.md");
    let mut counted = 0;
    for row in page.lines().map(|row| row.split('|').map(str::trim).collect::<Vec<_>>()) {
        let is_source = |cell: &&str| cell.starts_with('`') && cell.ends_with(".rs`");
        if let Some(at) = row.iter().position(is_source) {
            let files = row[at].split(", ").map(|name| name.trim_matches('`'));
            let lines: usize = files.map(|name| code(name).len()).sum();
            assert_eq!(row[at + 1], lines.to_string(), "{}", row[at]);
            counted += 1;
        }
    }
    assert!(counted >= 8);
}
