//! Reads IDRUP or LIDRUP as a proof about one plain formula, whose clauses are all given at the start.

use super::{Answer, Ids, Line, Lines, Reply, RunSyntax};
use crate::base::error::{Error, Place};
use crate::base::types::Lit;
use crate::read::cursor::Malformed;
use crate::read::source::Source;
use crate::read::steps::{StepSink, StepSource};
use foldhash::HashMap;
use std::ops::ControlFlow;

/// An incremental proof as the steps of a DRAT proof.
///
/// Inputs are passed over, so a lemma fails if it needs one that the formula lacks.
pub struct Refutation<'a> {
    proof: Source<'a>,
    pub syntax: RunSyntax,
}

/// The last answer that a proof states. Nothing about it has been checked.
#[derive(Debug, PartialEq, Eq)]
pub struct LastAnswer {
    pub answer: Answer,
    pub model: Option<Vec<Lit>>,
}

enum Step<'a> {
    Add(&'a [Lit]),
    Delete(&'a [Lit]),
}

/// The steps of `proof`, for `Source::from_steps`. The formula only helps to tell IDRUP from LIDRUP.
pub fn as_refutation<'a>(proof: &'a Source, formula: &Source) -> Refutation<'a> {
    let syntax = RunSyntax::beside_formula(proof.bytes(), formula.bytes());
    Refutation { proof: proof.borrowed(), syntax }
}

/// Returns `None` if the proof has no status. The formula only helps to tell IDRUP from LIDRUP.
pub fn last_answer(proof: &Source, formula: &Source) -> Result<Option<LastAnswer>, Error> {
    let syntax = RunSyntax::beside_formula(proof.bytes(), formula.bytes());
    let malformed = |wrong: Malformed| proof.malformed(wrong.at, syntax.binary, wrong.cause);
    let mut lines = Lines::new(proof.bytes(), syntax);
    let mut last: Option<Reply> = None;
    while let Some(line) = lines.read().map_err(malformed)? {
        if let Line::Status(reply) = line {
            last = Some(reply);
        }
    }
    let Some(reply) = last else { return Ok(None) };
    let model = reply.model.map(|offset| syntax.model_at(proof.bytes(), offset));
    Ok(Some(LastAnswer { answer: reply.answer, model: model.transpose().map_err(malformed)? }))
}

impl Refutation<'_> {
    /// Calls `visit` on each step, with the offset of its line, until it breaks.
    fn walk(&self, mut visit: impl FnMut(Step, usize) -> ControlFlow<()>) -> Result<(), Malformed> {
        let has_ids = self.syntax.ids != Ids::None;
        let mut lines = Lines::new(self.proof.bytes(), self.syntax);
        // LIDRUP deletes by id, and DRAT by literals.
        let mut live: HashMap<u64, Box<[Lit]>> = HashMap::default();
        let mut assumptions = Vec::new();
        while let Some(line) = lines.read()? {
            if has_ids && matches!(line, Line::Input | Line::Lemma) {
                live.insert(lines.id, lines.literals.as_slice().into());
            }
            let mut visit = |step: Step| {
                let is_last = matches!(step, Step::Add([]));
                visit(step, lines.offset)?;
                if is_last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
            let flow = match line {
                Line::Input => continue,
                Line::Query => {
                    assumptions.clone_from(&lines.literals);
                    continue;
                }
                Line::Lemma => visit(Step::Add(&lines.literals)),
                Line::Delete if has_ids => {
                    let mut clauses =
                        lines.codes.iter().filter_map(|code| live.remove(&(code / 2)));
                    clauses.try_for_each(|clause| visit(Step::Delete(&clause)))
                }
                Line::Delete => visit(Step::Delete(&lines.literals)),
                Line::Status(reply) => reply.cores.iter().try_for_each(|core| {
                    let failed = match reply.letter {
                        Some(b'f') => &core.may_have_failed(&assumptions),
                        _ => &core.literals,
                    };
                    visit(Step::Add(&Vec::from_iter(failed.iter().map(|lit| !*lit))))
                }),
            };
            if flow.is_break() {
                break;
            }
        }
        Ok(())
    }
}

