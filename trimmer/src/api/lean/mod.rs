//! Certificates for Lean's checker, in the form of `format-spec/lean.md`.

mod renaming;
mod translator;

use super::builder::literal;
use super::call::Call;
use super::certificate::{Certificate, Step};
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::read::formula::read_formula;
use crate::read::source::Source;
use crate::write::encode::Encoding;
use std::path::PathBuf;
use translator::{Hints, Translator};

pub struct LeanOutput {
    pub path: PathBuf,
    pub reader: LeanReader,
}

/// What is to read the certificate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LeanReader {
    /// `lean/Ratchet.lean`, which takes text, and makes room for more variables than the formula's.
    Library,
    /// The tactic `bv_decide`, which makes no such room.
    BvDecide(Encoding),
}

impl Call<'_> {
    pub(super) fn write_for_lean(
        self,
        formula: &Source,
        certificate: &Certificate,
    ) -> Result<(), Error> {
        let Some(LeanOutput { path, reader }) = &self.outputs.lean else { return Ok(()) };
        let mut clauses = Vec::new();
        let largest = read_formula(formula, self.options.common.ignore_header, |chunk| {
            clauses.extend(chunk.steps().map(|step| step.clause.to_vec()));
        })?;
        let mut translator = Translator::new(clauses, largest, *reader);
        let mut translated = Ok(());
        certificate.for_each_step(|step| {
            if translated.is_ok() {
                translated = translate(&mut translator, step);
            }
        })?;
        let [start, steps] = translated.and_then(|()| translator.finish())?;
        self.run.files.write_output(path, |out| {
            out.write_all(&start)?;
            out.write_all(&steps)
        })
    }
}

fn translate(translator: &mut Translator, step: Step) -> Result<(), Error> {
    match step {
        Step::Delete(numbers) => translator.delete(numbers.into_iter().map(id).collect()),
        Step::Add { witness, .. } if witness.len() > 1 => {
            let cause = "Lean knows no PR steps, and `Options::memory_limit` and \
                         `Options::checkpoint` keep them from being rewritten";
            return Err(Error::bad_input(cause));
        }
        Step::Add { clause, witness, hints, .. } => {
            let clause = clause.into_iter().map(literal).collect::<Result<Vec<Lit>, Error>>()?;
            match witness.is_empty() {
                true => translator.add_rup(clause, &split(&hints).first),
                false => translator.add_rat(clause, split(&hints)),
            }
        }
    }
    Ok(())
}

fn id(number: u64) -> ClauseId {
    ClauseId(number - 1)
}

fn split(numbers: &[i64]) -> Hints {
    let mut hints = Hints::default();
    for number in numbers {
        let cited = id(number.unsigned_abs());
        match hints.groups.last_mut() {
            _ if *number < 0 => hints.groups.push((cited, Vec::new())),
            Some((_, group)) => group.push(cited),
            None => hints.first.push(cited),
        }
    }
    hints
}
