//! Opens a file or a pipe as a `Source`: mapped if it is a plain file, and decoded if it is not.

use super::decode::{self, Decoder, Tap};
use super::incremental::is_run_proof;
use super::mapping::Mapping;
use super::messages;
use super::screen::Content;
use super::source::{Bytes, Damage, Source, input_name, is_standard_stream, open_stream};
use super::spool::Spool;
use crate::base::error::Error;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

impl Source<'_> {
    /// Maps a plain file; reads anything else to its end, decoding it.
    pub fn open(path: &Path, tap: Option<Tap>) -> Result<Source<'static>, Error> {
        Source::open_with(path, tap, Content::Anything, Damage::Refuse)
    }

    /// The same for a proof of a plain formula.
    pub fn open_proof(path: &Path) -> Result<Source<'static>, Error> {
        Source::open_with(path, None, Content::Refutation, Damage::Refuse)
    }

    /// Like `open`, but gives up on a stream once it is clear that it does not hold `content`.
    pub fn open_with(
        path: &Path,
        mut tap: Option<Tap>,
        content: Content,
        damage: Damage,
    ) -> Result<Source<'static>, Error> {
        let name = input_name(path);
        let unreadable = |error: io::Error| Error::io(&name, &error);
        if let Some(source) = Source::map(&name, path, &mut tap).map_err(unreadable)? {
            return source.cleaned(content);
        }
        let decoder = open_stream(path).and_then(|stream| Decoder::new(stream, tap));
        Source::from_decoder(&name, decoder.map_err(unreadable)?, content, damage)
    }

    /// Reads a stream to its end.
    pub fn from_decoder(
        name: &str,
        decoder: Decoder,
        content: Content,
        damage: Damage,
    ) -> Result<Source<'static>, Error> {
        Spool::read(name, decoder, content, damage)?.cleaned(content)
    }

    /// Without a solver's messages inside steps, and with LF for CR.
    pub fn cleaned(self, content: Content) -> Result<Self, Error> {
        if matches!(content, Content::Proof | Content::Refutation)
            && !is_run_proof(self.bytes())
            && messages::interrupt_steps(&self)
        {
            return messages::remove(&self);
        }
        self.with_lf()
    }

    /// `None` for whatever is not a plain file.
    fn map(name: &str, path: &Path, tap: &mut Option<Tap>) -> io::Result<Option<Source<'static>>> {
        if is_standard_stream(path) || !path.metadata()?.is_file() {
            return Ok(None);
        }
        let Ok(mapping) = Mapping::new(&File::open(path)?) else { return Ok(None) };
        if mapping.bytes().is_empty() || decode::is_wrapped(mapping.bytes()) {
            return Ok(None);
        }
        let mut source = Source::new(name, Bytes::Mapped(mapping));
        if let Some(tap) = tap {
            for piece in source.pieces(0..source.bytes().len()) {
                tap.write_all(&source.bytes()[piece])?;
            }
        }
        // A name such as /dev/stdin means something else in another process.
        source.plain_file = path.canonicalize().ok().filter(|real| !real.starts_with("/dev/fd"));
        Ok(Some(source))
    }
}
