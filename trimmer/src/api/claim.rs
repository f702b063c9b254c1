//! What a proof is a proof of.

use super::call::Call;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::calculus::incremental::assumptions;
use crate::calculus::qbf;
use crate::calculus::xor::XorFormula;
use crate::process::verifier::Verifier;
use crate::read::Inputs;
use crate::read::formula::{is_quantified, refuse_prefix};
use crate::read::incremental::{is_interaction, is_run_proof};
use crate::read::source::Source;
use crate::run::input::Input;

/// A formula, and what a proof is to show about it.
///
/// An [`Input`] converts into the usual claim: that a DIMACS formula has no model, or that a QDIMACS
/// formula has whichever value the proof shows. For an interaction file, or with a proof in IDRUP or
/// LIDRUP, it is that every answer of the incremental run is right.
///
/// ```
/// use ratchet::{Checker, Claim, Input, Verdict};
///
/// let claim = Claim::from(Input::bytes("p cnf 1 2\n1 0\n-1 0\n"));
/// assert_eq!(Checker::default().check(claim, Input::bytes("0\n"))?.verdict(), Verdict::Unsat);
/// # Ok::<(), ratchet::Error>(())
/// ```
pub struct Claim<'a> {
    formula: Input<'a>,
    kind: Kind<Input<'a>>,
}

/// `File` is an input before it is opened, and a source after.
pub enum Kind<File> {
    Usual,
    /// The same, unless the file is the proof of an incremental run, and so needs no other.
    UsualOrOwnProof,
    /// The file is an interaction.
    Answers,
    /// The file is such a proof.
    OwnAnswers,
    Symmetries(File),
    Derivation(File),
    Assumptions(File),
    Value(qbf::Claim),
    Circuit(File),
}

/// A claim whose files are open.
pub struct OpenClaim<'a> {
    pub formula: Source<'a>,
    pub kind: Kind<Source<'a>>,
    /// Whether the formula is to be read as QDIMACS. A plain one is, if the claim asks for that.
    pub is_quantified: bool,
    /// Those of `Kind::Assumptions`.
    pub assumptions: Vec<Lit>,
    /// If the formula has `x` lines, and they have been read.
    pub xors: Option<XorFormula>,
}

impl<'a> From<Input<'a>> for Claim<'a> {
    fn from(formula: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Usual }
    }
}

