//! The verdicts, none of which can be made without its evidence.

use crate::{Answers, Core, Derived, Evaluated, PartRefuted, Refuted, Satisfied};

pub enum Verdict {
    Unsat(Refuted),
    Sat(Satisfied),
    Derivation(Derived),
    Part(PartRefuted),
    Value(Evaluated),
    Core(Core),
    Answers(Answers),
}

impl Verdict {
    /// The bytes of the file that the evidence is about.
    pub fn formula(&self) -> &[u8] {
        match self {
            Verdict::Unsat(evidence) => evidence.formula(),
            Verdict::Sat(evidence) => evidence.formula(),
            Verdict::Derivation(evidence) => evidence.formula(),
            Verdict::Part(evidence) => evidence.formula(),
            Verdict::Value(evidence) => &evidence.formula,
            Verdict::Core(core) => core.evidence.formula(),
            Verdict::Answers(answers) => answers.evidence.formula(),
        }
    }

    pub fn lines(&self) -> String {
        match self {
            Verdict::Unsat(_) => "s VERIFIED UNSAT\n".into(),
            Verdict::Sat(_) => "s VERIFIED SAT\n".into(),
            Verdict::Derivation(_) => "s VERIFIED DERIVATION\n".into(),
            Verdict::Part(_) => "s VERIFIED PART\n".into(),
            Verdict::Value(evidence) if evidence.value() => "s VERIFIED TRUE\n".into(),
            Verdict::Value(_) => "s VERIFIED FALSE\n".into(),
            Verdict::Core(core) => core.lines(),
            Verdict::Answers(answers) => answers.lines(),
        }
    }
}
