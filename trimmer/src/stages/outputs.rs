//! The files that are made from a trimmed proof, beside its certificate. Each has one line here.

use super::lean::write_for_lean;
use super::trimming::Trimming;
use crate::base::error::Error;
use crate::calculus::{incremental, qbf};
use crate::plan::{Output, Plan};
use crate::proof::witness::Rule;
use crate::read::clauses::InputClauses;
use crate::write::Sink;
use crate::write::core::write_core;
use crate::write::hinted::Hinted;
use crate::write::lemmas::write_lemmas;
use crate::write::output::output_name;
use crate::write::trace::write_trace;
use std::io;

type Writer = fn(&Plan, &dyn Hinted, Sink) -> io::Result<()>;

/// The outputs of a proof of a plain formula.
const WRITERS: [(Output, Writer); 4] = [
    (Output::Core, core),
    (Output::Lemmas, lemmas),
    (Output::Trace, trace),
    (Output::Lean, write_for_lean),
];

pub fn write_all(plan: &Plan, trimming: &Trimming) -> Result<(), Error> {
    let (context, outputs) = (plan.call.context, plan.call.outputs);
    let write = |output: Output, write: &dyn Fn(Sink) -> io::Result<()>| match outputs.path(output)
    {
        Some(path) => context.files.write_output(path, write),
        None => Ok(()),
    };
    match trimming {
        Trimming::Steps(hinted, _) => {
            if plan.xors.is_some() && WRITERS.iter().any(|(output, _)| outputs.has(*output)) {
                let cause = "the core, lemmas and trace are those of its encoding in clauses";
                context.warn(&format!("{} has XORs, so {cause}", plan.formula.name));
            }
            for (output, writer) in WRITERS {
                write(output, &|out| writer(plan, &**hinted, out))?;
            }
            super::bundle::of_refutation(plan, &**hinted)
        }
        Trimming::Model(_) => {
            note_unwritten(plan);
            Ok(())
        }
        Trimming::Incremental(run) => {
            write(Output::Core, &|out| run.write_core(out))?;
            write(Output::Lemmas, &|out| incremental::write_lemmas(run, out))
        }
        Trimming::Quantified(trimmed) => {
            write(Output::Core, &|out| qbf::plain::write_core(trimmed, out))?;
            write(Output::Lemmas, &|out| qbf::plain::write_lemmas(trimmed, out, outputs.encoding))
        }
    }
}

/// Names the outputs that were asked for in case of a refutation, when the answer is a model.
pub fn note_unwritten(plan: &Plan) {
    let certificate = (!plan.takes_model_as_certificate()).then_some(Output::Certificate);
    for output in certificate.into_iter().chain(WRITERS.map(|(output, _)| output)) {
        if let Some(path) = plan.call.outputs.path(output) {
            let name = output_name(path);
            plan.call.context.note(&format!("{name}: not written, since the answer is a model"));
        }
    }
}

fn input_clauses(plan: &Plan) -> io::Result<InputClauses> {
    InputClauses::read(&plan.inputs()).map_err(io::Error::other)
}

fn core(plan: &Plan, hinted: &dyn Hinted, out: Sink) -> io::Result<()> {
    let variables = plan.inputs().formula.header().map_or(0, |header| header.variables);
    let with_copies = plan.call.outputs.has(Output::Lemmas);
    write_core(&input_clauses(plan)?, hinted, out, variables, with_copies)
}

fn lemmas(plan: &Plan, hinted: &dyn Hinted, out: Sink) -> io::Result<()> {
    write_lemmas(&input_clauses(plan)?, hinted, out, plan.call.outputs.encoding)
}

fn trace(plan: &Plan, hinted: &dyn Hinted, out: Sink) -> io::Result<()> {
    let counts = write_trace(&input_clauses(plan)?, hinted, out)?;
    if counts.steps() > counts.of_rule(Rule::Rup) {
        plan.call.context.warn(
            "the core has steps with a witness, whose lines in the trace are no resolution chains",
        );
    }
    Ok(())
}
