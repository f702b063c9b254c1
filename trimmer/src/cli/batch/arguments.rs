//! The command line of `ratchet batch`.

use crate::api::Options;
use crate::batch::{Expected, Limits, Settings};
use crate::cli::flags::error_with_flags;
use crate::cli::options::{Console, RuleFlags, seconds, size};
use crate::read::syntax::Format;
use std::path::PathBuf;
use std::time::Duration;

const PROOF_FLAGS: [&str; 6] =
    ["solver", "output", "cache", "format", "forward", "strict_deletions"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum Answer {
    Unsat,
    Sat,
    Either,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Folders, lists or formulas. A formula goes with the proof or the solver's output of its stem
    #[arg(required = true, value_name = "FOLDER_OR_LIST")]
    pub places: Vec<PathBuf>,
    /// Solve the formulas that come alone with this command, such as 'kissat {cnf} {proof}'
    #[arg(long, value_name = "COMMAND")]
    solver: Option<String>,
    /// The expected answer, where a list gives none
    #[arg(long, default_value = "either")]
    claim: Answer,
    /// Write each certificate into this folder, as STEM.cert
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Verify the certificates in this folder, and read no proof
    #[arg(long, value_name = "DIR", conflicts_with_all = PROOF_FLAGS)]
    certificates: Option<PathBuf>,
    /// Keep certificates here by their inputs' SHA-256; a later run then only replays them
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// For each failure, keep its files and a command that repeats it, in a new folder here
    #[arg(long, value_name = "DIR")]
    keep_failures: Option<PathBuf>,
    /// Verify refutations with this command, not with the built-in verifier
    #[arg(long, value_name = "COMMAND")]
    verifier: Option<PathBuf>,
    /// Do the jobs on standard input, for the batch that has started this process
    #[arg(long, hide = true)]
    pub as_worker: bool,

    /// How many cores to use [default: all that are available]
    #[arg(long, short = 'j', value_name = "N", help_heading = "Limits", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Give up on an instance after this long; the others go on
    #[arg(long, value_name = "SECONDS", help_heading = "Limits", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// The memory for each instance, its solver included, such as 500M or 16G
    #[arg(long, value_name = "SIZE", help_heading = "Limits", value_parser = size)]
    memory_limit: Option<usize>,
    /// The memory for all running instances together [default: what the system has to spare]
    #[arg(long, value_name = "SIZE", help_heading = "Limits", value_parser = size)]
    total_memory: Option<usize>,

    /// The proofs' format, where their content cannot tell
    #[arg(long, help_heading = "Checking")]
    format: Option<Format>,
    /// Check every lemma, used or not, and report the first bad one
    #[arg(long, help_heading = "Checking")]
    forward: bool,
    /// Honour every deletion, those of unit and reason clauses too
    #[arg(long, help_heading = "Checking")]
    strict_deletions: bool,

    /// Print only the s line, and the failures
    #[arg(short, long, help_heading = "Reporting")]
    quiet: bool,
    /// Write a test case for each instance, as JUnit XML
    #[arg(long, value_name = "FILE", help_heading = "Reporting")]
    pub junit: Option<PathBuf>,
    /// Write the report of every instance as JSON
    #[arg(long, value_name = "FILE", help_heading = "Reporting")]
    json: Option<PathBuf>,
    /// Write a page with one table of the instances, failures first
    #[arg(long, value_name = "FILE", help_heading = "Reporting")]
    html: Option<PathBuf>,
    #[command(flatten)]
    rules: RuleFlags,
}

impl Arguments {
    pub fn console(&self) -> Console {
        let (json, html) = (self.json.clone(), self.html.clone());
        Console { quiet: self.quiet, json, html, time_limit: None }
    }

    pub fn settings(&self) -> Settings {
        let options = Options {
            threads: self.threads,
            common: self.rules.options(),
            format: self.format,
            forward: self.forward,
            strict_deletions: self.strict_deletions,
            verifier: self.verifier.clone(),
            solver: self.solver.clone(),
            digests: self.json.is_some(),
            ..Options::default()
        };
        Settings {
            options,
            expected: match self.claim {
                Answer::Unsat => Expected::Unsat,
                Answer::Sat => Expected::Sat,
                Answer::Either => Expected::Either,
            },
            limits: Limits { time: self.time_limit, memory: self.memory_limit },
            total_memory: self.total_memory,
            output: self.output.clone(),
            certificates: self.certificates.clone(),
            cache: self.cache.clone(),
            keep_failures: self.keep_failures.clone(),
            reword: error_with_flags,
        }
    }
}
