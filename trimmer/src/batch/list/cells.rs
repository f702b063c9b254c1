//! What the cells of a list can say.

use crate::batch::instance::Expected;
use std::time::Duration;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Formula,
    Proof,
    Output,
    Expected,
    Time,
    Memory,
    Name,
}

/// A header's cell, such as `Time limit (s)`.
#[derive(Clone)]
pub struct Heading {
    pub column: Column,
    /// For the numbers below it that have none.
    pub unit: String,
}

impl Heading {
    pub fn parse(cell: &str) -> Option<Heading> {
        let (name, unit) = cell.split_once(['(', '[']).unwrap_or((cell, ""));
        let name = name.to_lowercase().replace([' ', '_', '-', '#', '\u{a0}'], "");
        let column = match name.strip_suffix("file").filter(|it| !it.is_empty()).unwrap_or(&name) {
            "formula" | "cnf" | "file" | "instance" | "problem" => Column::Formula,
            "proof" | "drat" => Column::Proof,
            "output" | "solveroutput" | "model" | "solution" => Column::Output,
            "expected" | "expect" | "expectedanswer" | "expectedresult" | "expectedstatus"
            | "answer" | "claim" | "result" | "status" => Column::Expected,
            "timelimit" | "timeout" | "time" | "seconds" => Column::Time,
            "memorylimit" | "memory" => Column::Memory,
            "name" => Column::Name,
            _ => return None,
        };
        Some(Heading { column, unit: unit.trim_end_matches([')', ']']).into() })
    }
}

/// The numbers are a solver's exit statuses.
pub fn expected(cell: &str) -> Result<Expected, &'static str> {
    match cell.to_lowercase().trim_start_matches("s ") {
        "unsat" | "unsatisfiable" | "20" => Ok(Expected::Unsat),
        "sat" | "satisfiable" | "10" => Ok(Expected::Sat),
        "true" => Ok(Expected::True),
        "false" => Ok(Expected::False),
        "either" | "any" | "unknown" | "?" => Ok(Expected::Either),
        _ => Err("is no answer: expected sat, unsat, either, true or false"),
    }
}

/// Numbers, `true` and `false` could mean something else.
pub fn is_answer(cell: &str) -> bool {
    matches!(expected(cell), Ok(Expected::Sat | Expected::Unsat)) && cell.parse::<u8>().is_err()
}

pub fn time(cell: &str, usual_unit: &str) -> Result<Duration, &'static str> {
    const NO_TIME: &str = "is no time: expected seconds, or a number with s, min or h";
    let (number, unit) = quantity(cell, usual_unit)?.ok_or(NO_TIME)?;
    let seconds = match &*unit {
        "ms" => 0.001,
        "" | "s" | "sec" | "second" | "seconds" => 1.0,
        "min" | "minute" | "minutes" => 60.0,
        "h" | "hour" | "hours" => 3600.0,
        _ => return Err(NO_TIME),
    };
    Duration::try_from_secs_f64(number * seconds).map_err(|_| NO_TIME)
}

/// A number alone is refused, since it could count bytes or megabytes.
pub fn memory(cell: &str, usual_unit: &str) -> Result<usize, &'static str> {
    const NO_SIZE: &str =
        "is no size: expected a number above 0 with its unit, such as 500M or 16G";
    let quantity = quantity(cell, usual_unit)?.filter(|(_, unit)| !unit.is_empty());
    let (number, unit) = quantity.ok_or(NO_SIZE)?;
    let bytes = parse_size::Config::new().with_binary().parse_size(format!("{number}{unit}"));
    bytes.ok().and_then(|bytes| usize::try_from(bytes).ok()).filter(|it| *it > 0).ok_or(NO_SIZE)
}

/// A number with a decimal point or comma, and its unit in lower case.
fn quantity(cell: &str, usual_unit: &str) -> Result<Option<(f64, String)>, &'static str> {
    let digits = cell.trim_end_matches(char::is_alphabetic);
    let unit = if digits.len() < cell.len() { &cell[digits.len()..] } else { usual_unit };
    let digits = digits.replace(char::is_whitespace, "");
    let Ok(number) = digits.replace(',', ".").parse() else { return Ok(None) };
    let has_three_decimals = |(whole, rest): (&str, &str)| whole != "0" && rest.len() == 3;
    if digits.split_once([',', '.']).is_some_and(has_three_decimals) {
        return Err("could have a decimal mark or a thousands separator: write it without");
    }
    Ok(Some((number, unit.trim().to_lowercase())))
}
