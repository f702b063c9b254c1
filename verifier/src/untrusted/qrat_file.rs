//! A hinted QRAT certificate's bytes, as steps: `format-spec/qrat.md`.

use super::hints::Encoding;
use super::recognise;
use super::refusal::{Input, Refusal};
use super::scanner::{Place, Scanner};
use crate::trusted::qbf::qrat::{Hints, Id, Level, MISFIT, Step};
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::{Lit, MAX_VARIABLE};
use std::io::{BufRead, BufReader, Cursor, Read};

const LONGEST_HEADER: u64 = 80;

pub struct QratReader<'a> {
    scanner: Scanner<'a>,
    /// Where the last step starts.
    place: Place,
    next_id: Id,
    /// The largest variable so far, and the innermost level that a new one may have.
    variables: u32,
    innermost: Level,
}

/// A step as the grammar has it: a letter and three lists.
struct Record {
    letter: u8,
    ids: Vec<Id>,
    literals: Vec<Lit>,
    hints: Hints,
}

impl<'a> QratReader<'a> {
    pub fn open(
        source: impl Read + Send + 'a,
        claim: bool,
        matrix: &Formula,
        variables: u32,
    ) -> Result<QratReader<'a>, Refusal> {
        let mut source = BufReader::new(source);
        let mut line = Vec::new();
        let read = (&mut source).take(LONGEST_HEADER).read_until(b'\n', &mut line);
        read.map_err(|error| Refusal::unreadable(Input::Certificate, &error))?;
        let encoding = read_header(&line, claim)?;
        // To the scanner the header is a comment, so that it counts places from the file's start.
        line[0] = b'c';
        let mut scanner = Scanner::new(Cursor::new(line).chain(source));
        scanner.encoding = encoding;
        let next_id = Id(matrix.clauses.len() + 1);
        let innermost = Level(2 * variables as usize + 1);
        Ok(QratReader { scanner, place: Place::Line(1), next_id, variables, innermost })
    }

    /// The refusal of the last step.
    pub fn refusal(&self, cause: String) -> Refusal {
        let note = self.scanner.has_cr_in_comment.then_some(recognise::CR_IN_COMMENT);
        Refusal::not_proved(Input::Certificate, cause).at(self.place).with_note(note)
    }

    pub fn next_step(&mut self) -> Result<Option<Step>, Refusal> {
        match self.read_record() {
            Ok(None) => Ok(None),
            Ok(Some(record)) => {
                self.step(record).map(Some).ok_or_else(|| self.refusal(MISFIT.into()))
            }
            Err(cause) => Err(Refusal::bad_input(Input::Certificate, cause).at(self.place)),
        }
    }

    fn step(&mut self, Record { letter, ids, literals, hints }: Record) -> Option<Step> {
        let is_next = ids == [self.next_id];
        let pivot = literals.first().copied();
        let step = match (letter, &ids[..], &literals[..]) {
            (b'v', &[Id(level)], []) if Level(level) <= self.innermost => {
                Step::Declare(Level(level))
            }
            (b'a', ..) if is_next => Step::AddFreely(literals),
            (b'd', _, []) => Step::DeleteFreely(ids),
            (b'n', ..) if is_next => Step::Add { clause: literals, pivot: None, hints },
            (b'e', _, [_, ..]) if is_next => Step::Add { clause: literals, pivot, hints },
            (b'N', &[id], []) | (b'E', &[id], [_]) => Step::Delete { id, pivot, hints },
            (b'u', &[id], &[pivot]) => Step::Reduce { id, pivot, hints },
            (b'x', _, [pivot, reached @ ..]) => {
                Step::ReduceByPaths { ids, pivot: *pivot, reached: reached.to_vec() }
            }
            _ => return None,
        };
        match step {
            Step::Declare(_) if self.variables == MAX_VARIABLE => return None,
            Step::Declare(_) => self.variables += 1,
            Step::AddFreely(_) | Step::Add { .. } => self.next_id.0 += 1,
            _ => {}
        }
        Some(step)
    }

    fn read_record(&mut self) -> Result<Option<Record>, String> {
        let Some(letter) = self.scanner.skip_gap()? else { return Ok(None) };
        self.place = self.scanner.place();
        self.scanner.advance();
        let ids = self.read_list()?;
        let literals = self.read_list()?;
        let hints = self.read_list()?;
        if !b"vadnNeEux".contains(&letter) || ids.iter().any(|code| code % 2 == 1) {
            return Err("expected the letter of a rule, then positive numbers".into());
        }
        let literal = |code: u64| match u32::try_from(code) {
            Ok(code) if code / 2 <= self.variables => Ok(Lit(code)),
            _ => Err(format!("variable {} is unknown", code / 2)),
        };
        let literals = literals.into_iter().map(literal).collect::<Result<_, _>>()?;
        Ok(Some(Record { letter, ids: to_ids(&ids), literals, hints: group(&hints) }))
    }

    fn read_list(&mut self) -> Result<Vec<u64>, String> {
        let mut codes = Vec::new();
        self.scanner.list(&mut codes)?;
        Ok(codes)
    }
}

fn read_header(line: &[u8], claim: bool) -> Result<Encoding, Refusal> {
    let header = String::from_utf8_lossy(line).replace('\u{FEFF}', "");
    let words: Vec<&str> = header.split_whitespace().collect();
    let ["p", "hqrat", "1", own @ ("true" | "false"), form @ ("text" | "binary")] = words[..]
    else {
        let expected = "line 1: expected 'p hqrat 1 CLAIM ENCODING'";
        let cause = recognise::packaging(line).unwrap_or(expected.into());
        let note = match words.first() {
            Some(&"p") => header.trim_end().contains('\r').then_some(recognise::CR_IN_HEADER),
            _ => Some("a QRAT proof without hints is for `ratchet check`"),
        };
        return Err(Refusal::bad_input(Input::Certificate, cause).with_note(note));
    };
    if own != claim.to_string() {
        let cause = format!("its claim is '{own}'");
        return Err(Refusal::not_proved(Input::Certificate, cause).at_line(1));
    }
    Ok(if form == "binary" { Encoding::Binary } else { Encoding::Text })
}

fn to_ids(codes: &[u64]) -> Vec<Id> {
    codes.iter().map(|code| Id(usize::try_from(code / 2).unwrap_or(0))).collect()
}

/// A negative number starts the group of that clause.
fn group(codes: &[u64]) -> Hints {
    let mut hints = Hints::default();
    for run in codes.chunk_by(|_, next| next % 2 == 0) {
        let mut ids = to_ids(run);
        if run[0] % 2 == 0 {
            hints.first = ids;
        } else {
            let candidate = ids.remove(0);
            hints.groups.insert(candidate, ids);
        }
    }
    hints
}
