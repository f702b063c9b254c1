//! Opens a call's inputs, and lists them in its report.

use super::Context;
use super::input::{Input, ONE_FILE, Origin};
use super::record::Hasher;
use super::relay::Relay;
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::lock::lock;
use crate::read::backlog::Backlog;
use crate::read::decode::{Decoder, Stream, Tap, is_wrapped};
use crate::read::detect::detect_alone;
use crate::read::incremental::is_run_proof;
use crate::read::line_ends::{CR_IN_COMMENT, hidden_line};
use crate::read::screen::Content;
use crate::read::source::{Damage, Position, Source, is_standard_stream, open_stream};
use crate::read::syntax::{Format, is_binary};
use std::io::{self, Cursor, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::Arc;

/// How much is hashed between two looks at the `Cancel`.
const BLOCK: usize = 1 << 18;
/// The inputs that a verdict is about. A call reads each from a private copy.
const ROLES_IN_CLAIM: [&str; 6] =
    ["formula", "target", "symmetries", "assumptions", "cubes", "circuit"];

/// An input that is taken in while its reader works on what is there.
#[derive(Clone)]
pub struct ArrivingInput {
    pub backlog: Arc<Backlog>,
    hasher: Option<Hasher>,
}

impl Context {
    /// Opens an input, and lists it in the report under `role`.
    pub fn open<'a>(&self, role: &'static str, input: Input<'a>) -> Result<Source<'a>, Error> {
        let content = match role {
            "formula" | "target" => Content::Formula,
            "proof" => Content::Proof,
            "cubes" | "symmetries" | "stack" => Content::Lists,
            _ => Content::Anything,
        };
        let source = self.open_with(role, input, content, Damage::Refuse)?;
        if matches!(content, Content::Formula | Content::Lists) {
            self.warn_of_hidden_line(&source);
        }
        Ok(source)
    }

    pub fn open_with<'a>(
        &self,
        role: &'static str,
        input: Input<'a>,
        content: Content,
        damage: Damage,
    ) -> Result<Source<'a>, Error> {
        self.cancel.check()?;
        input.expect_one_file()?;
        let (name, hasher) = (input.name(role), self.hasher());
        let mut tap = self.tap(&hasher);
        let unreadable = |error: io::Error| Error::io(&name, &error);
        let source = match input.origin {
            Origin::Steps(steps) => return Ok(Source::from_steps(&name, steps)),
            Origin::Path(path) if self.program.is_some() || path.is_file() => {
                self.before_opening(role, &path);
                if ROLES_IN_CLAIM.contains(&role) {
                    Source::open_copy(&path, tap, content, |text| self.warn(text))?
                } else {
                    Source::open_with(&path, tap, content, damage)?
                }
            }
            Origin::Bytes(bytes) if !is_wrapped(&bytes) => {
                if let Some(tap) = &mut tap {
                    bytes.chunks(BLOCK).try_for_each(|it| tap.write_all(it)).map_err(unreadable)?;
                }
                Source::from_bytes(&name, bytes).cleaned(content)?
            }
            origin => {
                let decoder = self.stream(origin).and_then(|stream| Decoder::new(stream, tap));
                Source::from_decoder(&name, decoder.map_err(unreadable)?, content, damage)?
            }
        };
        self.note_damage(&source)?;
        let described = hasher.map(|hasher| (role, hasher.describe(&name, &source.layers)));
        self.record().inputs.extend(described);
        Ok(source)
    }

    /// Opens the proof of a plain formula, which may be in several files.
    pub fn open_proof<'a>(
        &self,
        mut input: Input<'a>,
        format: Option<Format>,
        damage: Damage,
    ) -> Result<Source<'a>, Error> {
        let mut prefixes = Vec::new();
        for (number, prefix) in (1..).zip(input.take_prefixes()) {
            let name = prefix.name(&format!("part {number} of the proof"));
            let source =
                self.open_with("proof", prefix.named(name), Content::Refutation, damage)?;
            expect_plain_steps(&source, format)?;
            let record = &mut *self.record();
            if let Some(mut listed) = record.inputs.remove("proof") {
                listed.format = Some(Format::Drat);
                listed.binary = Some(is_binary(source.bytes()));
                record.proof_prefixes.push(listed);
            }
            prefixes.push(source);
        }
        let mut proof = self.open_with("proof", input, Content::Refutation, damage)?;
        if !prefixes.is_empty() {
            expect_plain_steps(&proof, format)?;
            proof.prefixes = prefixes;
        }
        Ok(proof)
    }

    pub fn note_damage(&self, source: &Source) -> Result<(), Error> {
        if let Some(cause) = &source.damage {
            self.cancel.check()?;
            self.note(&format!("repair: {}: {cause}", source.name));
        }
        Ok(())
    }

    /// Begins to take in an input that `is_stream`.
    pub fn open_arriving(&self, role: &'static str, input: Input) -> Result<ArrivingInput, Error> {
        self.open_arriving_through(role, input, |stream| stream)
    }

    /// The same, with a `filter` between the input and its reader.
    pub fn open_arriving_through(
        &self,
        role: &'static str,
        input: Input,
        filter: impl FnOnce(Stream) -> Stream,
    ) -> Result<ArrivingInput, Error> {
        let name = input.name(role);
        if let Origin::Path(path) = &input.origin {
            self.before_opening(role, path);
        }
        let start = Position::start(input.counts_steps);
        let stream = self.stream(input.origin).map_err(|error| Error::io(&name, &error))?;
        self.take_in(&name, start, filter(stream))
    }

    pub fn take_in(
        &self,
        name: &str,
        start: Position,
        mut stream: Stream,
    ) -> Result<ArrivingInput, Error> {
        let hasher = self.hasher();
        if let Some(hasher) = &hasher {
            stream = Box::new(Hashed(stream, hasher.clone()));
        }
        Ok(ArrivingInput {
            backlog: Arc::new(Backlog::new(name, start, stream, &self.cancel)?),
            hasher,
        })
    }

    /// Lists in the report what has arrived of an input.
    pub fn list_arrived(&self, role: &'static str, input: &ArrivingInput, layers: &[&'static str]) {
        let describe = |hasher: &Hasher| (role, hasher.describe(&input.backlog.name, layers));
        self.record().inputs.extend(input.hasher.as_ref().map(describe));
    }

    /// For an input that is read only once, and so is never stored.
    pub fn decoder(&self, input: Input, hasher: &Option<Hasher>) -> io::Result<Decoder> {
        input.expect_one_file().map_err(|_| io::Error::other(ONE_FILE))?;
        Decoder::new(self.stream(input.origin)?, self.tap(hasher))
    }

    /// `None` unless the report is to hold digests.
    pub fn hasher(&self) -> Option<Hasher> {
        self.record().wants_digests.then(Hasher::default)
    }

    pub fn warn_of_hidden_line(&self, text: &Source) {
        if let Some(offset) = hidden_line(text.bytes()) {
            self.warn(&format!("{}: {}: {CR_IN_COMMENT}", text.name, text.place(offset, false)));
        }
    }

    fn before_opening(&self, role: &str, path: &Path) {
        if is_standard_stream(path) && io::stdin().is_terminal() {
            self.warn(&format!("reading the {role} from the terminal"));
        }
        if let Ok(about) = path.metadata() {
            lock(&self.mapped).push((path.into(), about.len()));
        }
    }

    fn tap(&self, hasher: &Option<Hasher>) -> Option<Tap> {
        let is_needed = hasher.is_some() || self.program.is_none();
        is_needed.then(|| Box::new(Watcher(self.cancel.clone(), hasher.clone())) as Tap)
    }

    fn stream(&self, origin: Origin) -> io::Result<Stream> {
        match origin {
            Origin::Path(path) if self.program.is_some() || path.is_file() => open_stream(&path),
            // Even to open a named pipe can take for ever.
            Origin::Path(path) => Relay::start(move || open_stream(&path), &self.cancel),
            Origin::Reader(reader) => Relay::start(|| Ok(reader), &self.cancel),
            Origin::Bytes(bytes) => Ok(Box::new(Cursor::new(bytes.into_owned()))),
            Origin::Steps(_) => Err(io::Error::other("these are steps without hints")),
        }
    }
}

/// Ids would mean nothing outside their own file.
fn expect_plain_steps(part: &Source, format: Option<Format>) -> Result<(), Error> {
    let has_ids = detect_alone(part, format)?.is_some_and(|syntax| syntax.format != Format::Drat);
    if has_ids || is_run_proof(part.bytes()) {
        return Err(Error::bad_input(ONE_FILE).in_file(&part.name));
    }
    Ok(())
}

struct Hashed(Stream, Hasher);

impl Read for Hashed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.write_all(&buffer[..count]).map(|()| count)
    }
}

/// Sees an input's stored bytes: hashes them, and ends the reading once the call is cancelled.
struct Watcher(Cancel, Option<Hasher>);

impl Write for Watcher {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check_io()?;
        self.1.as_mut().map_or(Ok(bytes.len()), |hasher| hasher.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
