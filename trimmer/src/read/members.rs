//! A compressed file is a row of members, with padding or skippable frames between them.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

pub type Stream = Box<dyn Read + Send>;

/// Tapes, tar and block devices pad with far fewer zero bytes than this.
const MOST_PADDING: usize = 64 << 20;
/// The memory for an lzma dictionary, in kB: as much as zstd's largest window.
const MOST_LZMA_MEMORY: u32 = 2 << 20;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Xz,
    Lzma,
    Bzip2,
    Zstd,
    Lz4,
}

impl Compression {
    pub fn of(start: &[u8]) -> Option<Compression> {
        Some(match start {
            [0x1F, 0x8B, ..] => Compression::Gzip,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Compression::Xz,
            [b'B', b'Z', b'h', ..] => Compression::Bzip2,
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Compression::Zstd,
            [0x04, 0x22, 0x4D, 0x18, ..] | [0x02, 0x21, 0x4C, 0x18, ..] => Compression::Lz4,
            // The format has no magic number. This is the usual properties byte, or any other
            // with a round dictionary size and the mark of an unknown length.
            [0x5D, 0, ..] => Compression::Lzma,
            [..225, 0, _, _, _, length @ ..] if length.starts_with(&[0xFF; 8]) => Compression::Lzma,
            _ => return None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Xz => "xz",
            Compression::Lzma => "lzma",
            Compression::Bzip2 => "bzip2",
            Compression::Zstd => "zstd",
            Compression::Lz4 => "lz4",
        }
    }
}

/// The bytes that were read to look ahead, and then the others.
type Input = Chain<Cursor<Vec<u8>>, BufReader<Stream>>;

enum Member {
    Gzip(flate2::bufread::GzDecoder<Input>),
    Xz(lzma_rust2::XzReader<Input>),
    Lzma(lzma_rust2::LzmaReader<Input>),
    Bzip2(bzip2::bufread::BzDecoder<Input>),
    Zstd(zstd::Decoder<'static, Input>),
    Lz4(lz4_flex::frame::FrameDecoder<Input>),
}

impl Member {
    fn open(compression: Compression, input: Input) -> io::Result<Member> {
        Ok(match compression {
            Compression::Gzip => Member::Gzip(flate2::bufread::GzDecoder::new(input)),
            Compression::Xz => Member::Xz(lzma_rust2::XzReader::new(input, true)),
            Compression::Lzma => {
                Member::Lzma(lzma_rust2::LzmaReader::new_mem_limit(input, MOST_LZMA_MEMORY, None)?)
            }
            Compression::Bzip2 => Member::Bzip2(bzip2::bufread::BzDecoder::new(input)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(input)?.single_frame();
                decoder.window_log_max(if usize::BITS < 64 { 30 } else { 31 })?;
                Member::Zstd(decoder)
            }
            Compression::Lz4 => Member::Lz4(lz4_flex::frame::FrameDecoder::new(input)),
        })
    }

    fn decoder(&mut self) -> &mut dyn Read {
        match self {
            Member::Gzip(decoder) => decoder,
            Member::Xz(decoder) => decoder,
            Member::Lzma(decoder) => decoder,
            Member::Bzip2(decoder) => decoder,
            Member::Zstd(decoder) => decoder,
            Member::Lz4(decoder) => decoder,
        }
    }

    /// What follows the member.
    fn into_rest(self) -> Input {
        match self {
            Member::Gzip(decoder) => decoder.into_inner(),
            Member::Xz(decoder) => decoder.into_inner(),
            Member::Lzma(decoder) => {
                let (input, unused) = decoder.into_parts();
                put_back(unused, input)
            }
            Member::Bzip2(decoder) => decoder.into_inner(),
            Member::Zstd(decoder) => decoder.finish(),
            Member::Lz4(decoder) => decoder.into_inner(),
        }
    }
}

fn put_back(mut bytes: Vec<u8>, input: Input) -> Input {
    let (ahead, rest) = input.into_inner();
    bytes.extend(&ahead.get_ref()[ahead.position() as usize..]);
    Cursor::new(bytes).chain(rest)
}

enum State {
    Before(Input),
    Inside(Box<Member>),
    Ended,
}

/// The plain bytes of all members.
pub struct Members {
    compression: Compression,
    state: State,
}

impl Members {
    pub fn new(compression: Compression, stream: Stream) -> Members {
        let input = Cursor::new(Vec::new()).chain(BufReader::with_capacity(1 << 16, stream));
        Members { compression, state: State::Before(input) }
    }

    fn decode(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let State::Inside(member) = &mut self.state {
                let count = member.decoder().read(buffer)?;
                if count > 0 || buffer.is_empty() {
                    return Ok(count);
                }
            }
            self.state = match std::mem::replace(&mut self.state, State::Ended) {
                State::Before(input) => self.next_member(input)?,
                State::Inside(member) => State::Before(member.into_rest()),
                State::Ended => return Ok(0),
            };
        }
    }

    fn next_member(&self, mut input: Input) -> io::Result<State> {
        loop {
            skip_padding(&mut input)?;
            let start = skip_frames(&mut input)?;
            let first = start.first().copied();
            input = put_back(start, input);
            match first {
                None => return Ok(State::Ended),
                Some(0) => {}
                Some(_) => return Ok(State::Inside(Member::open(self.compression, input)?.into())),
            }
        }
    }

    /// Puts a decoder's error into words. Those of the system and of outer layers pass as they are.
    fn describe(&self, error: io::Error) -> io::Error {
        let is_worded = error.get_ref().is_some_and(|inner| inner.is::<Undecodable>());
        if is_worded || error.raw_os_error().is_some() {
            return error;
        }
        let name = self.compression.name();
        let cause = match error.kind() {
            io::ErrorKind::UnexpectedEof => format!("the {name} data ends early: it was cut short"),
            _ => format!("the {name} data is damaged ({error})"),
        };
        io::Error::new(error.kind(), Undecodable(cause))
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decode(buffer).map_err(|error| self.describe(error))
    }
}

#[derive(Debug)]
struct Undecodable(String);

impl std::fmt::Display for Undecodable {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Undecodable {}

fn skip_padding(input: &mut Input) -> io::Result<()> {
    let mut skipped = 0;
    while let zeros @ 1.. = input.fill_buf()?.iter().take_while(|byte| **byte == 0).count() {
        input.consume(zeros);
        skipped += zeros;
        if skipped > MOST_PADDING {
            return Err(io::Error::other("too much padding"));
        }
    }
    Ok(())
}

pub fn is_skippable_frame(start: &[u8]) -> bool {
    matches!(start, [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..])
}

/// Reads past the skippable frames of zstd and lz4. Returns the four bytes after them, or fewer.
pub fn skip_frames(input: &mut impl Read) -> io::Result<Vec<u8>> {
    loop {
        let mut magic = Vec::new();
        input.by_ref().take(4).read_to_end(&mut magic)?;
        if !is_skippable_frame(&magic) {
            return Ok(magic);
        }
        let mut length = [0; 4];
        let has_length = input.read_exact(&mut length).is_ok();
        let length = u32::from_le_bytes(length).into();
        if !has_length || io::copy(&mut input.by_ref().take(length), &mut io::sink())? < length {
            let cause = "a skippable frame ends early: the file was cut short";
            return Err(io::Error::new(io::ErrorKind::UnexpectedEof, cause));
        }
    }
}
