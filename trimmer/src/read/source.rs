//! An input's plain bytes, wherever they come from, or steps that are made in memory. Either can be
//! read any number of times.

use super::decode::Stream;
use super::header::{Header, find_header};
use super::line_ends;
use super::mapping::Mapping;
use super::steps::{self, StepSource};
use crate::base::error::{Error, Place};
use crate::base::temporary;
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

const PIECE: usize = 1 << 20;

/// The name of the layer that comes off when LF is put for CR.
pub const CR_LINE_ENDS: &str = "CR line ends";
pub const ONE_STANDARD_INPUT: &str = "only one input can come from standard input";

pub(super) enum Bytes<'a> {
    Memory(Cow<'a, [u8]>),
    Mapped(Mapping),
    /// Another source's.
    Shared(&'a Mapping),
    /// There are no bytes, and an offset is a step's number, from 0.
    Steps(&'a dyn StepSource),
}

pub struct Source<'a> {
    pub name: String,
    bytes: Bytes<'a>,
    /// The wrappings that came off, outermost first.
    pub layers: Vec<&'static str>,
    /// Where a child of this process finds the very same bytes. Only our own programs are told.
    pub plain_file: Option<PathBuf>,
    /// Why decoding ended early, under `Damage::EndThere`.
    pub damage: Option<String>,
    /// For a proof in several files, those before this one.
    pub prefixes: Vec<Source<'a>>,
    /// How much of the input comes before these bytes.
    start: Position,
}

/// A point in an input.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub bytes: u64,
    /// How many lines have ended, or how many steps if those are counted.
    lines: u64,
    /// Whether the bytes are binary DRAT for steps that a caller has handed over, and knows by number.
    counts_steps: bool,
}

impl Position {
    pub fn start(counts_steps: bool) -> Position {
        Position { bytes: 0, lines: 0, counts_steps }
    }

    pub fn after(self, bytes: &[u8]) -> Position {
        let end = if self.counts_steps { 0 } else { b'\n' };
        let lines = memchr::memchr_iter(end, bytes).count() as u64;
        Position { bytes: self.bytes + bytes.len() as u64, lines: self.lines + lines, ..self }
    }
}

/// What to do where a file cannot be decoded any further.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Damage {
    Refuse,
    EndThere,
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn input_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

/// A file or pipe as it is stored. `-` is standard input.
pub fn open_stream(path: &Path) -> io::Result<Stream> {
    Ok(if is_standard_stream(path) { Box::new(io::stdin()) } else { Box::new(File::open(path)?) })
}

impl<'a> Source<'a> {
    pub(super) fn new(name: &str, bytes: Bytes<'a>) -> Source<'a> {
        let (layers, plain_file, damage, prefixes, start) = Default::default();
        Source { name: name.into(), bytes, layers, plain_file, damage, prefixes, start }
    }

    /// A temporary file that is written to its end.
    pub fn mapped(name: &str, file: &File) -> Result<Source<'static>, Error> {
        let mapping = Mapping::new(file).map_err(|error| Error::in_temporary_folder(&error))?;
        Ok(Source::new(name, Bytes::Mapped(mapping)))
    }

