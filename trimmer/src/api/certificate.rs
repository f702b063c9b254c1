//! What stage one makes.

use super::encoding::Encoding;
use super::report::dimacs;
use crate::base::error::Error;
use crate::base::types::{ClauseId, Lit};
use crate::calculus::{incremental, qbf};
use crate::proof::hints::Hint;
use crate::proof::witness::{self, Rule, Witness};
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::source::Source;
use crate::run::thread_pool;
use crate::trim::follow::{JournalStep, TrimmedJournal};
use crate::trim::spill::Archive;
use crate::trim::{Plan, Tally, Trimmed};
use crate::write::certificate::{Layout, Parts, Visit};
use std::io::{self, Write};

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
}

/// A step of a certificate, as in LRAT.
///
/// Literals are numbered as in DIMACS. The formula's clauses have the ids from 1 on.
///
/// ```
/// let mut lemmas = 0;
/// let certificate = ratchet::trim(b"p cnf 1 2\n1 0\n-1 0\n", b"0\n")?;
/// certificate.for_each_step(|step| lemmas += u32::from(matches!(step, ratchet::Step::Add { .. })))?;
/// assert!(lemmas > 0);
/// # Ok::<(), ratchet::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Adds a lemma.
    #[non_exhaustive]
    Add {
        /// Greater than every id before it.
        id: u64,
        /// The lemma. If it has a witness, the pivot comes first.
        clause: Vec<i32>,
        /// Empty for RUP, the pivot for RAT, and else as in an LPR or LSR file, from the pivot on.
        witness: Vec<i32>,
        /// The ids of the clauses to propagate. A negative one heads the group of that candidate.
        hints: Vec<i64>,
    },
    /// Deletes the clauses with these ids, which no later step uses.
    Delete(Vec<u64>),
}

/// Trims a proof of a DIMACS formula, with as many threads as the current rayon pool has.
///
/// The proof may be DRAT, DPR, DSR, LRAT or FRAT, in text or binary, but not compressed.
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
    let inputs = Inputs::new(formula, proof, syntax);
    thread_pool(rayon::current_num_threads())?.install(|| {
        let trimmed = crate::trim::trim(&inputs, &Plan::default(), &mut Tally::default())?;
        Ok(Certificate::new(Stored::Memory(Box::new(trimmed)), true))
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
            _ => self.each_part(&mut |part| part.write_certificate(&mut out, encoding)),
        };
        thread_pool(self.threads).map_err(io::Error::other)?.install(write)
    }

    /// The positions of the formula's clauses that the certificate uses, from 0 and rising.
    ///
    /// It is an error if symmetries were broken, since those of a formula need not be those of a part.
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
            Stored::Journal(_) => Err(io::Error::other("a journal has only its steps")),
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

fn addition(part: &Layout, lemma: ClauseId) -> Step {
    let (proof, used) = (part.proof, part.core.witness(lemma));
    let mut clause = proof.clause(lemma).to_vec();
    if let Some(Witness::Pivot(pivot)) = used {
        clause.sort_by_key(|lit| *lit != pivot);
    }
    let witness = used.map_or_else(Vec::new, |used| witness::tidy(&used.literals(proof, lemma)));
    let external = |literals: Vec<Lit>| {
        dimacs(&Vec::from_iter(literals.into_iter().map(|lit| proof.variables.external(lit))))
    };
    let hints = part.core.hints(lemma).iter().map(|hint| signed(hint, part.number(hint.id())));
    let (clause, witness) = (external(clause), external(witness));
    Step::Add { id: part.number(lemma), clause, witness, hints: hints.collect() }
}

fn journal_addition(step: &JournalStep) -> Step {
    let is_rat = step.rule != Rule::Rup && step.witness.is_empty();
    let witness = dimacs(if is_rat { &step.clause[..1] } else { step.witness });
    let hints = step.hints.iter().map(|hint| signed(*hint, hint.id().0)).collect();
    Step::Add { id: step.number, clause: dimacs(step.clause), witness, hints }
}

fn signed(hint: Hint, number: u64) -> i64 {
    if hint.is_candidate() { -number.cast_signed() } else { number.cast_signed() }
}

fn deletion(part: &Layout, clauses: impl Iterator<Item = ClauseId>) -> Option<Step> {
    let ids = Vec::from_iter(clauses.map(|id| part.number(id)));
    (!ids.is_empty()).then_some(Step::Delete(ids))
}