impl StepSource for Refutation<'_> {
    fn replay(&self, sink: &mut dyn StepSink) -> Result<(), Error> {
        let walked = self.walk(|step, _| {
            match step {
                Step::Add(clause) => sink.add(clause, &[]),
                Step::Delete(clause) => sink.delete(clause),
            }
            if sink.has_failed() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        walked.map_err(|wrong| self.proof.malformed(wrong.at, self.syntax.binary, wrong.cause))
    }

    fn size(&self) -> usize {
        self.proof.size()
    }

    /// A step beyond the last one is placed at the end of the file.
    fn places(&self, steps: &[usize]) -> Vec<Place> {
        let mut offsets = Vec::new();
        let mut number = 0;
        // `replay` reports a malformed line.
        drop(self.walk(|_, offset| {
            while steps.get(offsets.len()) == Some(&number) {
                offsets.push(offset);
            }
            number += 1;
            if offsets.len() == steps.len() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }));
        offsets.resize(steps.len(), self.proof.end());
        self.proof.places(offsets.into_iter(), self.syntax.binary)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::types::ClauseId;

    const FORMULA: &[u8] = b"p cnf 2 3\n1 2 0\n1 -2 0\n-1 2 0\n";
    const IDRUP: &[u8] = b"i 1 2 0\ni 1 -2 0\nq -1 0\nl 1 0\nd 1 2 0\nw 1 -2 0\n\
        s UNSATISFIABLE\nu -1 0\nr 1 -2 0\nq 0\ns SATISFIABLE\nm 1 2 0\n";
    const LIDRUP: &[u8] = b"i 1 1 2 0\ni 2 1 -2 0\nq -1 0\nl 7 1 0 1 2 0\nd 1 0\nw 2 0\n\
        s UNSATISFIABLE\nu -1 0 7 0\nr 2 0\nq 0\ns SATISFIABLE\nm 1 2 0\n";

    #[derive(Default)]
    struct Printed(Vec<String>);

    impl Printed {
        fn line(&mut self, letter: char, clause: &[Lit]) {
            let literals = clause.iter().map(|lit| format!(" {lit}"));
            self.0.push(format!("{letter}{}", String::from_iter(literals)));
        }
    }

    impl StepSink for Printed {
        fn add(&mut self, clause: &[Lit], _: &[Lit]) {
            self.line('a', clause);
        }

        fn delete(&mut self, clause: &[Lit]) {
            self.line('d', clause);
        }

        fn add_hinted(&mut self, _: ClauseId, _: &[Lit], _: &[Lit], _: &[ClauseId]) {
            panic!("DRAT has no ids");
        }

        fn delete_id(&mut self, _: ClauseId) {
            panic!("DRAT has no ids");
        }

        fn has_failed(&self) -> bool {
            false
        }
    }

    fn source(bytes: &[u8]) -> Source<'_> {
        Source::from_bytes("file", bytes)
    }

    #[test]
    fn lemmas_deletions_and_cores_become_steps_that_keep_their_lines() {
        for proof in [IDRUP, LIDRUP].map(source) {
            let steps = as_refutation(&proof, &source(FORMULA));
            let mut printed = Printed::default();
            steps.replay(&mut printed).unwrap();
            assert_eq!(printed.0, ["a 1", "d 1 2", "a 1"]);
            let places = Source::from_steps("steps", &steps).places(0..4, true);
            assert_eq!(places, [4, 5, 7, 12].map(Place::Line));
        }
    }

    #[test]
    fn the_last_answer_comes_with_its_model() {
        let model = Some(vec![Lit(2), Lit(4)]);
        let last = last_answer(&source(LIDRUP), &source(FORMULA)).unwrap();
        assert_eq!(last, Some(LastAnswer { answer: Answer::Satisfiable, model }));
        assert_eq!(last_answer(&source(b"i 1 2 0\nq 0\n"), &source(FORMULA)).unwrap(), None);
    }
}
