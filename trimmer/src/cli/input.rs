//! Opens the inputs, recognises a proof's format, and lists both in the report.

use super::options::{Checking, Terms};
use super::report::Hasher;
use super::run;
use crate::base::error::Error;
use crate::read::Inputs;
use crate::read::detect::detect;
use crate::read::formula::find_header;
use crate::read::line_ends::{CR_IN_COMMENT, hidden_line};
use crate::read::screen::Content;
use crate::read::source::{Damage, Source, is_standard_stream};
use crate::read::syntax::Syntax;
use crate::trim::{Plan, settle_syntax};
use std::io::{self, IsTerminal};
use std::path::Path;

/// Opens an input, and lists it in the report under `role`.
pub fn open(role: &'static str, path: &Path) -> Result<Source<'static>, Error> {
    let content = match role {
        "formula" | "target" => Content::Formula,
        "proof" => Content::Proof,
        "cubes" | "symmetries" | "stack" => Content::Lists,
        _ => Content::Anything,
    };
    let source = open_with(role, path, content, Damage::Refuse)?;
    if matches!(content, Content::Formula | Content::Lists) {
        warn_of_hidden_line(&source);
    }
    Ok(source)
}

pub fn warn_of_hidden_line(text: &Source) {
    if let Some(offset) = hidden_line(text.bytes()) {
        run::warn(&format!("{}: {}: {CR_IN_COMMENT}", text.name, text.place(offset, false)));
    }
}

pub fn open_proof(path: &Path, checking: &Checking) -> Result<Source<'static>, Error> {
    let damage = if checking.repair { Damage::EndThere } else { Damage::Refuse };
    open_with("proof", path, Content::Refutation, damage)
        .map_err(|error| super::repair::suggest(error, checking))
}

fn open_with(
    role: &'static str,
    path: &Path,
    content: Content,
    damage: Damage,
) -> Result<Source<'static>, Error> {
    if is_standard_stream(path) && io::stdin().is_terminal() {
        run::warn(&format!("reading the {role} from the terminal"));
    }
    if let Ok(about) = path.metadata() {
        run::state().mapped.push((path.into(), about.len() as usize));
    }
    let hasher = run::wants_report().then(Hasher::default);
    let tap = hasher.clone().map(|hasher| Box::new(hasher) as _);
    let source = Source::open_with(path, tap, content, damage)?;
    source
        .damage
        .iter()
        .for_each(|cause| run::comment(&format!("repair: {}: {cause}", source.name)));
    let described = hasher.map(|hasher| (role, hasher.describe(&source.name, &source.layers)));
    run::state().report.inputs.extend(described);
    Ok(source)
}

pub fn recognise<'a>(
    formula: Source<'a>,
    proof: Source<'a>,
    checking: &Checking,
    terms: &Terms,
) -> Result<Inputs<'a>, Error> {
    let header = find_header(formula.bytes()).filter(|_| !terms.ignore_header);
    let syntax = detect(&proof, header, checking.format)?;
    report_syntax(syntax);
    Ok(Inputs { ignore_header: terms.ignore_header, ..Inputs::new(formula, proof, syntax) })
}

/// Decides between two formats that the proof fits, by checking it in both.
pub fn settle<'a>(inputs: &'a Inputs, plan: &Plan) -> Inputs<'a> {
    let syntax = settle_syntax(inputs, plan);
    report_syntax(syntax);
    inputs.read_as(syntax)
}

fn report_syntax(syntax: Syntax) {
    if let Some(input) = run::state().report.inputs.get_mut("proof") {
        (input.format, input.binary) = (Some(syntax.format), Some(syntax.binary));
    }
}
