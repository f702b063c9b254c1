//! Undoes compression and UTF-16, recognised by a stream's first bytes.

use super::members::{self, Compression, Members};
use crate::base::lock::lock;
use std::io::{self, Cursor, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard};

pub use super::members::Stream;

/// Sees a file's bytes as they are stored, before any decoding.
pub type Tap = Box<dyn Write + Send>;

/// Enough bytes to recognise every wrapping.
const MAGIC: u64 = 13;
/// Compression inside compression ends here.
const MOST_LAYERS: usize = 4;
/// The longest runs of one byte that a stream may hold. No tool writes anything near them.
const MOST_ZEROS: usize = 8 << 20;
const MOST_REPEATS: usize = 128 << 20;

#[derive(Clone, Copy)]
enum Wrapping {
    Compressed(Compression),
    Utf16(&'static encoding_rs::Encoding),
}

impl Wrapping {
    fn of(start: &[u8]) -> Option<Wrapping> {
        let opens_text = |byte: &u8| b"cp-0123456789".contains(byte);
        let utf16 = match start {
            [0xFF, 0xFE, ..] => Some(encoding_rs::UTF_16LE),
            [0xFE, 0xFF, ..] => Some(encoding_rs::UTF_16BE),
            [first, 0, _, 0, ..] if opens_text(first) => Some(encoding_rs::UTF_16LE),
            [0, first, 0, _, ..] if opens_text(first) => Some(encoding_rs::UTF_16BE),
            _ => None,
        };
        Compression::of(start).map(Wrapping::Compressed).or(utf16.map(Wrapping::Utf16))
    }

    fn name(self) -> &'static str {
        match self {
            Wrapping::Compressed(compression) => compression.name(),
            Wrapping::Utf16(_) => "UTF-16",
        }
    }

    fn undo(self, stream: Stream) -> Stream {
        match self {
            Wrapping::Compressed(compression) => Box::new(Members::new(compression, stream)),
            Wrapping::Utf16(encoding) => {
                let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
                Box::new(builder.encoding(Some(encoding)).build(stream))
            }
        }
    }
}

/// Whether a file that starts like this needs decoding.
pub fn is_wrapped(start: &[u8]) -> bool {
    Wrapping::of(start).is_some() || members::is_skippable_frame(start)
}

/// Whether more bytes could show that a stream needs decoding, although these read as a step. Only
/// lzma can start like one.
pub fn may_be_wrapped(start: &[u8]) -> bool {
    matches!(start, [_, 0, ..]) && (start.len() as u64) < MAGIC
}

/// The plain bytes of a stream.
pub struct Decoder {
    plain: Stream,
    stored: StoredBytes,
    /// The wrappings that come off, outermost first.
    pub layers: Vec<&'static str>,
    run: ByteRun,
}

/// A stream's last byte, and about how many copies of it came in a row.
#[derive(Default)]
pub(super) struct ByteRun {
    repeated: u8,
    repeats: usize,
}

impl ByteRun {
    pub fn refuse_if_long(&mut self, block: &[u8]) -> io::Result<()> {
        let Some(&last) = block.last() else { return Ok(()) };
        let run = block.iter().rev().take_while(|byte| **byte == last).count();
        let goes_on = run == block.len() && last == self.repeated;
        self.repeats = if goes_on { self.repeats + run } else { run };
        self.repeated = last;
        let most = if last == 0 { MOST_ZEROS } else { MOST_REPEATS };
        if self.repeats <= most {
            return Ok(());
        }
        let (byte, megabytes) = (last.escape_ascii(), most >> 20);
        Err(io::Error::other(format!("the byte '{byte}' repeats for more than {megabytes} MB")))
    }
}

impl Decoder {
    pub fn new(stream: Stream, tap: Option<Tap>) -> io::Result<Decoder> {
        let stored =
            StoredBytes(Arc::new(Mutex::new(Tapped { stream, tap, bytes: 0, has_ended: false })));
        let mut plain: Stream = Box::new(stored.clone());
        let mut layers = Vec::new();
        loop {
            let start = read_magic(&mut plain)?;
            let wrapping = Wrapping::of(&start);
            plain = Box::new(Cursor::new(start).chain(plain));
            let Some(wrapping) = wrapping else {
                return Ok(Decoder { plain, stored, layers, run: ByteRun::default() });
            };
            if layers.len() == MOST_LAYERS {
                let cause = format!("there are more than {MOST_LAYERS} layers of compression");
                return Err(io::Error::other(cause));
            }
            plain = wrapping.undo(plain);
            layers.push(wrapping.name());
        }
    }

    /// How many stored bytes have been read.
    pub fn stored_bytes(&self) -> u64 {
        self.stored.lock().bytes
    }

    /// Reads the remaining stored bytes without decoding them. The tap then has seen the whole
    /// file, and a program that writes into the pipe can end in peace.
    pub fn skip_rest(mut self) -> io::Result<()> {
        io::copy(&mut self.stored, &mut io::sink()).map(drop)
    }
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.plain.read(buffer)?;
        self.run.refuse_if_long(&buffer[..count]).map(|()| count)
    }
}

/// The first bytes, after any skippable frames: those of zstd and lz4 look alike.
fn read_magic(stream: &mut Stream) -> io::Result<Vec<u8>> {
    let mut start = members::skip_frames(stream)?;
    stream.take(MAGIC - start.len() as u64).read_to_end(&mut start)?;
    Ok(start)
}

/// A handle on the stored bytes, which the decoders own and may leave unfinished.
#[derive(Clone)]
struct StoredBytes(Arc<Mutex<Tapped>>);

struct Tapped {
    stream: Stream,
    tap: Option<Tap>,
    bytes: u64,
    /// A terminal reports its end only once.
    has_ended: bool,
}

impl StoredBytes {
    fn lock(&self) -> MutexGuard<'_, Tapped> {
        lock(&self.0)
    }
}

impl Read for StoredBytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut tapped = self.lock();
        if tapped.has_ended || buffer.is_empty() {
            return Ok(0);
        }
        let count = tapped.stream.read(buffer)?;
        tapped.has_ended = count == 0;
        tapped.bytes += count as u64;
        if let Some(tap) = &mut tapped.tap {
            tap.write_all(&buffer[..count])?;
        }
        Ok(count)
    }
}
