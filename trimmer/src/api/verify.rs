//! Stage two alone, for a certificate or a model.

use super::call::{Call, Findings};
use super::claim::{Claim, Kind};
use crate::base::error::Error;
use crate::calculus::qbf::certificate::find_claim;
use crate::process::verifier::{Confirmed, Verifier};
use crate::read::formula::refuse_prefix;
use crate::read::line_ends::{ends_lines_with_cr, put_lf_for_cr};
use crate::read::lists::{Values, read_values};
use crate::read::source::CR_LINE_ENDS;
use crate::run::input::Input;
use crate::trim::diagnose::certificate_cause;
use crate::write::Sink;
use std::io::{self, Read, Write};

const NO_HEADER: &str = "the formula is quantified, so its certificate must start with 'p hqrat'
  give a QRAT proof without hints to 'ratchet check'";

const BLOCK: usize = 1 << 16;

impl Call<'_> {
    pub fn verify(self, claim: Claim, certificate: Input) -> Result<Confirmed, Error> {
        let claim = claim.open(self)?;
        let verifier = claim.add_to(self.verifier(&claim.formula)?)?;
        let verifier = match &claim.kind {
            Kind::Circuit(circuit) => self.add_circuit(verifier, &claim.formula, circuit)?.0,
            Kind::Value(value) => verifier.claim_value(*value),
            _ => verifier,
        };
        self.stream(certificate, |start| match (&claim.kind, find_claim(start)) {
            (Kind::Usual, Some(value)) => Ok(verifier.claim_value(value)),
            (Kind::Usual, None) if claim.is_quantified => Err(Error::bad_input(NO_HEADER)),
            _ => Ok(verifier),
        })
    }

    /// Verifies the model in a solver's output. The verifier gets its literals alone.
    pub fn check_model(self, formula: Input, output: Input) -> Result<Findings, Error> {
        let formula = self.run.open("formula", formula)?;
        let verifier = self.verifier(&formula)?;
        refuse_prefix(&formula)?;
        let output = self.run.open("model", output)?;
        self.run.stage("verifying");
        let Values { literals, is_closed } = read_values(&output)?;
        let confirmed = if is_closed {
            verifier.check_model(&output.name, &literals)?
        } else {
            // The verifier tells a model that merely lacks its 0 from one that was cut short.
            let fed = verifier.claim_model().start()?.feed(&output.name, |pipe| {
                let mut pipe = io::BufWriter::new(pipe);
                pipe.write_all(b"v")?;
                literals.iter().try_for_each(|lit| write!(pipe, " {lit}"))
            });
            fed.map_err(|error| Error::io(&output.name, &error))??
        };
        Ok(Findings { confirmed, core: None, model: Some(literals) })
    }

    /// Decodes a certificate straight into the verifier, whose claim depends on how it starts.
    fn stream<'a>(
        self,
        certificate: Input,
        verifier: impl FnOnce(&[u8]) -> Result<Verifier<'a>, Error>,
    ) -> Result<Confirmed, Error> {
        let run = self.run;
        run.stage("verifying");
        let (name, hasher) = (certificate.name("certificate"), run.hasher());
        let unreadable = |error: io::Error| Error::io(&name, &error);
        let mut decoder = run.decoder(certificate, &hasher).map_err(unreadable)?;
        let mut start = Vec::new();
        decoder.by_ref().take(BLOCK as u64).read_to_end(&mut start).map_err(unreadable)?;
        let needs_lf = ends_lines_with_cr(&start);
        decoder.layers.extend(needs_lf.then_some(CR_LINE_ENDS));

        let explain = |error: Error| certificate_cause(&start).into_iter().fold(error, Error::note);
        let waiting = verifier(&start).map_err(|error| explain(error.in_file(&name)))?.start()?;
        let mut decoded = Ok(());
        let verdict = waiting.feed(&name, |pipe| {
            decoded = copy(&mut start.chain(&mut decoder), pipe, needs_lf);
            Ok(())
        });
        let verdict = verdict.map_err(unreadable)?;
        // What follows a verified certificate does not count, even if it cannot be decoded.
        if verdict.is_err() {
            decoded.map_err(unreadable)?;
        }
        let layers = decoder.layers.clone();
        if verdict.is_ok() || hasher.is_some() {
            decoder.skip_rest().map_err(unreadable)?;
        }
        let described = hasher.map(|hasher| ("certificate", hasher.describe(&name, &layers)));
        run.record().inputs.extend(described);
        verdict.map_err(explain)
    }
}

/// Copies until the certificate ends, or the verifier has its verdict and stops reading.
fn copy(certificate: &mut impl Read, pipe: Sink, needs_lf: bool) -> io::Result<()> {
    let mut block = Vec::with_capacity(BLOCK);
    loop {
        block.clear();
        let read = certificate.by_ref().take(BLOCK as u64).read_to_end(&mut block);
        if needs_lf {
            put_lf_for_cr(&mut block);
        }
        let is_heard = pipe.write_all(&block).and_then(|()| pipe.flush()).is_ok();
        if !is_heard || read? == 0 {
            return Ok(());
        }
    }
}
