//! A use of each public item of the crate `ratchet`, with its types. It need only compile.

use ratchet::{Answer, Cancel, Certificate, Checker, Claim, Encoding, Error, ErrorKind};
use ratchet::{Explanation, Input, Observer, Options, Place, ProofBuilder, ProofFormat};
use ratchet::{Report, Rules, RunningCheck, Step, Verdict};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub fn checker<'a>(
    input: impl Fn() -> Input<'a>,
    claim: impl Fn() -> Claim<'a>,
    out: impl Write + Send,
) -> Result<(), Error> {
    let checker: Checker = Checker::new(Options::default())?;
    let _: [Report; 9] = [
        checker.check(input(), input())?,
        checker.check(claim(), input())?,
        checker.check_own_answers(input())?,
        checker.check_model(input(), input())?,
        checker.verify(input(), input())?,
        checker.verify(claim(), input())?,
        checker.prove(input())?,
        checker.solve(input())?,
        checker.solve(claim())?,
    ];
    let _: [Certificate; 2] = [checker.trim(input(), input())?, checker.trim(claim(), input())?];
    let _: RunningCheck = checker.start(ProofBuilder::new())?;
    let _: Vec<Vec<i32>> = checker.cube(input(), 1_usize)?;
    let _: fn(&[u8], &[u8]) -> Result<Certificate, Error> = ratchet::trim;
    checker.convert(input(), out, Encoding::Text)
}

pub fn inputs<'a>(
    path: impl AsRef<Path>,
    bytes: &'a (impl AsRef<[u8]> + ?Sized),
    reader: impl Read + Send + 'static,
    name: impl Into<String>,
) -> Input<'a> {
    Input::path(path)
        .followed_by(Input::bytes(bytes))
        .followed_by(Input::reader(reader).named(name))
}

pub fn claims<'a>(input: impl Fn() -> Input<'a>, assumptions: &[i32]) -> [Claim<'a>; 5] {
    [
        Claim::from(input()),
        Claim::unsat_with_symmetries(input(), input()),
        Claim::derivation(input(), input()),
        Claim::under_assumptions(input(), assumptions),
        Claim::value(input(), true),
    ]
}

pub fn options(
    path: impl Into<PathBuf> + Copy,
    solver: impl Into<String>,
    observer: Arc<dyn Observer>,
) -> Options {
    Options::default()
        .threads(1_usize)
        .rules(Rules::Sr)
        .ignore_header(true)
        .format(ProofFormat::Drat)
        .forward(true)
        .strict_deletions(true)
        .repair(true)
        .optimize(true)
        .memory_limit(1_usize)
        .checkpoint(path)
        .verifier(path)
        .solver(solver)
        .digests(true)
        .time_limit(Duration::ZERO)
        .cancel(Cancel::new())
        .observer(observer)
}

pub fn steps(mut running: RunningCheck, literals: &[i32]) -> Result<Report, Error> {
    let mut builder = ProofBuilder::default();
    let _: usize = builder.add_clause(literals)?;
    let _: [(); 6] = [
        builder.add_lemma(literals)?,
        builder.add_lemma_with_witness(literals, literals)?,
        builder.delete(literals)?,
        running.add_lemma(literals)?,
        running.add_lemma_with_witness(literals, literals)?,
        running.delete(literals)?,
    ];
    let _: [Input; 2] = [builder.formula(), builder.proof()];
    running.finish()
}

pub fn certificate(certificate: &Certificate, out: impl Write + Send) -> Result<(), Error> {
    let _: io::Result<()> = certificate.write(out, Encoding::Binary);
    let _: Vec<usize> = certificate.core()?;
    certificate.for_each_step(|step| match step {
        Step::Add { id, clause, witness, hints, .. } => {
            let _: (u64, Vec<i32>, Vec<i32>, Vec<i64>) = (id, clause, witness, hints);
        }
        Step::Delete(ids) => drop::<Vec<u64>>(ids),
        _ => {}
    })
}

pub fn report(report: &Report) {
    let _: Verdict = report.verdict();
    let _: Option<&[usize]> = report.core();
    let _: [Option<&[i32]>; 2] = [report.failed_assumptions(), report.model()];
    let _: Option<&[Answer]> = report.answers();
    let _: Option<u64> = report.count("lemmas");
    let _: &[String] = report.warnings();
    let _: String = report.to_json();
    let _ = serde_json::to_string(&(report, Answer::Unknown, Place::Line(1)));
}

pub fn error(error: &Error, explanation: Explanation) {
    let _: ErrorKind = error.kind();
    let _: &'static str = error.code();
    let _: Option<&str> = error.file();
    let _: Option<Place> = error.place();
    let _: &str = error.message();
    let _: Option<&Explanation> = error.explanation();
    let _: Option<&[i32]> = error.model();
    let _: u8 = error.exit_status();
    let _: [Vec<i32>; 2] = [explanation.lemma, explanation.assignment];
    let _: [Option<Vec<i32>>; 2] = [explanation.witness, explanation.candidate];
    let _: Vec<Vec<i32>> = explanation.deleted;
}

pub fn cancel(deadline: Instant) -> Result<(), Error> {
    let cancel: Cancel = Cancel::new().with_deadline(deadline);
    cancel.cancel();
    cancel.check()
}

pub struct Silent;

impl Observer for Silent {}

pub struct Attentive;

impl Observer for Attentive {
    fn stage(&self, _name: &str) {}
    fn progress(&self, _done: u64, _total: u64) {}
    fn note(&self, _text: &str) {}
    fn warning(&self, _text: &str) {}
}

/// `Answer` and `Encoding` can be matched in full, so they can gain no variant.
pub fn variants(answer: Answer, encoding: Encoding) {
    let (Answer::Satisfiable | Answer::Unsatisfiable | Answer::Unknown) = answer;
    let (Encoding::Binary | Encoding::Text) = encoding;
    let _ = [Verdict::Unsat, Verdict::Sat, Verdict::Derivation, Verdict::Core, Verdict::Answers];
    let _ = [Verdict::True, Verdict::False];
    let _ = [Rules::Rup, Rules::Rat, Rules::Pr, Rules::Sr];
    let _ = [ProofFormat::Drat, ProofFormat::Lrat, ProofFormat::Frat];
    let _ = [ErrorKind::NotProved, ErrorKind::BadInput, ErrorKind::Exhausted];
    let _ = [ErrorKind::Interrupted(2_u8), ErrorKind::Cancelled];
    let _ = [Place::Line(1_u64), Place::Byte(1_u64), Place::Step(1_u64)];
}

/// A tuple has one of these traits only if all its members have it.
pub fn traits() {
    fn plain<T: Copy + Debug + Eq + Send + Sync>() {}
    fn comparable<T: Clone + Debug + Eq + Send + Sync>() {}
    fn shared<T: Clone + Default + Send + Sync>() {}
    fn sent<T: Send>() {}
    fn printed<T: Debug + Send + Sync>() {}
    fn shown<T: Display>() {}
    fn hashed<T: Hash>() {}
    fn error<T: std::error::Error + Clone + Send + Sync + 'static>() {}
    plain::<(Answer, Encoding, ErrorKind, Place, ProofFormat, Rules, Verdict)>();
    comparable::<(Explanation, Step)>();
    shared::<(Cancel, Checker, Encoding, Options, Rules)>();
    sent::<(Certificate, Claim, Input, ProofBuilder, RunningCheck)>();
    printed::<(Cancel, Report)>();
    shown::<Place>();
    shown::<Verdict>();
    hashed::<Verdict>();
    error::<Error>();
}