    /// For the later part of an input, so that places are those in the whole.
    pub fn starting_at(self, start: Position) -> Source<'a> {
        Source { start, ..self }
    }

    /// Whether these are the input's first bytes.
    pub fn is_start(&self) -> bool {
        self.start.bytes == 0
    }

    pub fn from_bytes(name: &str, bytes: impl Into<Cow<'a, [u8]>>) -> Source<'a> {
        Source::new(name, Bytes::Memory(bytes.into()))
    }

    /// A proof's steps, or a formula's clauses as additions.
    pub fn from_steps(name: &str, steps: &'a dyn StepSource) -> Source<'a> {
        Source::new(name, Bytes::Steps(steps))
    }

    pub fn borrowed(&self) -> Source<'_> {
        let bytes = match &self.bytes {
            Bytes::Memory(bytes) => Bytes::Memory(Cow::Borrowed(bytes)),
            Bytes::Mapped(mapping) => Bytes::Shared(mapping),
            Bytes::Shared(mapping) => Bytes::Shared(mapping),
            Bytes::Steps(steps) => Bytes::Steps(*steps),
        };
        let prefixes = self.prefixes.iter().map(Source::borrowed).collect();
        Source { prefixes, start: self.start, ..Source::new(&self.name, bytes) }
    }

    /// The bytes that `write` produces, in a nameless temporary file.
    pub fn written(
        name: &str,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> Result<Source<'static>, Error> {
        let bytes = in_temporary_file(write).map_err(|error| Error::in_temporary_folder(&error))?;
        Ok(Source::new(name, bytes))
    }

    /// The same text with LF for CR, if its lines end in CR alone and that matters.
    pub fn with_lf(mut self) -> Result<Source<'a>, Error> {
        if !line_ends::needs_lf(self.bytes()) {
            return Ok(self);
        }
        let translate = |piece: Range<usize>| {
            let mut text = self.bytes()[piece].to_vec();
            line_ends::put_lf_for_cr(&mut text);
            text
        };
        let mut pieces = self.pieces(0..self.bytes().len()).map(translate);
        let copy = match self.bytes().len() {
            ..=PIECE => Source::from_bytes(&self.name, pieces.next().unwrap_or_default()),
            _ => {
                Source::written(&self.name, |out| pieces.try_for_each(|text| out.write_all(&text)))?
            }
        };
        drop(pieces);
        self.layers.push(CR_LINE_ENDS);
        Ok(Source { bytes: copy.bytes, plain_file: None, ..self })
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.bytes {
            Bytes::Memory(bytes) => bytes,
            Bytes::Mapped(mapping) => mapping.bytes(),
            Bytes::Shared(mapping) => mapping.bytes(),
            Bytes::Steps(_) => &[],
        }
    }

    /// Writes the bytes, and keeps few of them in memory meanwhile.
    pub fn write_to(&self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        self.pieces(0..self.bytes().len()).try_for_each(|piece| out.write_all(&self.bytes()[piece]))
    }

    /// `None` for a file.
    pub fn steps(&self) -> Option<&dyn StepSource> {
        match self.bytes {
            Bytes::Steps(steps) => Some(steps),
            _ => None,
        }
    }

    /// A formula's header, if it has one.
    pub fn header(&self) -> Option<Header> {
        self.steps().map_or_else(|| find_header(self.bytes()), StepSource::header)
    }

    /// About how many bytes the content takes.
    pub fn size(&self) -> usize {
        self.steps().map_or(self.bytes().len(), StepSource::size)
    }

    /// The offset at which the last step has ended.
    pub fn end(&self) -> usize {
        match self.steps() {
            Some(steps) => steps::count(steps),
            None => self.bytes().trim_ascii_end().len(),
        }
    }

    fn mapping(&self) -> Option<&Mapping> {
        match &self.bytes {
            Bytes::Memory(_) | Bytes::Steps(_) => None,
            Bytes::Mapped(mapping) => Some(mapping),
            Bytes::Shared(mapping) => Some(mapping),
        }
    }

    /// Says that a range will not be read again soon.
    pub fn release(&self, range: Range<usize>) {
        if let Some(mapping) = self.mapping() {
            mapping.release(range);
        }
    }

    /// Walks a range in pieces, and gives back the memory behind each.
    pub fn pieces(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        (range.start..range.end).step_by(PIECE).map(move |start| {
            self.release(start.saturating_sub(PIECE).max(range.start)..start);
            start..range.end.min(start + PIECE)
        })
    }

    pub fn place(&self, offset: usize, binary: bool) -> Place {
        self.places([offset].into_iter(), binary)[0]
    }

    /// The places of rising offsets.
    pub fn places(&self, offsets: impl Iterator<Item = usize>, binary: bool) -> Vec<Place> {
        if let Some(steps) = self.steps() {
            return steps.places(&Vec::from_iter(offsets));
        }
        let (mut line, mut counted) = (self.start.lines + 1, 0);
        let counts_steps = self.start.counts_steps;
        let line_end = match line_ends::ends_lines_with_cr(self.bytes()) {
            _ if counts_steps => 0,
            true => b'\r',
            false => b'\n',
        };
        let place = |offset: usize| {
            if binary && !counts_steps {
                return Place::Byte(self.start.bytes + offset as u64);
            }
            let lines =
                |piece: Range<usize>| memchr::memchr_iter(line_end, &self.bytes()[piece]).count();
            line += self.pieces(counted..offset).map(lines).sum::<usize>() as u64;
            counted = offset;
            if counts_steps { Place::Step(line) } else { Place::Line(line) }
        };
        offsets.map(place).collect()
    }

    pub fn malformed(&self, offset: usize, binary: bool, cause: impl Into<String>) -> Error {
        Error::bad_input(cause).in_file(&self.name).at(self.place(offset, binary))
    }
}

fn in_temporary_file(
    write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> io::Result<Bytes<'static>> {
    let mut file = io::BufWriter::with_capacity(1 << 18, temporary::file()?);
    write(&mut file)?;
    Mapping::new(&file.into_inner()?).map(Bytes::Mapped)
}
