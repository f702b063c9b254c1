//! What stage one makes.

use super::encoding::Encoding;
use super::step::{PublicSteps, addition, deletion, journal_addition};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::types::ClauseId;
use crate::calculus::xor::{self, XorFormula};
use crate::calculus::{incremental, qbf};
use crate::parity::{Derivation, Visitor};
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::source::Source;
use crate::read::xor::recognise;
use crate::run::thread_pool;
use crate::trim::follow::TrimmedJournal;
use crate::trim::spill::Archive;
use crate::trim::{Plan, Tally, Trimmed};
use crate::write::certificate::{Parts, Visit};
use std::io::{self, Write};

pub use super::step::Step;

/// The needed part of a proof, with hints for every step. It is only a claim until it is verified.
///
/// ```
/// use ratchet::{Checker, Encoding, Input, Verdict};
///
/// let (checker, formula) = (Checker::default(), "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
/// let mut lrat = Vec::new();
/// checker.trim(Input::bytes(formula), Input::bytes("1 0\n0\n"))?.write(&mut lrat, Encoding::Binary)?;
/// assert_eq!(checker.verify(Input::bytes(formula), Input::bytes(&lrat))?.verdict(), Verdict::Unsat);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Certificate {
    pub(super) stored: Stored,
    /// Whether its input clauses are the formula's own.
    has_core: bool,
    /// Under assumptions, how many they are. The unit clauses follow them.
    own_clauses: Option<usize>,
    /// Whether it refutes the encoding of a circuit, so that its size is not that of a proof's core.
    pub(super) is_of_circuit: bool,
    /// How many threads made it, and so may write it.
    threads: usize,
}

pub(super) enum Stored {
    Memory(Box<Trimmed>),
    Disk(Box<Archive>),
    Journal(Box<TrimmedJournal>),
    Quantified(Box<qbf::Trimmed>),
    Run(Box<incremental::Trimmed>),
    Xor(Box<Derivation>),
}

/// Trims a proof of a DIMACS formula, with as many threads as the current rayon pool has.
///
/// The proof may be DRAT, DPR, DSR, LRAT, FRAT, FRAT-XOR or XLRUP, in text or binary, but not compressed.
/// [`Checker::trim`](crate::Checker::trim) takes more kinds of input, and options.
///
/// ```
/// let formula = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// assert!(ratchet::trim(formula, b"1 0\n0\n").is_ok());
/// let refused = ratchet::trim(formula, b"0\n").err().unwrap();
/// assert_eq!(refused.kind(), ratchet::ErrorKind::NotProved);
/// ```
pub fn trim(formula: &[u8], proof: &[u8]) -> Result<Certificate, Error> {
    let formula = Source::from_bytes("formula", formula).with_lf()?;
    let proof = Source::from_bytes("proof", proof).with_lf()?;
    let syntax = detect(&proof, find_header(formula.bytes()), None)?;
    thread_pool(rayon::current_num_threads())?.install(|| {
        let xors = XorFormula::read(&formula, false, &Cancel::new())?;
        let formula = xors.as_ref().map_or(&formula, |xors| &xors.encoded).borrowed();
        let (inputs, plan) = (Inputs::new(formula, proof, syntax), Plan::default());
        let tally = &mut Tally::default();
        let stored = match recognise(&inputs.proof, syntax) {
            Some(syntax) => {
                let translated = xor::trim(&inputs.read_as(syntax), xors.as_ref(), &plan, tally)?;
                Stored::Xor(Box::new(translated.derivation))
            }
            None => Stored::Memory(Box::new(crate::trim::trim(&inputs, &plan, tally)?)),
        };
        Ok(Certificate::new(stored, xors.is_none()))
    })
}

