//! What the `s` line, the exit status, the report and each output may say, by brute force.

use super::driver::{Reply, listed};
use super::request::{Claim, Mode, Output, Request, Way};
use super::solver::{Fault, Format, Solver, Story, Transcript, with_units};
use crate::samples::{json, sha256};
use ratchet::Verdict;
use ratchet_tests::formula::{Clause, Formula};
use ratchet_tests::program::Folder;

/// The content of a file that an older run has left under an output's name.
pub const OLDER: &str = "from an older run\n";

pub struct Case {
    pub formula: Formula,
    pub request: Request,
    pub solver: Solver,
    /// For the formula with the assumptions as units.
    pub transcript: Transcript,
}

fn as_set(clause: &Clause) -> Clause {
    Vec::from_iter(std::collections::BTreeSet::from_iter(clause.iter().copied()))
}

impl Case {
    /// The formula, or the interaction in its place.
    pub fn first_input(&self) -> String {
        match self.request.claim {
            Claim::Answers => self.transcript.interaction.clone(),
            _ => self.formula.dimacs(),
        }
    }

    fn assumed(&self) -> Formula {
        with_units(&self.formula, self.request.assumptions())
    }

    /// Panics unless all that the run has said and written is right. Returns its verdict.
    pub fn judge(&self, reply: &Reply, folder: &Folder) -> Option<Verdict> {
        let verdict = self.verdict_of(reply);
        assert!(!reply.messages.contains("panicked") && !reply.messages.contains("internal error"));
        assert_eq!(folder.text("f"), self.first_input(), "the formula is changed");
        assert!(!folder.files().iter().any(|name| name.starts_with('.')), "a temporary file stays");
        match verdict {
            Some(verdict) => {
                assert!(self.answers_the_question(verdict), "nobody asked for {verdict}");
                assert!(self.is_true(verdict), "{verdict} is false");
            }
            None => assert!(!self.must_succeed(), "a right answer is refused"),
        }
        assert!(!self.has_impossible_output() || reply.status == 2, "an output cannot be written");
        self.judge_evidence(verdict, reply);
        for output in &self.request.outputs {
            self.judge_output(*output, verdict, reply, folder);
        }
        verdict
    }

    /// The `s` line and the exit status must agree.
    fn verdict_of(&self, reply: &Reply) -> Option<Verdict> {
        match (self.request.way.stands_in_for_solver(), &*reply.s_line, reply.status) {
            (true, "UNSATISFIABLE", 20) | (false, "VERIFIED UNSAT", 0) => Some(Verdict::Unsat),
            (true, "SATISFIABLE", 10) | (false, "VERIFIED SAT", 0) => Some(Verdict::Sat),
            (false, "VERIFIED CORE", 0) => Some(Verdict::Core),
            (false, "VERIFIED ANSWERS", 0) => Some(Verdict::Answers),
            (true, "UNKNOWN", 1..=3) | (false, "NOT VERIFIED", 1..=3) => None,
            // A command line that is refused has not yet chosen the words of a solver.
            (true, "NOT VERIFIED", 2) => None,
            _ => panic!("the s line and the exit status do not fit"),
        }
    }

    fn answers_the_question(&self, verdict: Verdict) -> bool {
        let way = self.request.way;
        match (self.request.claim, verdict) {
            (Claim::Usual | Claim::Unsat, Verdict::Unsat) => true,
            (Claim::Sat, Verdict::Sat) | (Claim::Answers, Verdict::Answers) => true,
            (Claim::Assume(_), Verdict::Core) => true,
            (Claim::Usual | Claim::Assume(_), Verdict::Sat) => way.runs_solver(),
            // Only `check` lets an incremental proof beside a plain formula choose the claim.
            (Claim::Usual, Verdict::Answers) => {
                !way.runs_solver() && way != Way::Verify && self.solver.is_incremental()
            }
            _ => false,
        }
    }

    fn is_true(&self, verdict: Verdict) -> bool {
        match verdict {
            Verdict::Sat => self.assumed().model().is_some(),
            Verdict::Answers => self.transcript.is_right || !self.states_answer(),
            _ => self.assumed().model().is_none(),
        }
    }

