//! A scripted solver, which may lie, give up or crash, and writes any format.

use fastrand::Rng;
use ratchet_tests::formula::{Clause, Formula, line};
use ratchet_tests::generator;
use std::io::Write;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Story {
    Honest,
    SaysUnsatisfiable,
    /// Bit v - 1 is the value of variable v.
    SaysSatisfiable(u64),
    /// Refutes the formula under the assumption 1, rightly or not, and says "unsatisfiable".
    RefutesOneHalf,
    GivesUp,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Drat,
    BinaryDrat,
    PackedDrat,
    Lrat,
    Frat,
    Idrup,
    Lidrup,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// Exits with this status, whatever it has printed.
    Status(u8),
    Crashes,
    PrintsNothing,
    /// Writes only this many percent of its proof, and crashes.
    CutsProof(usize),
    /// Replaces its formula by one that has no model.
    OverwritesFormula,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Solver {
    pub story: Story,
    pub format: Format,
    pub fault: Option<Fault>,
}

generator!(Solver,
    draw: Solver::random,
    shrink: |solver| {
        let simpler = [
            Solver { fault: None, ..*solver },
            Solver { format: Format::Drat, ..*solver },
            Solver { story: Story::Honest, ..*solver },
        ];
        simpler.into_iter().filter(|other| other != solver).collect()
    }
);

enum Answer {
    Model(u64),
    /// The assumptions that the solver says have failed.
    Refuted(Clause),
    Unknown,
}

/// What the solver leaves behind for one formula.
pub struct Transcript {
    pub proof: Vec<u8>,
    pub output: String,
    pub status: u8,
    /// The user's record of the one query, with the solver's answer.
    pub interaction: String,
    /// That answer, in the words of a report.
    pub answer: &'static str,
    pub is_right: bool,
}

struct Lemma {
    id: i32,
    clause: Clause,
    hints: Vec<i32>,
}

/// Splits on the variables in order, and returns the id of a clause that `decisions` make false. At
/// a model there is no such clause, and a wrong lemma cites the first one.
fn refute(formula: &Formula, decisions: &[i32], lemmas: &mut Vec<Lemma>) -> i32 {
    let is_false = |clause: &Clause| clause.iter().all(|lit| decisions.contains(&-lit));
    let next = decisions.len() as i32 + 1;
    let hints = match formula.clauses.iter().position(is_false) {
        Some(position) => vec![position as i32 + 1],
        None if next > formula.variables => vec![1],
        None => {
            [next, -next].map(|lit| refute(formula, &[decisions, &[lit]].concat(), lemmas)).into()
        }
    };
    let id = (formula.clauses.len() + lemmas.len()) as i32 + 1;
    lemmas.push(Lemma { id, clause: decisions.iter().map(|lit| -lit).collect(), hints });
    id
}

pub fn with_units(formula: &Formula, literals: &[i32]) -> Formula {
    let mut joined = formula.clone();
    joined.clauses.extend(literals.iter().map(|lit| vec![*lit]));
    joined
}

fn values(formula: &Formula, model: u64) -> String {
    let literal = |var: i32| if model >> (var - 1) & 1 == 1 { var } else { -var };
    line(&Vec::from_iter((1..=formula.variables).map(literal)))
}

/// A list of numbers, in a line that goes on.
fn list(numbers: &[i32]) -> String {
    line(numbers).replace('\n', " ")
}

impl Answer {
    fn query(&self) -> String {
        format!("q {}", line(if let Answer::Refuted(failed) = self { failed } else { &[] }))
    }

    /// The last lines of an incremental run.
    fn conclusion(&self, formula: &Formula) -> String {
        match self {
            Answer::Model(model) => format!("s SATISFIABLE\nm {}", values(formula, *model)),
            Answer::Refuted(failed) => format!("s UNSATISFIABLE\nu {}", line(failed)),
            Answer::Unknown => "s UNKNOWN\n".into(),
        }
    }
}

impl Solver {
    fn random(rng: &mut Rng) -> Solver {
        use Format::*;
        let story = match rng.u8(..9) {
            0 | 1 => Story::SaysUnsatisfiable,
            2 => Story::SaysSatisfiable(rng.u64(..64)),
            3 => Story::RefutesOneHalf,
            4 => Story::GivesUp,
            _ => Story::Honest,
        };
        let formats = [Drat, BinaryDrat, PackedDrat, Lrat, Frat, Idrup, Idrup, Lidrup, Lidrup];
        let fault = match rng.u8(..16) {
            0 | 1 => Some(Fault::Status([0, 1, 10, 20][rng.usize(..4)])),
            2 => Some(Fault::Crashes),
            3 => Some(Fault::PrintsNothing),
            4 => Some(Fault::CutsProof(rng.usize(..100))),
            5 => Some(Fault::OverwritesFormula),
            _ => None,
        };
        Solver { story, format: formats[rng.usize(..formats.len())], fault }
    }

    pub fn is_incremental(self) -> bool {
        matches!(self.format, Format::Idrup | Format::Lidrup)
    }

    pub fn solve(self, formula: &Formula) -> Transcript {
        let answer = match (self.story, formula.model()) {
            (Story::SaysSatisfiable(model), _) | (Story::Honest, Some(model)) => {
                Answer::Model(model)
            }
            (Story::Honest | Story::SaysUnsatisfiable, _) => Answer::Refuted(Vec::new()),
            (Story::RefutesOneHalf, _) => Answer::Refuted(vec![1]),
            (Story::GivesUp, _) => Answer::Unknown,
        };
        let mut lemmas = Vec::new();
        let (word, status, is_right) = match &answer {
            Answer::Model(model) => ("satisfiable", 10, formula.holds(*model)),
            Answer::Refuted(failed) => {
                refute(formula, failed, &mut lemmas);
                ("unsatisfiable", 20, with_units(formula, failed).model().is_none())
            }
            Answer::Unknown => ("unknown", 0, true),
        };
        let mut output = format!("s {}\n", word.to_uppercase());
        if let Answer::Model(model) = answer {
            output += &format!("v {}", values(formula, model));
        }
        let inputs = String::from_iter(formula.clauses.iter().map(|it| format!("i {}", line(it))));
        let interaction =
            format!("p icnf\n{inputs}{}{}", answer.query(), answer.conclusion(formula));
        let proof = self.proof(formula, &lemmas, &answer);
        let mut transcript =
            Transcript { proof, output, status, interaction, answer: word, is_right };
        match self.fault {
            Some(Fault::Status(status)) => transcript.status = status,
            Some(Fault::PrintsNothing) => transcript.output.clear(),
            Some(Fault::CutsProof(percent)) => {
                transcript.proof.truncate(transcript.proof.len() * percent / 100);
                transcript.output.clear();
            }
            Some(Fault::Crashes | Fault::OverwritesFormula) | None => {}
        }
        transcript
    }

    fn proof(self, formula: &Formula, lemmas: &[Lemma], answer: &Answer) -> Vec<u8> {
        let inputs = |write: fn(i32, String) -> String| {
            String::from_iter(
                (1..).zip(&formula.clauses).map(|(id, clause)| write(id, line(clause))),
            )
        };
        let steps = |write: fn(&Lemma) -> String| String::from_iter(lemmas.iter().map(write));
        let hinted = |it: &Lemma| format!("{} {}{}", it.id, list(&it.clause), line(&it.hints));
        let (query, conclusion) = (answer.query(), answer.conclusion(formula));
        let text = match self.format {
            Format::Drat => steps(|it| line(&it.clause)),
            Format::BinaryDrat => {
                // With so few variables, each literal is one byte.
                let code = |lit: &i32| (2 * lit.abs() + i32::from(*lit < 0)) as u8;
                let step = |it: &Lemma| [vec![b'a'], it.clause.iter().map(code).collect(), vec![0]];
                return lemmas.iter().flat_map(step).flatten().collect();
            }
            Format::PackedDrat => {
                let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
                packer.write_all(steps(|it| line(&it.clause)).as_bytes()).unwrap();
                return packer.finish().unwrap();
            }
            Format::Lrat => steps(hinted),
            Format::Frat => {
                let steps =
                    steps(|it| format!("a {} {}l {}", it.id, list(&it.clause), line(&it.hints)));
                inputs(|id, clause| format!("o {id} {clause}")) + &steps
            }
            Format::Idrup => {
                let inputs = inputs(|_, clause| format!("i {clause}"));
                let steps = steps(|it| format!("l {}", line(&it.clause)));
                format!("p idrup\n{inputs}{query}{steps}{conclusion}")
            }
            Format::Lidrup => {
                let inputs = inputs(|id, clause| format!("i {id} {clause}"));
                let steps = String::from_iter(lemmas.iter().map(|it| format!("l {}", hinted(it))));
                let conclusion = match lemmas.last() {
                    Some(last) => format!("{} {} 0\n", conclusion.trim_end(), last.id),
                    None => conclusion,
                };
                format!("p lidrup\n{inputs}{query}{steps}{conclusion}")
            }
        };
        text.into_bytes()
    }

    /// Lines of a shell script that play a transcript back from the files `STEM.proof` and `STEM.out`.
    pub fn script(self, stem: &str, transcript: &Transcript) -> String {
        let start = match self.fault {
            Some(Fault::OverwritesFormula) => r#"printf 'p cnf 1 2\n1 0\n-1 0\n' > "$1"; "#,
            _ => "",
        };
        let end = match self.fault {
            Some(Fault::Crashes | Fault::CutsProof(_)) => "ulimit -c 0; kill -SEGV $$".into(),
            _ => format!("exit {}", transcript.status),
        };
        format!("{start}cat {stem}.proof > \"$2\"; cat {stem}.out; {end}\n")
    }
}
