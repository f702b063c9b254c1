//! Has a formula solved, and verifies the answer as it comes.

use super::check::check_steps;
use super::model;
use super::solution::find_solution;
use super::trimming::Conclusion;
use crate::base::error::Error;
use crate::base::types::dimacs;
use crate::plan::{Expected, Goal, Plan};
use crate::process::solver::SolverAnswer;
use crate::process::verifier::Verdict;

/// Both stages for the answer of a solver, or of the embedded search.
pub fn solve(plan: &Plan) -> Result<Conclusion, Error> {
    // A verifier that is not there should not wait for the solver.
    let verifier = plan.verifier()?;
    let found = match find_solution(plan, &|steps| check_steps(plan, steps))? {
        SolverAnswer::Refuted(conclusion) => return Ok(conclusion),
        SolverAnswer::Satisfiable(model) => model?,
    };
    let verifier =
        if plan.call.has_foreign_verifier()? { model::verifier(plan)? } else { verifier };
    let name = if plan.solver.is_some() { "the solver's model" } else { "the search's model" };
    let (confirmed, model) = model::verify_found(plan, verifier, name, found)?;
    if let Goal::Unsat | Goal::Symmetries(_, Expected::Only(Verdict::Unsat)) = plan.goal {
        let cause = "is satisfiable, against the claim: `Error::model` gives a verified model";
        return Err(Error::not_proved(cause)
            .in_file(&plan.formula.name)
            .with_model(dimacs(&model)));
    }
    model::conclude(plan, confirmed, model)
}
