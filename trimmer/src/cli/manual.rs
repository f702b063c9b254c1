//! `ratchet completions` and `ratchet man`, both made from the command line's definition.

use super::{Command, run};
use crate::base::error::Error;
use clap::CommandFactory;
use std::io::{self, Write};
use std::process::ExitCode;

pub fn completions(shell: clap_complete::Shell) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "ratchet", &mut script);
    printed(io::stdout().write_all(&script))
}

pub fn page(subcommand: Option<&str>) -> ExitCode {
    let mut command = Command::command();
    command.build();
    let Some(chosen) = subcommand.map_or(Some(&command), |name| command.find_subcommand(name))
    else {
        run::finish(Err(Error::bad_input(format!(
            "there is no subcommand {:?}",
            subcommand.unwrap_or_default()
        ))));
    };
    printed(clap_mangen::Man::new(chosen.clone()).render(&mut io::stdout()))
}

fn printed(outcome: io::Result<()>) -> ExitCode {
    outcome.map_or_else(
        |error| run::finish(Err(Error::io("standard output", &error))),
        |()| ExitCode::SUCCESS,
    )
}