    /// A proof that is cut short may have lost its answer, and then there is none to be wrong.
    fn states_answer(&self) -> bool {
        let proof = String::from_utf8_lossy(&self.transcript.proof);
        self.request.claim == Claim::Answers || proof.contains("SATISFIABLE")
    }

    fn has_impossible_output(&self) -> bool {
        use Output::*;
        let impossible: &[Output] = match self.request.claim {
            Claim::Sat => &[Certificate, Core, Lemmas, Lean],
            Claim::Answers | Claim::Assume(_) => &[Lean],
            Claim::Usual | Claim::Unsat => &[],
        };
        self.request.outputs.iter().any(|output| impossible.contains(output))
    }

    /// Whether a sound solver has given what the claim needs, and the manual allows the request.
    fn must_succeed(&self) -> bool {
        let Request { way, claim, modes, outputs, .. } = &self.request;
        let is_sound = self.solver.story == Story::Honest && self.solver.fault.is_none();
        let has_model = self.assumed().model().is_some();
        let is_incremental = self.solver.is_incremental();
        let is_of_run = match claim {
            Claim::Usual => is_incremental && !way.runs_solver() && *way != Way::Verify,
            claim => *claim == Claim::Answers,
        };
        let has_evidence = match claim {
            Claim::Sat => has_model,
            _ if is_of_run => is_incremental,
            // Beside `--assume`, this solver's incremental proof has inputs that the formula lacks.
            Claim::Assume(_) if is_incremental && !way.runs_solver() => false,
            _ => !has_model || way.runs_solver(),
        };
        let is_readable = *way != Way::Verify
            || *claim == Claim::Sat
            || matches!(self.solver.format, Format::Lrat | Format::Lidrup);
        let is_strict = modes.contains(&Mode::Forward) || modes.contains(&Mode::StrictDeletions);
        let modes_clash = is_strict && modes.contains(&Mode::Repair);
        let plain_outputs = |allowed: &[Output]| outputs.iter().all(|it| allowed.contains(it));
        let combines = if *claim == Claim::Sat {
            plain_outputs(&[Output::Report]) && !modes_clash
        } else if is_of_run {
            let apply = [Mode::Forward, Mode::RupOnly, Mode::ThreeThreads];
            plain_outputs(&[Output::Certificate, Output::Lemmas, Output::Report])
                && modes.iter().all(|mode| apply.contains(mode))
        } else {
            !self.has_impossible_output() && !modes_clash
        };
        is_sound && has_evidence && is_readable && combines
    }

    /// A model may be partial, but a solver's caller wants a value for every variable.
    fn judge_model(&self, model: &[i32]) {
        let is_met =
            |clause: &Clause| clause.iter().any(|it| model.contains(it) || clause.contains(&-it));
        assert!(model.iter().all(|lit| !model.contains(&-lit)), "the model has a clash");
        assert!(self.assumed().clauses.iter().all(is_met), "the model is none");
        let is_whole = model.len() == self.formula.variables as usize;
        assert!(is_whole || self.request.way != Way::Competition, "a variable has no value");
    }

    fn judge_core(&self, clauses: Vec<Clause>, assumptions: &[i32]) {
        let known = Vec::from_iter(self.assumed().clauses.iter().map(as_set));
        assert!(clauses.iter().all(|it| known.contains(&as_set(it))), "the core has a new clause");
        let core = Formula { variables: self.formula.variables, clauses };
        assert_eq!(with_units(&core, assumptions).model(), None, "the core has a model");
    }

    fn judge_evidence(&self, verdict: Option<Verdict>, reply: &Reply) {
        let Request { way, outputs, .. } = &self.request;
        let owes_model =
            way.runs_solver() && *way != Way::Campaign && !outputs.contains(&Output::Model);
        match &reply.model {
            Some(model) => self.judge_model(model),
            None => assert!(verdict != Some(Verdict::Sat) || !owes_model, "the model is missing"),
        }
        assert_eq!(reply.failed_assumptions.is_some(), verdict == Some(Verdict::Core));
        if let Some(failed) = &reply.failed_assumptions {
            assert!(failed.iter().all(|lit| self.request.assumptions().contains(lit)));
            assert_eq!(with_units(&self.formula, failed).model(), None, "the u line is wrong");
        }
        if let (Some(core), Some(Verdict::Unsat | Verdict::Core)) = (&reply.core, verdict) {
            let clauses = core.iter().map(|at| self.formula.clauses[*at].clone()).collect();
            self.judge_core(clauses, self.request.assumptions());
        }
    }

