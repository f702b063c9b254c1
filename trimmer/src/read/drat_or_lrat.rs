//! Tells DRAT from LRAT, whose steps start alike, by reading the file both ways.

use super::chunk::{Action, Chunk, Dialect, Step};
use super::cursor::{CUT_SHORT, Cursor};
use super::lines::{is_line_end, words};
use super::source::Source;
use super::syntax::{Format, Syntax, first_step};

/// The two readings advance by about this many bytes at a time.
const WINDOW: usize = 1 << 12;
/// No file has this many lemmas in a row with the looks of the other format by accident.
const CONVINCING: u64 = 1000;

pub struct Choice {
    pub format: Format,
    /// The other format, if the file may be well formed in it.
    pub rival: Option<Format>,
    /// Whether the file's looks leave no doubt, even if there is a rival.
    pub is_clear: bool,
    /// Whether the choice stands if the file goes on.
    pub is_final: bool,
}

impl Choice {
    pub fn only(format: Format) -> Choice {
        Choice { format, rival: None, is_clear: true, is_final: true }
    }
}

/// One reading, as far as it has come.
struct Attempt {
    syntax: Syntax,
    chunk: Chunk,
    steps: u64,
    lemmas: u64,
    /// The largest id that a hint may cite.
    largest_id: u64,
    /// Some lemma takes an input's id, cites a later clause, or is empty and no plain RUP step.
    has_odd_ids: bool,
    /// Some step of a text is not a line of its own.
    has_odd_lines: bool,
    /// Some binary step has started with a letter, and a later one with a byte of dsr-trim's
    /// dialect. The other order is common: satsuma's steps, then a solver's.
    has_letters: bool,
    has_odd_letters: bool,
}

/// `inputs` is the number of the formula's clauses, or 0 where that is unknown.
pub fn choose(source: &Source, binary: bool, inputs: u64) -> Choice {
    let bytes = source.bytes();
    let [mut drat, mut lrat] =
        [Format::Drat, Format::Lrat].map(|format| Attempt::new(format, binary, inputs));
    let mut end = 0;
    while end < bytes.len() && drat.is_well_formed() && lrat.is_well_formed() {
        // A long step takes one reading far ahead, and the other must catch up.
        end = bytes.len().min(drat.reach().max(lrat.reach()) + WINDOW);
        drat.advance(bytes, end, inputs);
        lrat.advance(bytes, end, inputs);
        for (one, other) in [(&drat, &lrat), (&lrat, &drat)] {
            if one.lemmas >= CONVINCING && !one.is_odd() && other.is_odd() {
                let is_final = other.is_well_formed() || other.is_ruled_out(bytes, inputs);
                return Choice { is_final, ..Choice::only(one.syntax.format) };
            }
        }
    }
    let rank = |attempt: &Attempt| {
        let reach = if attempt.is_well_formed() { usize::MAX } else { attempt.reach() };
        let is_garbled = binary && attempt.has_odd_ids && !attempt.is_well_formed();
        (!attempt.is_odd(), !is_garbled, reach)
    };
    let has_good_ids = lrat.lemmas > 0 && !lrat.has_odd_ids;
    let is_lrat = rank(&lrat) > rank(&drat) || (rank(&lrat) == rank(&drat) && has_good_ids);
    let (best, other) = if is_lrat { (&lrat, &drat) } else { (&drat, &lrat) };
    let has_steps = first_step(bytes) < bytes.len();
    let rival = (other.is_well_formed() && has_steps).then_some(other.syntax.format);
    let stands_out = !best.is_odd() && !best.has_odd_ids && other.is_odd();
    let (is_clear, is_final) = (rival.is_none() || stands_out, other.is_ruled_out(bytes, inputs));
    Choice { format: best.syntax.format, rival, is_clear, is_final }
}

