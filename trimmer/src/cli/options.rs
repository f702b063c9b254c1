//! Options that several subcommands take.

use crate::api::{Options, Output, Outputs};
use crate::engine::{Choice, Isa};
use crate::process::verifier::RuleOptions;
use crate::proof::witness::Rule;
use crate::read::syntax::Format;
use crate::write::encode::Encoding;
use clap::Args;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args, Default)]
#[command(next_help_heading = "Reporting")]
pub struct Console {
    /// Print only the s line, and any error
    #[arg(short, long)]
    pub quiet: bool,
    /// Write the verdict, the options, each file's SHA-256, counts and timings as JSON
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write a page that shows why the proof is big, slow or wrong
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Give up after this long, with exit status 3
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
}

/// What both stages must agree on.
#[derive(Args, Default)]
#[command(next_help_heading = "Rules")]
pub struct RuleFlags {
    /// Read a formula whose header is wrong or absent
    #[arg(long)]
    pub ignore_header: bool,
    /// The strongest kind of step allowed
    #[arg(long, value_name = "RULE", default_value = "sr")]
    pub rules: Rule,
    /// The same as --rules rup
    #[arg(long, conflicts_with = "rules")]
    pub rup_only: bool,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Checking")]
pub struct Checking {
    /// How many threads to use [default: the cores available]
    #[arg(long, short = 'j', value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The proof's format, where its content cannot tell
    #[arg(long)]
    pub format: Option<Format>,
    /// Check every lemma, used or not, and report the first bad one
    #[arg(long)]
    pub forward: bool,
    /// Where a lemma fails or the proof ends early, search for what is missing
    #[arg(long)]
    pub repair: bool,
    /// Honour every deletion, those of unit and reason clauses too
    #[arg(long)]
    pub strict_deletions: bool,
    /// Trim again until nothing shrinks
    #[arg(long)]
    pub optimize: bool,
    /// Rewrite PR steps with one more variable, for checkers that know only RAT
    #[arg(long, value_name = "RULE", value_parser = ["rat"])]
    pub rules_out: Option<String>,
    /// Stay within this much memory, such as 500M or 16G, by working through the disk
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory_limit: Option<usize>,
    /// Save progress in this folder, and go on from what is there
    #[arg(long, value_name = "DIR")]
    pub checkpoint: Option<PathBuf>,
    /// For tests: work through the disk, in stretches of this size
    #[arg(long, hide = true, value_parser = size)]
    pub stretch: Option<usize>,
    /// For tests: find the system's memory limit under this folder, in place of /
    #[arg(long, hide = true)]
    pub system_root: Option<PathBuf>,
    /// For tests: check a proof from a pipe in stretches of this size, however fast it comes
    #[arg(long, hide = true, value_parser = size)]
    pub follow: Option<usize>,
    /// For tests and benchmarks: use one engine throughout
    #[arg(long, hide = true, default_value = "auto")]
    pub engine: Choice,
    /// For tests and benchmarks: the lane engine's instructions
    #[arg(long, hide = true)]
    pub isa: Option<Isa>,
    /// For tests: let threads work apart in any proof, in segments of a few times this many lemmas
    #[arg(long, hide = true, value_parser = clap::value_parser!(u16).range(1..))]
    pub grain: Option<u16>,
}

#[derive(Args, Default)]
#[command(
    next_help_heading = "Output (compressed if a name ends in .gz, .bz2, .xz, .lzma, .lz4 or .zst)"
)]
pub struct OutputFlags {
    /// Write the certificate; - is standard output
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,
    /// Write the certificate and the lemmas as text, not binary, for --verifier too
    #[arg(long)]
    pub text: bool,
    /// Write them in the binary dialect of dsr-trim and lsr-check
    #[arg(long, conflicts_with = "text")]
    pub dsr_binary: bool,
    /// Write the unsatisfiable core as DIMACS
    #[arg(long, value_name = "FILE")]
    pub core: Option<PathBuf>,
    /// Write the trimmed proof without hints
    #[arg(long, value_name = "FILE")]
    pub lemmas: Option<PathBuf>,
    /// Write the resolution graph in TraceCheck format
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,
    /// Write the certificate in the form that Lean takes, with PR steps rewritten as RAT
    #[arg(long, value_name = "FILE")]
    pub lean: Option<PathBuf>,
    /// If a lemma fails, write it with the candidate and the assignment to blame
    #[arg(long, value_name = "FILE")]
    pub explain: Option<PathBuf>,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().map_err(|error| error.to_string())?;
    Duration::try_from_secs_f64(seconds)
        .map_err(|_| "expected a number of seconds, 0 or more".into())
}

/// K, M, G and T are powers of 1024, as for Slurm.
pub fn size(text: &str) -> Result<usize, String> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text).ok();
    let bytes = bytes.and_then(|bytes| usize::try_from(bytes).ok()).filter(|bytes| *bytes > 0);
    bytes.ok_or_else(|| "expected a size above 0, such as 500M or 16G".into())
}

pub fn encoding(text: bool) -> Encoding {
    if text { Encoding::Text } else { Encoding::Binary }
}

impl RuleFlags {
    pub fn options(&self) -> RuleOptions {
        let rules = if self.rup_only { Rule::Rup } else { self.rules };
        RuleOptions { rules, ignore_header: self.ignore_header }
    }
}

impl Checking {
    pub fn options(&self, rules: &RuleFlags) -> Options {
        Options {
            threads: self.threads,
            common: rules.options(),
            format: self.format,
            forward: self.forward,
            strict_deletions: self.strict_deletions,
            repair: self.repair,
            optimize: self.optimize,
            only_rat: self.rules_out.is_some(),
            memory_limit: self.memory_limit,
            checkpoint: self.checkpoint.clone(),
            stretch: self.stretch,
            system_root: self.system_root.clone(),
            follow: self.follow,
            engine: self.engine,
            isa: self.isa,
            grain: self.grain,
            ..Options::default()
        }
    }
}

impl OutputFlags {
    pub fn outputs(&self) -> Outputs {
        let encoding = if self.dsr_binary { Encoding::DsrBinary } else { encoding(self.text) };
        Outputs::in_encoding(encoding)
            .with(Output::Certificate, self.output.as_ref())
            .with(Output::Core, self.core.as_ref())
            .with(Output::Lemmas, self.lemmas.as_ref())
            .with(Output::Trace, self.trace.as_ref())
            .with(Output::Lean, self.lean.as_ref())
            .with(Output::Explanation, self.explain.as_ref())
    }
}
