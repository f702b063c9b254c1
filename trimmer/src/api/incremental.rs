//! `check` and `trim` on an incremental run.

use super::call::{Call, Findings};
use super::certificate::{Certificate, Stored};
use super::summary::report_counts;
use crate::base::error::{Error, ErrorKind};
use crate::calculus::incremental::{self, GivenFormula, Interaction, Models, Restated, RunFile};
use crate::process::verifier::{Confirmed, Waiting};
use crate::read::incremental::{Answer, Ids, RunSyntax, is_interaction, is_run_proof};
use crate::read::source::Source;
use crate::read::syntax::first_step;
use crate::run::input::Input;
use crate::trim::Tally;
use crate::write::encode::Encoding;

/// The interaction that the verdict is about.
#[derive(Clone, Copy)]
enum Subject<'a> {
    Given(&'a Source<'a>),
    /// We wrote it, and have recognised the proof for that.
    Restated(&'a Restated<'a>, RunFile<'a>),
}

impl<'a> Subject<'a> {
    fn source(self) -> &'a Source<'a> {
        match self {
            Subject::Given(source) => source,
            Subject::Restated(restated, _) => &restated.source,
        }
    }
}

impl Call<'_> {
    /// `given` is an interaction or a plain formula. Without one, the proof tells what was asked.
    pub(super) fn check_run(
        self,
        given: Option<&Source>,
        proof: &Source,
    ) -> Result<Findings, Error> {
        self.refuse_run_options(proof)?;
        self.with_subject(given, proof, |subject| {
            let verifier = self.verifier(subject.source())?.claim_answers();
            self.on_threads(|| {
                let mut waiting = verifier.clone().start()?;
                let (interaction, file) = self.read_interaction(subject, proof)?;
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
                let confirmed = self.write_and_verify(subject.source(), &certificate, waiting)?;
                Ok(self.list_answers(self.findings(confirmed, certificate), answers))
            })
        })
    }

    pub(super) fn trim_run(
        self,
        given: Option<&Source>,
        proof: &Source,
    ) -> Result<Certificate, Error> {
        self.refuse_run_options(proof)?;
        self.with_subject(given, proof, |subject| {
            let (interaction, file) = self.read_interaction(subject, proof)?;
            let trimmed = self.trim_lines(&interaction, file, Models::All)?;
            Ok(Certificate::new(Stored::Run(trimmed), true))
        })
    }

    /// Opens the proof that goes with an interaction.
    pub(super) fn open_run_proof<'a>(
        self,
        interaction: &Source,
        proof: Input<'a>,
    ) -> Result<Source<'a>, Error> {
        let proof = self.run.open("proof", proof)?;
        let bytes = proof.bytes();
        if is_run_proof(bytes) || is_interaction(bytes) || first_step(bytes) == bytes.len() {
            return Ok(proof);
        }
        // The first file may be the one at fault, as when the two are in the wrong order.
        Interaction::read(interaction)?;
        let cause = format!("this is iCNF, and {} is not IDRUP or LIDRUP", proof.name);
        let advice = "cubes that have no such proof are for 'ratchet campaign run'";
        Err(Error::bad_input(cause).in_file(&interaction.name).note(advice))
    }

    /// Calls `check` on the user's interaction, or on one that is restated from the user's files.
    fn with_subject<T>(
        self,
        given: Option<&Source>,
        proof: &Source,
        check: impl FnOnce(Subject) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (file, restated) = match given {
            Some(source) if is_interaction(source.bytes()) => {
                if !incremental::has_constraint(source)? {
                    return check(Subject::Given(source));
                }
                let (_, file) = self.read_interaction(Subject::Given(source), proof)?;
                let run = RunFile { source, syntax: RunSyntax::INTERACTION };
                (file, incremental::restate(run, None)?)
            }
            Some(source) => {
                self.warn_of_no_interaction("queries and answers", proof);
                let syntax = RunSyntax::beside_formula(proof.bytes(), source.bytes());
                let file = self.report_run(proof, syntax);
                let formula =
                    GivenFormula { source, ignore_header: self.options.common.ignore_header };
                (file, incremental::restate(file, Some(formula))?)
            }
            None => {
                self.warn_of_no_interaction("clauses, queries and answers", proof);
                let file = self.report_run(proof, RunSyntax::of_proof(proof.bytes(), None));
                (file, incremental::restate(file, None)?)
            }
        };
        restated.warnings.iter().for_each(|warning| self.run.warn(warning));
        check(Subject::Restated(&restated, file)).map_err(|error| restated.trace_back(error))
    }

    fn read_interaction<'a>(
        self,
        subject: Subject<'a>,
        proof: &'a Source,
    ) -> Result<(Interaction<'a>, RunFile<'a>), Error> {
        match subject {
            Subject::Restated(restated, file) => Ok((Interaction::of_restated(restated)?, file)),
            Subject::Given(source) => {
                let interaction = Interaction::read(source)?;
                let syntax = RunSyntax::of_proof(proof.bytes(), interaction.first_input());
                Ok((interaction, self.report_run(proof, syntax)))
            }
        }
    }

    fn warn_of_no_interaction(self, taken: &str, proof: &Source) {
        let name = &proof.name;
        self.run
            .warn(&format!("there is no interaction file, so the {taken} are taken from {name}"));
    }

    /// Lists the proof's syntax in the report.
    fn report_run<'a>(self, proof: &'a Source, syntax: RunSyntax) -> RunFile<'a> {
        let reported = syntax.reported();
        if syntax.is_guessed {
            self.run.warn(&format!(
                "{} reads as IDRUP and as LIDRUP, and is taken as {}: \
                 a first line 'p idrup' or 'p lidrup' settles it",
                proof.name,
                reported.format.name().to_uppercase()
            ));
        }
        self.report_syntax(reported);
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
