//! drat-trim's options.

use crate::cli::console;
use crate::cli::options::seconds;
use clap::Args as _;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Arguments {
    /// The formula, in DIMACS
    pub input: PathBuf,
    /// The proof; - is standard input
    #[arg(default_value = "-")]
    pub proof: PathBuf,
    /// Write the unsatisfiable core as DIMACS
    #[arg(short = 'c', value_name = "CORE")]
    pub core: Option<PathBuf>,
    /// Write the clauses that are live at the refutation
    #[arg(short = 'a', value_name = "ACTIVE")]
    pub active: Option<PathBuf>,
    /// Write the core's lemmas as DRAT
    #[arg(short = 'l', value_name = "LEMMAS")]
    pub lemmas: Option<PathBuf>,
    /// Write the core's lemmas as LRAT
    #[arg(short = 'L', value_name = "LEMMAS")]
    pub certificate: Option<PathBuf>,
    /// Write the resolution graph in TraceCheck format
    #[arg(short = 'r', value_name = "TRACE")]
    pub trace: Option<PathBuf>,
    /// Give up after this many seconds
    #[arg(short = 't', value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// No effect: the core always propagates first
    #[arg(short = 'u')]
    _no_core_first: bool,
    /// Check every lemma, used or not; without a refutation, print s DERIVATION
    #[arg(short = 'f', overrides_with = "satisfiable")]
    pub forward: bool,
    /// Without a refutation, check the lemmas that are live at the end, and print s DERIVATION
    #[arg(short = 'B')]
    pub backward_forced: bool,
    /// Also print the counted work
    #[arg(short = 'v')]
    pub verbose: bool,
    /// No effect: a terminal always shows progress
    #[arg(short = 'b')]
    _bar: bool,
    /// Trim again until nothing shrinks
    #[arg(short = 'O')]
    pub optimize: bool,
    /// Write the lemmas in binary
    #[arg(short = 'C')]
    pub compress: bool,
    /// Delete the proof file once it is verified
    #[arg(short = 'D')]
    pub delete_proof: bool,
    /// Read the proof as text
    #[arg(short = 'I', overrides_with = "binary")]
    pub text: bool,
    /// Read the proof as binary
    #[arg(short = 'i')]
    pub binary: bool,
    /// Print no warnings, and only drat-trim's own comments
    #[arg(short = 'w', overrides_with = "warnings_are_errors")]
    pub no_warnings: bool,
    /// Refuse whatever drat-trim warns of
    #[arg(short = 'W')]
    pub warnings_are_errors: bool,
    /// Ignore all deletions
    #[arg(short = 'p')]
    pub plain: bool,
    /// No effect: lemmas are never shortened
    #[arg(short = 'R')]
    _no_reduction: bool,
    /// Check a proof of satisfiability, which deletes every clause
    #[arg(short = 'S', conflicts_with_all = ["core", "active", "lemmas", "certificate", "trace"])]
    pub satisfiable: bool,
    /// Allow only RUP steps
    #[arg(short = 'U')]
    pub rup_only: bool,
}

/// drat-trim passes over an option that it does not know, and callers of its forks rely on that.
pub fn without_unknown_options(words: Vec<OsString>) -> Vec<OsString> {
    let mut command = Arguments::augment_args(clap::Command::new("drat-trim"));
    command.build();
    let (mut kept, mut words) = (Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        let text = word.to_string_lossy().into_owned();
        let letter = text.strip_prefix('-').and_then(|letters| letters.chars().next());
        let option =
            command.get_arguments().find(|it| letter.is_some() && it.get_short() == letter);
        if letter.is_some() && option.is_none() && !matches!(&*text, "--" | "--help") {
            console::context().warn(&format!("the unknown option {text} is ignored"));
            continue;
        }
        kept.push(word);
        if text == "--" {
            kept.extend(words.by_ref());
        } else if text.len() == 2 && option.is_some_and(|it| it.get_action().takes_values()) {
            kept.extend(words.next());
        }
    }
    kept
}
