//! The files that a caller of the library asks for. The program delivers its own.

use crate::base::error::Error;
use crate::context::Context;
use crate::page;
use crate::plan::{Command, Options};
use crate::write::output::refuse_clashes;
use std::path::{Path, PathBuf};

fn paths(options: &Options) -> Vec<&Path> {
    [&options.lean, &options.html].into_iter().flatten().map(PathBuf::as_path).collect()
}

pub fn refuse_inputs(options: &Options, inputs: &[&Path]) -> Result<(), Error> {
    refuse_clashes(&paths(options), inputs)
}

/// Refuses, before any work is done, a file that cannot be written.
pub fn begin(context: &Context, options: &Options) -> Result<(), Error> {
    paths(options).into_iter().try_for_each(|path| context.files.declare(path, false))
}

/// Concludes the report, and puts the files in place. A failure gets its page, and nothing else.
pub fn finish(
    context: &Context,
    options: &Options,
    command: Command,
    outcome: Result<&'static str, &Error>,
) -> Result<(), Error> {
    let (mut record, files) = (context.record(), &context.files);
    record.command = command.name();
    record.options.extend(options.decisive());
    record.conclude(outcome, context.elapsed());
    if outcome.is_err() {
        files.discard();
    }
    if let Some(path) = &options.html {
        record.profile.take_if(|profile| outcome.is_ok() && !profile.has_core);
        let page = page::render(&record, outcome, None);
        files.write_output(path, |out| out.write_all(page.as_bytes()))?;
    }
    if outcome.is_ok() {
        // A model has no certificate for Lean, and an older one must not pass for it.
        files.outdated().iter().try_for_each(|path| files.withdraw(path))?;
    }
    files.commit()
}
