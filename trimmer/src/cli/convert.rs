//! `ratchet convert`: between text and binary.

use super::console::{self, Outcome};
use super::options::{Console, encoding};
use crate::api::{Options, Outputs};
use crate::base::error::Error;
use crate::read::syntax::Format;
use crate::run::input::Input;
use crate::write::output::output_name;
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
    /// The input's format, where its content cannot tell
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    console: Console,
}

pub fn run(
    Arguments { input, output, text, format, console }: &Arguments,
) -> Result<Outcome, Error> {
    console::begin("convert", console, &[input], &[output])?;
    let (options, outputs) =
        (Options { format: *format, ..Options::default() }, Outputs::default());
    let conversion = console::call(&options, &outputs).conversion(Input::argument(input))?;
    let (name, encoding) = (output_name(output), encoding(*text));
    console::run()
        .files
        .write_output(output, |out| Ok(conversion.write(out, &name, encoding)))??;
    Ok(Outcome::Done("CONVERTED"))
}
