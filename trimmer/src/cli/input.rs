//! Opens the inputs, recognises a proof's format, and lists both in the report.

use super::options::{Checking, Terms};
use super::report::Hasher;
use super::run;
use crate::error::Error;
use crate::read::Inputs;
use crate::read::formula::find_header;
use crate::read::source::{Damage, Source, is_standard_stream};
use crate::read::syntax::detect;
use std::io::{self, IsTerminal};
use std::path::Path;

/// Opens an input, and lists it in the report under `role`.
pub fn open(role: &'static str, path: &Path) -> Result<Source<'static>, Error> {
    open_with(role, path, Damage::Refuse)
}

pub fn open_proof(path: &Path, checking: &Checking) -> Result<Source<'static>, Error> {
    open_with("proof", path, if checking.repair { Damage::EndThere } else { Damage::Refuse })
}

fn open_with(role: &'static str, path: &Path, damage: Damage) -> Result<Source<'static>, Error> {
    if is_standard_stream(path) && io::stdin().is_terminal() {
        run::warn(&format!("reading the {role} from the terminal"));
    }
    if let Ok(about) = path.metadata() {
        run::state().mapped.push((path.into(), about.len() as usize));
    }
    let hasher = run::wants_report().then(Hasher::default);
    let source =
        Source::open_with(path, hasher.clone().map(|hasher| Box::new(hasher) as _), damage)?;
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
    if let Some(input) = run::state().report.inputs.get_mut("proof") {
        (input.format, input.binary) = (Some(syntax.format), Some(syntax.binary));
    }
    Ok(Inputs { formula, proof, target: None, syntax, ignore_header: terms.ignore_header })
}
