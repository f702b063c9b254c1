//! Opens and reads files. The name `-` is standard input.

use crate::untrusted::complaint::Complaint;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, stdin};

pub fn open(path: &OsStr) -> Result<Box<dyn Read + Send>, Complaint> {
    if path == "-" {
        return Ok(Box::new(stdin()));
    }
    let file = File::open(path).map_err(|error| Complaint::unreadable(path, &error))?;
    Ok(Box::new(file))
}

pub fn read(path: &OsStr) -> Result<Vec<u8>, Complaint> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes).map_err(|error| Complaint::unreadable(path, &error))?;
    Ok(bytes)
}
