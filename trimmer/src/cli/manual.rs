//! `ratchet completions` and `ratchet man`, both made from the command line's definition.

use super::console;
use crate::base::error::Error;
use clap::Command;
use std::io::{self, Write};
use std::process::ExitCode;

pub fn completions(mut program: Command, shell: clap_complete::Shell) -> ExitCode {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "ratchet", &mut script);
    printed(io::stdout().write_all(&script))
}

/// `names` lead from the program down to a subcommand, as in `campaign run`.
pub fn page(mut program: Command, names: &[String]) -> ExitCode {
    program.build();
    let chosen = names.iter().try_fold(&program, |command, name| command.find_subcommand(name));
    let Some(chosen) = chosen else {
        console::finish(Err(Error::bad_input(format!(
            "there is no subcommand {:?}",
            names.join(" ")
        ))));
    };
    printed(clap_mangen::Man::new(chosen.clone()).render(&mut io::stdout()))
}

fn printed(outcome: io::Result<()>) -> ExitCode {
    outcome.map_or_else(
        |error| console::finish(Err(Error::io("standard output", &error))),
        |()| ExitCode::SUCCESS,
    )
}
