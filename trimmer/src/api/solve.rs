//! Runs a solver, and verifies its answer as it comes.

use super::arriving::Stream;
use super::call::{Call, Findings};
use super::claim::{Claim, Kind, OpenClaim};
use crate::base::error::Error;
use crate::calculus::incremental::assumptions::join;
use crate::process::plain_dimacs;
use crate::process::proof_stream::Channel;
use crate::process::solver::{Effort, OutsideSolver, PROOF_NAME, SolverAnswer, SolverFiles};
use crate::read::Inputs;
use crate::read::formula::{read_formula_until, refuse_prefix};
use crate::read::source::Source;

impl Call<'_> {
    /// Without a solver of the user's or a known one, the embedded search does the work.
    pub fn solve(self, claim: Claim) -> Result<Findings, Error> {
        let Call { run, options, .. } = self;
        let given = options.solver.as_deref().map(OutsideSolver::parse).transpose()?;
        let solver = given.or_else(OutsideSolver::known);
        let solver = solver.map(|solver| solver.checking_every_lemma(options.forward));
        if let Some(solver) = &solver {
            solver.find_program()?;
            run.record().versions.insert("solver", solver.name());
        } else {
            run.note("neither kissat nor cadical is on PATH, so the embedded search is used");
        }
        let claim = &claim.open(self)?.with_xors(self)?;
        refuse_prefix(&claim.formula)?;
        self.on_threads(|| match claim.kind {
            // The reader of formulas says what an interaction is.
            Kind::Usual | Kind::Answers => self.answer(solver.as_ref(), claim, &claim.formula),
            Kind::Assumptions(_) => self.answer_under(solver.as_ref(), claim),
            _ => Err(Error::bad_input("a solver takes a formula, and at most assumptions")),
        })
    }

    /// The solver gets a unit clause for each assumption, and its model must satisfy those too.
    fn answer_under(
        self,
        solver: Option<&OutsideSolver>,
        claim: &OpenClaim,
    ) -> Result<Findings, Error> {
        let inputs = Inputs::of_formula(&claim.formula, self.options.common.ignore_header);
        let joined = join(&inputs, &claim.assumptions, None)?;
        let mut findings = self.answer(solver, claim, &joined.source)?;
        if let Some(model) = &findings.model {
            self.built_in_verifier(&joined.source)?.check_model("the model", model)?;
        }
        if let Some(core) = &mut findings.core {
            core.retain(|position| *position < joined.own_clauses);
        }
        Ok(findings)
    }

    /// `query` is what the solver gets.
    fn answer(
        self,
        solver: Option<&OutsideSolver>,
        claim: &OpenClaim,
        query: &Source,
    ) -> Result<Findings, Error> {
        let (Call { run, options, .. }, xors) = (self, claim.xors.as_ref());
        let verifier = claim.add_to(self.verifier(&claim.formula)?)?;
        let Some(solver) = solver else { return self.search_and_verify(query, xors, verifier) };
        let formula = xors.map_or(&claim.formula, |xors| &xors.encoded);
        // Kissat and CaDiCaL read no `x` lines. Of the user's own solver, we know nothing.
        let query = if xors.is_some() && options.solver.is_none() { formula } else { query };
        // A fault in the formula should not wait for the solver, or be put in its words.
        read_formula_until(formula, options.common.ignore_header, &run.cancel, |_| {})?;
        let scratch = run.scratch()?;
        let plain = plain_dimacs::rewritten(query, options.common.ignore_header, &run.cancel)?;
        let files = SolverFiles::new(plain.as_ref().unwrap_or(query), &scratch.path)?;
        drop(plain);
        let mut effort = Effort::default();
        run.stage("solving");
        let answer = solver.solve_beside(run, &files, Channel::Pipe, &mut effort, |proof| {
            let proof = &run.take_in(PROOF_NAME, proof)?;
            self.check_stream(Stream { claim, formula, proof }, verifier.clone())
        });
        run.record().timings.insert("solve", effort.solving.as_secs_f64());
        match answer? {
            SolverAnswer::Refuted(findings) => Ok(findings),
            SolverAnswer::Satisfiable(model) => {
                run.record().inputs.remove("proof");
                // The check of every lemma has explained that the proof refutes nothing.
                self.outputs.explanation.iter().try_for_each(|path| run.files.withdraw(path))?;
                let mut model = model?;
                if let Some(xors) = xors {
                    xors.restrict(&mut model);
                }
                let confirmed = verifier.check_model("the solver's model", &model)?;
                Ok(Findings { confirmed, core: None, model: Some(model) })
            }
        }
    }
}
