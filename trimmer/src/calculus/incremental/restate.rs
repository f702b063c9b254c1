//! Writes the interaction that a proof tells of.

use super::RunFile;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::read::formula::read_formula;
use crate::read::incremental::{Answer, Line, Lines, Reply};
use crate::read::source::Source;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashSet;

/// The inputs, queries and answers of `file`. A formula, and whether to ignore its header, takes the
/// place of the inputs.
pub fn restate(file: RunFile, formula: Option<(&Source, bool)>) -> Result<Vec<u8>, Error> {
    let mut out = Encoder::new(Encoding::Text);
    out.bytes.extend(b"p icnf\n");
    if let Some((formula, ignore_header)) = formula {
        read_formula(formula, ignore_header, |chunk| {
            chunk.steps().for_each(|step| out.line(b'i', step.clause));
        })?;
    }
    // A query is written with its answer, so clauses from a propagator come before it.
    let (mut lines, mut open, mut queries) = (file.lines(), None, 0);
    while let Some(line) = lines.read().map_err(|wrong| file.malformed(wrong))? {
        match line {
            Line::Input if formula.is_none() => out.line(b'i', &lines.literals),
            Line::Query if open.is_some() => break,
            Line::Query => open = Some(lines.literals.clone()),
            Line::Status(reply) => {
                let Some(assumptions) = open.take() else { continue };
                queries += 1;
                write_query(&mut out, &assumptions, &reply, &lines)
                    .map_err(|cause| file.refusal(lines.offset, queries, &cause))?;
            }
            _ => {}
        }
    }
    if open.is_some() || (queries == 0 && formula.is_some()) {
        let end = lines.offset;
        return Err(file
            .refusal(end, queries + 1, "it has no answer")
            .note("was the proof cut short?"));
    }
    Ok(out.bytes)
}

fn write_query(
    out: &mut Encoder,
    assumptions: &[Lit],
    reply: &Reply,
    lines: &Lines,
) -> Result<(), String> {
    if reply.cores.len() > 1 {
        return write_constrained(out, assumptions, reply);
    }
    out.line(b'q', assumptions);
    out.status(reply.answer.word());
    match (reply.answer, reply.letter.zip(reply.model), reply.cores.first()) {
        (Answer::Unknown, ..) => {}
        (_, Some((letter, offset)), _) => {
            out.line(letter, &lines.literals_at(offset).map_err(|wrong| wrong.cause)?);
        }
        (_, _, Some(core)) => out.line(reply.letter.unwrap_or(b'u'), &core.literals),
        (Answer::Unsatisfiable, ..) => out.line(b'u', assumptions),
        (Answer::Satisfiable, ..) => return Err(super::load::NO_MODEL.into()),
    }
    Ok(())
}

/// A constraint is a clause that holds for one query, and that no line states. Each core has one
/// literal of it, and becomes a query with that literal assumed too.
fn write_constrained(out: &mut Encoder, assumptions: &[Lit], reply: &Reply) -> Result<(), String> {
    let assumed: HashSet<&Lit> = assumptions.iter().collect();
    for core in &reply.cores {
        let others =
            Vec::from_iter(core.literals.iter().copied().filter(|lit| !assumed.contains(lit)));
        if let [first, second, ..] = others[..] {
            return Err(format!("{first} and {second} are in one core, and neither is assumed"));
        }
        out.line(b'q', &[assumptions, &others].concat());
        out.status(reply.answer.word());
        out.line(b'u', &core.literals);
    }
    Ok(())
}
