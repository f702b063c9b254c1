//! A command that verifies in place of the built-in verifier.
//!
//! It is either another build of `ratchet-verify`, which takes all of that program's options, or a
//! foreign checker, which gets a formula and a certificate and nothing else.

use super::refusal::{last_words, unconfirmed};
use super::{Confirmed, Verdict};
use crate::base::error::Error;
use crate::context::Context;
use crate::context::children::Supervisor;
use crate::process::template::{self, Template};
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

const OUR_NAME: &str = "ratchet-verify";
const FORMULA: &str = "{cnf}";
const CERTIFICATE: &str = "{proof}";
/// Enough for a wrapper that starts a container.
const VERSION_LIMIT: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub struct OutsideVerifier {
    /// As the user gave it.
    pub name: String,
    template: Template,
    is_ours: OnceLock<bool>,
}

impl OutsideVerifier {
    /// The name of a file is a program, whatever blanks and quotes it holds.
    pub fn parse(command: &Path) -> Result<OutsideVerifier, Error> {
        let template = match command.to_str().filter(|_| !command.is_file()) {
            Some(text) if text.contains(FORMULA) || text.contains(CERTIFICATE) => {
                Template::parse(text, &[FORMULA, CERTIFICATE])?
            }
            Some(text) => Template::parse(text, &[])?,
            None => Template::of_program(command),
        };
        template.find_program().map_err(|error| error.note("the verifier could not be started"))?;
        let name = command.display().to_string();
        Ok(OutsideVerifier { name, template, is_ours: OnceLock::new() })
    }

    /// Whether it takes the options of `ratchet-verify`. Unless its name tells, it is asked for its
    /// `--version`, once.
    pub fn is_ours(&self, supervisor: &Supervisor) -> Result<bool, Error> {
        if self.template.has(FORMULA) {
            return Ok(false);
        } else if Path::new(self.template.program()).file_stem() == Some(OUR_NAME.as_ref()) {
            return Ok(true);
        } else if let Some(is_ours) = self.is_ours.get() {
            return Ok(*is_ours);
        }
        let mut command = self.bare_command()?;
        let printed = template::output(command.arg("--version"), supervisor, VERSION_LIMIT)?;
        let is_version = |line: &str| {
            let number = line.strip_prefix(OUR_NAME).and_then(|rest| rest.strip_prefix(' '));
            number.is_some_and(|number| number.starts_with(|first: char| first.is_ascii_digit()))
        };
        Ok(*self.is_ours.get_or_init(|| printed.stdout.lines().any(is_version)))
    }

    /// Succeeds if this checker confirms that the certificate refutes the formula.
    pub fn refutes(
        &self,
        context: &Context,
        formula: &Path,
        certificate: &Path,
    ) -> Result<(), Error> {
        let mut command = self.command(formula, certificate)?;
        let output = template::output(&mut command, &context.children, Duration::MAX)?;
        if Confirmed::by_output(Verdict::Unsat, &output).is_some() {
            return Ok(());
        }
        let said = if output.stderr.trim().is_empty() { &output.stdout } else { &output.stderr };
        Err(unconfirmed(&self.name, Verdict::Unsat, output.status, &last_words(said)))
    }

    /// Says who vouches for what, once this foreign checker has confirmed that `subject` has no model.
    pub fn report_vouching(&self, context: &Context, subject: &str, has_symmetries: bool) {
        let ours = format!("{OUR_NAME} {}", env!("CARGO_PKG_VERSION"));
        context.note(&format!("{} vouches that {subject} has no model", self.name));
        context.record().vouched_by.insert("certificates", self.name.clone());
        if has_symmetries {
            context.note(&format!("{ours} vouches for the symmetries, and for their constraints"));
            context.record().vouched_by.insert("symmetries", ours);
        }
    }

    /// The command without any file, for our own verifier's arguments to follow.
    pub fn bare_command(&self) -> Result<Command, Error> {
        self.template.command(&[])
    }

    /// The command for a plain refutation. The files come last, unless placeholders say otherwise.
    pub fn command(&self, formula: &Path, certificate: &Path) -> Result<Command, Error> {
        let values = [(FORMULA, formula.as_os_str()), (CERTIFICATE, certificate.as_os_str())];
        let mut command = self.template.command(&values)?;
        if !self.template.has(FORMULA) {
            command.args([formula, certificate]);
        }
        Ok(command)
    }
}
