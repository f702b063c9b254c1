//! Reads the cube file of `format-spec/cubes.md`.
//!
//! `s VERIFIED UNSAT` holds whichever cubes this returns. Only a verdict on one part rests on it.

use super::clauses::parse_literal;
use crate::untrusted::text::quote;
use crate::untrusted::{explain, recognise};
use crate::{Input, Refusal};
use ratchet_kernel::claim::{Settings, read_formula};
use ratchet_kernel::literal::{FREE_VARIABLES, Lit, MAX_VARIABLE, variable_of};

/// The cubes, whose variables must be within the limit or in the formula's range.
pub fn read(bytes: &[u8], formula: &[u8], settings: Settings) -> Result<Vec<Vec<Lit>>, Refusal> {
    if let Some(packaging) = recognise::packaging(bytes) {
        return Err(Refusal::bad_input(Input::Cubes, packaging));
    }
    let text = String::from_utf8_lossy(bytes);
    // Only a huge variable, or a fault, makes it worth reading the formula for its largest.
    read_within(&text, FREE_VARIABLES).or_else(|_| {
        let parsed = read_formula(formula, settings);
        let parsed = parsed.map_err(|failure| explain::failure(failure, formula, None))?;
        read_within(&text, parsed.variables.clamp(FREE_VARIABLES, MAX_VARIABLE))
    })
}

fn read_within(text: &str, limit: u32) -> Result<Vec<Vec<Lit>>, Refusal> {
    let lines = text.trim_start_matches('\u{FEFF}').lines().flat_map(|line| line.split('\r'));
    let mut cubes = Vec::new();
    for (line, number) in lines.zip(1..) {
        if let Some(rest) = line.trim_start().strip_prefix('a') {
            let refusal = |cause| Refusal::bad_input(Input::Cubes, cause).at_line(number);
            cubes.push(read_cube(rest, limit).map_err(refusal)?);
        }
    }
    Ok(cubes)
}

/// Literals, a 0, and perhaps a comment.
fn read_cube(text: &str, limit: u32) -> Result<Vec<Lit>, String> {
    let (before_comment, _) = text.split_once('c').unwrap_or((text, ""));
    let mut words = before_comment.split_whitespace();
    if words.next_back() != Some("0") {
        return Err("the cube does not end in 0".into());
    }
    let literal = |word| {
        let lit = parse_literal(word).filter(|lit| variable_of(*lit) <= limit);
        lit.ok_or_else(|| format!("expected a literal up to {limit}, found {}", quote(word)))
    };
    words.map(literal).collect()
}
