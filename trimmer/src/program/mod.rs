//! What only a program may do, since it concerns the whole process: its entry, its allocator, and the
//! watch over its size.

mod allocator;
mod memory;

pub use allocator::Allocator;

use crate::context::Program;
use crate::process::verifier::ENTRY;
use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

/// The whole program.
pub fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    if words.get(1).is_some_and(|word| word == ENTRY) {
        return ratchet_verify::run(&words[2..]);
    }
    allocator::tune();
    crate::cli::main(words, Program { path: own_path, limit_memory: memory::watch })
}

/// The program's file may be replaced during a long run, as by an upgrade. Linux then keeps the old one.
fn own_path() -> io::Result<PathBuf> {
    let path = std::env::current_exe()?;
    let is_gone = cfg!(target_os = "linux") && !path.exists();
    Ok(if is_gone { format!("/proc/{}/exe", std::process::id()).into() } else { path })
}
