//! A use of each public item of the crate `ratchet-verify`, with its types. It need only compile.

use ratchet_verify::{Answer, Answers, Core, Derived, Evaluated, Input, Part, PartRefuted};
use ratchet_verify::{Refusal, RefusalKind, Refuted, Rules, Satisfied, Verifier};
use std::ffi::OsString;
use std::fmt::Debug;
use std::io::{Read, Write};
use std::process::ExitCode;

pub fn claims<R: Read + Send>(
    bytes: &[u8],
    certificate: impl Fn() -> R,
    output: impl Read,
    parts: impl Iterator<Item = (Part, R)> + Send,
) -> Result<(), Refusal> {
    let verifier: Verifier = Verifier::new().ignore_header(true).rules(Rules::Sr).threads(1_usize);
    let _: Refuted = verifier.unsat(bytes, certificate())?;
    let _: Satisfied = verifier.model(bytes, output)?;
    let _: Derived = verifier.derivation(bytes, bytes, certificate())?;
    let _: Refuted = verifier.unsat_with_symmetries(bytes, bytes, certificate())?;
    let _: Refuted = verifier.unsat_by_cubes(bytes, bytes, parts)?;
    let _: PartRefuted = verifier.part(bytes, bytes, Part::Cube(1_usize), certificate())?;
    let _: Core = verifier.core(bytes, bytes, certificate())?;
    let _: Answers = verifier.answers(bytes, certificate())?;
    let _: Evaluated = verifier.quantified(bytes, true, certificate())?;
    let _: Evaluated = verifier.circuit(bytes, bytes, certificate())?;
    Ok(())
}

pub fn encodings<W: Write>(bytes: &[u8], out: impl Fn() -> W) -> Result<(), Refusal> {
    Verifier::default().write_broken_formula(bytes, bytes, out())?;
    Verifier::default().write_circuit_formula(bytes, bytes, out())
}

pub fn results(core: &Core, answers: &Answers, evaluated: &Evaluated, refusal: &Refusal) {
    let _: &[i64] = core.literals();
    let _: &[Answer] = answers.by_query();
    let _: bool = evaluated.value();
    let _: RefusalKind = refusal.kind();
    let _: Input = refusal.input();
    let _: u8 = refusal.kind().exit_status();
}

pub fn program() {
    let _: fn() -> ExitCode = ratchet_verify::main;
    let _: fn(&[OsString]) -> ExitCode = ratchet_verify::run;
}

/// `Answer`, `Part` and `Rules` can be matched in full, so they can gain no variant.
pub fn variants(answer: Answer, part: Part, rules: Rules) {
    let (Answer::Unknown | Answer::Satisfiable | Answer::Unsatisfiable) = answer;
    let (Part::Cover | Part::Rest | Part::Cube(_)) = part;
    let (Rules::Rup | Rules::Rat | Rules::Pr | Rules::Sr) = rules;
    let _ = [RefusalKind::NotProved, RefusalKind::BadInput, RefusalKind::OutOfMemory];
    let _ = [Input::Formula, Input::Certificate, Input::Model, Input::Target, Input::Symmetries];
    let _ = [Input::Cubes, Input::Parts, Input::Circuit, Input::Output, Input::Assumptions];
}

/// A tuple has one of these traits only if all its members have it.
pub fn traits() {
    fn plain<T: Copy + Debug + Eq + Send + Sync>() {}
    fn copied<T: Copy + Debug + Default + Send + Sync>() {}
    fn evidence<T: Debug + Send + Sync + 'static>() {}
    fn error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>() {}
    plain::<(Answer, Input, Part, RefusalKind, Rules)>();
    copied::<Verifier>();
    evidence::<(Answers, Core, Derived, Evaluated, PartRefuted, Refuted, Satisfied)>();
    error::<Refusal>();
}
