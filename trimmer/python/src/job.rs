//! One call of the library, as Python describes it.

use crate::outcome::Outcome;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use ratchet::{Checker, Claim, Encoding, Error, Input, Options, ProofFormat, Rules};
use std::path::PathBuf;
use std::time::Duration;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Job {
    command: Command,
    formula: Source,
    /// The proof, the certificate or the model.
    evidence: Source,
    assumptions: Option<Vec<i32>>,
    symmetries: Option<Source>,
    claim: Option<Named>,
    text: bool,
    pub options: Settings,
}

#[derive(Clone, Copy)]
enum Command {
    Check,
    Trim,
    Verify,
    Solve,
    CheckModel,
}

/// The one verdict that a success may have.
#[derive(Clone, Copy)]
enum Named {
    Unsat,
    Sat,
    Either,
    Answers,
    Value(bool),
}

#[derive(FromPyObject)]
enum Source {
    /// A name and the content.
    Bytes(String, PyBackedBytes),
    Path(PathBuf),
    /// Just the name of what comes on standard input.
    Stream((String,)),
}

pub struct Settings(pub Options);

/// Raises what `run` would raise for these options.
#[pyfunction]
pub fn validate(options: Settings) {
    drop(options);
}

impl Job {
    pub fn run(&self, options: Options) -> Outcome {
        self.call(options).unwrap_or_else(|error| Outcome::from(&error))
    }

    fn call(&self, options: Options) -> Result<Outcome, Error> {
        let checker = Checker::new(options)?;
        let evidence = self.evidence.input();
        let report = match self.command {
            Command::Check => checker.check(self.claim(), evidence),
            Command::Verify => checker.verify(self.claim(), evidence),
            Command::Solve => checker.solve(self.claim()),
            Command::CheckModel => checker.check_model(self.formula.input(), evidence),
            Command::Trim => {
                let encoding = if self.text { Encoding::Text } else { Encoding::Binary };
                return Ok(Outcome::of_certificate(
                    &checker.trim(self.claim(), evidence)?,
                    encoding,
                ));
            }
        };
        Ok(Outcome::from(&report?))
    }

    fn claim(&self) -> Claim<'_> {
        let formula = self.formula.input();
        if let Some(symmetries) = &self.symmetries {
            return Claim::unsat_with_symmetries(formula, symmetries.input());
        }
        match (&self.assumptions, self.claim) {
            (Some(literals), _) => Claim::under_assumptions(formula, literals),
            (None, Some(Named::Unsat)) => Claim::unsat(formula),
            (None, Some(Named::Sat)) => Claim::sat(formula),
            (None, Some(Named::Either)) => Claim::either(formula),
            (None, Some(Named::Answers)) => Claim::answers(formula),
            (None, Some(Named::Value(value))) => Claim::value(formula, value),
            (None, None) => formula.into(),
        }
    }
}

impl Source {
    fn input(&self) -> Input<'_> {
        match self {
            Source::Bytes(name, bytes) => Input::bytes(bytes).named(name),
            Source::Path(path) => Input::path(path),
            Source::Stream((name,)) => Input::reader(std::io::stdin()).named(name),
        }
    }
}

impl FromPyObject<'_, '_> for Command {
    type Error = PyErr;

    fn extract(word: Borrowed<PyAny>) -> PyResult<Command> {
        let commands = [
            ("check", Command::Check),
            ("trim", Command::Trim),
            ("verify", Command::Verify),
            ("solve", Command::Solve),
            ("check_model", Command::CheckModel),
        ];
        choose(&word, &commands)
    }
}

impl FromPyObject<'_, '_> for Named {
    type Error = PyErr;

    fn extract(word: Borrowed<PyAny>) -> PyResult<Named> {
        let claims = [
            ("unsat", Named::Unsat),
            ("sat", Named::Sat),
            ("either", Named::Either),
            ("answers", Named::Answers),
            ("true", Named::Value(true)),
            ("false", Named::Value(false)),
        ];
        choose(&word, &claims)
    }
}

impl FromPyObject<'_, '_> for Settings {
    type Error = PyErr;

    fn extract(keywords: Borrowed<PyAny>) -> PyResult<Settings> {
        let mut options = Options::default();
        for name in keywords.try_iter()? {
            let name: String = name?.extract()?;
            options = set(options, &name, &keywords.get_item(&name)?).map_err(|error| {
                PyValueError::new_err(format!("{name}: {}", error.value(keywords.py())))
            })?;
        }
        Ok(Settings(options))
    }
}

fn set(options: Options, name: &str, value: &Bound<PyAny>) -> PyResult<Options> {
    let rules = [("rup", Rules::Rup), ("rat", Rules::Rat), ("pr", Rules::Pr), ("sr", Rules::Sr)];
    let formats =
        [("drat", ProofFormat::Drat), ("lrat", ProofFormat::Lrat), ("frat", ProofFormat::Frat)];
    Ok(match name {
        "threads" => options.threads(value.extract()?),
        "rules" => options.rules(choose(value, &rules)?),
        "format" => options.format(choose(value, &formats)?),
        "ignore_header" => options.ignore_header(value.extract()?),
        "forward" => options.forward(value.extract()?),
        "strict_deletions" => options.strict_deletions(value.extract()?),
        "repair" => options.repair(value.extract()?),
        "optimize" => options.optimize(value.extract()?),
        "digests" => options.digests(value.extract()?),
        "memory_limit" => options.memory_limit(value.extract()?),
        "checkpoint" => options.checkpoint(value.extract::<PathBuf>()?),
        "verifier" => options.verifier(value.extract::<PathBuf>()?),
        "lean" => options.lean(value.extract::<PathBuf>()?),
        "html" => options.html(value.extract::<PathBuf>()?),
        "solver" => options.solver(value.extract::<String>()?),
        "time_limit" => options.time_limit(seconds(value.extract()?)?),
        _ => return Err(PyValueError::new_err("there is no such option")),
    })
}

fn seconds(number: f64) -> PyResult<Duration> {
    if number == f64::INFINITY {
        return Ok(Duration::MAX);
    }
    Duration::try_from_secs_f64(number)
        .map_err(|_| PyValueError::new_err("expected a number of seconds, 0 or more"))
}

fn choose<T: Copy>(word: &Bound<PyAny>, choices: &[(&str, T)]) -> PyResult<T> {
    let word: String = word.extract()?;
    let found = choices.iter().find(|(name, _)| *name == word);
    found.map(|(_, choice)| *choice).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| *name));
        PyValueError::new_err(format!("expected one of {}", names.join(", ")))
    })
}
