//! Finds the model in a solver's output: `format-spec/model.md`.

use super::refusal::{Input, Refusal};
use super::text::{Lines, quote, show};
use crate::trusted::clauses::{is_tautology, parse_literal, sorted};
use ratchet_kernel::claim::Failure;
use ratchet_kernel::dimacs::Constraints;
use ratchet_kernel::literal::{Lit, is_negative, literal_count, negate, variable_of};
use ratchet_kernel::model::Model;
use std::io::{BufReader, Read};

pub struct ModelReader<R> {
    pub source: R,
    pub refusal: Option<Refusal>,
}

#[derive(Default)]
struct Listed {
    literals: Vec<Lit>,
    /// Whether the closing 0 was there.
    is_closed: bool,
}

/// What the lines so far amount to.
#[derive(Default)]
struct Attempt {
    model: Listed,
    has_v_line: bool,
    /// The first word that is no literal. It matters only if no better attempt follows.
    error: Option<Refusal>,
}

impl<R: Read> Model for ModelReader<R> {
    fn values(&mut self, formula: &Constraints) -> Result<Vec<bool>, Failure> {
        let values = read(&mut self.source).and_then(|listed| listed.values(formula));
        values.map_err(|refusal| refusal.keep_in(&mut self.refusal))
    }
}

impl Listed {
    /// The format asks more than the theorem does: the listed literals alone must suffice.
    fn values(self, formula: &Constraints) -> Result<Vec<bool>, Refusal> {
        let literals = sorted(self.literals);
        if let Some(two) = literals.windows(2).find(|two| two[0] == negate(two[1])) {
            let cause = format!("variable {} has both values", variable_of(two[0]));
            return Err(Refusal::not_proved(Input::Model, cause));
        }
        let variables = formula.ordinary.variables.max(formula.xors.variables);
        let mut is_listed = vec![false; literal_count(variables)];
        let mut values = vec![false; variables as usize + 1];
        for lit in literals.into_iter().filter(|lit| variable_of(*lit) <= variables) {
            is_listed[lit.0 as usize] = true;
            values[variable_of(lit) as usize] = !is_negative(lit);
        }
        for (clause, number) in formula.ordinary.clauses.iter().zip(1_u64..) {
            if clause.iter().any(|lit| is_listed[lit.0 as usize]) || is_tautology(clause) {
                continue;
            }
            let cause =
                format!("clause {number} of the formula has no true literal: {}", show(clause));
            let is_false = clause.iter().all(|lit| is_listed[negate(*lit).0 as usize]);
            return Err(refusal(cause, self.is_closed || is_false));
        }
        for (xor, number) in formula.xors.clauses.iter().zip(1_u64..) {
            let has_value =
                |lit: &Lit| is_listed[lit.0 as usize] || is_listed[negate(*lit).0 as usize];
            let is_true = |lit: &&Lit| values[variable_of(**lit) as usize] != is_negative(**lit);
            let open = sorted_variables(xor.iter().filter(|lit| !has_value(lit)));
            let (fault, is_final) =
                match open.chunk_by(u32::eq).find(|copies| copies.len() % 2 == 1) {
                    Some(copies) => {
                        (format!("lacks a value for variable {}", copies[0]), self.is_closed)
                    }
                    None if xor.iter().filter(is_true).count() % 2 == 1 => continue,
                    None => ("has an even number of true literals".into(), true),
                };
            let cause = format!("XOR {number} of the formula {fault}: {}", show(xor));
            return Err(refusal(cause, is_final));
        }
        Ok(values)
    }
}

fn sorted_variables<'a>(literals: impl Iterator<Item = &'a Lit>) -> Vec<u32> {
    let mut variables = Vec::from_iter(literals.map(|lit| variable_of(*lit)));
    variables.sort_unstable();
    variables
}

/// A fault is not final if the values that a model without its 0 has lost could mend it.
fn refusal(cause: String, is_final: bool) -> Refusal {
    if is_final {
        return Refusal::not_proved(Input::Model, cause);
    }
    let cause = format!("the file ends before the model's closing 0, and {cause}");
    Refusal::bad_input(Input::Model, cause)
}

/// The literals from the first `v` line on. Without such a line, those of the lines of bare numbers.
fn read(source: impl Read) -> Result<Listed, Refusal> {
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
