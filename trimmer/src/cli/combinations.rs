//! Holds `docs/combinations.md` to the table that the refusals and the warnings come from.

use super::flags::with_flags;
use crate::plan::Feature;
use crate::plan::table::{IGNORED, REFUSED, Row};

fn cell(features: &[Feature]) -> String {
    let in_code =
        |word: &str| if word.starts_with("--") { format!("`{word}`") } else { word.into() };
    let name = |feature: &Feature| {
        Vec::from_iter(with_flags(feature.name()).split(' ').map(in_code)).join(" ")
    };
    Vec::from_iter(features.iter().map(name)).join(", ")
}

fn markdown(rows: &[Row]) -> String {
    let line =
        |row: &Row| format!("| {} | {} | {} |\n", cell(row.features), cell(row.with), row.reason);
    format!("|---|---|---|\n{}\n", String::from_iter(rows.iter().map(line)))
}

#[test]
fn the_docs_have_the_table_of_combinations() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/combinations.md");
    let page = std::fs::read_to_string(path).unwrap() + "\n";
    for table in [REFUSED, IGNORED].map(markdown) {
        assert!(page.contains(&table), "the page must hold this table:\n{table}");
    }
}
