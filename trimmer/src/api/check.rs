//! From a claim and its proof to a certificate, and on to a verdict.

use super::arriving::Stream;
use super::call::{Call, Findings};
use super::certificate::{Certificate, Stored};
use super::claim::{Claim, Kind, OpenClaim};
use super::report::dimacs;
use super::summary::report_counts;
use crate::base::error::Error;
use crate::process::verifier::Waiting;
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::incremental::is_run_proof;
use crate::read::source::{Damage, Source};
use crate::read::syntax::{Format, Syntax};
use crate::read::xor;
use crate::run::input::Input;
use crate::trim::diagnose::write_explanation;
use crate::trim::spill::{self, Archive, Budget};
use crate::trim::{Plan, Tally, Trimmed, settle_syntax};

impl Call<'_> {
    /// Both stages.
    pub fn check(self, claim: Claim, proof: Input) -> Result<Findings, Error> {
        self.limit_memory();
        let claim = claim.open(self)?.with_xors(self)?;
        if claim.is_quantified {
            return self.check_quantified(&claim, proof);
        }
        match claim.kind {
            Kind::Answers => {
                let proof = self.open_run_proof(&claim.formula, proof)?;
                return self.check_run(Some(&claim.formula), &proof);
            }
            Kind::OwnAnswers => return self.check_run(None, &claim.formula),
            _ => {}
        }
        let verifier = claim.add_to(self.verifier(&claim.formula)?)?;
        let formula = claim.proved_formula(|| Ok(verifier.clone()))?;
        self.on_threads(|| {
            if proof.is_stream() && self.can_follow(&claim) {
                let proof = &self.run.open_arriving("proof", proof)?;
                return self
                    .check_stream(Stream { claim: &claim, formula: &formula, proof }, verifier);
            }
            let verifier = verifier.start()?;
            self.check_whole(&claim, &formula, self.open_proof(proof)?, verifier)
        })
    }

    /// Stage one alone. It writes the outputs too.
    pub fn trim(self, claim: Claim, proof: Input) -> Result<Certificate, Error> {
        self.limit_memory();
        let claim = claim.open(self)?.with_xors(self)?;
        if claim.is_quantified {
            return self.trim_quantified(&claim, proof);
        }
        let formula =
            claim.proved_formula(|| claim.add_to(self.built_in_verifier(&claim.formula)?))?;
        self.on_threads(|| {
            let certificate = match claim.kind {
                Kind::Answers => {
                    self.trim_run(Some(&formula), &self.open_run_proof(&formula, proof)?)?
                }
                Kind::OwnAnswers => self.trim_run(None, &formula)?,
                _ if proof.is_stream() && self.can_follow(&claim) => {
                    let proof = &self.run.open_arriving("proof", proof)?;
                    self.trim_stream(Stream { claim: &claim, formula: &formula, proof })?
                }
                _ => self.trim_whole(&claim, &formula, self.open_proof(proof)?)?,
            };
            self.write_outputs(&formula, &certificate).map(|()| certificate)
        })
    }

    fn open_proof<'a>(self, proof: Input<'a>) -> Result<Source<'a>, Error> {
        if self.options.repair && proof.has_prefixes() {
            return Err(Error::bad_input("`Options::repair` needs the proof in one file"));
        }
        let proof = self.run.open_proof(proof, self.options.format, self.damage());
        proof.map_err(|error| self.suggest_repair(error))
    }

    /// Both stages for a proof that is all there.
    pub(super) fn check_whole(
        self,
        claim: &OpenClaim,
        formula: &Source,
        proof: Source,
        verifier: Waiting,
    ) -> Result<Findings, Error> {
        if is_run_of_formula(claim, &proof) {
            drop(verifier);
            return self.check_run(Some(formula), &proof);
        }
        self.conclude(formula, self.trim_whole(claim, formula, proof)?, verifier)
    }

    pub(super) fn trim_whole(
        self,
        claim: &OpenClaim,
        formula: &Source,
        proof: Source,
    ) -> Result<Certificate, Error> {
        if is_run_of_formula(claim, &proof) {
            return self.trim_run(Some(formula), &proof);
        }
        let inputs = self.recognise(formula.borrowed(), proof)?;
        self.make_certificate(claim, &claim.with_target(inputs))
    }

    pub(super) fn damage(self) -> Damage {
        if self.options.repair { Damage::EndThere } else { Damage::Refuse }
    }

    /// Finds the proof's format, and lists that in the report.
    pub(super) fn recognise<'a>(
        self,
        formula: Source<'a>,
        proof: Source<'a>,
    ) -> Result<Inputs<'a>, Error> {
        let ignore_header = self.options.common.ignore_header;
        let header = find_header(formula.bytes()).filter(|_| !ignore_header);
        let syntax = match proof.steps() {
            Some(_) => Syntax::new(Format::Drat, true),
            None if !proof.prefixes.is_empty() => detect(&proof, None, Some(Format::Drat))?,
            None => detect(&proof, header, self.options.format)?,
        };
        self.report_syntax(syntax);
        let cancel = self.run.cancel.clone();
        Ok(Inputs { ignore_header, cancel, ..Inputs::new(formula, proof, syntax) })
    }

    pub(super) fn report_syntax(self, syntax: Syntax) {
        if let Some(input) = self.run.record().inputs.get_mut("proof") {
            input.format = Some(syntax.format);
            input.binary = Some(syntax.binary);
        }
    }

    fn make_certificate(self, claim: &OpenClaim, inputs: &Inputs) -> Result<Certificate, Error> {
        match claim.kind {
            Kind::Assumptions(_) => self.trim_under(claim, inputs),
            Kind::Usual if claim.xors.is_none() => {
                self.trim_formula(claim, inputs).map_err(|error| self.suggest_assumptions(error))
            }
            _ => self.trim_formula(claim, inputs),
        }
    }

    pub(super) fn trim_formula(
        self,
        claim: &OpenClaim,
        inputs: &Inputs,
    ) -> Result<Certificate, Error> {
        let may_have_xors = self.options.format != Some(Format::Drat);
        if may_have_xors && let Some(syntax) = xor::recognise(&inputs.proof, inputs.syntax) {
            return self.trim_xor_proof(claim, &inputs.read_as(syntax));
        }
        let plan = self.plan()?;
        let syntax = settle_syntax(inputs, &plan);
        self.report_syntax(syntax);
        let inputs = &inputs.read_as(syntax);
        if self.options.uses_disk() {
            let certificate = self.trim_on_disk(inputs, &plan, claim.has_core())?;
            return self.review_hints(claim, inputs).map(|()| certificate);
        }
        let trimmed = if self.options.repair {
            self.trim_with_repair(claim, inputs, &plan)?
        } else {
            self.trim_in_memory(inputs, &plan).map_err(|error| self.suggest_repair(error))?
        };
        self.review_hints(claim, inputs)?;
        Ok(Certificate::new(Stored::Memory(trimmed), claim.has_core()))
    }

    pub(super) fn trim_in_memory(
        self,
        inputs: &Inputs,
        plan: &Plan,
    ) -> Result<Box<Trimmed>, Error> {
        let mut tally = Tally::default();
        let trimmed = crate::trim::trim(inputs, plan, &mut tally);
        self.conclude_trimming(trimmed, &tally).map(Box::new)
    }

    /// Call this before the inputs are opened, since their decoders take memory too.
    fn limit_memory(self) {
        if let Some((program, limit)) = self.run.program.zip(self.options.memory_limit) {
            (program.limit_memory)(limit);
        }
    }

    fn trim_on_disk(
        self,
        inputs: &Inputs,
        plan: &Plan,
        has_core: bool,
    ) -> Result<Certificate, Error> {
        let Call { run, options, .. } = self;
        let mut budget = Budget::new(options.memory_limit);
        if let Some(stretch) = options.stretch {
            budget.stretch = stretch;
            budget.block = stretch / 8;
        }
        self.limit_memory();
        let threads = rayon::current_num_threads().min(budget.threads());
        run.on_threads(u16::try_from(threads).ok(), || {
            let mut archive = Archive::open(options.checkpoint.as_deref(), inputs, plan)?;
            let (done, steps) = archive.progress();
            if steps > 0 {
                run.note(&format!("checkpoint: resumed with {done} of {steps} steps done"));
            }
            run.record().counts.insert("resumed_steps", done);
            let mut tally = Tally::default();
            let trimmed = spill::trim(inputs, plan, budget, &mut archive, &mut tally);
            run.count("stretches", archive.stretches());
            self.conclude_trimming(trimmed, &tally)?;
            Ok(Certificate::new(Stored::Disk(Box::new(archive)), has_core))
        })
    }

    /// Reports what stage one found. A failure gets its explanation, in a file too if one is named.
    pub(super) fn conclude_trimming<T>(
        self,
        trimmed: Result<T, Error>,
        tally: &Tally,
    ) -> Result<T, Error> {
        report_counts(self.run, tally);
        let Some(explanation) = &tally.explanation else { return trimmed };
        if let Some(path) = &self.outputs.explanation {
            self.run.files.write_at_once(path, |out| write_explanation(explanation, out))?;
        }
        let deleted = explanation.deletions.iter().map(|cited| dimacs(&cited.literals));
        let candidate = explanation.candidate.as_ref();
        let public = crate::base::error::Explanation {
            lemma: dimacs(&explanation.lemma.literals),
            witness: candidate.map(|(witness, _)| dimacs(witness)),
            candidate: candidate.map(|(_, cited)| dimacs(&cited.literals)),
            deleted: deleted.collect(),
            assignment: dimacs(&explanation.assignment),
        };
        trimmed.map_err(|error| error.explained(public))
    }
}

/// Whether a plain formula stands in for the interaction of an incremental run.
fn is_run_of_formula(claim: &OpenClaim, proof: &Source) -> bool {
    matches!(claim.kind, Kind::Usual) && claim.xors.is_none() && is_run_proof(proof.bytes())
}
