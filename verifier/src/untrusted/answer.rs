//! Finds a solver's model behind the steps of a certificate, for the claim of either answer.

use std::io::Read;

/// Passes its source on, and keeps the text from the first line that may belong to an answer.
pub struct AnswerReader<R> {
    source: R,
    kept: Vec<u8>,
    last_byte: u8,
}

impl<R: Read> AnswerReader<R> {
    pub fn new(source: R) -> AnswerReader<R> {
        AnswerReader { source, kept: Vec::new(), last_byte: b'\n' }
    }

    /// Reads the rest, and returns the solver's satisfiable answer if there is one.
    pub fn into_model(mut self) -> Option<Vec<u8>> {
        let mut block = vec![0; 1 << 16];
        while self.read(&mut block).ok()? > 0 {}
        has_model(&self.kept).then_some(self.kept)
    }

    fn look_at(&mut self, mut bytes: &[u8]) {
        // A zero byte ends a binary step, so no answer came before it.
        if let Some(zero) = bytes.iter().rposition(|byte| *byte == 0) {
            self.kept.clear();
            (bytes, self.last_byte) = (&bytes[zero + 1..], b'\n');
        }
        let before = |at: usize| if at == 0 { self.last_byte } else { bytes[at - 1] };
        let starts_answer = |at: &usize| b"sSv".contains(&bytes[*at]) && before(*at) == b'\n';
        let start =
            if self.kept.is_empty() { (0..bytes.len()).find(starts_answer) } else { Some(0) };
        self.kept.extend_from_slice(&bytes[start.unwrap_or(bytes.len())..]);
        self.last_byte = bytes.last().copied().unwrap_or(self.last_byte);
    }
}

impl<R: Read> Read for AnswerReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.look_at(&buffer[..count]);
        Ok(count)
    }
}

/// Whether a solver's output has a `v` line, or says that the formula is satisfiable.
pub fn has_model(output: &[u8]) -> bool {
    let starts: [&[u8]; 4] = [b"v ", b"s SATISFIABLE", b"SAT", b"sat"];
    output.split(|byte| *byte == b'\n').any(|line| starts.iter().any(|it| line.starts_with(it)))
}
