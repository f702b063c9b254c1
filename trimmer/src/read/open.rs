//! Opens a file or a pipe as a `Source`: mapped if it is a plain file, and decoded if it is not.

use super::decode::{self, Decoder, Tap};
use super::incremental::is_run_proof;
use super::mapping::Mapping;
use super::messages;
use super::private_copy::PrivateCopy;
use super::screen::{Content, screen};
use super::source::{Bytes, Damage, Source, input_name, is_standard_stream, open_stream};
use super::spool::Spool;
use super::xor::with_cnf_header;
use crate::base::error::Error;
use std::fs::File;
use std::io;
use std::path::Path;

/// A file of more than `LARGE` bytes is copied only if its first `SCREENED` bytes make sense.
const LARGE: usize = 64 << 20;
const SCREENED: usize = 1 << 20;

impl Source<'_> {
    /// Maps a plain file; reads anything else to its end, decoding it.
    pub fn open(path: &Path, tap: Option<Tap>) -> Result<Source<'static>, Error> {
        Source::open_with(path, tap, Content::Anything, Damage::Refuse)
    }

    /// Like `open`, but gives up on a stream once it is clear that it does not hold `content`.
    pub fn open_with(
        path: &Path,
        tap: Option<Tap>,
        content: Content,
        damage: Damage,
    ) -> Result<Source<'static>, Error> {
        match Source::map(path)? {
            Some((source, _)) => source.shown_to(tap)?.cleaned(content),
            None => Source::decode(path, tap, content, damage),
        }
    }

    /// For a file that a verdict is about. `tap` and all later readers get the bytes of one private
    /// copy, whatever happens to the file. Where there is no room for a copy, `warn` is told so.
    pub fn open_copy(
        path: &Path,
        tap: Option<Tap>,
        content: Content,
        warn: impl FnOnce(&str),
    ) -> Result<Source<'static>, Error> {
        let Some((mut source, file)) = Source::map(path)? else {
            return Source::decode(path, tap, content, Damage::Refuse);
        };
        if source.bytes().len() > LARGE {
            let start = Source::from_bytes(&source.name, &source.bytes()[..SCREENED]);
            screen(&start.with_lf()?, content).fault.map_or(Ok(()), Err)?;
        }
        match PrivateCopy::of(&file) {
            Ok(copy) => {
                source = Source::new(&source.name, Bytes::Mapped(copy.mapping));
                source.plain_file = copy.path;
            }
            Err(error) => {
                let name = &source.name;
                warn(&format!(
                    "{name} must not change meanwhile, since it cannot be copied: {error}"
                ));
            }
        }
        source.shown_to(tap)?.cleaned(content)
    }

    fn decode(
        path: &Path,
        tap: Option<Tap>,
        content: Content,
        damage: Damage,
    ) -> Result<Source<'static>, Error> {
        let name = input_name(path);
        let decoder = open_stream(path).and_then(|stream| Decoder::new(stream, tap));
        let decoder = decoder.map_err(|error| Error::io(&name, &error))?;
        Source::from_decoder(&name, decoder, content, damage)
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
        match content {
            Content::Formula => with_cnf_header(self.with_lf()?),
            _ => self.with_lf(),
        }
    }

    /// A plain file and its bytes. `None` for whatever else.
    fn map(path: &Path) -> Result<Option<(Source<'static>, File)>, Error> {
        let name = input_name(path);
        let unreadable = |error: io::Error| Error::io(&name, &error);
        if is_standard_stream(path) || !path.metadata().map_err(unreadable)?.is_file() {
            return Ok(None);
        }
        let file = File::open(path).map_err(unreadable)?;
        let Ok(mapping) = Mapping::new(&file) else { return Ok(None) };
        if mapping.bytes().is_empty() || decode::is_wrapped(mapping.bytes()) {
            return Ok(None);
        }
        let mut source = Source::new(&name, Bytes::Mapped(mapping));
        // A name such as /dev/stdin means something else in another process.
        source.plain_file = path.canonicalize().ok().filter(|real| !real.starts_with("/dev/fd"));
        Ok(Some((source, file)))
    }

    fn shown_to(self, tap: Option<Tap>) -> Result<Self, Error> {
        if let Some(mut tap) = tap {
            self.write_to(&mut tap).map_err(|error| Error::io(&self.name, &error))?;
        }
        Ok(self)
    }
}
