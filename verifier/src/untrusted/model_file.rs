//! Finds the model in a solver's output: `format-spec/model.md`.

use super::refusal::{Input, Refusal};
use super::text::{Lines, parse_literal, quote};
use crate::kernel::Lit;
use std::io::{BufReader, Read};

#[derive(Default)]
pub struct Model {
    pub literals: Vec<Lit>,
    /// Whether the closing 0 was there.
    pub is_closed: bool,
}

/// What the lines so far amount to.
#[derive(Default)]
struct Attempt {
    model: Model,
    has_v_line: bool,
    /// The first word that is no literal. It matters only if no better attempt follows.
    error: Option<Refusal>,
}

/// The literals from the first `v` line on. Without such a line, those of the lines of bare numbers.
pub fn read(source: impl Read) -> Result<Model, Refusal> {
    let mut attempt = Attempt::default();
    for line in Lines::new(BufReader::new(source), Input::Model) {
        let line = line?;
        let text = line.text();
        let answer = text.trim_start_matches("s ");
        if answer.starts_with("UNSAT") || answer == "unsat" {
            let cause = "the solver's answer is not SATISFIABLE";
            return Err(Refusal::not_proved(Input::Model, cause).at_line(line.number));
        }
        // Binary lemmas can pass for a `v` line, and the answer may follow them with no line end.
        if attempt.error.is_some() && text.ends_with("s SATISFIABLE") {
            attempt = Attempt::default();
            continue;
        }
        if is_v_line(&text) && !attempt.has_v_line {
            attempt = Attempt { has_v_line: true, ..Attempt::default() };
        }
        if !text.starts_with(['c', 's', 'S']) {
            attempt.take_words(text.trim_start_matches('v'), line.number);
        }
        if attempt.has_v_line && attempt.model.is_closed {
            break;
        }
    }
    match attempt.error {
        Some(error) => Err(error),
        None if attempt.has_v_line || attempt.model.is_closed => Ok(attempt.model),
        None if !attempt.model.literals.is_empty() => Ok(attempt.model),
        None => Err(Refusal::bad_input(Input::Model, "the file has no `v` line and no closing 0")),
    }
}

/// A word such as "version" does not start a model.
fn is_v_line(text: &str) -> bool {
    text.strip_prefix('v').is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
}

impl Attempt {
    fn take_words(&mut self, text: &str, line: usize) {
        for word in text.split_whitespace() {
            if self.model.is_closed || self.error.is_some() {
                return;
            }
            if word == "0" {
                self.model.is_closed = true;
            } else if let Some(lit) = parse_literal(word) {
                self.model.literals.push(lit);
            } else {
                let cause = format!("expected a literal, found {}", quote(word));
                self.error = Some(Refusal::bad_input(Input::Model, cause).at_line(line));
            }
        }
    }
}
