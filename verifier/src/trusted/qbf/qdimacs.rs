//! The QDIMACS reader. It reads the prefix and blanks it out, so that the proved DIMACS reader gets
//! the rest. `format-spec/qdimacs.md` has the grammar.

use crate::trusted::clauses::parse_literal;
use crate::untrusted::explain;
use crate::{Input, Refusal};
use ratchet_kernel::claim::Settings;
use ratchet_kernel::dimacs::{Malformed, is_blank, is_within_limit, parse};
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::{Lit, variable_of};
use std::collections::HashMap;
use std::ops::Range;

/// The level of a variable that no block names.
const OUTERMOST: Level = Level(1);

pub struct Qbf {
    pub prefix: Prefix,
    pub matrix: Formula,
}

/// Levels count from the outside in. Each universal has an even one to itself.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub usize);

#[derive(Default)]
pub struct Prefix {
    levels: HashMap<u32, Level>,
    /// The largest variable in the prefix or the matrix.
    pub variables: u32,
}

/// The words of a file, without its comments.
struct Words<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Level {
    pub fn is_universal(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// The level of the next variable in the prefix.
    fn next(self, is_universal: bool) -> Level {
        let existential = if self.is_universal() { self.0 + 1 } else { self.0 };
        Level(if is_universal { existential + 1 } else { existential })
    }
}

impl Prefix {
    pub fn level(&self, lit: Lit) -> Level {
        self.levels.get(&variable_of(lit)).copied().unwrap_or(OUTERMOST)
    }

    /// Adds a variable that is larger than all others.
    pub fn declare(&mut self, level: Level) {
        self.variables = self.variables.strict_add(1);
        self.levels.insert(self.variables, level);
    }
}

pub fn read(bytes: &[u8], settings: Settings) -> Result<Qbf, Refusal> {
    let refusal = |wrong| explain::malformed(Input::Formula, bytes, &wrong);
    let mut without_prefix = bytes.to_vec();
    let mut prefix = take_prefix(bytes, &mut without_prefix).map_err(refusal)?;
    explain::screen(Input::Formula, &without_prefix, settings)?;
    let matrix = parse(&without_prefix, settings.ignore_header).map_err(refusal)?;
    prefix.variables = prefix.variables.max(matrix.variables);
    Ok(Qbf { prefix, matrix })
}

/// Blanks out the prefix's words in `copy`. The header and the comments stay as they are.
fn take_prefix(bytes: &[u8], copy: &mut [u8]) -> Result<Prefix, Malformed> {
    let mut words = Words { bytes, at: if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 } };
    let mut prefix = Prefix::default();
    let mut level = OUTERMOST;
    while let Some(word) = words.next() {
        let is_universal = match &bytes[word.clone()] {
            b"a" => true,
            b"e" => false,
            b"p" if prefix.levels.is_empty() => {
                words.skip_header();
                continue;
            }
            b"p" => return Err(Malformed { at: word.start, cause: "the header must come first" }),
            _ => break,
        };
        copy[word].fill(b' ');
        loop {
            let cause = "the formula ends inside the prefix";
            let word = words.next().ok_or(Malformed { at: bytes.len(), cause })?;
            copy[word.clone()].fill(b' ');
            if bytes[word.clone()].iter().all(|byte| *byte == b'0') {
                break;
            }
            let cause = "expected a new variable, within the limit, or 0";
            let variable = parse_variable(&bytes[word.clone()], bytes.len())
                .filter(|variable| !prefix.levels.contains_key(variable))
                .ok_or(Malformed { at: word.start, cause })?;
            level = level.next(is_universal);
            prefix.levels.insert(variable, level);
            prefix.variables = prefix.variables.max(variable);
        }
    }
    Ok(prefix)
}

fn parse_variable(word: &[u8], file_size: usize) -> Option<u32> {
    let variable = variable_of(parse_literal(str::from_utf8(word).ok()?)?);
    (word[0].is_ascii_digit() && is_within_limit(variable, file_size)).then_some(variable)
}

impl Words<'_> {
    fn next(&mut self) -> Option<Range<usize>> {
        self.skip_while(is_blank);
        while *self.bytes.get(self.at)? == b'c' {
            self.skip_while(|byte| byte != b'\n');
            self.skip_while(is_blank);
        }
        let start = self.at;
        self.skip_while(|byte| !is_blank(byte));
        Some(start..self.at)
    }

    /// Skips "cnf", which is no comment, and the two counts. The DIMACS reader checks them.
    fn skip_header(&mut self) {
        self.skip_while(is_blank);
        self.skip_while(|byte| !is_blank(byte));
        self.next();
        self.next();
    }

    fn skip_while(&mut self, goes_on: impl Fn(u8) -> bool) {
        while self.bytes.get(self.at).is_some_and(|byte| goes_on(*byte)) {
            self.at += 1;
        }
    }
}
