//! What a LIDRUP certificate answers to one query.
//!
//! The proved code checks the interaction's answers, and a certificate's models and cores. It does
//! not see the certificate's statuses, so this module refuses those that nothing else would check.

use super::scanner::Scanner;
use ratchet_kernel::answers::Answer;
use ratchet_kernel::interaction::{CORE, FAILED, MODEL, QUERY, VALUES};

pub const STATUSES: [(&[u8], Answer); 3] = [
    (b"SATISFIABLE", Answer::Satisfiable),
    (b"UNSATISFIABLE", Answer::Unsatisfiable),
    (b"UNKNOWN", Answer::Unknown),
];

/// Each method takes the kind of the interaction's line that answers the query, or `QUERY`.
#[derive(Default)]
pub struct Statement {
    /// `None` until the certificate says satisfiable or unsatisfiable.
    answer: Option<Answer>,
    has_status: bool,
    has_evidence: bool,
}

impl Statement {
    pub fn add_status(&mut self, status: Answer, kind: u8) -> Result<(), &'static str> {
        if std::mem::replace(&mut self.has_status, true) {
            return Err("a second status answers no query");
        }
        if status == Answer::Unknown { Ok(()) } else { self.add_answer(status, kind) }
    }

    /// Takes note of a model or a core.
    pub fn add_evidence(&mut self, answer: Answer, kind: u8) -> Result<(), &'static str> {
        self.has_evidence = true;
        self.add_answer(answer, kind)
    }

    /// Ends the query. Where the interaction has an answer, the proved code asks for the evidence.
    pub fn close(&mut self, kind: u8) -> Result<(), &'static str> {
        let Statement { answer, has_evidence, .. } = std::mem::take(self);
        match answer {
            _ if has_evidence || kind != QUERY => Ok(()),
            Some(Answer::Satisfiable) => Err("the status has no model after it"),
            Some(Answer::Unsatisfiable) => Err("the status has no core after it"),
            Some(Answer::Unknown) | None => Ok(()),
        }
    }

    fn add_answer(&mut self, answer: Answer, kind: u8) -> Result<(), &'static str> {
        let expected = match kind {
            QUERY => answer,
            MODEL | VALUES => Answer::Satisfiable,
            CORE | FAILED => Answer::Unsatisfiable,
            _ => Answer::Unknown,
        };
        if answer != expected {
            return Err("the certificate's answer is not the interaction's");
        }
        if *self.answer.get_or_insert(answer) != answer {
            return Err("the certificate gives two different answers");
        }
        Ok(())
    }
}

/// Reads the word after an `s`. In a binary file, nothing ends it.
pub fn read_status(scanner: &mut Scanner) -> Result<Answer, String> {
    scanner.skip_to_letter()?;
    let mut word = Vec::new();
    loop {
        word.push(scanner.take_byte()?);
        match STATUSES.iter().find(|(status, _)| status.starts_with(&word)) {
            Some((status, answer)) if *status == word => return Ok(*answer),
            Some(_) => {}
            None => return Err("expected SATISFIABLE, UNSATISFIABLE or UNKNOWN".into()),
        }
    }
}
