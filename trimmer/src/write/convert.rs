//! A proof's or certificate's steps again, unchanged but for their encoding.

use super::Sink;
use super::encode::{Encoder, Encoding};
use crate::read::chunk::{Action, Chunk, Dialect, Step};
use crate::read::source::Source;
use crate::read::syntax::Format;
use std::io;

const WINDOW: usize = 1 << 16;

pub struct Converter {
    encoder: Encoder,
    format: Format,
    /// The id that a text LRAT deletion carries.
    last_added: u64,
}

impl Converter {
    pub fn new(source: &Source, dialect: Dialect, encoding: Encoding) -> Converter {
        let (mut encoder, format) = (Encoder::new(encoding), dialect.syntax.format);
        let mut last_added = 0;
        if format == Format::Lrat {
            let first = find_step(source, dialect, |step| step.action == Action::Add);
            last_added = first.map_or(0, |(_, name)| name.saturating_sub(1));
        } else if format == Format::Frat {
            // Only `o` and `r` tell FRAT from DRAT, so an empty `r` step may have to come first.
            let first = find_step(source, dialect, |step| !is_idle(step));
            let needs_mark = first.is_some_and(|(action, _)| match action {
                Action::Original | Action::Relocate => false,
                Action::Add => !encoder.is_text(),
                _ => true,
            });
            if needs_mark {
                encoder.keyword(b'r');
                encoder.end();
            }
        }
        Converter { encoder, format, last_added }
    }

    pub fn write(&mut self, chunk: &Chunk, out: Sink) -> io::Result<()> {
        for step in chunk.steps().filter(|step| !is_idle(step)) {
            if step.action == Action::Add {
                self.last_added = step.name;
            }
            write_step(&mut self.encoder, self.format, step, self.last_added);
        }
        self.encoder.drain_into(out)
    }
}

/// Whether a FRAT step renames nothing, or carries statistics.
fn is_idle(step: &Step) -> bool {
    step.action == Action::Relocate && step.codes.is_empty()
}

/// The action and the id of the first step that is wanted.
fn find_step(
    source: &Source,
    dialect: Dialect,
    is_wanted: impl Fn(&Step) -> bool,
) -> Option<(Action, u64)> {
    let (bytes, mut chunk) = (source.bytes(), Chunk::default());
    while chunk.span.end < bytes.len() && chunk.malformed.is_none() {
        chunk.refill(bytes, chunk.span.end..bytes.len().min(chunk.span.end + WINDOW), dialect);
        if let Some(step) = chunk.steps().find(&is_wanted) {
            return Some((step.action, step.name));
        }
    }
    None
}

fn write_step(out: &mut Encoder, format: Format, step: Step, last_added: u64) {
    match (format, step.action) {
        (Format::Frat, _) => return write_frat_step(out, step),
        (_, Action::DeleteMany) => out.start_deletion(last_added),
        (Format::Lrat, _) => {
            out.start_addition(step.name);
            out.literals(step.clause.iter().copied());
            out.code(0);
        }
        (_, action) => {
            out.letter(if action == Action::Add { b'a' } else { b'd' });
            out.literals(step.clause.iter().copied());
        }
    }
    step.codes.iter().for_each(|code| out.code(*code));
    out.end();
}

fn write_frat_step(out: &mut Encoder, step: Step) {
    let letter = match step.action {
        Action::Original => b'o',
        Action::Add => b'a',
        Action::Finalise => b'f',
        Action::Relocate => b'r',
        Action::Delete | Action::DeleteMany => b'd',
        Action::Reduce | Action::Xor(_) => unreachable!("FRAT has no such step"),
    };
    out.keyword(letter);
    if step.action == Action::Relocate {
        step.codes.iter().for_each(|code| out.unsigned(code / 2));
        return out.end();
    }
    out.unsigned(step.name);
    out.literals(step.clause.iter().copied());
    if !step.codes.is_empty() {
        out.code(0);
        out.keyword(b'l');
        step.codes.iter().for_each(|code| out.code(*code));
    }
    out.end();
}
