//! The claims under assumptions: the library's entries, and what the program prints for them.

use super::clauses::{number, parse_literal};
use crate::untrusted::conditional::ConditionalReader;
use crate::untrusted::explain;
use crate::untrusted::run_certificate::RunCertificate;
use crate::untrusted::text::quote;
use crate::{Answer, Input, Refusal, Verifier};
use ratchet_kernel::answers::{Findings, check_answers};
use ratchet_kernel::assumptions::refute_under;
use ratchet_kernel::evidence::{Answered, CoreRefuted};
use ratchet_kernel::literal::{FREE_VARIABLES, Lit, variable_of};
use std::collections::HashSet;
use std::io::Read;

/// Evidence that no model of the formula has all of some assumptions true.
#[derive(Debug)]
pub struct Core {
    literals: Vec<i64>,
    pub(super) evidence: CoreRefuted,
}

/// Evidence that every answer in an interaction file is right.
#[derive(Debug)]
pub struct Answers {
    by_query: Vec<Answer>,
    pub(super) evidence: Answered,
}

impl Verifier {
    /// Verifies that no model of a DIMACS formula has all assumptions true. They are given as text,
    /// such as `1 -2`.
    pub fn core(
        &self,
        formula: &[u8],
        assumptions: &[u8],
        certificate: impl Read + Send,
    ) -> Result<Core, Refusal> {
        explain::screen(Input::Formula, formula, self.settings)?;
        let assumptions = read_assumptions(assumptions, formula.len())?;
        let mut reader = ConditionalReader::new(certificate, &assumptions, self.threads);
        let found = refute_under(formula, self.settings, &assumptions, &mut reader);
        let found = found.map_err(|failure| reader.explain(failure, formula))?;
        let mut unlisted: HashSet<&Lit> = found.needed.iter().collect();
        let in_order = assumptions.iter().filter(|lit| unlisted.remove(lit));
        let literals = in_order.map(|lit| number(*lit)).collect();
        Ok(Core { literals, evidence: found.core_evidence })
    }

    /// Verifies every answer in an interaction file, or answers the cubes of a `p inccnf` file, by
    /// a certificate in LIDRUP.
    pub fn answers(&self, run: &[u8], certificate: impl Read + Send) -> Result<Answers, Refusal> {
        let mut script = RunCertificate::new(run, certificate, self.threads);
        let findings = check_answers(run, self.settings.rules, &mut script);
        let findings = findings.map_err(|failure| script.explain(failure))?;
        script.refusal().map_or_else(|| Ok(Answers::from(findings)), Err)
    }
}

impl Core {
    /// The assumptions that were needed, in the order in which they were given.
    pub fn literals(&self) -> &[i64] {
        &self.literals
    }

    pub(super) fn lines(&self) -> String {
        let words: String = self.literals.iter().map(|lit| format!("{lit} ")).collect();
        format!("u {words}0\ns VERIFIED CORE\n")
    }
}

impl Answers {
    fn from(findings: Findings) -> Answers {
        let mut by_query = Vec::new();
        for (kind, answer) in findings.line_kinds.into_iter().zip(findings.answers) {
            match (kind, by_query.last_mut()) {
                (b'i', _) => {}
                (b'q', _) | (_, None) => by_query.push(answer),
                (_, Some(latest)) => *latest = answer,
            }
        }
        Answers { by_query, evidence: findings.run_evidence }
    }

    /// What is verified about each query, in order.
    pub fn by_query(&self) -> &[Answer] {
        &self.by_query
    }

    pub(super) fn lines(&self) -> String {
        let count = |wanted| self.by_query.iter().filter(|answer| **answer == wanted).count();
        format!(
            "c answers: {} satisfiable, {} unsatisfiable, {} unknown\ns VERIFIED ANSWERS\n",
            count(Answer::Satisfiable),
            count(Answer::Unsatisfiable),
            count(Answer::Unknown),
        )
    }
}

/// Literals between blanks or commas. A letter may come first and a 0 last, as in a cube or a core.
fn read_assumptions(bytes: &[u8], formula_size: usize) -> Result<Vec<Lit>, Refusal> {
    let text = String::from_utf8_lossy(bytes);
    let lines = text.trim_start_matches('\u{FEFF}').split(['\n', '\r']);
    let lines = lines.filter(|line| !line.trim_start().starts_with('c'));
    let words = lines.flat_map(|line| line.split([' ', '\t', ',']));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let (["a" | "q" | "u", words @ ..] | words) = &words[..];
    let limit = formula_size.max(FREE_VARIABLES as usize);
    let literal = |word: &&str| {
        let lit = parse_literal(word).filter(|lit| variable_of(*lit) as usize <= limit);
        let cause = || format!("expected a literal up to {limit}, found {}", quote(word));
        lit.ok_or_else(|| Refusal::bad_input(Input::Assumptions, cause()))
    };
    words.strip_suffix(&["0"]).unwrap_or(words).iter().map(literal).collect()
}
