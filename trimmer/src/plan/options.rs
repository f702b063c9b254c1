//! How a checker works.

use super::feature::Feature;
use super::table;
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::context::Observer;
use crate::engine::{Choice, Isa};
use crate::process::failure_folder::FailureFolder;
use crate::process::proof_stream::Channel;
use crate::process::verifier::RuleOptions;
use crate::proof::witness::Rule;
use crate::read::syntax::Format;
use crate::search::Technique;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

const MOST_THREADS: u16 = 1024;

/// The kinds of step that a proof may use. Each includes those before it.
///
/// ```
/// use ratchet::{Checker, Input, Options, Rules};
///
/// // The lemma 3 is RAT, and not RUP.
/// let (formula, proof) = ("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", "3 0\n1 0\n0\n");
/// let check = |rules| {
///     let checker = Checker::new(Options::default().forward(true).rules(rules))?;
///     checker.check(Input::bytes(formula), Input::bytes(proof))
/// };
/// assert!(check(Rules::Rat).is_ok() && check(Rules::Rup).is_err());
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// Unit propagation alone.
    Rup,
    /// Witnesses of one literal.
    Rat,
    /// Witnesses that assign several literals.
    Pr,
    /// Witnesses that map literals to literals.
    #[default]
    Sr,
}

/// A family of proof formats, each in text or binary.
///
/// ```
/// use ratchet::{Checker, Input, Options, ProofFormat};
///
/// let checker = Checker::new(Options::default().format(ProofFormat::Lrat))?;
/// checker.check(Input::bytes("p cnf 1 2\n1 0\n-1 0\n"), Input::bytes("3 0 1 2 0\n"))?;
/// # Ok::<(), ratchet::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofFormat {
    /// Steps without hints: DRUP, DRAT, DPR and DSR.
    Drat,
    /// Steps with ids and hints: LRAT, LPR and LSR.
    Lrat,
    /// Steps with ids and some hints.
    Frat,
}

/// The settings of a [`Checker`](crate::Checker). Most are named after a flag of `ratchet check`,
/// and have its default.
///
/// ```
/// use ratchet::{Checker, Options, Rules};
///
/// let checker = Checker::new(Options::default().threads(2).rules(Rules::Pr))?;
/// # Ok::<(), ratchet::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) threads: Option<u16>,
    pub(crate) common: RuleOptions,
    pub(crate) format: Option<Format>,
    pub(crate) forward: bool,
    pub(crate) strict_deletions: bool,
    pub(crate) repair: bool,
    pub(crate) optimize: bool,
    pub(crate) only_rat: bool,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) checkpoint: Option<PathBuf>,
    pub(crate) verifier: Option<PathBuf>,
    /// An outside solver's command.
    pub(crate) solver: Option<String>,
    /// What that solver gets for its proof.
    pub(crate) channel: Channel,
    /// Where that solver's files and an explanation go, to be kept if the call fails.
    pub(crate) failure_folder: Option<FailureFolder>,
    // The files that a caller of the library may ask for.
    pub(crate) lean: Option<PathBuf>,
    pub(crate) html: Option<PathBuf>,
    /// Whether a model gives each of the formula's variables a value, as a solver's callers expect.
    pub(crate) whole_model: bool,
    /// The embedded search's, where the user has chosen them.
    pub(crate) techniques: Option<Vec<Technique>>,
    pub(crate) conflicts: Option<u64>,
    // These six are for tests and benchmarks.
    pub(crate) system_root: Option<PathBuf>,
    pub(crate) stretch: Option<usize>,
    pub(crate) follow: Option<usize>,
    pub(crate) engine: Choice,
    pub(crate) isa: Option<Isa>,
    pub(crate) grain: Option<u16>,
    // The rest goes into each call's `Context`.
    pub(crate) digests: bool,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Cancel,
    pub(crate) observer: Option<Arc<dyn Observer>>,
}

/// A setter's example: checks the bundled proof with the option set.
macro_rules! example {
    ($setter:literal) => {
        concat!(
            "\n```\n# use ratchet::*;\n# use std::time::Duration;\n",
            "# let folder = tempfile::tempdir().unwrap();\n",
            "let checker = Checker::new(Options::default().",
            $setter,
            ")?;\nlet proof = Input::path(\"../examples/multiply.drat.xz\");\n",
            "checker.check(Input::path(\"../examples/multiply.cnf\"), proof)?;\n",
            "# Ok::<(), Error>(())\n```"
        )
    };
}

