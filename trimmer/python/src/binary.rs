//! From the binary DRAT that PySAT's CaDiCaL writes to text, a piece at a time.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// A literal takes at most so many bytes, with seven bits in each.
const LONGEST_NUMBER: usize = 5;

/// `steps` must be whole steps. Each becomes a line.
#[pyfunction]
pub fn steps_as_text<'py>(py: Python<'py>, steps: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    let text = py.detach(|| decode(steps));
    let text = text.ok_or_else(|| PyValueError::new_err("this is not binary DRAT"))?;
    Ok(PyBytes::new(py, &text))
}

fn decode(steps: &[u8]) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    for step in steps.split_inclusive(|byte| *byte == 0) {
        let (letter, numbers) = step.strip_suffix(&[0])?.split_first()?;
        match letter {
            b'a' => {}
            b'd' => text.extend_from_slice(b"d "),
            _ => return None,
        }
        for number in numbers.split_inclusive(|byte| *byte < 0x80) {
            text.extend_from_slice(itoa::Buffer::new().format(literal(number)?).as_bytes());
            text.push(b' ');
        }
        text.extend_from_slice(b"0\n");
    }
    Some(text)
}

fn literal(number: &[u8]) -> Option<i64> {
    if number.len() > LONGEST_NUMBER || *number.last()? >= 0x80 {
        return None;
    }
    let code = number.iter().rev().fold(0, |code, byte| (code << 7) | i64::from(byte & 0x7f));
    Some(if code % 2 == 0 { code / 2 } else { -(code / 2) })
}
