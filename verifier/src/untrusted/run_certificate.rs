//! Feeds the certificate of an incremental run to the proved code, and words its objections.

use super::certificate::CertificateReader;
use super::explain;
use super::lidrup::{AnswerLine, Subject};
use super::recognise;
use super::refusal::{Input, Refusal};
use super::statement::STATUSES;
use super::text::quote;
use crate::trusted::claim::{first_line, is_interaction};
use crate::trusted::clauses::number;
use ratchet_kernel::claim::Failure;
use ratchet_kernel::dimacs::skip_gap;
use ratchet_kernel::interaction::{FAILED, INPUT, Interaction, QUERY};
use ratchet_kernel::literal::{Lit, variable_of};
use ratchet_kernel::replay::Certificate;
use ratchet_kernel::script::{Objection, Role, Script};
use std::collections::HashSet;
use std::io::Read;

pub struct RunCertificate<'a> {
    reader: CertificateReader<'a>,
    /// The interaction file, and by line where it starts and what it is.
    bytes: &'a [u8],
    starts: Vec<usize>,
    kinds: Vec<u8>,
    variables: u32,
    objection: Option<Refusal>,
}

impl<'a> RunCertificate<'a> {
    pub fn new(bytes: &'a [u8], source: impl Read + Send + 'a, threads: usize) -> Self {
        let reader = CertificateReader::new(source, threads);
        let (starts, kinds) = Default::default();
        RunCertificate { reader, bytes, starts, kinds, variables: 0, objection: None }
    }

    /// A certificate with a bad step is refused, even if no answer rests on that step.
    pub fn refusal(&self) -> Option<Refusal> {
        self.objection.clone().or_else(|| self.reader.refusal())
    }

    pub fn explain(&self, failure: Failure) -> Refusal {
        explain::failure(failure, self.bytes, self.refusal())
    }

    /// The number that an editor shows for a line of the interaction.
    fn line_number(&self, line: usize) -> usize {
        self.bytes[..self.starts[line]].split(|byte| *byte == b'\n').count()
    }

    fn bad_line(&self, line: usize, cause: impl Into<String>) -> Refusal {
        Refusal::bad_input(Input::Formula, cause).at_line(self.line_number(line))
    }

    /// Finds each query's answer, and refuses what the proved reader lets pass as harmless.
    fn outline(&self, run: &Interaction) -> Result<Subject, Refusal> {
        screen_text(self.bytes)?;
        let mut inputs = Vec::new();
        let mut queries: Vec<AnswerLine> = Vec::new();
        for (line, &kind) in run.kinds.iter().enumerate() {
            match (kind, queries.last_mut()) {
                (INPUT, _) => inputs.push(line),
                (QUERY, _) => queries.push(AnswerLine { line, kind }),
                (_, Some(open)) if open.kind == QUERY => {
                    self.screen_answer(run, open.line, line)?;
                    *open = AnswerLine { line, kind };
                }
                _ => return Err(self.bad_line(line, "the status answers no query")),
            }
        }
        Ok(Subject::Run { inputs, queries })
    }

    fn screen_answer(&self, run: &Interaction, query: usize, line: usize) -> Result<(), Refusal> {
        let status = word_at(self.bytes, skip_gap(self.bytes, self.starts[line] + 1));
        if !STATUSES.iter().any(|(word, _)| *word == status) {
            let status = quote(&String::from_utf8_lossy(status));
            return Err(self.bad_line(line, format!("{status} is no status")));
        }
        if run.kinds[line] == FAILED {
            let assumptions = run.lists.clauses[query].iter();
            let asked: HashSet<u32> = assumptions.map(|lit| variable_of(*lit)).collect();
            let mut stated = run.lists.clauses[line].iter();
            if let Some(lit) = stated.find(|lit| !asked.contains(&variable_of(**lit))) {
                return Err(self.word(line, Objection::NotAssumed(*lit)));
            }
        }
        Ok(())
    }

