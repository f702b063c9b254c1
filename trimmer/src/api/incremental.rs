//! `check` and `trim` on an incremental run.

use super::call::{Call, Findings};
use super::certificate::{Certificate, Stored};
use super::summary::report_counts;
use crate::base::error::{Error, ErrorKind};
use crate::calculus::incremental::{self, Interaction, Models, RunFile};
use crate::process::verifier::{Confirmed, Waiting, shared};
use crate::read::incremental::{Answer, Ids, RunSyntax, is_interaction, is_run_proof};
use crate::read::source::Source;
use crate::run::input::Input;
use crate::trim::Tally;
use crate::write::encode::Encoding;

/// The interaction that the verdict is about.
struct Subject<'a> {
    source: Source<'a>,
    /// Whether we wrote it, and then how the proof was read for that.
    is_restated: bool,
    syntax: Option<RunSyntax>,
}

impl Call<'_> {
    /// `given` is an interaction or a plain formula. Without one, the proof tells what was asked.
    pub(super) fn check_run(
        self,
        given: Option<&Source>,
        proof: &Source,
    ) -> Result<Findings, Error> {
        self.refuse_run_options(proof)?;
        let subject = self.subject(given, proof)?;
        let verifier = self.verifier(&subject.source)?.claim_answers();
        self.on_threads(|| {
            let mut waiting = verifier.clone().start()?;
            let interaction = Interaction::read(&subject.source, subject.is_restated)?;
            let file = self.recognise_run(&subject, &interaction, proof);
            let is_kept = self.outputs.certificate.is_some();
            if let Some(answers) =
                interaction.answers().filter(|_| !is_kept && file.syntax.ids == Ids::Signed)
            {
                if let Some(confirmed) = self.replay_as_it_is(proof, waiting)? {
                    self.run.count("clauses", interaction.input_count());
                    return Ok(self.list_answers(confirmed.into(), answers));
                }
                waiting = verifier.clone().start()?;
            }
            let models = if is_kept { Models::All } else { Models::Missing };
            let trimmed = self.trim_lines(&interaction, file, models)?;
            let answers = trimmed.answers.clone();
            let certificate = Certificate::new(Stored::Run(trimmed), true);
            let confirmed = self.write_and_verify(&subject.source, &certificate, waiting)?;
            Ok(self.list_answers(self.findings(confirmed, certificate), answers))
        })
    }

    pub(super) fn trim_run(
        self,
        given: Option<&Source>,
        proof: &Source,
    ) -> Result<Certificate, Error> {
        self.refuse_run_options(proof)?;
        let subject = self.subject(given, proof)?;
        let interaction = Interaction::read(&subject.source, subject.is_restated)?;
        let file = self.recognise_run(&subject, &interaction, proof);
        let trimmed = self.trim_lines(&interaction, file, Models::All)?;
        Ok(Certificate::new(Stored::Run(trimmed), true))
    }

    /// Opens the proof that goes with an interaction.
    pub(super) fn open_run_proof<'a>(
        self,
        interaction: &Source,
        proof: Input<'a>,
    ) -> Result<Source<'a>, Error> {
        let proof = self.run.open("proof", proof)?;
        if is_run_proof(proof.bytes()) || is_interaction(proof.bytes()) {
            return Ok(proof);
        }
        let cause = format!("this is iCNF, and {} is not IDRUP or LIDRUP", proof.name);
        let advice = "cubes that have no such proof are for 'ratchet campaign run'";
        Err(Error::bad_input(cause).in_file(&interaction.name).note(advice))
    }

    fn subject<'a>(self, given: Option<&'a Source>, proof: &Source) -> Result<Subject<'a>, Error> {
        let restated = |file: RunFile, formula, syntax| {
            let name = format!("the interaction in {}", file.source.name);
            let source = Source::from_bytes(&name, incremental::restate(file, formula)?);
            Ok(Subject { source, is_restated: true, syntax })
        };
        match given {
            Some(source) if is_interaction(source.bytes()) && has_constraint(source.bytes()) => {
                self.run.warn(&format!(
                    "{}: each core under a constraint counts as a query",
                    source.name
                ));
                restated(RunFile { source, syntax: RunSyntax::INTERACTION }, None, None)
            }
            Some(source) if is_interaction(source.bytes()) => {
                Ok(Subject { source: shared(source), is_restated: false, syntax: None })
            }
            _ => {
                let taken = if given.is_some() {
                    "queries and answers"
                } else {
                    "clauses, queries and answers"
                };
                self.run.warn(&format!(
                    "there is no interaction file, so the {taken} are taken from {}",
                    proof.name
                ));
                let syntax = match given {
                    Some(formula) => RunSyntax::beside_formula(proof.bytes(), formula.bytes()),
                    None => RunSyntax::of_proof(proof.bytes(), None),
                };
                let formula = given.map(|formula| (formula, self.options.common.ignore_header));
                restated(RunFile { source: proof, syntax }, formula, Some(syntax))
            }
        }
    }

    fn recognise_run<'a>(
        self,
        subject: &Subject,
        interaction: &Interaction,
        proof: &'a Source,
    ) -> RunFile<'a> {
        let recognised = || RunSyntax::of_proof(proof.bytes(), interaction.first_input());
        let syntax = subject.syntax.unwrap_or_else(recognised);
        self.report_syntax(syntax.reported());
        RunFile { source: proof, syntax }
    }

    /// LIDRUP is a certificate already. If the verifier refuses it, trimming may mend or explain it.
    fn replay_as_it_is(
        self,
        proof: &Source,
        verifier: Waiting,
    ) -> Result<Option<Confirmed>, Error> {
        self.run.stage("verifying");
        let mut pieces = proof.pieces(0..proof.bytes().len());
        let fed = verifier.feed(&proof.name, |pipe| {
            pieces.try_for_each(|piece| pipe.write_all(&proof.bytes()[piece]))
        });
        match fed.map_err(|error| Error::io(&proof.name, &error))? {
            Err(error) if matches!(error.kind(), ErrorKind::NotProved | ErrorKind::BadInput) => {
                Ok(None)
            }
            verdict => verdict.map(Some),
        }
    }

    fn trim_lines(
        self,
        interaction: &Interaction,
        file: RunFile,
        models: Models,
    ) -> Result<Box<incremental::Trimmed>, Error> {
        let mut tally = Tally::default();
        let trimmed =
            incremental::trim(interaction, file, models, &self.plan()?.settings, &mut tally);
        report_counts(self.run, &tally);
        self.run.note(&format!(
            "read {} clauses and {} lemmas",
            tally.input_clauses, tally.counts.lemmas
        ));
        trimmed.map(Box::new)
    }

    fn list_answers(self, findings: Findings, answers: Vec<Answer>) -> Findings {
        self.run.record().answers = Some(answers);
        findings
    }

    fn refuse_run_options(self, proof: &Source) -> Result<(), Error> {
        let Call { options, outputs, .. } = self;
        if proof.steps().is_some() {
            return Err(
                Error::bad_input("an incremental run needs IDRUP or LIDRUP").in_file(&proof.name)
            );
        }
        let given = [
            ("core", outputs.core.is_some()),
            ("lemmas", outputs.lemmas.is_some()),
            ("trace", outputs.trace.is_some()),
            ("explain", outputs.explanation.is_some()),
            ("dsr_binary", outputs.encoding == Encoding::DsrBinary),
            ("format", options.format.is_some()),
            ("optimize", options.optimize),
            ("repair", options.repair),
            ("strict_deletions", options.strict_deletions),
            ("memory_limit", options.memory_limit.is_some()),
            ("checkpoint", options.checkpoint.is_some()),
            ("rules_out", options.only_rat),
        ];
        let Some((name, _)) = given.iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
        Err(Error::bad_input(format!("`Options::{name}` does not apply to an incremental run")))
    }
}

fn has_constraint(interaction: &[u8]) -> bool {
    memchr::memmem::find(interaction, b"\nU ").is_some()
}
