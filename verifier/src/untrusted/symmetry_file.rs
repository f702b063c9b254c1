//! Reads a symmetry file: `format-spec/symmetries.md`.

use super::refusal::{Input, Refusal};
use super::text::{Lines, quote};
use crate::trusted::clauses::parse_literal;
use ratchet_kernel::literal::Lit;

/// Literals and their images, from one line of the file.
pub struct Generator {
    pub line: usize,
    pub pairs: Vec<(Lit, Lit)>,
}

#[derive(Default)]
pub struct SymmetryFile {
    pub generators: Vec<Generator>,
    /// The literals that start the order.
    pub order: Vec<Lit>,
}

/// A line that is not blank, with its commas and tabs as spaces.
struct Row {
    line: usize,
    text: String,
}

pub fn read(bytes: &[u8]) -> Result<SymmetryFile, Refusal> {
    let mut plain = Vec::new();
    let mut comments = Vec::new();
    for line in Lines::new(bytes, Input::Symmetries) {
        let line = line?;
        let text = line.text().replace([',', '\t'], " ");
        let text = text.trim();
        if let Some(comment) = text.strip_prefix('c') {
            comments.push(Row { line: line.number, text: comment.trim().into() });
        } else if !text.is_empty() && !text.starts_with("--") {
            plain.push(Row { line: line.number, text: text.into() });
        }
    }
    let mut file = SymmetryFile::default();
    let mut rows = plain.iter();
    while let Some(row) = rows.next() {
        file.take(row, &mut rows)?;
    }
    // BreakID prints its generators as comments. Beside plain ones, a comment stays a comment.
    let mut rows = comments.iter();
    let has_plain_generators = !file.generators.is_empty();
    while !has_plain_generators && let Some(row) = rows.next() {
        if is_generator(&row.text) {
            file.take(row, &mut rows)?;
        }
    }
    Ok(file)
}

/// Whether a comment starts as a cycle or a matrix does.
fn is_generator(text: &str) -> bool {
    let words: Vec<&str> = text.split_whitespace().collect();
    let first_cycle = text.strip_prefix('(').and_then(|rest| rest.split(')').next());
    matches!(words[..], ["rows", _, "columns", _])
        || first_cycle.is_some_and(|inside| literals(inside).is_ok())
}

impl SymmetryFile {
    /// Takes one item, which starts in `row` and may go on in `rest`.
    fn take<'a>(
        &mut self,
        row: &Row,
        rest: &mut impl Iterator<Item = &'a Row>,
    ) -> Result<(), Refusal> {
        match row.text.split_whitespace().collect::<Vec<_>>()[..] {
            ["order", ..] => {
                let listed = literals(&row.text["order".len()..]);
                self.order.extend(listed.map_err(|cause| row.refusal(cause))?);
            }
            ["rows", rows, "columns", columns] => {
                let (Ok(rows), Ok(columns)) = (rows.parse::<usize>(), columns.parse()) else {
                    return Err(row.refusal("expected two counts"));
                };
                let mut above = Vec::new();
                for _ in 0..rows {
                    let missing = || row.refusal("the file ends before the last row");
                    above = self.swap_rows(&above, rest.next().ok_or_else(missing)?, columns)?;
                }
            }
            _ => {
                let pairs = cycles(&row.text).map_err(|cause| row.refusal(cause))?;
                self.generators.push(Generator { line: row.line, pairs });
            }
        }
        Ok(())
    }

    /// Adds the generator that swaps a matrix's row with the one above, and returns the row.
    fn swap_rows(&mut self, above: &[Lit], row: &Row, columns: usize) -> Result<Vec<Lit>, Refusal> {
        let below = literals(&row.text).map_err(|cause| row.refusal(cause))?;
        if below.len() != columns {
            return Err(row.refusal(format!("expected a row of {columns} literals")));
        }
        let pairs = above.iter().zip(&below).flat_map(|(a, b)| [(*a, *b), (*b, *a)]);
        self.generators.push(Generator { line: row.line, pairs: pairs.collect() });
        Ok(below)
    }
}

impl Row {
    fn refusal(&self, cause: impl Into<String>) -> Refusal {
        Refusal::bad_input(Input::Symmetries, cause).at_line(self.line)
    }
}

fn cycles(text: &str) -> Result<Vec<(Lit, Lit)>, String> {
    let mut pairs = Vec::new();
    for cycle in text.split_inclusive(')') {
        let inside = cycle.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let cycle = literals(inside.ok_or("expected cycles in parentheses, 'rows' or 'order'")?)?;
        let images = cycle.iter().copied().cycle().skip(1);
        pairs.extend(cycle.iter().copied().zip(images));
    }
    Ok(pairs)
}

/// A closing 0 may follow.
fn literals(text: &str) -> Result<Vec<Lit>, String> {
    let literal = |word| {
        parse_literal(word).ok_or_else(|| format!("expected a literal, found {}", quote(word)))
    };
    text.strip_suffix(" 0").unwrap_or(text).split_whitespace().map(literal).collect()
}