impl<'a> Claim<'a> {
    /// The formula has no model, and the proof refutes it together with the lex-leader constraints
    /// for these symmetries, which `ratchet break-symmetries` writes.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let formula = Input::bytes("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n");
    /// let claim = Claim::unsat_with_symmetries(formula, Input::bytes("( 1 2 ) ( -1 -2 )\n"));
    /// let report = Checker::default().check(claim, Input::bytes("2 0\n0\n"))?;
    /// assert_eq!(report.verdict(), Verdict::Unsat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn unsat_with_symmetries(formula: Input<'a>, symmetries: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Symmetries(symmetries) }
    }

    /// The target, a formula too, has a model if the formula has.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let (formula, target) = ("p cnf 2 2\n1 2 0\n1 -2 0\n", "p cnf 1 1\n1 0\n");
    /// let claim = Claim::derivation(Input::bytes(formula), Input::bytes(target));
    /// let report = Checker::default().check(claim, Input::bytes("1 0\n"))?;
    /// assert_eq!(report.verdict(), Verdict::Derivation);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn derivation(formula: Input<'a>, target: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Derivation(target) }
    }

    /// No model of the formula has all these literals true. The proof may end in the empty clause, in
    /// the clause of failed assumptions, or in neither.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let claim = Claim::under_assumptions(Input::bytes("p cnf 3 2\n-1 3 0\n-1 -3 0\n"), &[2, 1]);
    /// let report = Checker::default().check(claim, Input::bytes("-1 0\n"))?;
    /// assert_eq!(report.verdict(), Verdict::Core);
    /// assert_eq!(report.failed_assumptions(), Some(&[1][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn under_assumptions(formula: Input<'a>, assumptions: &[i32]) -> Claim<'a> {
        // With a 0 of our own at the end, one of the caller's is refused.
        let list: String = assumptions.iter().chain(&[0]).map(|lit| format!("{lit} ")).collect();
        Claim::under_listed(formula, Input::owned(list.into_bytes()))
    }

    /// The same for a list in text.
    pub(crate) fn under_listed(formula: Input<'a>, list: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Assumptions(list) }
    }

    /// The quantified formula has this value, by a QRAT proof.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let claim = Claim::value(Input::bytes("p cnf 1 1\na 1 0\n1 0\n"), false);
    /// let report = Checker::default().check(claim, Input::bytes("u 1 0\n"))?;
    /// assert_eq!(report.verdict(), Verdict::False);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn value(formula: Input<'a>, value: bool) -> Claim<'a> {
        let value = if value { qbf::Claim::True } else { qbf::Claim::False };
        Claim { formula, kind: Kind::Value(value) }
    }

    /// For a command line that names no proof.
    pub(crate) fn or_own_proof(self) -> Claim<'a> {
        match self.kind {
            Kind::Usual => Claim { kind: Kind::UsualOrOwnProof, ..self },
            _ => self,
        }
    }

    /// The circuit holds Skolem functions of the quantified formula. No proof is read.
    pub(crate) fn circuit(formula: Input<'a>, circuit: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Circuit(circuit) }
    }

    pub(super) fn open(self, call: Call) -> Result<OpenClaim<'a>, Error> {
        let run = call.run;
        let formula = run.open("formula", self.formula)?;
        let is_quantified = match self.kind {
            Kind::Usual | Kind::UsualOrOwnProof => {
                is_quantified(formula.bytes()) || call.outputs.skolem.is_some()
            }
            Kind::Symmetries(_) | Kind::Derivation(_) | Kind::Assumptions(_) => {
                refuse_prefix(&formula).map(|()| false)?
            }
            Kind::Value(_) | Kind::Circuit(_) => true,
            Kind::Answers | Kind::OwnAnswers => false,
        };
        let kind = match self.kind {
            Kind::UsualOrOwnProof if is_run_proof(formula.bytes()) => Kind::OwnAnswers,
            Kind::Usual | Kind::UsualOrOwnProof if is_interaction(formula.bytes()) => Kind::Answers,
            Kind::Usual | Kind::UsualOrOwnProof => Kind::Usual,
            Kind::Answers => Kind::Answers,
            Kind::OwnAnswers => Kind::OwnAnswers,
            Kind::Symmetries(file) => Kind::Symmetries(run.open("symmetries", file)?),
            Kind::Derivation(file) => Kind::Derivation(run.open("target", file)?),
            Kind::Assumptions(file) => Kind::Assumptions(run.open("assumptions", file)?),
            Kind::Value(value) => Kind::Value(value),
            Kind::Circuit(file) => Kind::Circuit(run.open("circuit", file)?),
        };
        let is_quantified = is_quantified && !matches!(kind, Kind::Answers | Kind::OwnAnswers);
        if call.outputs.lean.is_some() && (is_quantified || !matches!(kind, Kind::Usual)) {
            let cause = "a certificate for Lean can only show that a DIMACS formula has no model";
            return Err(Error::bad_input(cause));
        }
        let assumptions = match &kind {
            Kind::Assumptions(list) => assumptions::read(list, &formula)?,
            _ => Vec::new(),
        };
        Ok(OpenClaim { formula, kind, is_quantified, assumptions, xors: None })
    }
}

impl OpenClaim<'_> {
    /// Reads the formula's `x` lines, which only the usual claim may have.
    pub fn with_xors(self, call: Call) -> Result<Self, Error> {
        let is_usual = matches!(self.kind, Kind::Usual) && !self.is_quantified;
        let xors = if is_usual { call.read_xors(&self.formula)? } else { None };
        Ok(OpenClaim { xors, ..self })
    }

    /// Tells a verifier of the symmetries, the target or the assumptions, if there are any.
    pub fn add_to<'a>(&'a self, verifier: Verifier<'a>) -> Result<Verifier<'a>, Error> {
        match &self.kind {
            Kind::Symmetries(symmetries) => verifier.claim_with_symmetries(symmetries),
            Kind::Derivation(target) => verifier.claim_derivation(target),
            Kind::Assumptions(_) => verifier.claim_core(&self.assumptions),
            Kind::Answers => Ok(verifier.claim_answers()),
            _ => Ok(verifier),
        }
    }

    /// The formula that the proof is about. `verifier` gives one that knows the claim.
    pub fn proved_formula<'a>(
        &'a self,
        verifier: impl FnOnce() -> Result<Verifier<'a>, Error>,
    ) -> Result<Source<'a>, Error> {
        match self.kind {
            Kind::Symmetries(_) => verifier()?.encoded_formula(),
            _ => Ok(self.xors.as_ref().map_or(&self.formula, |xors| &xors.encoded).borrowed()),
        }
    }

    pub fn with_target<'a>(&'a self, inputs: Inputs<'a>) -> Inputs<'a> {
        match &self.kind {
            Kind::Derivation(target) => Inputs { target: Some(target.borrowed()), ..inputs },
            _ => inputs,
        }
    }

    pub fn value(&self) -> Option<qbf::Claim> {
        match self.kind {
            Kind::Value(value) => Some(value),
            _ => None,
        }
    }

    /// Whether the input clauses of a certificate are the formula's own.
    pub fn has_core(&self) -> bool {
        !matches!(self.kind, Kind::Symmetries(_) | Kind::Circuit(_)) && self.xors.is_none()
    }
}
