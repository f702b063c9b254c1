//! The library's entry.

use super::builder::ProofBuilder;
use super::certificate::Certificate;
use super::delivery;
use super::encoding::Encoding;
use super::report::Report;
use super::running::RunningCheck;
use crate::base::error::Error;
use crate::context::input::Input;
use crate::context::record::Record;
use crate::context::{Context, Nobody};
use crate::plan::{Call, Claim, Command, Options, Output, Outputs, Plan, ProofFormat};
use crate::stages::{Conclusion, check, solve, tools, verify};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Instant;

/// Checks proofs. Each call has threads and temporary files of its own, and prints nothing, so any
/// number of calls may run at once, on one checker or on several.
///
/// ```
/// use ratchet::{Checker, Input};
///
/// let checker = Checker::default();
/// let check = |proof| checker.check(Input::bytes("p cnf 1 2\n1 0\n-1 0\n"), Input::bytes(proof));
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert!(check("0\n").is_ok()));
///     scope.spawn(|| assert!(check("x\n").is_err()));
/// });
/// ```
#[derive(Clone, Default)]
pub struct Checker {
    options: Options,
    pub(super) outputs: Outputs,
    /// The program lends its own. Otherwise each call gets a new one.
    pub(super) context: Option<Arc<Context>>,
}

/// Trims a proof of a DIMACS formula, with as many threads as the current rayon pool has.
///
/// The proof may be DRAT, DPR, DSR, LRAT, FRAT, FRAT-XOR or XLRUP, in text or binary.
/// [`Checker::trim`](crate::Checker::trim) takes more kinds of input, and options.
///
/// ```
/// let formula = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// assert!(ratchet::trim(formula, b"1 0\n0\n").is_ok());
/// let refused = ratchet::trim(formula, b"0\n").err().unwrap();
/// assert_eq!(refused.kind(), ratchet::ErrorKind::NotProved);
/// ```
pub fn trim(formula: &[u8], proof: &[u8]) -> Result<Certificate, Error> {
    let checker = Checker::new(Options::default().threads(rayon::current_num_threads()))?;
    checker.trim(Claim::unsat(Input::bytes(formula)), Input::bytes(proof))
}

impl Checker {
    /// It is an error if the options contradict each other.
    ///
    /// ```
    /// use ratchet::{Checker, Options};
    ///
    /// assert!(Checker::new(Options::default().repair(true)).is_ok());
    /// assert!(Checker::new(Options::default().repair(true).forward(true)).is_err());
    /// ```
    pub fn new(options: Options) -> Result<Checker, Error> {
        let outputs = Outputs::default().with(Output::Lean, options.lean.as_ref());
        options.validate().map(|()| Checker { options, outputs, context: None })
    }

