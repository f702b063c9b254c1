//! One call of the library before its claim is known, and the settings that follow from its options.

use super::options::Options;
use super::outputs::{Output, Outputs};
use crate::base::error::Error;
use crate::context::{Context, thread_count};
use crate::engine::Settings;
use crate::process::verifier::{OutsideVerifier, Verifier};
use crate::read::source::{Damage, Source};
use crate::trim::profile::Profile;
use crate::trim::spill::{Budget, Disk};
use crate::trim::{DeletionMode, TrimOptions};

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub context: &'a Context,
    pub options: &'a Options,
    pub outputs: &'a Outputs,
}

impl<'a> Call<'a> {
    /// For the trimmer, and for the built-in verifier. A memory limit may allow for fewer threads than
    /// are asked for.
    pub fn threads(self) -> usize {
        thread_count(self.options.threads).min(Budget::new(self.options.memory_limit).threads())
    }

    /// For the claim that the formula has no model. It is the outside verifier, if one is named.
    pub fn verifier(self, formula: &'a Source) -> Result<Verifier<'a>, Error> {
        let Call { context, options, .. } = self;
        let verifier = Verifier::new(context, options.verifier.as_deref(), options.common, formula);
        Ok(verifier?.on_threads(self.threads()))
    }

    pub fn built_in_verifier(self, formula: &'a Source) -> Result<Verifier<'a>, Error> {
        let verifier = Verifier::new(self.context, None, self.options.common, formula);
        Ok(verifier?.on_threads(self.threads()))
    }

    /// Whether the outside verifier is another program than ours. This may have to run it.
    pub fn has_foreign_verifier(self) -> Result<bool, Error> {
        let Some(command) = &self.options.verifier else { return Ok(false) };
        Ok(!OutsideVerifier::parse(command)?.is_ours(&self.context.children)?)
    }

    pub fn damage(self) -> Damage {
        if self.options.repair { Damage::EndThere } else { Damage::Refuse }
    }

    pub fn trim_options(self) -> TrimOptions {
        let Call { context, options, outputs } = self;
        let settings = Settings {
            engine: options.engine,
            isa: options.isa,
            grain: options.grain,
            rules: options.common.rules,
            every_lemma: options.forward,
            progress: Some(context.progress()),
            cancel: context.cancel.clone(),
        };
        let disk = options.uses_disk().then(|| Disk {
            budget: Budget::new(options.memory_limit).with_stretch(options.stretch),
            checkpoint: options.checkpoint.clone(),
            note: context.notes(),
        });
        TrimOptions {
            settings,
            deletions: match options.strict_deletions {
                true => DeletionMode::All,
                false => DeletionMode::Either,
            },
            optimize: options.optimize,
            only_rat: options.only_rat || outputs.has(Output::Lean),
            disk,
            profile: context.record().wants_profile.then(Profile::default),
            start: None,
        }
    }
}
