//! Modules: their imports, and the order of their parts.

use crate::contracts::Contracts;
use crate::declarations::{Declarations, check_attributes, definitions};
use crate::function::Function;
use crate::statements::Translation;
use crate::{Files, Translated, all, refuse, spelling};
use std::collections::BTreeSet;
use syn::{Item, UseTree};

/// A module for each source but `mod.rs`, and for each contracts file without a source.
pub fn translate(mut sources: Files, contracts: &Files) -> Result<Files, String> {
    let root = sources.remove("mod").ok_or("there is no mod.rs")?;
    check_root(&root, &sources).map_err(|error| located("mod", &error))?;
    for name in contracts.keys() {
        sources.entry(name.clone()).or_default();
    }
    let mut known = Declarations::default();
    let mut files = Vec::new();
    for (name, text) in &sources {
        let file = syn::parse_file(text).map_err(|error| located(name, &error))?;
        for item in &file.items {
            known.add(item).map_err(|error| located(name, &error))?;
        }
        files.push((name, file));
    }
    let mut modules = Files::new();
    for (name, file) in files {
        let wrong = |cause| format!("{name}.contracts: {cause}");
        let text = contracts.get(name).map_or("", String::as_str);
        let mut sections = Contracts::parse(text).map_err(wrong)?;
        let module = module(name, &file, &known, &mut sections);
        modules.insert(name.clone(), module.map_err(|error| located(name, &error))?);
        if let Some(key) = sections.unused() {
            return Err(wrong(format!("nothing in the source matches \"{key}\"")));
        }
    }
    Ok(modules)
}

fn located(name: &str, error: &syn::Error) -> String {
    format!("{name}.rs: line {}: {error}", error.span().start().line)
}

/// `mod.rs` may only list the other files.
fn check_root(text: &str, sources: &Files) -> syn::Result<()> {
    let file = syn::parse_file(text)?;
    check_attributes(&file.attrs)?;
    let is_source =
        |item: &&Item| sources.keys().any(|name| spelling(item) == format!("pubmod{name};"));
    match file.items.iter().find(|item| !is_source(item)) {
        Some(other) => refuse(other, "this item"),
        None => Ok(()),
    }
}

fn module_name(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}

fn module(
    name: &str,
    file: &syn::File,
    known: &Declarations,
    contracts: &mut Contracts,
) -> Translated {
    check_attributes(&file.attrs)?;
    if module_name(name) == "Rust" {
        return refuse(file, "a module with this name");
    }
    let mut text = format!("module {}\nuse rust.Rust\n", module_name(name));
    text += &contracts.imports();
    text += &all(&file.items, import, "")?;
    text += &types(file, known)?;
    text += &contracts.get("definitions");
    Ok(text + &functions(file, known, contracts)? + "end\n")
}

/// Nothing is imported from outside but `on_threads`, and nothing under another name.
fn import(item: &Item) -> Translated {
    let Item::Use(import) = item else { return Ok(String::new()) };
    if spelling(import) == "usecrate::trusted::threads::on_threads;" {
        return Ok(String::new());
    }
    let is_name = |tree: &UseTree| matches!(tree, UseTree::Name(name) if name.ident != "self");
    if spelling(import).starts_with("usesuper::")
        && let UseTree::Path(parent) = &import.tree
        && let UseTree::Path(module) = &*parent.tree
        && module.ident != "super"
        && match &*module.tree {
            UseTree::Group(group) => group.items.iter().all(is_name),
            single => is_name(single),
        }
    {
        let name = module.ident.to_string();
        return Ok(format!("use export source.{name}.{}\n", module_name(&name)));
    }
    refuse(import, "this import")
}

fn types(file: &syn::File, known: &Declarations) -> Translated {
    let mut pending = Vec::new();
    for item in &file.items {
        let text = known.declaration(item)?;
        let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let mut names = words.filter(|word| word.starts_with("t_")).map(String::from);
        if let Some(name) = names.next() {
            pending.push(Translation { name, needs: names.collect(), text });
        }
    }
    in_order(file, pending)
}

fn functions(file: &syn::File, known: &Declarations, contracts: &mut Contracts) -> Translated {
    let mut pending = Vec::new();
    for item in &file.items {
        for definition in definitions(item)? {
            pending.push(Function::translate(known, contracts, &definition)?);
        }
    }
    in_order(file, pending)
}

/// Why3 wants each part after those that it needs.
fn in_order(file: &syn::File, mut pending: Vec<Translation>) -> Translated {
    let mut text = String::new();
    while !pending.is_empty() {
        let waiting: BTreeSet<String> = pending.iter().map(|own| own.name.clone()).collect();
        let Some(ready) = pending.iter().position(|own| own.needs.is_disjoint(&waiting)) else {
            return refuse(file, "recursion");
        };
        text += &pending.remove(ready).text;
    }
    Ok(text)
}
