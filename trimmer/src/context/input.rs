//! Where an input comes from.

use super::relay::Relay;
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::read::backlog::Backlog;
use crate::read::decode::Stream;
use crate::read::source::{input_name, is_standard_stream, open_stream};
use crate::read::steps::StepSource;
use std::borrow::Cow;
use std::io::Read;
use std::path::{Path, PathBuf};

pub(super) const ONE_FILE: &str =
    "only a DRAT, DPR or DSR proof of a plain formula can be in several files";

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
    pub(super) origin: Origin<'a>,
    name: Option<String>,
    /// The files of the same proof that come before this one.
    prefixes: Vec<Input<'a>>,
    /// Whether a place in it is the number of a step.
    pub(crate) counts_steps: bool,
}

pub(super) enum Origin<'a> {
    /// `-` is standard input.
    Path(PathBuf),
    Bytes(Cow<'a, [u8]>),
    Reader(Stream),
    Steps(&'a dyn StepSource),
}

impl<'a> Input<'a> {
    /// A file or a named pipe. The files of a claim are copied, and may then change. A proof in a
    /// plain file is mapped into memory, so it must not shrink during the call: the system
    /// ends a process that reads past the end of a mapped file.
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
        Input::new(Origin::Bytes(bytes.as_ref().into()))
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
        Input::new(Origin::Reader(Box::new(reader)))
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

    /// A DRAT, DPR or DSR proof that goes on in another input, which may have another encoding.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Verdict};
    ///
    /// let formula = Input::bytes("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
    /// let proof = Input::bytes("1 0\n").followed_by(Input::bytes(b"a\0"));
    /// assert_eq!(Checker::default().check(formula, proof)?.verdict(), Verdict::Unsat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn followed_by(mut self, mut rest: Input<'a>) -> Input<'a> {
        let mut prefixes = std::mem::take(&mut self.prefixes);
        prefixes.push(self);
        prefixes.append(&mut rest.prefixes);
        Input { prefixes, ..rest }
    }

    fn new(origin: Origin<'a>) -> Input<'a> {
        Input { origin, name: None, prefixes: Vec::new(), counts_steps: false }
    }

    /// The files that it is read from.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        let mut paths = Vec::from_iter(self.prefixes.iter().flat_map(Input::paths));
        if let Origin::Path(path) = &self.origin {
            paths.push(path);
        }
        paths
    }

    pub(crate) fn has_prefixes(&self) -> bool {
        !self.prefixes.is_empty()
    }

    /// Takes out the inputs that this one follows.
    pub(super) fn take_prefixes(&mut self) -> Vec<Input<'a>> {
        std::mem::take(&mut self.prefixes)
    }

    pub(super) fn expect_one_file(&self) -> Result<(), Error> {
        match self.prefixes.first() {
            Some(first) => Err(Error::bad_input(ONE_FILE).in_file(&first.name("first part"))),
            None => Ok(()),
        }
    }

    /// A name on a command line, where `-` is standard input.
    pub(crate) fn argument(path: &Path) -> Input<'a> {
        Input::new(Origin::Path(path.into()))
    }

    pub(crate) fn owned(bytes: Vec<u8>) -> Input<'a> {
        Input::new(Origin::Bytes(bytes.into()))
    }

    /// Steps that a caller is still handing over, in binary DRAT.
    pub(crate) fn arriving_steps(steps: impl Read + Send + 'static) -> Input<'a> {
        Input { counts_steps: true, ..Input::reader(steps) }
    }

    pub(crate) fn steps(steps: &'a dyn StepSource) -> Input<'a> {
        Input::new(Origin::Steps(steps))
    }

    /// Whether it can be taken in while somebody is still writing it.
    pub(crate) fn is_stream(&self) -> bool {
        match &self.origin {
            _ if self.has_prefixes() => false,
            Origin::Path(path) if is_standard_stream(path) => true,
            Origin::Path(path) => path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()),
            Origin::Reader(_) => true,
            Origin::Bytes(_) | Origin::Steps(_) => false,
        }
    }

    /// The same input. If it is a stream, its writer no longer waits for the call to read it.
    pub(crate) fn read_ahead(self, role: &str) -> Result<Input<'a>, Error> {
        let (name, is_stream) = (self.name(role), self.is_stream());
        let stream = match self.origin {
            // To open a named pipe is to wait for its writer.
            Origin::Path(path) if is_stream => {
                Relay::start(move || open_stream(&path), &Cancel::new())
                    .map_err(|error| Error::io(&name, &error))?
            }
            Origin::Reader(stream) if is_stream => stream,
            origin => return Ok(Input { origin, ..self }),
        };
        let origin = Origin::Reader(Box::new(Backlog::read_ahead(&name, stream)?));
        Ok(Input { origin, name: Some(name), ..self })
    }

    pub(crate) fn name(&self, role: &str) -> String {
        match &self.origin {
            Origin::Path(path) => input_name(path),
            _ => self.name.clone().unwrap_or_else(|| role.into()),
        }
    }
}