    fn word(&self, line: usize, objection: Objection) -> Refusal {
        let cause = match objection {
            Objection::OtherClause => {
                let cause = "the certificate has another clause in the place of this one; a proof \
                             without ids (IDRUP) is for `ratchet check`";
                return Refusal::not_proved(Input::Formula, cause).at_line(self.line_number(line));
            }
            Objection::NoQuery => "the status answers no query".into(),
            Objection::LaterClause(later) => {
                let later = self.line_number(later);
                format!("the certificate takes in the later clause of line {later} before the core")
            }
            Objection::NoCore => "the certificate has no core for it".into(),
            Objection::NotAssumed(lit) if variable_of(lit) > self.variables => {
                "the core has a variable that the interaction does not name".into()
            }
            Objection::NotAssumed(lit) => {
                format!("{} is in the core, and not assumed", number(lit))
            }
            Objection::NotInCore(lit) => {
                format!("the certificate needs {}, which is not in the core", number(lit))
            }
            Objection::NotFailed(lit) => {
                format!("the certificate needs {}, which is said not to have failed", number(lit))
            }
            Objection::NoModel => "the certificate has no model for it".into(),
            Objection::Clash(lit) => format!("the model has both {0} and -{0}", variable_of(lit)),
            Objection::NotInModel(lit) => format!("the model lacks the assumption {}", number(lit)),
            Objection::Unsatisfied(clause) => {
                format!(
                    "the model does not satisfy the clause of line {}",
                    self.line_number(clause)
                )
            }
        };
        let query = self.kinds[..=line].iter().filter(|kind| **kind == QUERY).count();
        let refusal = Refusal::not_proved(Input::Formula, format!("query {query}: {cause}"));
        refusal.at_line(self.line_number(line))
    }
}

impl Script for RunCertificate<'_> {
    fn prepare(&mut self, run: &Interaction) -> Result<(), Failure> {
        self.starts.clone_from(&run.starts);
        self.kinds.clone_from(&run.kinds);
        self.variables = run.lists.variables;
        let subject = self.outline(run).map_err(|refusal| refusal.keep_in(&mut self.objection))?;
        self.reader.begin_run(subject, run.lists.variables);
        Ok(())
    }

    fn steps(&mut self) -> &mut dyn Certificate {
        &mut self.reader
    }

    fn role_of(&self, step: usize) -> Role {
        self.reader.role_of(step)
    }

    fn model_for(&mut self, line: usize, stated: &[Lit]) -> Option<Vec<Lit>> {
        let mut model = self.reader.take_model(line)?;
        model.retain(|lit| variable_of(*lit) <= self.variables);
        // The assumptions of a query must be in the model, but values only have to agree with it.
        if self.kinds[line] != QUERY {
            model.extend(stated);
        }
        Some(model)
    }

    /// An objection to an earlier line takes the place of one that stopped the replay, unless it
    /// only comes of that stop.
    fn object(&mut self, line: usize, objection: Objection) {
        let is_gap = matches!(objection, Objection::NoCore | Objection::NoModel);
        if !is_gap || self.refusal().is_none() {
            self.objection = Some(self.word(line, objection));
        }
        self.reader.stop();
    }
}

fn word_at(bytes: &[u8], at: usize) -> &[u8] {
    bytes[at..].split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// Refuses another header than an interaction's, and line ends that a comment would run past.
fn screen_text(bytes: &[u8]) -> Result<(), Refusal> {
    if let Some(line) = recognise::line_with_hidden_text(bytes) {
        return Err(Refusal::bad_input(Input::Formula, recognise::CR_IN_COMMENT).at_line(line));
    }
    if first_line(bytes).starts_with(b"p") && !is_interaction(bytes) {
        return Err(Refusal::bad_input(
            Input::Formula,
            "expected the header 'p icnf' or 'p inccnf'",
        ));
    }
    Ok(())
}
