//! The formats of proofs, and whether a file is text or binary.

use super::cursor::{Cursor, is_blank};
use super::lines::{head, is_line_end, words};

/// A binary step that repeats no literal has a byte that text lacks well before it is this long.
const LONGEST_LOOKALIKE: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// The clauses of a formula, after its header.
    Cnf,
    /// Steps without hints: DRUP, DRAT, DPR, DSR and PicoSAT's RUP
    Drat,
    /// Steps with ids and hints: LRAT, LPR and LSR
    Lrat,
    /// Steps with ids and some hints
    Frat,
    /// The same as `Cnf`, with `x` lines.
    Xnf,
    /// FRAT with XOR steps, which `calculus/xor/` reads.
    #[serde(rename = "frat-xor")]
    FratXor,
    /// LRAT with XOR steps, likewise.
    Xlrup,
    /// The steps of a quantified formula's proof, which `calculus/qbf/` reads.
    Qrat,
    /// The lines of an incremental run, which `read/incremental/` reads.
    Idrup,
    /// The same with ids and hints.
    Lidrup,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Syntax {
    pub format: Format,
    pub binary: bool,
    /// Another format that the file fits. Only a check can tell which is meant.
    pub rival: Option<Format>,
}

impl Format {
    /// As options and checkpoints spell it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Format::Cnf => "cnf",
            Format::Drat => "drat",
            Format::Lrat => "lrat",
            Format::Frat => "frat",
            Format::Xnf => "xnf",
            Format::FratXor => "frat-xor",
            Format::Xlrup => "xlrup",
            Format::Qrat => "qrat",
            Format::Idrup => "idrup",
            Format::Lidrup => "lidrup",
        }
    }

    /// The format of all that is not about XORs.
    pub fn without_xors(self) -> Format {
        match self {
            Format::Xnf => Format::Cnf,
            Format::FratXor => Format::Frat,
            Format::Xlrup => Format::Lrat,
            other => other,
        }
    }
}

impl Syntax {
    pub fn new(format: Format, binary: bool) -> Syntax {
        Syntax { format, binary, rival: None }
    }

    /// The rival's syntax.
    pub fn other(self) -> Option<Syntax> {
        self.rival.map(|format| Syntax::new(format, self.binary))
    }
}

/// The offset of a proof's first step, or its length if it has none.
pub fn first_step(bytes: &[u8]) -> usize {
    let mut frat = Cursor::in_proof(head(bytes), 0, true);
    frat.skip_frat_messages();
    if frat.peek() == Some(b'o') && bytes[..frat.at].contains(&0) {
        return frat.at;
    }
    let mut cursor = Cursor::in_proof(bytes, 0, false);
    cursor.skip_messages();
    cursor.at
}

/// Whether a proof is binary: its first step has a binary step's letter, and leads to a byte that
/// text has only in a comment or by damage.
pub fn is_binary(bytes: &[u8]) -> bool {
    let steps = &bytes[first_step(bytes)..];
    let start = &steps[..steps.len().min(LONGEST_LOOKALIKE)];
    match start {
        [1..=4, ..] => return true,
        [b'a' | b'd' | b'o' | b'r' | b'u' | b't' | b'i' | b'q' | b'x', ..] => {}
        _ => return false,
    }
    let Some(odd) = start.iter().position(|byte| !byte.is_ascii_graphic() && !is_blank(*byte))
    else {
        return matches!(start, [b'a'] | [b'a', b':'..=b'~', ..]) && !start.iter().any(is_line_end);
    };
    let (before, after) = start.split_at(odd);
    let text_steps = words(before).filter(|word| *word == b"0").count();
    let line = before.rsplit(is_line_end).next().unwrap_or_default();
    let is_in_comment = words(line).any(|word| word == b"c");
    let is_padding = after.len() > 2 && after.iter().all(|byte| *byte == 0);
    let is_text = text_steps > 1 || (text_steps == 1 && (is_in_comment || is_padding));
    !is_text
}

/// Whether a proof that starts like this, and so far reads as text, could still be binary.
pub fn may_turn_binary(start: &[u8]) -> bool {
    let steps = &start[first_step(start)..];
    steps.first().is_some_and(u8::is_ascii_lowercase)
        && steps.len() < LONGEST_LOOKALIKE
        && words(steps).filter(|word| *word == b"0").count() < 2
}
