//! The claim "every answer of this incremental run is right": `format-spec/incremental.md`.

use super::claim::Failure;
use super::evidence::Answered;
use super::interaction::{
    CORE, FAILED, INPUT, Interaction, MODEL, QUERY, VALUES, parse_interaction,
};
use super::literal::{FALSE, Lit, negate};
use super::refutations::{Refutations, find_refutations};
use super::script::{Objection, Script};
use super::set::LiteralSet;
use super::step::Rules;
use super::watches::Watches;

/// What is verified about a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Nothing.
    Unknown,
    /// The clauses given up to the answer have a model in which the assumptions are true.
    Satisfiable,
    /// They have none.
    Unsatisfiable,
}

/// By line: its kind, and what is verified there about the latest query.
pub struct Findings {
    pub line_kinds: Vec<u8>,
    pub answers: Vec<Answer>,
    pub run_evidence: Answered,
}

/// A line that is no input.
struct Question<'a> {
    interaction: &'a Interaction,
    own_line: usize,
    assumptions: &'a [Lit],
    stated: &'a [Lit],
}

pub fn check_answers(
    bytes: &[u8],
    rules: Rules,
    script: &mut dyn Script,
) -> Result<Findings, Failure> {
    let run = match parse_interaction(bytes) {
        Ok(run) => run,
        Err(malformed) => return Err(Failure::MalformedFormula(malformed)),
    };
    script.prepare(&run)?;
    let refutations = find_refutations(&run, rules, script);
    let answers = check_lines(&run, &refutations, script)?;
    Ok(Findings { line_kinds: run.kinds, answers, run_evidence: Answered(bytes.to_vec()) })
}

fn check_lines(
    run: &Interaction,
    refutations: &Refutations,
    script: &mut dyn Script,
) -> Result<Vec<Answer>, Failure> {
    let mut answers = vec![Answer::Unknown; run.kinds.len()];
    let mut watches = Watches::new(run.lists.variables);
    let mut set = LiteralSet::new(run.lists.variables);
    let mut latest_query: Option<usize> = None;
    for line in 0..run.kinds.len() {
        if run.kinds[line] == QUERY {
            latest_query = Some(line);
        }
        if run.kinds[line] == INPUT {
            watches.watch(line);
        } else if let Some(query) = latest_query {
            let assumptions = &run.lists.clauses[query];
            let stated = &run.lists.clauses[line];
            let question = Question { interaction: run, own_line: line, assumptions, stated };
            match question.settle_with(refutations, &mut watches, &mut set, script) {
                Ok(answer) => answers[line] = answer,
                Err(objection) => {
                    script.object(line, objection);
                    return Err(Failure::Rejected);
                }
            }
        } else {
            script.object(line, Objection::NoQuery);
            return Err(Failure::Rejected);
        }
    }
    Ok(answers)
}

impl Question<'_> {
    fn settle_with(
        &self,
        refutations: &Refutations,
        watches: &mut Watches,
        set: &mut LiteralSet,
        script: &mut dyn Script,
    ) -> Result<Answer, Objection> {
        let kind = self.interaction.kinds[self.own_line];
        if kind == MODEL {
            self.check_model(self.stated, watches, set)?;
            return Ok(Answer::Satisfiable);
        }
        if kind != VALUES && refutations.is_refuted[self.own_line] {
            self.check_core(kind, &refutations.cores[self.own_line], set)?;
            return Ok(Answer::Unsatisfiable);
        }
        if kind == CORE || kind == FAILED {
            return Err(Objection::NoCore);
        }
        if let Some(model) = script.model_for(self.own_line, self.stated) {
            self.check_model(&model, watches, set)?;
            return Ok(Answer::Satisfiable);
        }
        if kind == VALUES { Err(Objection::NoModel) } else { Ok(Answer::Unknown) }
    }

    fn check_model(
        &self,
        model: &[Lit],
        watches: &mut Watches,
        set: &mut LiteralSet,
    ) -> Result<(), Objection> {
        set.become_only(model);
        if set.has_literal(FALSE) {
            return Err(Objection::NoModel);
        }
        if let Some(lit) = set.first_clash(model) {
            return Err(Objection::Clash(lit));
        }
        if let Some(lit) = set.first_outside(self.assumptions) {
            return Err(Objection::NotInModel(lit));
        }
        if let Some(lit) = set.first_outside(self.stated) {
            return Err(Objection::NotInModel(lit));
        }
        if let Some(line) = watches.find_unsatisfied(&self.interaction.lists, set) {
            return Err(Objection::Unsatisfied(line));
        }
        Ok(())
    }

    /// `core` is refuted. It must be among the assumptions, and agree with what the line states.
    fn check_core(&self, kind: u8, core: &[Lit], set: &mut LiteralSet) -> Result<(), Objection> {
        set.become_only(self.assumptions);
        if let Some(lit) = set.first_outside(if kind == CORE { self.stated } else { core }) {
            return Err(Objection::NotAssumed(lit));
        }
        set.become_only(self.stated);
        for lit in core {
            if kind == CORE && !set.has_literal(*lit) {
                return Err(Objection::NotInCore(*lit));
            }
            if kind == FAILED && !set.has_literal(*lit) && set.has_literal(negate(*lit)) {
                return Err(Objection::NotFailed(*lit));
            }
        }
        Ok(())
    }
}
