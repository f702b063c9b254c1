//! A model on its way to the verifier.

use super::either::StatedModel;
use super::trimming::Conclusion;
use crate::base::error::{Culprit, Error, ErrorKind};
use crate::base::types::{Lit, Var};
use crate::context::input::Input;
use crate::plan::{Goal, Output, Plan};
use crate::process::verifier::{Confirmed, Verifier};
use crate::read::formula::{find_header, read_formula, variable_limit};
use crate::read::lists::{Values, read_values};
use crate::write::dimacs::write_model;
use foldhash::HashSet;
use std::io::{self, Write};

/// Verifies the model in a solver's output.
pub fn verify_output(plan: &Plan, output: Input) -> Result<Conclusion, Error> {
    let output = plan.call.context.open("model", output)?;
    verify_stated(plan, StatedModel { values: read_values(&output)?, name: output.name })
}

/// The verifier gets the model's literals alone.
pub fn verify_stated(plan: &Plan, stated: StatedModel) -> Result<Conclusion, Error> {
    let StatedModel { name, values: Values { literals, is_closed } } = stated;
    let verifier = verifier(plan)?;
    plan.call.context.stage("verifying");
    let verdict = if is_closed {
        verifier.check_model(&name, &literals)
    } else {
        // The verifier tells a model that merely lacks its 0 from one that was cut short.
        let fed = verifier.claim_model().start()?.feed(&name, |pipe| {
            let mut pipe = io::BufWriter::new(pipe);
            pipe.write_all(b"v")?;
            literals.iter().try_for_each(|lit| write!(pipe, " {lit}"))
        });
        fed.map_err(|error| Error::io(&name, &error))?
    };
    conclude(plan, verdict.map_err(blame_model)?, literals)
}

/// The verifier that is to take a model.
pub fn verifier<'a>(plan: &'a Plan) -> Result<Verifier<'a>, Error> {
    if !plan.call.has_foreign_verifier()? {
        return plan.verifier();
    }
    plan.call.context.note("the outside verifier knows only refutations, so ours takes the model");
    plan.call.built_in_verifier(&plan.formula)
}

/// Writes the outputs that a model has.
pub fn conclude(plan: &Plan, confirmed: Confirmed, model: Vec<Lit>) -> Result<Conclusion, Error> {
    let certificate = plan.call.outputs.path(Output::Certificate);
    if let Some(path) = certificate.filter(|_| plan.takes_model_as_certificate()) {
        plan.call.context.files.write_output(path, |out| write_model(out, &model))?;
    }
    super::outputs::note_unwritten(plan);
    super::bundle::of_model(plan, &model)?;
    Ok(Conclusion { confirmed, core: None, model: Some(model) })
}

/// The verifier's other complaints may be about the formula.
fn blame_model(error: Error) -> Error {
    if error.kind() == ErrorKind::NotProved { error.blaming(Culprit::Model) } else { error }
}

/// Verifies a model of the formula that a solver was given, as one of the caller's own formula.
/// `name` is what an error calls it. Returns the model that the verifier has seen.
pub fn verify_found(
    plan: &Plan,
    verifier: Verifier,
    name: &str,
    mut model: Vec<Lit>,
) -> Result<(Confirmed, Vec<Lit>), Error> {
    if plan.xors.is_some() || matches!(plan.goal, Goal::Symmetries(..)) {
        let largest = largest_variable(plan)?;
        model.retain(|lit| lit.var() <= largest);
    }
    add_assumptions(&mut model, plan.assumptions()).map_err(|error| error.in_file(name))?;
    if plan.call.options.whole_model {
        let declared = declared_variables(plan);
        fill_in(&mut model, largest_variable(plan)?.max(declared));
    }
    Ok((verifier.check_model(name, &model).map_err(blame_model)?, model))
}

/// With the assumptions among its literals, a model that the verifier accepts has them all true.
fn add_assumptions(model: &mut Vec<Lit>, assumptions: &[Lit]) -> Result<(), Error> {
    if assumptions.is_empty() {
        return Ok(());
    }
    let mut true_literals: HashSet<Lit> = model.iter().copied().collect();
    for lit in assumptions.iter().copied() {
        if true_literals.contains(&!lit) {
            return Err(Error::not_proved(format!("the assumption {lit} is false")));
        } else if true_literals.insert(lit) {
            model.push(lit);
        }
    }
    Ok(())
}

/// Gives each variable up to `largest` a value, and sorts the literals by their variables.
fn fill_in(model: &mut Vec<Lit>, largest: Var) {
    let assigned: HashSet<Var> = model.iter().map(|lit| lit.var()).collect();
    let open = (1..=largest.0).map(Var).filter(|var| !assigned.contains(var));
    model.extend(open.map(Var::positive));
    model.sort_unstable();
    model.dedup();
}

/// The largest variable in the formula's clauses and XORs.
fn largest_variable(plan: &Plan) -> Result<Var, Error> {
    match &plan.xors {
        Some(xors) => Ok(xors.largest),
        None => read_formula(&plan.formula, plan.call.options.common.ignore_header, |_| {}),
    }
}

/// The header's count, as far as a formula of this size could use it.
fn declared_variables(plan: &Plan) -> Var {
    let bytes = plan.formula.bytes();
    let declared = find_header(bytes).map_or(0, |header| header.variables);
    Var(declared.min(variable_limit(bytes)).min(Var::MAX.0.into()) as u32)
}