impl Certificate {
    /// Writes LRAT, LPR or LSR in the portable form, hinted QRAT for a quantified formula, or
    /// LIDRUP for an incremental run.
    ///
    /// ```
    /// let formula = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
    /// let mut text = Vec::new();
    /// ratchet::trim(formula, b"1 0\n0\n")?.write(&mut text, ratchet::Encoding::Text)?;
    /// assert!(text.starts_with(b"5 1 0 "));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, mut out: impl Write + Send, encoding: Encoding) -> io::Result<()> {
        let encoding = encoding.into();
        let write = || match &self.stored {
            Stored::Quantified(trimmed) => {
                qbf::certificate::write_certificate(trimmed, &mut out, encoding)
            }
            Stored::Journal(journal) => journal.write(&mut out, encoding, &mut |_| {}),
            Stored::Run(trimmed) => incremental::write_certificate(trimmed, &mut out, encoding),
            Stored::Xor(derivation) => derivation.write_certificate(&mut out, encoding),
            _ => self.each_part(&mut |part| part.write_certificate(&mut out, encoding)),
        };
        thread_pool(self.threads).map_err(io::Error::other)?.install(write)
    }

    /// The positions of the formula's clauses that the certificate uses, from 0 and rising.
    ///
    /// It is an error if symmetries were broken, since those of a formula need not be those of a part,
    /// and if the formula has `x` lines.
    ///
    /// ```
    /// let certificate = ratchet::trim(b"p cnf 2 3\n1 0\n1 2 0\n-1 0\n", b"0\n")?;
    /// assert_eq!(certificate.core()?, [0, 2]);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn core(&self) -> Result<Vec<usize>, Error> {
        if !self.has_core {
            return Err(Error::bad_input(
                "the certificate refutes more clauses than the formula's",
            ));
        }
        let needed = |inputs: usize, core: &crate::engine::Core| {
            let inputs = self.own_clauses.unwrap_or(inputs);
            Vec::from_iter((0..inputs).filter(|position| core.is_needed(ClauseId::at(*position))))
        };
        match &self.stored {
            Stored::Memory(trimmed) => Ok(needed(trimmed.proof.inputs, &trimmed.core)),
            Stored::Journal(journal) => Ok(journal.core().collect()),
            Stored::Run(trimmed) => Ok(trimmed.needed_inputs()),
            Stored::Xor(derivation) => {
                let is_own = |position: &usize| self.own_clauses.is_none_or(|own| *position < own);
                Ok(derivation.given(true).map(ClauseId::index).filter(is_own).collect())
            }
            Stored::Disk(archive) => {
                let mut positions = Vec::new();
                let read = archive.first(&mut |first| {
                    positions = needed(first.proof.inputs, first.core);
                    Ok(())
                });
                read.map(|()| positions).map_err(unreadable)
            }
            Stored::Quantified(trimmed) => {
                let inputs = trimmed.qrat.formula.proper_inputs();
                Ok(inputs.filter(|id| trimmed.steps.is_needed(*id)).map(ClauseId::index).collect())
            }
        }
    }

    /// Hands over the steps that [`write`](Self::write) writes, in order. The certificate may be on
    /// disk, so this can fail. It always does for a quantified formula or an incremental run, whose
    /// steps are of other kinds.
    ///
    /// ```
    /// use ratchet::Step;
    ///
    /// let certificate = ratchet::trim(b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", b"1 0\n0\n")?;
    /// let mut lemmas = Vec::new();
    /// certificate.for_each_step(|step| {
    ///     if let Step::Add { id, clause, .. } = step {
    ///         lemmas.push((id, clause));
    ///     }
    /// })?;
    /// assert_eq!(lemmas[0], (5, vec![1]));
    /// assert!(lemmas.last().unwrap().1.is_empty());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn for_each_step(&self, mut take: impl FnMut(Step) + Send) -> Result<(), Error> {
        if let Stored::Journal(journal) = &self.stored {
            let deletion = |ids: Vec<u64>| (!ids.is_empty()).then_some(Step::Delete(ids));
            deletion(journal.unused_inputs()).into_iter().for_each(&mut take);
            let visited = journal.each_step(&mut |step| {
                take(journal_addition(&step));
                deletion(step.last_used.to_vec()).into_iter().for_each(&mut take);
                Ok(())
            });
            return visited.map_err(unreadable);
        }
        if let Stored::Xor(derivation) = &self.stored {
            let mut steps = PublicSteps(take);
            steps.delete(ClauseId(0), &Vec::from_iter(derivation.given(false)));
            derivation.visit(&mut steps);
            return Ok(());
        }
        let visited = self.each_part(&mut |part| {
            deletion(part, part.unused_inputs()).into_iter().for_each(&mut take);
            for lemma in part.lemmas.iter().copied() {
                take(addition(part, lemma));
                deletion(part, part.last_used_by(lemma)).into_iter().for_each(&mut take);
            }
            Ok(())
        });
        visited.map_err(unreadable)
    }

    /// It must be called on the pool that did the trimming.
    pub(super) fn new(stored: Stored, has_core: bool) -> Certificate {
        Certificate {
            stored,
            has_core,
            own_clauses: None,
            is_of_circuit: false,
            threads: rayon::current_num_threads(),
        }
    }

    pub(super) fn with_own_clauses(self, count: usize) -> Certificate {
        Certificate { own_clauses: Some(count), ..self }
    }

    pub(super) fn of_circuit(refutation: Box<Trimmed>) -> Certificate {
        Certificate { is_of_circuit: true, ..Certificate::new(Stored::Memory(refutation), false) }
    }

    pub(super) fn each_part(&self, visit: Visit) -> io::Result<()> {
        match &self.stored {
            Stored::Memory(trimmed) => visit(&trimmed.layout()),
            Stored::Disk(archive) => archive.each(visit),
            Stored::Journal(_) | Stored::Xor(_) => Err(io::Error::other("there are only steps")),
            Stored::Quantified(_) => Err(io::Error::other("hinted QRAT has no steps of LRAT")),
            Stored::Run(_) => {
                Err(io::Error::other("an incremental run has more than steps of LRAT"))
            }
        }
    }

    /// Runs `work` on the current pool, or on a smaller one if memory allowed for fewer threads.
    pub(super) fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        if self.threads >= rayon::current_num_threads() {
            return Ok(work());
        }
        Ok(thread_pool(self.threads)?.install(work))
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::io("the certificate", &error)
}
