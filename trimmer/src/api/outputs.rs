//! From a certificate to the output files, and into the verifier.

use super::call::{Call, Findings};
use super::certificate::{Certificate, Stored};
use super::summary::Summary;
use crate::base::error::Error;
use crate::calculus::{incremental, qbf};
use crate::process::verifier::{Confirmed, Waiting};
use crate::read::formula::find_header;
use crate::read::source::Source;
use crate::write::certificate::Parts;
use crate::write::encode::Encoding;
use crate::write::lemmas::write_lemmas;
use crate::write::{Sink, dimacs, trace};
use std::io::{self, Write};
use std::time::Instant;

pub(super) const NAME: &str = "the trimmer's certificate";

impl Call<'_> {
    /// Writes every output that is asked for, and streams the certificate into the verifier.
    pub(super) fn write_and_verify(
        self,
        formula: &Source,
        certificate: &Certificate,
        verifier: Waiting,
    ) -> Result<Confirmed, Error> {
        self.run.stage("verifying");
        // The built-in verifier alone is faster on binary.
        let is_seen = self.outputs.certificate.is_some() || verifier.is_outside();
        let encoding = if is_seen { self.encoding_of(certificate) } else { Encoding::Binary };
        self.write_all(formula, certificate, |file| {
            verifier.feed(NAME, |pipe| self.encode(certificate, &mut Tee(file, pipe), encoding))
        })?
    }

    /// The same without a verifier.
    pub(super) fn write_outputs(
        self,
        formula: &Source,
        certificate: &Certificate,
    ) -> Result<(), Error> {
        // A profile goes with the summary of the core, which is made while that is written.
        if self.outputs.paths().is_empty() && !self.run.record().wants_profile {
            return Ok(());
        }
        self.run.stage("writing");
        self.write_all(formula, certificate, |file| {
            self.encode(certificate, file, self.encoding_of(certificate))
        })
    }

    /// Writes and verifies a certificate, takes from it what the caller may want to know, and frees it.
    pub(super) fn conclude(
        self,
        formula: &Source,
        certificate: Certificate,
        verifier: Waiting,
    ) -> Result<Findings, Error> {
        let confirmed = self.write_and_verify(formula, &certificate, verifier)?;
        Ok(self.findings(confirmed, certificate))
    }

    pub(super) fn findings(self, confirmed: Confirmed, certificate: Certificate) -> Findings {
        let core = self.run.program.is_none().then(|| certificate.core().ok()).flatten();
        self.run.dispose(certificate);
        Findings { confirmed, core, model: None }
    }

    /// `write` gets the certificate's file, or a sink if none is named.
    fn write_all<T: Send>(
        self,
        formula: &Source,
        certificate: &Certificate,
        write: impl FnOnce(Sink) -> io::Result<T> + Send,
    ) -> Result<T, Error> {
        certificate.on_threads(|| {
            let start = Instant::now();
            match &certificate.stored {
                Stored::Memory(trimmed) if self.wants_extras() => {
                    self.write_extras(formula, &trimmed.layout())?;
                }
                Stored::Memory(_) | Stored::Journal(_) | Stored::Run(_) | Stored::Xor(_) => {}
                Stored::Disk(archive) => self.write_extras(formula, &**archive)?,
                Stored::Quantified(trimmed) => self.write_quantified_extras(trimmed)?,
            }
            self.write_for_lean(formula, certificate)?;
            let written = match &self.outputs.certificate {
                Some(path) => self.run.files.write_output(path, write)?,
                None => {
                    write(&mut io::sink()).map_err(|error| Error::io("the certificate", &error))?
                }
            };
            self.run.time("deliver", start);
            Ok(written)
        })?
    }

    /// Other checkers read LIDRUP only as text.
    fn encoding_of(self, certificate: &Certificate) -> Encoding {
        match certificate.stored {
            Stored::Run(_) => Encoding::Text,
            _ => self.outputs.encoding,
        }
    }

    /// Counts the core while it is written.
    fn encode(self, certificate: &Certificate, out: Sink, encoding: Encoding) -> io::Result<()> {
        if let Stored::Quantified(trimmed) = &certificate.stored {
            return qbf::certificate::write_certificate(trimmed, out, encoding);
        }
        if let Stored::Run(trimmed) = &certificate.stored {
            return incremental::write_certificate(trimmed, out, encoding);
        }
        let mut summary = Summary::default();
        if let Stored::Xor(derivation) = &certificate.stored {
            derivation.write_certificate(out, encoding)?;
            summary.add_derivation(derivation);
            summary.report_with_counts(self.run, derivation.given(true).count());
            return Ok(());
        }
        if let Stored::Journal(journal) = &certificate.stored {
            let variables = journal.formula_variables;
            journal.write(out, encoding, &mut |step| summary.add_journal_step(step, variables))?;
            summary.report_with_counts(self.run, journal.core().count());
            return Ok(());
        }
        certificate.each_part(&mut |part| {
            rayon::join(|| part.write_certificate(out, encoding), || summary.add(part)).0
        })?;
        if !certificate.is_of_circuit {
            summary.report(self.run);
        }
        Ok(())
    }

    pub(super) fn wants_extras(self) -> bool {
        let outputs = self.outputs;
        [&outputs.core, &outputs.active, &outputs.lemmas, &outputs.trace]
            .iter()
            .any(|it| it.is_some())
    }

    fn write_extras(self, formula: &Source, parts: &dyn Parts) -> Result<(), Error> {
        let (outputs, files) = (self.outputs, &self.run.files);
        if let Some(path) = &outputs.core {
            let variables = find_header(formula.bytes()).map_or(0, |header| header.variables);
            let with_copies = outputs.lemmas.is_some();
            files.write_output(path, |out| {
                parts.first(&mut |first| dimacs::write_core(first, out, variables, with_copies))
            })?;
        }
        if let Some(path) = &outputs.active {
            files.write_output(path, |out| {
                parts.first(&mut |whole| dimacs::write_live_clauses(whole.proof, out))
            })?;
        }
        if let Some(path) = &outputs.lemmas {
            files.write_output(path, |out| {
                parts.each(&mut |part| write_lemmas(part, out, outputs.encoding))
            })?;
        }
        if let Some(path) = &outputs.trace {
            let mut has_witness = false;
            files.write_output(path, |out| {
                parts.each(&mut |part| {
                    has_witness |=
                        part.lemmas.iter().any(|lemma| part.core.witness(*lemma).is_some());
                    trace::write_trace(part, out)
                })
            })?;
            if has_witness {
                self.run.warn(
                    "the core has steps with a witness, whose lines in the trace are no resolution chains",
                );
            }
        }
        Ok(())
    }

    fn write_quantified_extras(self, trimmed: &qbf::Trimmed) -> Result<(), Error> {
        let (outputs, files) = (self.outputs, &self.run.files);
        if let Some(path) = &outputs.core {
            files.write_output(path, |out| qbf::plain::write_core(trimmed, out))?;
        }
        if let Some(path) = &outputs.lemmas {
            files.write_output(path, |out| {
                qbf::plain::write_lemmas(trimmed, out, outputs.encoding)
            })?;
        }
        Ok(())
    }
}

/// Writes to two writers.
struct Tee<'a, 'b>(Sink<'a>, Sink<'b>);

impl Write for Tee<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes).and_then(|()| self.1.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().and_then(|()| self.1.flush())
    }
}
