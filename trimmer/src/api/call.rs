//! One call: its run, its options, and the files that it is to write.

use super::lean::LeanOutput;
use super::options::Options;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::engine::Settings;
use crate::process::verifier::{Confirmed, OutsideVerifier, Verifier};
use crate::read::source::Source;
use crate::run::Run;
use crate::search::{Strategy, Technique};
use crate::trim::{DeletionMode, Plan};
use crate::write::encode::Encoding;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub run: &'a Run,
    pub options: &'a Options,
    pub outputs: &'a Outputs,
}

/// The files that a call writes. They appear when the run's files are committed.
#[derive(Default)]
pub struct Outputs {
    pub certificate: Option<PathBuf>,
    /// For the certificate and the lemmas.
    pub encoding: Encoding,
    pub core: Option<PathBuf>,
    pub lemmas: Option<PathBuf>,
    pub trace: Option<PathBuf>,
    pub explanation: Option<PathBuf>,
    /// The clauses that are live at the refutation.
    pub active: Option<PathBuf>,
    /// The Skolem functions of a quantified formula.
    pub skolem: Option<PathBuf>,
    pub lean: Option<LeanOutput>,
}

/// A verdict, and what was found on the way to it.
pub struct Findings {
    pub confirmed: Confirmed,
    /// The positions of the needed clauses. The program has no use for them, and gets none.
    pub core: Option<Vec<usize>>,
    pub model: Option<Vec<Lit>>,
}

impl Outputs {
    pub fn paths(&self) -> Vec<&Path> {
        let Outputs { certificate, core, lemmas, trace, explanation, active, skolem, .. } = self;
        let all = [certificate, core, lemmas, trace, explanation, active, skolem];
        let lean = self.lean.as_ref().map(|lean| lean.path.as_path());
        all.into_iter().filter_map(Option::as_deref).chain(lean).collect()
    }
}

impl From<Confirmed> for Findings {
    fn from(confirmed: Confirmed) -> Findings {
        Findings { confirmed, core: None, model: None }
    }
}

impl<'a> Call<'a> {
    pub(super) fn on_threads<T: Send>(
        self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.run.on_threads(self.options.threads, work)
    }

    pub(super) fn verifier(self, formula: &'a Source) -> Result<Verifier<'a>, Error> {
        Verifier::new(self.run, self.options.verifier.as_deref(), self.options.common, formula)
            .map(|verifier| verifier.on_threads(self.options.threads))
    }

    /// For what an outside verifier is never asked: encodings, and models on the way to an error.
    pub(super) fn built_in_verifier(self, formula: &'a Source) -> Result<Verifier<'a>, Error> {
        Verifier::new(self.run, None, self.options.common, formula)
            .map(|verifier| verifier.on_threads(self.options.threads))
    }

    /// A foreign checker may know RUP alone, so it gets Gaussian elimination only on request.
    pub(super) fn strategy(self) -> Result<Strategy, Error> {
        let mut strategy = Strategy::default();
        strategy.conflicts = self.options.conflicts.unwrap_or(strategy.conflicts);
        if let Some(chosen) = &self.options.techniques {
            strategy.techniques.clone_from(chosen);
        } else if let Some(command) = &self.options.verifier
            && !OutsideVerifier::parse(command)?.is_ours(&self.run.children)?
        {
            strategy.techniques.retain(|technique| *technique != Technique::Gauss);
        }
        Ok(strategy)
    }

    pub(super) fn plan(self) -> Result<Plan, Error> {
        let options = self.options;
        if let Some(isa) = options.isa.filter(|isa| !isa.is_available()) {
            return Err(Error::bad_input(format!("this processor lacks {isa:?}")));
        }
        let settings = Settings {
            engine: options.engine,
            isa: options.isa,
            grain: options.grain,
            rules: options.common.rules,
            every_lemma: options.forward,
            progress: Some(self.run.progress()),
            cancel: self.run.cancel.clone(),
        };
        let deletions =
            if options.strict_deletions { DeletionMode::All } else { DeletionMode::Either };
        Ok(Plan {
            settings,
            deletions,
            optimize: options.optimize,
            only_rat: options.only_rat || self.outputs.lean.is_some(),
            wants_profile: self.run.record().wants_profile,
            start: None,
        })
    }
}
