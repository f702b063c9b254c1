//! From Python's lists of literals to text, with a list on each line.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyString};

pyo3::create_exception!(ratchet_sat._native, BadList, PyValueError, "Has a line, and a cause.");

/// After so many literals and clauses, other threads and signal handlers get a turn.
const STRETCH: usize = 1 << 16;

/// The text of a formula, with its header. The XORs follow the clauses.
#[pyfunction]
pub fn dimacs<'py>(
    clauses: &Bound<'py, PyAny>,
    xors: &Bound<'py, PyAny>,
    variables: u32,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut lines = Lines::of(clauses)?;
    for xor in xors.try_iter()? {
        lines.add_word(xors.py(), "x", b' ')?;
        lines.add_clause(&xor?)?;
    }
    let header = format!("p cnf {} {}\n", lines.largest.max(variables), lines.count);
    lines.after(clauses.py(), &header)
}

/// The same without a header.
#[pyfunction]
pub fn clause_lines<'py>(clauses: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
    Lines::of(clauses)?.after(clauses.py(), "")
}

#[derive(Default)]
struct Lines {
    text: Vec<u8>,
    count: usize,
    words: usize,
    largest: u32,
}

impl Lines {
    fn of(clauses: &Bound<PyAny>) -> PyResult<Lines> {
        let mut lines = Lines::default();
        for clause in clauses.try_iter()? {
            lines.add_clause(&clause?)?;
        }
        Ok(lines)
    }

    fn add_clause(&mut self, clause: &Bound<PyAny>) -> PyResult<()> {
        self.count += 1;
        let is_text = clause.is_instance_of::<PyBytes>() || clause.is_instance_of::<PyString>();
        let Some(literals) = clause.try_iter().ok().filter(|_| !is_text) else {
            return Err(self.refusal(clause, "is no list of literals"));
        };
        for item in literals {
            let item = item?;
            let number = item.extract::<i32>().ok().filter(|_| !item.is_instance_of::<PyBool>());
            let Some(number) =
                number.filter(|it| (1..i32::MAX as u32).contains(&it.unsigned_abs()))
            else {
                return Err(self.refusal(&item, "is no literal: variables go from 1 to 2147483646"));
            };
            self.largest = self.largest.max(number.unsigned_abs());
            self.add_word(clause.py(), itoa::Buffer::new().format(number), b' ')?;
        }
        self.add_word(clause.py(), "0", b'\n')
    }

    fn add_word(&mut self, py: Python, word: &str, end: u8) -> PyResult<()> {
        self.text.try_reserve(word.len() + 1).map_err(|_| PyMemoryError::new_err(()))?;
        self.text.extend_from_slice(word.as_bytes());
        self.text.push(end);
        self.words += 1;
        if self.words.is_multiple_of(STRETCH) {
            py.detach(|| ());
            py.check_signals()?;
        }
        Ok(())
    }

    fn refusal(&self, item: &Bound<PyAny>, cause: &str) -> PyErr {
        let shown = item.repr().map_or_else(|_| "an item".into(), |repr| repr.to_string());
        BadList::new_err((self.count, format!("{shown:.40} {cause}")))
    }

    fn after<'py>(&self, py: Python<'py>, header: &str) -> PyResult<Bound<'py, PyBytes>> {
        PyBytes::new_with(py, header.len() + self.text.len(), |bytes| {
            let (start, rest) = bytes.split_at_mut(header.len());
            start.copy_from_slice(header.as_bytes());
            rest.copy_from_slice(&self.text);
            Ok(())
        })
    }
}
