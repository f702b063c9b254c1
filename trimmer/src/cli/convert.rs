//! `ratchet convert`: between text and binary.

use super::console::{self, Outcome};
use super::options::{Console, encoding};
use crate::api::Options;
use crate::base::error::Error;
use crate::context::input::Input;
use crate::read::syntax::Format;
use crate::write::encode::Encoding;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A proof or certificate: DRAT, DPR, DSR, LRAT, LPR, LSR or FRAT; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The result, compressed if its name ends in .gz, .xz, .zst or the like; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write text, not binary
    #[arg(long)]
    text: bool,
    /// Write the binary dialect of dsr-trim and lsr-check
    #[arg(long, conflicts_with = "text")]
    dsr_binary: bool,
    /// The input's format, where its content cannot tell
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    console: Console,
}

pub fn run(
    Arguments { input, output, text, dsr_binary, format, console }: &Arguments,
) -> Result<Outcome, Error> {
    console::begin("convert", console, &[input], &[output])?;
    let encoding = if *dsr_binary { Encoding::DsrBinary } else { encoding(*text) };
    let checker = console::checker(Options { format: *format, ..Options::default() })?;
    checker.convert_into(Input::argument(input), output, encoding)?;
    Ok(Outcome::Done("CONVERTED"))
}
