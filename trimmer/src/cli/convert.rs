//! `ratchet convert`: between text and binary.

use super::input;
use super::job;
use super::options::{Console, encoding};
use super::run::{self, Verdict};
use crate::base::error::Error;
use crate::read::chunk::Dialect;
use crate::read::detect::detect_alone;
use crate::read::formula::find_header;
use crate::read::scan::scan;
use crate::read::syntax::{Format, first_step};
use crate::write::convert::Converter;
use crate::write::output::{output_name, write_output};
use std::path::PathBuf;

const AMBIGUOUS: &str =
    "the content reads both as DRAT and as LRAT: say which with --format drat or --format lrat";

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
) -> Result<Verdict, Error> {
    run::begin("convert", console, &[input], &[output])?;
    let source = input::open("proof", input)?;
    if find_header(source.bytes()).is_some() {
        return Err(
            Error::bad_input("this is a formula, which has no binary form").in_file(&source.name)
        );
    }
    let Some(syntax) = detect_alone(&source, *format)? else {
        return Err(Error::bad_input(AMBIGUOUS).in_file(&source.name));
    };
    if first_step(source.bytes()) == source.bytes().len() {
        run::warn(&format!("{}: the proof is empty", source.name));
    } else if !syntax.binary {
        input::warn_of_hidden_line(&source);
    }
    let dialect = Dialect { syntax, witnesses: false };
    let (mut converter, mut converted) =
        (Converter::new(&source, dialect, encoding(*text)), Ok(()));
    write_output(output, |out| {
        converted = job::on_threads(None, || {
            scan(&source, 0, dialect, |chunk| {
                let written = converter.write(chunk, out);
                written.map_err(|error| Error::io(&output_name(output), &error))
            })
        });
        Ok(())
    })?;
    converted.map(|()| "CONVERTED")
}
