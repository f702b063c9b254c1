//! Opens a run's inputs, and lists them in its report.

use super::Run;
use super::record::Hasher;
use super::relay::Relay;
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::lock::lock;
use crate::read::backlog::Backlog;
use crate::read::decode::{Decoder, Stream, Tap, is_wrapped};
use crate::read::line_ends::{CR_IN_COMMENT, hidden_line};
use crate::read::screen::Content;
use crate::read::source::{Damage, Source, input_name, is_standard_stream, open_stream};
use crate::read::steps::StepSource;
use std::borrow::Cow;
use std::io::{self, Cursor, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

/// How much is hashed between two looks at the `Cancel`.
const BLOCK: usize = 1 << 18;

/// A formula, a proof or any other input, in any format and compression that the command reads.
///
/// ```
/// use ratchet::{Checker, Input, Verdict};
///
/// let formula = Input::path("../examples/multiply.cnf");
/// let proof = Input::reader(std::fs::File::open("../examples/multiply.drat.xz")?);
/// assert_eq!(Checker::default().check(formula, proof)?.verdict(), Verdict::Unsat);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Input<'a> {
    origin: Origin<'a>,
    name: Option<String>,
}

enum Origin<'a> {
    /// `-` is standard input.
    Path(PathBuf),
    Bytes(Cow<'a, [u8]>),
    Reader(Stream),
    Steps(&'a dyn StepSource),
}

/// An input that is taken in while its reader works on what is there.
pub struct ArrivingInput {
    pub backlog: Backlog,
    hasher: Option<Hasher>,
}

impl<'a> Input<'a> {
    /// A file or a named pipe. A plain file is mapped into memory, so it must not shrink during the
    /// call: the system ends a process that reads past the end of a mapped file.
    ///
    /// ```
    /// let error = ratchet::Checker::default().prove(ratchet::Input::path("absent.cnf")).unwrap_err();
    /// assert_eq!(error.file(), Some("absent.cnf"));
    /// ```
    pub fn path(path: impl AsRef<Path>) -> Input<'a> {
        let path = path.as_ref();
        Input::argument(if is_standard_stream(path) { Path::new("./-") } else { path })
    }

    /// Bytes in memory, which are not copied unless they need decoding.
    ///
    /// ```
    /// let formula = String::from("p cnf 1 1\n1 0\n");
    /// ratchet::Checker::default().prove(ratchet::Input::bytes(&formula))?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn bytes(bytes: &'a (impl AsRef<[u8]> + ?Sized)) -> Input<'a> {
        Input { origin: Origin::Bytes(bytes.as_ref().into()), name: None }
    }

    /// A stream, such as a solver's standard output. A proof is checked as it arrives. Past a few
    /// megabytes, whatever must wait is kept in a temporary file.
    ///
    /// It is read on a thread of its own, so that a call can be cancelled while the stream is silent.
    /// That thread then drops the stream once the pending read returns.
    ///
    /// ```
    /// let formula = std::io::Cursor::new("p cnf 1 1\n1 0\n");
    /// ratchet::Checker::default().prove(ratchet::Input::reader(formula))?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn reader(reader: impl Read + Send + 'static) -> Input<'a> {
        Input { origin: Origin::Reader(Box::new(reader)), name: None }
    }

    /// Sets what errors and reports call bytes or a stream. By default that is the input's role,
    /// such as "formula". A file goes by its path.
    ///
    /// ```
    /// let formula = ratchet::Input::bytes("p cnf x").named("query 7");
    /// let error = ratchet::Checker::default().prove(formula).unwrap_err();
    /// assert_eq!(error.file(), Some("query 7"));
    /// ```
    pub fn named(self, name: impl Into<String>) -> Input<'a> {
        Input { name: Some(name.into()), ..self }
    }

    /// A name on a command line, where `-` is standard input.
    pub(crate) fn argument(path: &Path) -> Input<'a> {
        Input { origin: Origin::Path(path.into()), name: None }
    }

    pub(crate) fn owned(bytes: Vec<u8>) -> Input<'a> {
        Input { origin: Origin::Bytes(bytes.into()), name: None }
    }

    pub(crate) fn steps(steps: &'a dyn StepSource) -> Input<'a> {
        Input { origin: Origin::Steps(steps), name: None }
    }

    /// Whether somebody may still be writing it.
    pub(crate) fn is_stream(&self) -> bool {
        match &self.origin {
            Origin::Path(path) if is_standard_stream(path) => true,
            Origin::Path(path) => path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()),
            Origin::Reader(_) => true,
            Origin::Bytes(_) | Origin::Steps(_) => false,
        }
    }

    pub(crate) fn name(&self, role: &str) -> String {
        match &self.origin {
            Origin::Path(path) => input_name(path),
            _ => self.name.clone().unwrap_or_else(|| role.into()),
        }
    }
}

impl Run {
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
        let (name, hasher) = (input.name(role), self.hasher());
        let mut tap = self.tap(&hasher);
        let unreadable = |error: io::Error| Error::io(&name, &error);
        let source = match input.origin {
            Origin::Steps(steps) => return Ok(Source::from_steps(&name, steps)),
            Origin::Path(path) if self.program.is_some() || path.is_file() => {
                self.before_opening(role, &path);
                Source::open_with(&path, tap, content, damage)?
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

    pub fn note_damage(&self, source: &Source) -> Result<(), Error> {
        if let Some(cause) = &source.damage {
            self.cancel.check()?;
            self.note(&format!("repair: {}: {cause}", source.name));
        }
        Ok(())
    }

    /// Begins to take in an input that `is_stream`.
    pub fn open_arriving(&self, role: &'static str, input: Input) -> Result<ArrivingInput, Error> {
        let name = input.name(role);
        if let Origin::Path(path) = &input.origin {
            self.before_opening(role, path);
        }
        let stream = self.stream(input.origin).map_err(|error| Error::io(&name, &error))?;
        self.take_in(&name, stream)
    }

    pub fn take_in(&self, name: &str, mut stream: Stream) -> Result<ArrivingInput, Error> {
        let hasher = self.hasher();
        if let Some(hasher) = &hasher {
            stream = Box::new(Hashed(stream, hasher.clone()));
        }
        Ok(ArrivingInput { backlog: Backlog::start(name, stream, &self.cancel)?, hasher })
    }

    /// Lists in the report what has arrived of an input.
    pub fn list_arrived(&self, role: &'static str, input: &ArrivingInput, layers: &[&'static str]) {
        let describe = |hasher: &Hasher| (role, hasher.describe(&input.backlog.name, layers));
        self.record().inputs.extend(input.hasher.as_ref().map(describe));
    }

    /// For an input that is read only once, and so is never stored.
    pub fn decoder(&self, input: Input, hasher: &Option<Hasher>) -> io::Result<Decoder> {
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

struct Hashed(Stream, Hasher);

impl Read for Hashed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.write_all(&buffer[..count]).map(|()| count)
    }
}

/// Sees an input's stored bytes: hashes them, and ends the reading once the run is cancelled.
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
