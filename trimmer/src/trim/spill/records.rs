//! A file that values are appended to, each with a checksum. Only this module knows bincode.

use super::version1::Extent;
use crate::base::error::Error;
use crate::base::temporary;
use crate::trim::stored::Stored;
use bincode::config::standard;
use bincode::error::EncodeError;
use flate2::CrcWriter;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};

const BUFFER: usize = 1 << 18;
/// No record or index that we write comes near these sizes.
const LARGEST_RECORD: usize = 1 << 44;
pub const LARGEST_INDEX: usize = 1 << 32;

pub struct Records {
    name: String,
    file: File,
    end: u64,
}

pub fn encode(value: &impl Serialize, out: &mut impl Write) -> io::Result<()> {
    match bincode::serde::encode_into_std_write(value, out, standard()) {
        Ok(_) => Ok(()),
        Err(EncodeError::Io { inner, .. }) => Err(inner),
        Err(other) => Err(io::Error::other(other)),
    }
}

/// For bytes whose checksum is right: lengths in them are believed, up to `LIMIT` bytes in all.
pub fn decode<T: DeserializeOwned, const LIMIT: usize>(bytes: impl Read) -> io::Result<T> {
    let configuration = standard().with_limit::<LIMIT>();
    bincode::serde::decode_from_reader(BufReader::with_capacity(BUFFER, bytes), configuration)
        .map_err(io::Error::other)
}

impl Records {
    pub fn new(name: String, file: File) -> Records {
        Records { name, file, end: 0 }
    }

    /// In a nameless file.
    pub fn temporary() -> Result<Records, Error> {
        let name = format!("a temporary file in {}", temporary::folder().display());
        let file = temporary::file().map_err(|error| Error::io(&name, &error))?;
        Ok(Records::new(name, file))
    }

    fn error(&self, error: io::Error) -> Error {
        Error::io(&self.name, &error)
    }

    pub fn append(&mut self, value: impl Stored) -> Result<Extent, Error> {
        let form = value.store();
        let append = |mut file: &File| {
            file.seek(SeekFrom::Start(self.end))?;
            let mut out = BufWriter::with_capacity(BUFFER, CrcWriter::new(file));
            encode(&form, &mut out)?;
            let checksum = out.into_inner()?.crc().sum();
            Ok(Extent { start: self.end, end: file.stream_position()?, checksum })
        };
        let extent = append(&self.file).map_err(|error| self.error(error))?;
        self.end = extent.end;
        Ok(extent)
    }

    fn bytes(&self, extent: Extent) -> io::Result<impl Read> {
        (&self.file).seek(SeekFrom::Start(extent.start))?;
        Ok((&self.file).take(extent.end.saturating_sub(extent.start)))
    }

    pub fn read<T: Stored>(&self, extent: Extent) -> Result<T, Error> {
        let form = self.bytes(extent).and_then(decode::<T::Form, LARGEST_RECORD>);
        form.map(T::load).map_err(|error| self.error(error))
    }

    /// The start of the first record that is not as it was written.
    pub fn first_damaged(
        &self,
        extents: impl Iterator<Item = Extent>,
    ) -> Result<Option<u64>, Error> {
        let is_whole = |extent: Extent| {
            let mut sum = CrcWriter::new(io::sink());
            let mut bytes = BufReader::with_capacity(BUFFER, self.bytes(extent)?);
            let end = extent.start + io::copy(&mut bytes, &mut sum)?;
            Ok((end, sum.crc().sum()) == (extent.end, extent.checksum))
        };
        for extent in extents {
            if !is_whole(extent).map_err(|error| self.error(error))? {
                return Ok(Some(extent.start));
            }
        }
        Ok(None)
    }

    /// Drops whatever follows the last of these.
    pub fn keep(&mut self, extents: impl Iterator<Item = Extent>) -> Result<(), Error> {
        self.end = extents.map(|extent| extent.end).max().unwrap_or(0);
        self.file.set_len(self.end).map_err(|error| self.error(error))
    }

    pub fn sync(&self) -> Result<(), Error> {
        self.file.sync_data().map_err(|error| self.error(error))
    }
}

#[cfg(test)]
mod tests {
    use super::{LARGEST_INDEX, decode};

    #[test]
    fn a_forged_length_is_an_error() {
        // This byte says that a length of eight bytes follows.
        let huge = [&[253][..], &u64::MAX.to_le_bytes()].concat();
        assert!(decode::<String, LARGEST_INDEX>(&huge[..]).is_err());
        assert_eq!(decode::<String, LARGEST_INDEX>(&b"\x02ok"[..]).unwrap(), "ok");
    }
}