impl Options {
    /// How many threads a call uses, from 1 to 1024. The default is one for each core.
    #[doc = example!("threads(2)")]
    pub fn threads(self, threads: usize) -> Options {
        Options { threads: Some(threads.try_into().unwrap_or(u16::MAX)), ..self }
    }

    /// The strongest kind of step allowed, in both stages.
    #[doc = example!("rules(Rules::Rat)")]
    pub fn rules(mut self, rules: Rules) -> Options {
        self.common.rules = match rules {
            Rules::Rup => Rule::Rup,
            Rules::Rat => Rule::Rat,
            Rules::Pr => Rule::Pr,
            Rules::Sr => Rule::Sr,
        };
        self
    }

    /// Whether to read a formula whose header is wrong or absent.
    #[doc = example!("ignore_header(true)")]
    pub fn ignore_header(mut self, ignore_header: bool) -> Options {
        self.common.ignore_header = ignore_header;
        self
    }

    /// The proof's format, where its content cannot tell.
    #[doc = example!("format(ProofFormat::Drat)")]
    pub fn format(self, format: ProofFormat) -> Options {
        let format = match format {
            ProofFormat::Drat => Format::Drat,
            ProofFormat::Lrat => Format::Lrat,
            ProofFormat::Frat => Format::Frat,
        };
        Options { format: Some(format), ..self }
    }

    /// Whether every lemma must hold, used or not. The error is then about the first bad one.
    #[doc = example!("forward(true)")]
    pub fn forward(self, forward: bool) -> Options {
        Options { forward, ..self }
    }

    /// Whether deletions of unit and reason clauses are always honoured.
    #[doc = example!("strict_deletions(true)")]
    pub fn strict_deletions(self, strict_deletions: bool) -> Options {
        Options { strict_deletions, ..self }
    }

    /// Whether to search for what is missing, where a lemma fails or the proof ends early.
    #[doc = example!("repair(true)")]
    pub fn repair(self, repair: bool) -> Options {
        Options { repair, ..self }
    }

    /// Whether to trim again until nothing shrinks.
    #[doc = example!("optimize(true)")]
    pub fn optimize(self, optimize: bool) -> Options {
        Options { optimize, ..self }
    }

    /// Works through the disk, in stretches that are sized for this many bytes of memory. Unlike the
    /// command, a library does not watch the size of its process, and so does not enforce the limit.
    ///
    /// Without this, only a proof that is too large for the cgroup or the machine goes through the disk.
    #[doc = example!("memory_limit(500 << 20)")]
    pub fn memory_limit(self, bytes: usize) -> Options {
        Options { memory_limit: Some(bytes), ..self }
    }

    /// Saves progress in this folder, and goes on from what is there.
    #[doc = example!("checkpoint(folder.path())")]
    pub fn checkpoint(self, folder: impl Into<PathBuf>) -> Options {
        Options { checkpoint: Some(folder.into()), ..self }
    }

