//! A command that verifies in place of the built-in verifier.
//!
//! It is either another build of `ratchet-verify`, which takes all of that program's options, or a
//! foreign checker, which gets a formula and a certificate and nothing else.

use crate::base::error::{Error, ErrorKind};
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

    /// Refuses a foreign checker. `claim` is what is to be verified, such as "a model".
    pub fn require_ours(&self, claim: &str, context: &Context) -> Result<(), Error> {
        if self.is_ours(&context.children)? {
            return Ok(());
        }
        let cause = format!("is not {OUR_NAME}, and {claim} needs Ratchet's own verifier");
        let advice = format!(
            "other checkers know only plain refutations: leave out `Options::verifier`, or name a \
             build of {OUR_NAME} without placeholders"
        );
        Err(Error::new(ErrorKind::BadInput, cause).in_file(&self.name).note(&advice))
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
