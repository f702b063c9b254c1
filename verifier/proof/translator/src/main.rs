//! Translates plain Rust into WhyML, and refuses whatever it does not understand.
//!
//! `ratchet-translator sources KERNEL UNTRUSTED...` checks the tokens of these folders: see `source.rs`.
//! `ratchet-translator kernel SOURCES CONTRACTS MIR OUTPUT` writes a WhyML module for each Rust module,
//! with its contracts woven in, and holds the translation against rustc's MIR: see `agreement.rs`.
//! `ratchet-translator boundary MODULE MIR THEOREMS` checks a program: see `boundary.rs`.
//!
//! Every Rust value becomes an immutable WhyML value, which is faithful because safe Rust lets nothing
//! change behind a shared reference. A `&mut` argument is copied in and out, which is faithful because
//! nothing else can reach it meanwhile. Integers become mathematical ones: `rust.mlw` has the
//! operations, and says what is assumed of them.
//!
//! Types are not inferred here. Instead each field, function and type has a name of its own, and where
//! the translation still has to guess, a wrong guess does not type-check.

mod agreement;
mod boundary;
mod calls;
mod contracts;
mod declarations;
mod evidence;
mod function;
mod mir;
mod modules;
mod patterns;
mod source;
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
        let is_plain = |name: &&str| name.chars().all(|own| own.is_ascii_lowercase() || own == '_');
        let name = file_name.strip_suffix(extension).filter(is_plain);
        // A link could give a file a second place among the modules.
        let name = name.filter(|_| entry.file_type().is_ok_and(|kind| kind.is_file()));
        let name = name.ok_or_else(|| format!("{folder}: {file_name} does not belong here"))?;
        files.insert(name.into(), std::fs::read_to_string(entry.path()).map_err(failed)?);
    }
    Ok(files)
}

fn read(path: &str) -> Result<String, String> {
    std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))
}

fn translate_kernel(sources: &str, contracts: &str, mir: &str, output: &str) -> Result<(), String> {
    let sources = read_folder(sources, ".rs")?;
    let kernel = modules::translate(sources, &read_folder(contracts, ".contracts")?)?;
    agreement::check(&kernel.seen, &read(mir)?)?;
    for (name, module) in kernel.modules {
        let path = Path::new(output).join(format!("{name}.mlw"));
        std::fs::write(path, module).map_err(|error| format!("{output}: {error}"))?;
    }
    Ok(())
}

fn check_sources(kernel: &str, untrusted: &[&str]) -> Result<(), String> {
    for (name, text) in read_folder(kernel, ".rs")? {
        // `verifier/src/lib.rs` has modules of these names, which would take the place of the kernel's.
        if ["kernel", "library", "ratchet_kernel"].contains(&name.as_str()) {
            return Err(format!("the kernel may have no module {name}"));
        }
        source::check(&text).map_err(|cause| format!("{name}.rs: {cause}"))?;
    }
    for folder in untrusted {
        let files = read_folder(folder, ".rs")?;
        // With this file, rustc takes no other as the module's root.
        if !files.contains_key("mod") {
            return Err(format!("{folder} has no mod.rs"));
        }
        for (name, text) in files {
            let checked = boundary::check_source(&text, name == "mod");
            checked.map_err(|cause| format!("{name}.rs: {cause}"))?;
        }
    }
    Ok(())
}

fn run(arguments: &[String]) -> Result<(), String> {
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["sources", kernel, ref untrusted @ ..] => check_sources(kernel, untrusted),
        ["kernel", sources, contracts, mir, output] => {
            translate_kernel(sources, contracts, mir, output)
        }
        ["boundary", module, mir, theorems] => {
            boundary::check_mir(&read(mir)?, module, &read(theorems)?)
        }
        _ => Err("expected sources, kernel or boundary, as in verifier/proof/run".into()),
    }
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
