//! A formula and its proof, built in memory.

use crate::base::error::Error;
use crate::base::types::{Lit, Var};
use crate::context::input::Input;
use crate::read::step_list::StepList;
use crate::read::steps::{self, StepSink};
use crate::write::encode::{Encoder, Encoding};

/// Collects a formula's clauses and a proof's steps, without any file.
///
/// Literals are numbered as in DIMACS, without the closing 0. Every clause belongs to the formula,
/// whenever it is added. An error in the proof is at [`Place::Step`](crate::Place::Step).
///
/// ```
/// use ratchet::{Checker, ProofBuilder, Verdict};
///
/// let mut builder = ProofBuilder::new();
/// for clause in [[1, 2], [3, 4], [1, -2], [-1, 2], [-1, -2]] {
///     builder.add_clause(&clause)?;
/// }
/// builder.add_lemma(&[1])?;
/// builder.delete(&[1, 2])?;
/// builder.add_lemma(&[])?;
///
/// let report = Checker::default().check(builder.formula(), builder.proof())?;
/// assert_eq!(report.verdict(), Verdict::Unsat);
/// assert_eq!(report.core(), Some(&[0, 2, 3, 4][..]));
/// # Ok::<(), ratchet::Error>(())
/// ```
pub struct ProofBuilder {
    /// In DIMACS without the header, since the verifier's theorem is about such bytes.
    clauses: Encoder,
    count: usize,
    largest: Var,
    steps: StepList,
    /// Room for the step in hand.
    literals: Vec<Lit>,
}

impl Default for ProofBuilder {
    fn default() -> ProofBuilder {
        ProofBuilder::new()
    }
}

impl ProofBuilder {
    /// No clauses and no steps.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// assert_eq!(builder.add_clause(&[1])?, 0);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn new() -> ProofBuilder {
        ProofBuilder {
            clauses: Encoder::new(Encoding::Text),
            count: 0,
            largest: Var(0),
            steps: StepList::default(),
            literals: Vec::new(),
        }
    }

    /// Adds a clause to the formula, and returns its position, by which a core names it.
    ///
    /// This and the methods for steps refuse the number 0 and a variable above 2^31 - 2, and then
    /// change nothing.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// assert!(builder.add_clause(&[1, 0]).is_err());
    /// assert_eq!(builder.add_clause(&[1, -2])?, 0);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn add_clause(&mut self, clause: &[i32]) -> Result<usize, Error> {
        self.read(clause, &[])?;
        self.largest = self.literals.iter().map(|lit| lit.var()).fold(self.largest, Var::max);
        self.clauses.literals(self.literals.iter().copied());
        self.clauses.end();
        self.count += 1;
        Ok(self.count - 1)
    }

    /// Adds a RUP or RAT step to the proof.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// builder.add_lemma(&[1, -2])?;
    /// builder.add_lemma(&[])?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn add_lemma(&mut self, lemma: &[i32]) -> Result<(), Error> {
        self.add_lemma_with_witness(lemma, &[])
    }

    /// Adds a PR or SR step to the proof. The witness is as in a file: the lemma's first literal and
    /// the others that are made true; then, for SR, that literal again and the pairs.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// builder.add_lemma_with_witness(&[-1, -4], &[-1, -4, 2, 3])?;
    /// assert!(builder.add_lemma_with_witness(&[-1, -4], &[2, 3]).is_err());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn add_lemma_with_witness(&mut self, lemma: &[i32], witness: &[i32]) -> Result<(), Error> {
        refuse_wrong_pivot(lemma, witness)?;
        self.read(lemma, witness)?;
        let (lemma, witness) = self.literals.split_at(lemma.len());
        self.steps.add(lemma, witness);
        Ok(())
    }

    /// Adds to the proof the deletion of a clause or a lemma, whose literals may come in any order.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// builder.add_clause(&[1, -2])?;
    /// builder.delete(&[-2, 1])?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn delete(&mut self, clause: &[i32]) -> Result<(), Error> {
        self.read(clause, &[])?;
        self.steps.delete(&self.literals);
        Ok(())
    }

    /// The formula so far.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// builder.add_clause(&[-1])?;
    /// assert_eq!(ratchet::Checker::default().prove(builder.formula())?.model(), Some(&[-1][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn formula(&self) -> Input<'_> {
        Input::owned(self.dimacs())
    }

    /// The proof so far.
    ///
    /// ```
    /// let mut builder = ratchet::ProofBuilder::new();
    /// builder.add_lemma(&[])?;
    /// let formula = ratchet::Input::bytes("p cnf 1 2\n1 0\n-1 0\n");
    /// ratchet::Checker::default().check(formula, builder.proof())?;
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn proof(&self) -> Input<'_> {
        Input::steps(&self.steps)
    }

    pub(super) fn dimacs(&self) -> Vec<u8> {
        let header = format!("p cnf {} {}\n", self.largest.0, self.count);
        [header.as_bytes(), &self.clauses.bytes].concat()
    }

    pub(super) fn has_steps(&self) -> bool {
        steps::count(&self.steps) > 0
    }

    fn read(&mut self, clause: &[i32], witness: &[i32]) -> Result<(), Error> {
        self.literals.clear();
        for number in clause.iter().chain(witness) {
            self.literals.push(literal(*number)?);
        }
        Ok(())
    }
}

pub(super) fn refuse_wrong_pivot(lemma: &[i32], witness: &[i32]) -> Result<(), Error> {
    if witness.is_empty() || witness.first() == lemma.first() {
        return Ok(());
    }
    Err(Error::bad_input("a witness must start with its lemma's first literal"))
}

/// Every literal from a caller passes through here.
pub fn literal(number: i32) -> Result<Lit, Error> {
    let var = Var(number.unsigned_abs());
    if var == Var(0) || var > Var::MAX {
        let cause = format!("{number} is no literal: variables go from 1 to {}", Var::MAX.0);
        return Err(Error::bad_input(cause));
    }
    Ok(if number < 0 { !var.positive() } else { var.positive() })
}
