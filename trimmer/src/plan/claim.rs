//! What a proof is a proof of.

use crate::base::error::Error;
use crate::calculus::qbf;
use crate::context::input::Input;
use crate::process::verifier::Verdict;
use std::path::Path;

/// A formula, and what a proof is to show about it.
///
/// An [`Input`] converts into the usual claim: that a DIMACS formula has no model, or that a QDIMACS
/// formula has whichever value the proof shows. For an interaction file, or with a proof in IDRUP or
/// LIDRUP, it is that every answer of the incremental run is right. For a solver, it is either answer.
/// [`Claim::either`] allows that for a given answer too, and each of the other claims one verdict alone.
///
/// ```
/// use ratchet::{Checker, Claim, Input, Verdict};
///
/// let claim = Claim::from(Input::bytes("p cnf 1 2\n1 0\n-1 0\n"));
/// assert_eq!(Checker::default().check(claim, Input::bytes("0\n"))?.verdict(), Verdict::Unsat);
/// # Ok::<(), ratchet::Error>(())
/// ```
pub struct Claim<'a> {
    pub(super) formula: Input<'a>,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    /// The formula chooses the claim.
    AutoDetect,
    /// The same, unless the file is the proof of an incremental run, and so needs no other.
    AutoDetectWithoutProof,
    Unsat,
    Sat,
    /// With what the solver printed, if its proof went elsewhere.
    Either(Option<Input<'a>>),
    Answers,
    /// The file is the proof of an incremental run.
    OwnAnswers,
    /// As `Answers` or as `OwnAnswers`, by what the file is.
    AnswersWithoutProof,
    Symmetries(Input<'a>, Expected),
    Derivation(Input<'a>),
    Assumptions(Input<'a>),
    Value(qbf::Claim),
    Circuit(Input<'a>),
}

/// What a solver is to answer, once the symmetries are broken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Any,
    /// The same, and a model's `v` lines are its certificate.
    Either,
    Only(Verdict),
}

impl<'a> From<Input<'a>> for Claim<'a> {
    fn from(formula: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::AutoDetect }
    }
}

impl<'a> Claim<'a> {
    /// The DIMACS formula has no model. The only success is [`Verdict::Unsat`](crate::Verdict::Unsat),
    /// whatever the files hold.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input};
    ///
    /// let formula = || Input::bytes("p cnf 1 1\n1 0\n");
    /// assert!(Checker::default().solve(formula()).is_ok());
    /// assert!(Checker::default().solve(Claim::unsat(formula())).is_err());
    /// ```
    pub fn unsat(formula: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Unsat }
    }

    /// The DIMACS formula has a model. A solver's output takes the place of a proof or a certificate.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let claim = Claim::sat(Input::bytes("p cnf 1 1\n1 0\n"));
    /// assert_eq!(Checker::default().check(claim, Input::bytes("v 1 0\n"))?.verdict(), Verdict::Sat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn sat(formula: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Sat }
    }

    /// The solver's answer is right, whichever it is. The evidence is a proof, or a solver's output with
    /// its `v` lines, or both in one stream. The certificate of a model is its `v` lines.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let check = |formula, answer| {
    ///     Checker::default().check(Claim::either(Input::bytes(formula)), Input::bytes(answer))
    /// };
    /// assert_eq!(check("p cnf 1 1\n1 0\n", "s SATISFIABLE\nv 1 0\n")?.verdict(), Verdict::Sat);
    /// assert_eq!(check("p cnf 1 2\n1 0\n-1 0\n", "0\n")?.verdict(), Verdict::Unsat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn either(formula: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Either(None) }
    }

    /// The same for a solver that wrote its proof to one file, and printed `output` to another.
    pub(crate) fn either_with_output(formula: Input<'a>, output: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Either(Some(output)) }
    }

    /// Every answer of an incremental run is right. Where a plain formula stands in for the
    /// interaction file, the queries and answers are taken from the proof.
    ///
    /// ```
    /// use ratchet::{Checker, Claim, Input, Verdict};
    ///
    /// let run = "i 1 2 0\nq -1 -2 0\ns UNSATISFIABLE\nu -1 -2 0\n";
    /// let interaction = format!("p icnf\n{run}");
    /// let claim = Claim::answers(Input::bytes(&interaction));
    /// assert_eq!(Checker::default().check(claim, Input::bytes(run))?.verdict(), Verdict::Answers);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn answers(interaction: Input<'a>) -> Claim<'a> {
        Claim { formula: interaction, kind: Kind::Answers }
    }

    /// Every answer that this proof of an incremental run states is right. No other proof is read.
    pub(crate) fn own_answers(proof: Input<'a>) -> Claim<'a> {
        Claim { formula: proof, kind: Kind::OwnAnswers }
    }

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
        Claim { formula, kind: Kind::Symmetries(symmetries, Expected::Any) }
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

    /// The files that the claim is about.
    pub(crate) fn paths(&self) -> Vec<&Path> {
        let mut paths = self.formula.paths();
        if let Kind::Either(Some(file))
        | Kind::Symmetries(file, _)
        | Kind::Derivation(file)
        | Kind::Assumptions(file)
        | Kind::Circuit(file) = &self.kind
        {
            paths.extend(file.paths());
        }
        paths
    }

    /// A solver's output is read to its end before its evidence is. Where both are streams, the
    /// evidence is taken in meanwhile, since the solver would otherwise wait to write it.
    pub(crate) fn admit<'e>(&self, role: &str, evidence: Input<'e>) -> Result<Input<'e>, Error> {
        match &self.kind {
            Kind::Either(Some(output)) if output.is_stream() => evidence.read_ahead(role),
            _ => Ok(evidence),
        }
    }

    /// For a solver: the same question about a plain formula, with these symmetries broken first.
    pub(crate) fn with_symmetries(self, symmetries: Option<Input<'a>>) -> Claim<'a> {
        let Some(symmetries) = symmetries else { return self };
        let expected = match self.kind {
            Kind::Unsat => Expected::Only(Verdict::Unsat),
            Kind::Sat => Expected::Only(Verdict::Sat),
            Kind::Either(_) => Expected::Either,
            _ => Expected::Any,
        };
        Claim { kind: Kind::Symmetries(symmetries, expected), ..self }
    }

    /// For a command line that names no proof.
    pub(crate) fn or_own_proof(self) -> Claim<'a> {
        match self.kind {
            Kind::AutoDetect => Claim { kind: Kind::AutoDetectWithoutProof, ..self },
            Kind::Answers => Claim { kind: Kind::AnswersWithoutProof, ..self },
            _ => self,
        }
    }

    /// The circuit holds Skolem functions of the quantified formula. No proof is read.
    pub(crate) fn circuit(formula: Input<'a>, circuit: Input<'a>) -> Claim<'a> {
        Claim { formula, kind: Kind::Circuit(circuit) }
    }
}
