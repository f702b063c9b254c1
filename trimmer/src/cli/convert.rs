//! `ratchet convert`: between text and binary.

use super::input;
use super::job;
use super::options::{Console, encoding};
use super::run::{self, Verdict};
use crate::error::Error;
use crate::read::chunk::{Action, Chunk, Dialect};
use crate::read::formula::find_header;
use crate::read::scan::scan;
use crate::read::syntax::{Format, detect};
use crate::write::convert::write_step;
use crate::write::encode::Encoder;
use crate::write::output::{output_name, write_output};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A proof or certificate: DRAT, DPR, DSR, LRAT, LPR, LSR or FRAT; - is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The result, compressed if its name ends in .gz, .xz or .zst; - is standard output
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
    let dialect = Dialect { syntax: detect(&source, None, *format)?, witnesses: false };
    // A deletion before the first addition carries the id before that addition's.
    let opening = Chunk::parse(source.bytes(), 0..source.bytes().len().min(1 << 26), dialect);
    let mut last_added = opening
        .steps()
        .find(|step| step.action == Action::Add)
        .map_or(0, |step| step.name.saturating_sub(1));
    drop(opening);
    let (mut encoder, mut converted) = (Encoder::new(encoding(*text)), Ok(()));
    write_output(output, |out| {
        converted = job::on_threads(None, || {
            scan(&source, 0, dialect, |chunk| {
                for step in chunk.steps() {
                    last_added = if step.action == Action::Add { step.name } else { last_added };
                    write_step(&mut encoder, dialect.syntax.format, step, last_added);
                }
                encoder.drain_into(out).map_err(|error| Error::io(&output_name(output), &error))
            })
        });
        Ok(())
    })?;
    converted.map(|()| "CONVERTED")
}