    /// Trims a proof, and has the verifier replay the certificate: what `ratchet check` does.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Verdict};
    ///
    /// let proof = Input::path("../examples/multiply.drat.xz");
    /// let report = Checker::default().check(Input::path("../examples/multiply.cnf"), proof)?;
    /// assert_eq!(report.verdict(), Verdict::Unsat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn check<'a>(&self, claim: impl Into<Claim<'a>>, proof: Input) -> Result<Report, Error> {
        delivery::refuse_inputs(&self.options, &proof.paths())?;
        let claim = claim.into();
        let proof = claim.admit("proof", proof)?;
        self.report(Command::Check, claim, |plan| check::check(plan, proof))
    }

    /// Verifies the answers in an IDRUP or LIDRUP proof, and takes the proof's word for what the solver
    /// was given and asked. With an interaction file as its claim, [`check`](Self::check) needs no such trust.
    ///
    /// ```
    /// use ratchet::{Answer, Checker, Input};
    ///
    /// let proof = Input::bytes("i 1 2 0\nq -1 -2 0\ns UNSATISFIABLE\nu -1 -2 0\n");
    /// let report = Checker::default().check_own_answers(proof)?;
    /// assert_eq!(report.answers(), Some(&[Answer::Unsatisfiable][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn check_own_answers(&self, proof: Input) -> Result<Report, Error> {
        self.check(Claim::own_answers(proof), Input::bytes(""))
    }

    /// Verifies a solver's satisfiable answer, from its `v` lines.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Verdict};
    ///
    /// let output = Input::bytes("s SATISFIABLE\nv 1 -2 0\n");
    /// let report = Checker::default().check_model(Input::bytes("p cnf 2 1\n1 2 0\n"), output)?;
    /// assert_eq!(report.verdict(), Verdict::Sat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn check_model(&self, formula: Input, output: Input) -> Result<Report, Error> {
        self.check(Claim::sat(formula), output)
    }

    /// Stage one alone: turns a proof into a certificate, and verifies nothing.
    ///
    /// ```
    /// use ratchet::{Checker, Input};
    ///
    /// let formula = Input::bytes("p cnf 1 2\n1 0\n-1 0\n");
    /// assert_eq!(Checker::default().trim(formula, Input::bytes("0\n"))?.core()?, [0, 1]);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn trim<'a>(
        &self,
        claim: impl Into<Claim<'a>>,
        proof: Input,
    ) -> Result<Certificate, Error> {
        delivery::refuse_inputs(&self.options, &proof.paths())?;
        let claim = claim.into();
        let proof = claim.admit("proof", proof)?;
        self.with_plan(Command::Trim, claim, |plan| {
            let trimming = check::trim(plan, proof)?;
            self.finish(plan, "TRIMMED").map(|_| Certificate::new(plan, trimming))
        })
    }

    /// Stage two alone: verifies an LRAT, LPR, LSR, LIDRUP or hinted QRAT certificate.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Verdict};
    ///
    /// let formula = Input::bytes("p cnf 1 2\n1 0\n-1 0\n");
    /// let report = Checker::default().verify(formula, Input::bytes("3 0 1 2 0\n"))?;
    /// assert_eq!(report.verdict(), Verdict::Unsat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn verify<'a>(
        &self,
        claim: impl Into<Claim<'a>>,
        certificate: Input,
    ) -> Result<Report, Error> {
        delivery::refuse_inputs(&self.options, &certificate.paths())?;
        let claim = claim.into();
        let certificate = claim.admit("certificate", certificate)?;
        self.report(Command::Verify, claim, |plan| verify::verify(plan, certificate))
    }

    /// Decides a small formula with the embedded search, and verifies the answer.
    ///
    /// ```
    /// use ratchet::{Checker, Input};
    ///
    /// let report = Checker::default().prove(Input::bytes("p cnf 2 2\n1 2 0\n-1 0\n"))?;
    /// assert_eq!(report.model(), Some(&[-1, 2][..]));
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn prove(&self, formula: Input) -> Result<Report, Error> {
        self.report(Command::Prove, formula.into(), solve::solve)
    }

    /// Runs a solver, checks its proof as it is written, and verifies the answer: what `ratchet solve`
    /// does. The solver is that of [`Options::solver`], or Kissat or CaDiCaL from `PATH`, or else the
    /// embedded search. The claim is a formula, or one [under assumptions](Claim::under_assumptions). With
    /// [`Claim::unsat`] or [`Claim::sat`], the other answer is an error.
    ///
    /// ```
    /// use ratchet::{Checker, Input, Verdict};
    ///
    /// let report = Checker::default().solve(Input::path("../examples/multiply.cnf"))?;
    /// assert_eq!(report.verdict(), Verdict::Unsat);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn solve<'a>(&self, claim: impl Into<Claim<'a>>) -> Result<Report, Error> {
        self.report(Command::Solve, claim.into(), solve::solve)
    }

    /// Starts to check a proof of the builder's formula, whose steps are still to come. The builder
    /// must have none.
    ///
    /// ```
    /// let mut formula = ratchet::ProofBuilder::new();
    /// formula.add_clause(&[])?;
    /// assert!(ratchet::Checker::default().start(formula)?.finish().is_ok());
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn start(&self, formula: ProofBuilder) -> Result<RunningCheck, Error> {
        let cancel = self.options.cancel.child();
        let options = self.options.clone().format(ProofFormat::Drat).cancel(cancel.clone());
        let checker = Checker { options, ..self.clone() };
        RunningCheck::new(move |formula, proof| checker.check(formula, proof), cancel, &formula)
    }

    /// Splits a formula by lookahead into cubes of at most `depth` literals, which cover every
    /// assignment. The depth may be at most 40.
    ///
    /// ```
    /// use ratchet::{Checker, Input};
    ///
    /// let cubes = Checker::default().cube(Input::path("../examples/multiply.cnf"), 2)?;
    /// assert_eq!(cubes.len(), 4);
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn cube(&self, formula: Input, depth: usize) -> Result<Vec<Vec<i32>>, Error> {
        self.call(|call| tools::list_cubes(call, formula, depth))
    }

    /// Writes the steps of a proof or a certificate again, in binary or in text. After an error,
    /// `out` may hold some of them.
    ///
    /// ```
    /// use ratchet::{Checker, Encoding, Input};
    ///
    /// let mut text = Vec::new();
    /// Checker::default().convert(Input::bytes(b"a\x02\x05\0a\0"), &mut text, Encoding::Text)?;
    /// assert_eq!(text, b"1 -2 0\n0\n");
    /// # Ok::<(), ratchet::Error>(())
    /// ```
    pub fn convert(
        &self,
        proof: Input,
        mut out: impl Write + Send,
        encoding: Encoding,
    ) -> Result<(), Error> {
        self.call(|call| {
            tools::conversion(call, proof)?.write(&mut out, "the output", encoding.into())
        })
    }

    pub(super) fn report(
        &self,
        command: Command,
        claim: Claim,
        work: impl FnOnce(&Plan) -> Result<Conclusion, Error> + Send,
    ) -> Result<Report, Error> {
        self.with_plan(command, claim, |plan| {
            let conclusion = work(plan)?;
            plan.accept(conclusion.confirmed)?;
            let record = self.finish(plan, conclusion.confirmed.verdict().words())?;
            Ok(Report::new(conclusion, record))
        })
    }

    /// Ends a call that has succeeded. The program goes on with its record, and so leaves none.
    fn finish(&self, plan: &Plan, verdict: &'static str) -> Result<Record, Error> {
        if self.context.is_some() {
            return Ok(Record::default());
        }
        let context = plan.call.context;
        delivery::finish(context, &self.options, plan.command, Ok(verdict))?;
        Ok(std::mem::take(&mut *context.record()))
    }

    pub(super) fn with_plan<T: Send>(
        &self,
        command: Command,
        claim: Claim,
        work: impl FnOnce(&Plan) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        delivery::refuse_inputs(&self.options, &claim.paths())?;
        self.call(|call| {
            delivery::begin(call.context, call.options)?;
            let outcome = Plan::resolve(call, command, claim).and_then(|plan| work(&plan));
            if let (Err(error), None) = (&outcome, &self.context) {
                // If its page cannot be written, the failure itself is still the better message.
                let error = call.context.cancel.check().err().unwrap_or_else(|| error.clone());
                drop(delivery::finish(call.context, call.options, command, Err(&error)));
            }
            outcome
        })
    }

    /// Does `work` on threads of its own. A context that is made for it leaves nothing behind.
    pub(super) fn call<T: Send>(
        &self,
        work: impl FnOnce(Call) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Checker { options, outputs, context } = self;
        let work_in = |context: &Context| {
            let call = Call { context, options, outputs };
            context.on_threads(call.threads(), || work(call))
        };
        if let Some(context) = context {
            return work_in(context);
        }
        let context = &self.new_context();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            context.stage("reading");
            work_in(context)
        }));
        context.stop();
        let outcome = outcome.unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            Err(Error::of_panic(message, message))
        });
        // A stage that is cut short may fail in its own words, or take the cut for a bad proof.
        outcome.or_else(|error| context.cancel.check().and(Err(error)))
    }

    fn new_context(&self) -> Context {
        let options = &self.options;
        let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let cancel = match deadline {
            Some(deadline) => options.cancel.with_deadline(deadline),
            None => options.cancel.clone(),
        };
        let observer = options.observer.clone().unwrap_or_else(|| Arc::new(Nobody));
        let context = Context::of_library(observer, cancel);
        context.record().wants_digests = options.digests || options.html.is_some();
        context.record().wants_profile = options.html.is_some();
        context
    }
}