impl Attempt {
    fn new(format: Format, binary: bool, inputs: u64) -> Attempt {
        Attempt {
            syntax: Syntax::new(format, binary),
            chunk: Chunk::default(),
            steps: 0,
            lemmas: 0,
            largest_id: inputs,
            has_odd_ids: false,
            has_odd_lines: false,
            has_letters: false,
            has_odd_letters: false,
        }
    }

    fn is_well_formed(&self) -> bool {
        self.chunk.malformed.is_none()
    }

    /// Whether no further bytes could make a proof of this reading.
    fn is_ruled_out(&self, bytes: &[u8], inputs: u64) -> bool {
        if self.chunk.malformed.as_ref().is_some_and(|wrong| wrong.cause != CUT_SHORT) {
            return true;
        }
        // No tool both gives a lemma an input's id and spreads it over several lines.
        let is_text_lrat = self.syntax.format == Format::Lrat && !self.syntax.binary;
        let first_id = Cursor::in_proof(bytes, first_step(bytes), false).unsigned();
        is_text_lrat
            && first_id.is_ok_and(|id| id <= inputs)
            && (self.steps == 0 || self.has_odd_lines)
            && words(&bytes[first_step(bytes)..]).nth(1) != Some(b"d")
            && words(&bytes[first_step(bytes)..]).any(|word| word == b"0")
    }

    fn reach(&self) -> usize {
        self.chunk.malformed.as_ref().map_or(self.chunk.span.end, |wrong| wrong.at)
    }

    /// Whether the file, read this way, looks unlike what tools write.
    fn is_odd(&self) -> bool {
        let is_lrat = self.syntax.format == Format::Lrat;
        // Binary deletions look the same in both formats.
        let telling_steps = if self.syntax.binary { self.lemmas } else { self.steps };
        match self.syntax.binary {
            _ if is_lrat && telling_steps == 0 && !self.is_well_formed() => true,
            false => self.has_odd_lines,
            true if is_lrat => self.has_odd_ids,
            // As DRAT, binary LRAT has its hints in the place of the next step.
            true => {
                let fails_at_start =
                    !self.is_well_formed() && self.reach() == self.chunk.last_start;
                fails_at_start || self.has_odd_letters
            }
        }
    }

    /// Reads the steps that start before `end`.
    fn advance(&mut self, bytes: &[u8], end: usize, inputs: u64) {
        let dialect = Dialect { syntax: self.syntax, witnesses: false };
        let mut chunk = std::mem::take(&mut self.chunk);
        while chunk.span.end < end && chunk.malformed.is_none() {
            chunk.refill(bytes, chunk.span.end..end.min(chunk.span.end + WINDOW), dialect);
            for step in chunk.steps() {
                self.steps += 1;
                self.has_odd_letters |= self.has_letters && bytes[step.offset].is_ascii_control();
                self.has_letters |= bytes[step.offset].is_ascii_alphabetic();
                if step.action == Action::Add {
                    self.note_lemma(bytes, step, inputs);
                }
            }
        }
        self.chunk = chunk;
    }

    fn note_lemma(&mut self, bytes: &[u8], step: Step, inputs: u64) {
        let is_lrat = self.syntax.format == Format::Lrat;
        self.lemmas += 1;
        if is_lrat {
            // Without a header, any id below the first lemma's may be an input's.
            let known = if inputs == 0 { self.largest_id.max(step.name) } else { self.largest_id };
            let is_unknown = |code: &u64| code / 2 > known && code / 2 != step.name;
            let is_conflict = !step.codes.is_empty() && step.codes.iter().all(|code| code % 2 == 0);
            self.has_odd_ids |= step.name <= inputs
                || step.codes.iter().any(is_unknown)
                || (step.clause.is_empty() && !is_conflict);
            self.largest_id = self.largest_id.max(step.name);
        }
        if !self.syntax.binary && !self.has_odd_lines {
            let line = bytes[step.offset..].split(is_line_end).next().unwrap_or_default();
            let zeros = words(line).filter(|word| *word == b"0").count();
            self.has_odd_lines = zeros != if is_lrat { 2 } else { 1 } && !line.contains(&b'c');
        }
    }
}
