//! Keeps a stream's plain bytes, in memory or in a temporary file, for as long as they make sense.

use super::decode::Decoder;
use super::mapping::Mapping;
use super::screen::{Content, screen};
use super::source::{Bytes, Damage, Source};
use crate::base::error::Error;
use crate::base::temporary;
use std::fs::File;
use std::io::{self, Read, Write};

/// A stream longer than this goes to a nameless temporary file, in pieces of this size.
const PIECE: usize = 4 << 20;
/// Solvers' proofs shrink to between a third and a twentieth. A piece that has shrunk more than
/// this many times may belong to a compression bomb.
const SUSPECT_RATIO: u64 = 50;

pub struct Spool<'a> {
    name: &'a str,
    decoder: Decoder,
    on_damage: Damage,
    /// Why the bytes end early, under `Damage::EndThere`.
    damage: Option<String>,
}

impl Spool<'_> {
    pub fn read(
        name: &str,
        decoder: Decoder,
        content: Content,
        on_damage: Damage,
    ) -> Result<Source<'static>, Error> {
        let mut spool = Spool { name, decoder, on_damage, damage: None };
        let mut piece = Vec::new();
        spool.read_piece(&mut piece)?;
        let bytes = match piece.len() {
            PIECE => spool.fill_file(piece, content)?,
            _ => Bytes::Memory(piece.into()),
        };
        let mut source = Source::new(name, bytes);
        source.layers = spool.decoder.layers.clone();
        source.damage = spool.damage;
        spool.decoder.skip_rest().map_err(|error| Error::io(name, &error))?;
        Ok(source)
    }

    /// A piece is short only at the end.
    fn read_piece(&mut self, piece: &mut Vec<u8>) -> Result<(), Error> {
        piece.clear();
        match self.decoder.by_ref().take(PIECE as u64).read_to_end(piece) {
            Ok(_) => Ok(()),
            Err(error) if error.raw_os_error().is_some() => Err(Error::io(self.name, &error)),
            Err(error) if self.on_damage == Damage::EndThere => {
                self.damage = Some(error.to_string());
                Ok(())
            }
            Err(error) => Err(Error::io(self.name, &error).repairable()),
        }
    }

    /// Screening parses from the start. So that it stays cheap, it follows only the first piece and
    /// suspect ones, and waits each time until the file has doubled.
    fn fill_file(&mut self, mut piece: Vec<u8>, content: Content) -> Result<Bytes<'static>, Error> {
        let trouble = |error: io::Error| Error::in_temporary_folder(&error);
        let mut file = temporary::file().map_err(trouble)?;
        let (mut length, mut screened, mut stored) = (0, 0, 0);
        loop {
            file.write_all(&piece).map_err(trouble)?;
            length += piece.len();
            if piece.len() < PIECE || self.damage.is_some() {
                break;
            }
            let stored_before = std::mem::replace(&mut stored, self.decoder.stored_bytes());
            let is_suspect = (stored - stored_before) * SUSPECT_RATIO < PIECE as u64;
            if screened == 0 || (is_suspect && length >= 2 * screened) {
                screened = length;
                let so_far = Source::new(self.name, map(&file).map_err(trouble)?);
                let screening = screen(&so_far, content);
                drop(so_far);
                if let Some(end) = screening.enough.filter(|_| is_suspect) {
                    file.set_len(end as u64).map_err(trouble)?;
                    break;
                }
                match screening.fault {
                    Some(_) if self.on_damage == Damage::EndThere => break,
                    Some(error) => return Err(error),
                    None => {}
                }
            }
            self.read_piece(&mut piece)?;
        }
        map(&file).map_err(trouble)
    }
}

fn map(file: &File) -> io::Result<Bytes<'static>> {
    Mapping::new(file).map(Bytes::Mapped)
}
