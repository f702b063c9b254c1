//! The options. The theorems hold for all their values, so only what `--rules` adds to a verdict
//! rests on this file.

use crate::untrusted::certificate::default_threads;
use crate::untrusted::complaint::Complaint;
use crate::{Rules, Verifier};
use ratchet_kernel::claim::Settings;
use std::ffi::OsStr;

impl Default for Verifier {
    fn default() -> Verifier {
        let settings = Settings { ignore_header: false, rules: Rules::Sr };
        Verifier { settings, threads: default_threads() }
    }
}

impl Verifier {
    /// Insists on the header, allows every rule, and uses every core up to 16.
    pub fn new() -> Verifier {
        Verifier::default()
    }

    /// Whether to read a formula whose header is wrong or absent.
    pub fn ignore_header(mut self, ignore_header: bool) -> Verifier {
        self.settings.ignore_header = ignore_header;
        self
    }

    /// The strongest kind of step that a certificate may use.
    pub fn rules(mut self, rules: Rules) -> Verifier {
        self.settings.rules = rules;
        self
    }

    /// The most threads to use, the caller's among them. Neither the verdict nor the first bad
    /// step depends on it.
    pub fn threads(mut self, threads: usize) -> Verifier {
        self.threads = threads.max(1);
        self
    }
}

pub fn parse_rules(name: &OsStr) -> Result<Rules, Complaint> {
    match name.to_str() {
        Some("rup") => Ok(Rules::Rup),
        Some("rat") => Ok(Rules::Rat),
        Some("pr") => Ok(Rules::Pr),
        Some("sr") => Ok(Rules::Sr),
        _ => Err(Complaint::usage("unknown --rules")),
    }
}
