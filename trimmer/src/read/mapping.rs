//! A file mapped into memory.

use memmap2::{Mmap, MmapOptions};
use std::fs::File;
use std::io;
use std::ops::Range;

pub struct Mapping {
    map: Mmap,
    _file: Option<File>,
}

impl Mapping {
    pub fn new(file: &File) -> io::Result<Mapping> {
        Mapping::from(file, 0)
    }

    /// Without the bytes before `start`.
    pub fn from(file: &File, start: u64) -> io::Result<Mapping> {
        // SAFETY: nothing here writes to the file. Another process might: then the parsers, which
        // check every index, read other bytes, or the program ends with a message on SIGBUS.
        unsafe { MmapOptions::new().offset(start).map(file) }
            .map(|map| Mapping { map, _file: None })
    }

    /// The file stays open for as long as it is mapped.
    pub fn keeping_open(file: File) -> io::Result<Mapping> {
        Ok(Mapping { map: Mapping::new(&file)?.map, _file: Some(file) })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Gives back the memory behind a range. Its bytes stay readable.
    #[cfg_attr(not(unix), allow(unused_variables))]
    pub fn release(&self, range: Range<usize>) {
        // A read can map a whole large page again, with bytes that were given back before.
        const LARGE_PAGE: usize = 2 << 20;
        let range = range.start.saturating_sub(LARGE_PAGE)..range.end;
        // SAFETY: the mapping is shared and read-only, so dropped pages come back unchanged.
        // If the advice is refused, the pages merely stay.
        #[cfg(unix)]
        let _ = unsafe {
            self.map.unchecked_advise_range(
                memmap2::UncheckedAdvice::DontNeed,
                range.start,
                range.len(),
            )
        };
    }
}
