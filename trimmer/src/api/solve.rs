//! Runs a solver, and verifies its answer as it comes.

use super::arriving::Stream;
use super::call::{Call, Findings};
use super::claim::Claim;
use crate::base::error::Error;
use crate::process::proof_stream::Channel;
use crate::process::solver::{Effort, OutsideSolver, PROOF_NAME, SolverAnswer, SolverFiles};
use crate::read::formula::{read_formula_until, refuse_prefix};
use crate::run::input::Input;

impl Call<'_> {
    /// Without a solver of the user's or a known one, the embedded search does the work.
    pub fn solve(self, formula: Input) -> Result<Findings, Error> {
        let Call { run, options, .. } = self;
        let given = options.solver.as_deref().map(OutsideSolver::parse).transpose()?;
        let Some(solver) = given.or_else(OutsideSolver::known) else {
            run.note("neither kissat nor cadical is on PATH, so the embedded search is used");
            return self.prove(formula);
        };
        solver.find_program()?;
        run.record().versions.insert("solver", solver.name());
        let claim = &Claim::from(formula).open(self)?;
        let formula = &claim.formula;
        refuse_prefix(formula)?;
        let verifier = self.verifier(formula)?;
        self.on_threads(|| {
            // A fault in the formula should not wait for the solver, or be put in its words.
            read_formula_until(formula, options.common.ignore_header, &run.cancel, |_| {})?;
            let scratch = run.scratch()?;
            let (files, mut effort) =
                (SolverFiles::new(formula, &scratch.path)?, Effort::default());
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
                    let model = model?;
                    let confirmed = verifier.check_model("the solver's model", &model)?;
                    Ok(Findings { confirmed, core: None, model: Some(model) })
                }
            }
        })
    }
}