    fn judge_output(
        &self,
        output: Output,
        verdict: Option<Verdict>,
        reply: &Reply,
        folder: &Folder,
    ) {
        let name = output.file();
        let content = std::fs::read(folder.path(&name)).ok();
        let is_older = content.as_deref() == Some(OLDER.as_bytes());
        let is_new = content.is_some() && !is_older;
        let Some(verdict) = verdict else {
            match output {
                // Only a refused command line leaves no report of its own.
                Output::Report if is_new || reply.status != 2 => {
                    self.judge_report(None, reply, folder)
                }
                Output::Report | Output::Explanation => {}
                _ => assert!(!is_new, "a failed run has written its {name}"),
            }
            return;
        };
        assert!(!is_older, "a success leaves an older {name}");
        let is_due = match output {
            Output::Report => true,
            Output::Explanation => false,
            Output::Model => verdict == Verdict::Sat,
            _ => verdict != Verdict::Sat,
        };
        assert_eq!(is_new, is_due, "whether the {name} is written");
        let assume =
            String::from_iter(self.request.assumptions().iter().map(|it| format!("--assume {it}")));
        let confirms = |command: String| {
            let run = folder.shell(&command);
            assert!(run.stdout.ends_with(&format!("s {verdict}\n")), "the {name}: {run:?}");
        };
        match output {
            _ if !is_due => {}
            Output::Report => self.judge_report(Some(verdict), reply, folder),
            Output::Model => self.judge_model(&listed(&folder.text(&name), "v").unwrap()),
            Output::Core if verdict == Verdict::Answers => {
                // The core of a run is needed only for an answer "unsatisfiable".
                let core = Formula::parse(&folder.text(&name));
                if self.transcript.answer == "unsatisfiable" && self.states_answer() {
                    let assumed: &[i32] =
                        if self.solver.story == Story::RefutesOneHalf { &[1] } else { &[] };
                    self.judge_core(core.clauses, assumed);
                }
            }
            Output::Core => self.judge_core(
                Formula::parse(&folder.text(&name)).clauses,
                self.request.assumptions(),
            ),
            _ if verdict == Verdict::Answers => {
                if self.request.claim == Claim::Answers || self.is_proof_whole() {
                    folder.write("interaction", &self.transcript.interaction);
                    confirms(match output {
                        Output::Lemmas => "$RATCHET check interaction lemmas --forward".into(),
                        _ => format!("$VERIFY interaction {name}"),
                    });
                }
            }
            Output::Lemmas => {
                confirms(format!("$RATCHET check f lemmas --forward --format drat {assume}"))
            }
            _ => confirms(format!("$VERIFY f {name} {assume}")),
        }
    }

    fn is_proof_whole(&self) -> bool {
        !matches!(self.solver.fault, Some(Fault::CutsProof(_)))
    }

    fn judge_report(&self, verdict: Option<Verdict>, reply: &Reply, folder: &Folder) {
        let report = json(folder, &Output::Report.file());
        assert_eq!(report["verdict"], verdict.map_or("NOT VERIFIED".into(), |it| it.to_string()));
        assert_eq!(report["exit_status"], reply.status);
        assert_eq!(report["failure"].is_null(), verdict.is_some());
        for output in report["outputs"].as_array().unwrap() {
            assert_eq!(output["sha256"], sha256(&folder.read(output["path"].as_str().unwrap())));
        }
        if verdict.is_some() {
            assert_eq!(
                report["inputs"]["formula"]["sha256"],
                sha256(self.first_input().as_bytes())
            );
        }
        if let Some(failed) = &reply.failed_assumptions {
            assert_eq!(report["failed_assumptions"], serde_json::json!(failed));
        }
        if verdict.is_some() && report["answers"].is_array() && self.is_proof_whole() {
            assert_eq!(report["answers"], serde_json::json!([self.transcript.answer]));
        }
    }
}
