//! The way in for the fuzzer, to the reader of a checkpoint's index.

use super::{Binding, Checkpoint, Records, checksum};
use std::fs::{self, File};
use std::path::Path;

/// Reads these bytes as an index, through a file at `path`: as they are, and with a right checksum.
pub fn fuzz_checkpoint(bytes: &[u8], path: &Path) {
    let checkpoint = Checkpoint { index: path.into(), binding: Binding::new(), version: "1" };
    for contents in [bytes.to_vec(), [bytes, &checksum(bytes)].concat()] {
        fs::write(path, contents).expect("the temporary folder is writable");
        if let Ok(index) = checkpoint.read() {
            // The same file stands in for the data that the index points into.
            let records = Records::new("data".into(), File::open(path).expect("it was written"));
            drop(records.first_damaged(index.extents()));
        }
    }
}