    /// Verifies with this command, such as `ratchet-verify` or `cake_lpr`, and not with the
    /// verifier's library in this process. The command may have arguments; no shell runs it.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Options};
    ///
    /// let checker = Checker::new(Options::default().verifier("./absent-verifier"))?;
    /// let error = checker.prove(Input::bytes("p cnf 1 2\n1 0\n-1 0\n")).unwrap_err();
    /// assert_eq!(error.file(), Some("./absent-verifier"));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn verifier(self, command: impl Into<PathBuf>) -> Options {
        Options { verifier: Some(command.into()), ..self }
    }

    /// The command that [`Checker::solve`](crate::Checker::solve) runs, with `{cnf}` and `{proof}` for
    /// the two files. No shell runs it.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Options};
    ///
    /// let checker = Checker::new(Options::default().solver("./absent-solver {cnf} {proof}"))?;
    /// assert!(checker.solve(Input::bytes("p cnf 0 0\n")).is_err());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn solver(self, command: impl Into<String>) -> Options {
        Options { solver: Some(command.into()), ..self }
    }

    /// Writes a refutation's certificate to this file, in the form that Lean takes.
    #[doc = example!("lean(folder.path().join(\"multiply.lrat\"))")]
    pub fn lean(self, file: impl Into<PathBuf>) -> Options {
        Options { lean: Some(file.into()), ..self }
    }

    /// Writes a page to this file that shows why the proof is big, slow or wrong. A call that fails
    /// writes it too.
    #[doc = example!("html(folder.path().join(\"multiply.html\"))")]
    pub fn html(self, file: impl Into<PathBuf>) -> Options {
        Options { html: Some(file.into()), ..self }
    }

    /// Whether the report lists the inputs with their SHA-256, which takes a pass over each.
    #[doc = example!("digests(true)")]
    pub fn digests(self, digests: bool) -> Options {
        Options { digests, ..self }
    }

    /// Ends each call after this long, with [`ErrorKind::Exhausted`](crate::ErrorKind::Exhausted).
    #[doc = example!("time_limit(Duration::from_secs(600))")]
    pub fn time_limit(self, limit: Duration) -> Options {
        Options { time_limit: Some(limit), ..self }
    }

    /// Ends every call once this is cancelled or past its deadline.
    ///
    /// ```
    /// use ratchet::{Cancel, Checker, ErrorKind, Input, Options};
    ///
    /// let cancel = Cancel::new();
    /// let checker = Checker::new(Options::default().cancel(cancel.clone()))?;
    /// let (silent_solver, _pipe) = std::io::pipe()?;
    /// std::thread::spawn(move || cancel.cancel());
    /// let ended = checker.check(Input::bytes("p cnf 0 0\n"), Input::reader(silent_solver));
    /// assert_eq!(ended.unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cancel(self, cancel: Cancel) -> Options {
        Options { cancel, ..self }
    }

    /// Who is told of progress, notes and warnings.
    ///
    /// ```
    /// struct Printer;
    ///
    /// impl ratchet::Observer for Printer {
    ///     fn note(&self, text: &str) {
    ///         println!("c {text}");
    ///     }
    /// }
    ///
    /// let options = ratchet::Options::default().observer(std::sync::Arc::new(Printer));
    /// ```
    pub fn observer(self, observer: Arc<dyn Observer>) -> Options {
        Options { observer: Some(observer), ..self }
    }

    pub(crate) fn uses_disk(&self) -> bool {
        self.memory_limit.is_some() || self.checkpoint.is_some() || self.stretch.is_some()
    }

    /// Refuses values out of range, and options that contradict each other whatever the claim.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let cause = if self.threads.is_some_and(|count| !(1..=MOST_THREADS).contains(&count)) {
            "the number of threads must be from 1 to 1024".into()
        } else if self.memory_limit == Some(0) {
            "the memory limit must be above 0".into()
        } else if let Some(isa) = self.isa.filter(|isa| !isa.is_available()) {
            format!("this processor lacks {isa:?}")
        } else {
            return table::refuse_conflicts(&self.features());
        };
        Err(Error::bad_input(cause))
    }

    pub(super) fn features(&self) -> Vec<Feature> {
        Feature::among([
            (Feature::Rules, self.common.rules != Rule::Sr),
            (Feature::RupOnly, self.common.rules == Rule::Rup),
            (Feature::RatTechnique, self.techniques.iter().flatten().any(Technique::needs_rat)),
            (Feature::IgnoreHeader, self.common.ignore_header),
            (Feature::Format, self.format.is_some()),
            (Feature::Forward, self.forward),
            (Feature::StrictDeletions, self.strict_deletions),
            (Feature::Repair, self.repair),
            (Feature::Optimize, self.optimize),
            (Feature::RulesOut, self.only_rat),
            (Feature::MemoryLimit, self.memory_limit.or(self.stretch).is_some()),
            (Feature::Checkpoint, self.checkpoint.is_some()),
        ])
    }

    /// The report's field `options`.
    pub(crate) fn decisive(&self) -> BTreeMap<&'static str, Value> {
        let mut options = BTreeMap::from([
            ("rules", self.common.rules.name().into()),
            ("ignore_header", self.common.ignore_header.into()),
            ("forward", self.forward.into()),
            ("strict_deletions", self.strict_deletions.into()),
            ("repair", self.repair.into()),
            ("optimize", self.optimize.into()),
        ]);
        options.extend(self.format.map(|format| ("format", format.name().into())));
        for (name, path) in [("verifier", &self.verifier), ("checkpoint", &self.checkpoint)] {
            options.extend(path.as_ref().map(|path| (name, path.to_string_lossy().into())));
        }
        options
    }
}
