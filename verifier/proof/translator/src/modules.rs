//! Modules: their imports, and the order of their parts.

use crate::agreement::{Seen, place};
use crate::contracts::Contracts;
use crate::declarations::{Declarations, check_attributes, definitions};
use crate::function::Function;
use crate::statements::Translation;
use crate::{Files, Translated, all, evidence, refuse, spelling};
use std::collections::BTreeSet;
use syn::{Item, UseTree};

/// All that `lib.rs` may have, besides the other files as public modules.
const ROOT_ITEMS: [&str; 2] = [
    "modthreads;",
    "const_:()=assert!(usize::BITS==64,\"thekernelisprovedfor64-bittargetsonly\");",
];

#[derive(Default)]
pub struct Kernel {
    /// One for each source but `lib.rs` and `threads.rs`, and for each contracts file without a source.
    pub modules: Files,
    pub seen: Seen,
}

pub fn translate(mut sources: Files, contracts: &Files) -> Result<Kernel, String> {
    let root = sources.remove("lib").ok_or("there is no lib.rs")?;
    sources.remove("threads");
    check_root(&root, &sources).map_err(|error| located("lib", &error))?;
    for name in contracts.keys() {
        sources.entry(name.clone()).or_default();
    }
    let mut known = Declarations::default();
    let mut files = Vec::new();
    for (name, text) in &sources {
        let file = syn::parse_file(text).map_err(|error| located(name, &error))?;
        for item in &file.items {
            known.add(name, item).map_err(|error| located(name, &error))?;
        }
        files.push((name, file));
    }
    let mut kernel = Kernel::default();
    for (name, file) in files {
        let wrong = |cause| format!("{name}.contracts: {cause}");
        let text = contracts.get(name).map_or("", String::as_str);
        let mut sections = Contracts::parse(text).map_err(wrong)?;
        let module = module(name, &file, &known, &mut sections, &mut kernel.seen);
        kernel.modules.insert(name.clone(), module.map_err(|error| located(name, &error))?);
        if let Some(key) = sections.unused() {
            return Err(wrong(format!("nothing in the source matches \"{key}\"")));
        }
    }
    Ok(kernel)
}

fn located(name: &str, error: &syn::Error) -> String {
    format!("{name}.rs: line {}: {error}", error.span().start().line)
}

fn check_root(text: &str, sources: &Files) -> syn::Result<()> {
    let file = syn::parse_file(text)?;
    check_attributes(&file.attrs)?;
    let is_source =
        |item: &&Item| sources.keys().any(|name| spelling(item) == format!("pubmod{name};"));
    let is_fixed = |item: &&Item| ROOT_ITEMS.contains(&spelling(item).as_str());
    match file.items.iter().find(|item| !is_source(item) && !is_fixed(item)) {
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
    seen: &mut Seen,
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
    for item in &file.items {
        note_untranslated(name, item, seen);
    }
    Ok(text + &functions(name, file, known, contracts, seen)? + "end\n")
}

/// The functions that rustc has and the translation needs not: derived ones, and those of evidence.
fn note_untranslated(module: &str, item: &Item, seen: &mut Seen) {
    let attributes = match item {
        Item::Struct(own) => &own.attrs,
        Item::Enum(own) => &own.attrs,
        Item::Impl(block) if evidence::is_accessor(block) => {
            let start = place(block.impl_token.span.start());
            seen.calls.insert(format!("{module}::{start}::formula"), Vec::new());
            return;
        }
        _ => return,
    };
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    for derived in lists.flat_map(|list| list.tokens.clone()) {
        seen.derived.insert(format!("{module}::{}", place(derived.span().start())));
    }
}

/// Nothing is imported from outside but `on_threads`, and nothing under another name.
fn import(item: &Item) -> Translated {
    let Item::Use(import) = item else { return Ok(String::new()) };
    if spelling(import) == "usesuper::threads::on_threads;" {
        return Ok(String::new());
    }
    let is_name = |tree: &UseTree| matches!(tree, UseTree::Name(name) if name.ident != "self");
    if spelling(import).starts_with("usesuper::")
        && let UseTree::Path(parent) = &import.tree
        && let UseTree::Path(module) = &*parent.tree
        && module.ident != "super"
        && module.ident != "threads"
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
            pending.push(Translation { name, needs: names.collect(), text, callees: Vec::new() });
        }
    }
    in_order(file, pending)
}

fn functions(
    module: &str,
    file: &syn::File,
    known: &Declarations,
    contracts: &mut Contracts,
    seen: &mut Seen,
) -> Translated {
    let mut pending = Vec::new();
    for item in &file.items {
        for definition in definitions(item)? {
            let translation = Function::translate(known, contracts, &definition)?;
            if definition.body.is_some() {
                let start = definition.impl_place.map_or(String::new(), |start| start + "::");
                let path = format!("{module}::{start}{}", definition.signature.ident);
                seen.calls.insert(path, translation.callees.clone());
            }
            pending.push(translation);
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
