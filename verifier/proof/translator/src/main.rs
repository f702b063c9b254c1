//! Translates plain Rust into WhyML, and refuses whatever it does not understand.
//!
//! `ratchet-translator SOURCES CONTRACTS OUTPUT` takes three folders, and writes a WhyML module for
//! each Rust module, with its contracts woven in.
//!
//! Every Rust value becomes an immutable WhyML value, which is faithful because safe Rust lets nothing
//! change behind a shared reference. A `&mut` argument is copied in and out, which is faithful because
//! nothing else can reach it meanwhile. Integers become mathematical ones: `rust.mlw` has the
//! operations, and says what is assumed of them.
//!
//! Types are not inferred here. Instead each field, function and type has a name of its own, and where
//! the translation still has to guess, a wrong guess does not type-check.

mod calls;
mod contracts;
mod declarations;
mod function;
mod modules;
mod patterns;
mod statements;
#[cfg(test)]
mod tests;
mod types;
mod values;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::ExitCode;
use syn::spanned::Spanned;

type Translated = syn::Result<String>;
/// The texts of a folder's files, by their names without the extension.
type Files = BTreeMap<String, String>;

fn refuse<T>(syntax: &impl Spanned, what: &str) -> syn::Result<T> {
    Err(syn::Error::new(syntax.span(), format!("{what} is outside the subset that is proved")))
}

fn all<T>(
    parts: impl IntoIterator<Item = T>,
    translate: impl FnMut(T) -> Translated,
    between: &str,
) -> Translated {
    Ok(parts.into_iter().map(translate).collect::<syn::Result<Vec<_>>>()?.join(between))
}

/// Syntax without its spaces, to compare with fixed text.
fn spelling(syntax: &impl quote::ToTokens) -> String {
    syntax.to_token_stream().to_string().replace(' ', "")
}

fn read_folder(folder: &str, extension: &str) -> Result<Files, String> {
    let failed = |error: std::io::Error| format!("{folder}: {error}");
    let mut files = Files::new();
    for entry in std::fs::read_dir(folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let file_name = entry.file_name().to_string_lossy().into_owned();
        let name = file_name.strip_suffix(extension);
        let name = name.ok_or_else(|| format!("{folder}: {file_name} does not belong here"))?;
        files.insert(name.into(), std::fs::read_to_string(entry.path()).map_err(failed)?);
    }
    Ok(files)
}

fn run(arguments: &[String]) -> Result<(), String> {
    let [sources, contracts, output] = arguments else {
        return Err("expected three folders: the sources, their contracts, and the output".into());
    };
    let sources = read_folder(sources, ".rs")?;
    for (name, module) in modules::translate(sources, &read_folder(contracts, ".contracts")?)? {
        let path = Path::new(output).join(format!("{name}.mlw"));
        std::fs::write(path, module).map_err(|error| format!("{output}: {error}"))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(&Vec::from_iter(std::env::args().skip(1))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
