//! The compression that an output's name asks for.

use crate::write::Sink;
use std::io::{self, BufWriter, Write};
use std::path::Path;

const EXTENSIONS: [&str; 6] = ["gz", "bz2", "xz", "lzma", "lz4", "zst"];

/// The name without the extension that asks for compression, if it has one.
pub fn plain_name(name: &str) -> &str {
    let split = name.rsplit_once('.').filter(|(_, extension)| EXTENSIONS.contains(extension));
    split.map_or(name, |(plain, _)| plain)
}

/// The levels favour speed, since certificates are large.
pub fn compressed(
    file: impl Write + Send,
    path: &Path,
    write: impl FnOnce(Sink) -> io::Result<()>,
) -> io::Result<()> {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("gz") => {
            let mut encoder = flate2::write::GzEncoder::new(file, flate2::Compression::new(3));
            buffered(&mut encoder, write).and_then(|()| encoder.finish()?.flush())
        }
        Some("bz2") => {
            let mut encoder = bzip2::write::BzEncoder::new(file, bzip2::Compression::default());
            buffered(&mut encoder, write).and_then(|()| encoder.finish()?.flush())
        }
        Some("xz") => {
            let mut encoder =
                lzma_rust2::XzWriter::new(file, lzma_rust2::XzOptions::with_preset(2))?;
            buffered(&mut encoder, write).and_then(|()| encoder.finish()?.flush())
        }
        Some("lzma") => {
            let options = lzma_rust2::LzmaOptions::with_preset(2);
            let mut encoder = lzma_rust2::LzmaWriter::new_use_header(file, &options, None)?;
            buffered(&mut encoder, write).and_then(|()| encoder.finish()?.flush())
        }
        Some("lz4") => {
            let frame = lz4_flex::frame::FrameInfo::new().content_checksum(true);
            let mut encoder = lz4_flex::frame::FrameEncoder::with_frame_info(frame, file);
            buffered(&mut encoder, write).and_then(|()| encoder.finish()?.flush())
        }
        Some("zst") => {
            let mut encoder = zstd::Encoder::new(file, 0)?;
            encoder.include_checksum(true)?;
            buffered(&mut encoder, write).and_then(|()| encoder.finish()?.flush())
        }
        _ => buffered(file, write),
    }
}

pub fn buffered(
    out: impl Write + Send,
    write: impl FnOnce(Sink) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out).and_then(|()| out.flush())
}
