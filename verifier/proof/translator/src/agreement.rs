//! Holds the translation against rustc.
//!
//! The translator reads syntax, and takes each name to mean what it seems to. rustc knows what it
//! does mean. So the functions in the kernel's MIR must be just those that were translated, and each
//! must make just the calls that the translation has.

use crate::mir::{self, Body, before, segments};
use proc_macro2::LineColumn;
use std::collections::{BTreeMap, BTreeSet};

/// What rustc calls each function of the standard library that `rust.mlw` models, and what we do.
const MODELLED: [(&str, &str); 25] = [
    ("<u32 as std::cmp::Ord>::max", "u32::max"),
    ("<u32 as std::convert::From<u8>>::from", "u32::from"),
    ("<usize as std::cmp::Ord>::min", "usize::min"),
    ("<usize as std::convert::From<bool>>::from", "usize::from"),
    ("core::num::strict_add", ".strict_add"),
    ("core::num::strict_mul", ".strict_mul"),
    ("core::num::strict_sub", ".strict_sub"),
    ("core::slice::is_empty", ".is_empty"),
    ("core::slice::len", ".len"),
    ("std::hint::select_unpredictable", "std::hint::select_unpredictable"),
    ("std::mem::drop", "drop"),
    ("std::option::Option::is_none", ".is_none"),
    ("std::option::Option::is_some", ".is_some"),
    ("std::result::Result::is_err", ".is_err"),
    ("std::result::Result::is_ok", ".is_ok"),
    ("std::slice::to_vec", ".to_vec"),
    ("std::vec::Vec::clear", ".clear"),
    ("std::vec::Vec::extend_from_slice", ".extend_from_slice"),
    ("std::vec::Vec::is_empty", ".is_empty"),
    ("std::vec::Vec::len", ".len"),
    ("std::vec::Vec::new", "Vec::new"),
    ("std::vec::Vec::push", ".push"),
    ("std::vec::Vec::with_capacity", "Vec::with_capacity"),
    ("std::vec::from_elem", "vec!"),
    ("threads::on_threads", "on_threads"),
];

/// The traits behind `for`, `?`, indexing, lending a vector as a slice, and comparing. The kernel
/// implements none but by `derive`. No arithmetic is among them: that must be on plain integers.
const IMPLICIT: [&str; 10] = [
    "std::cmp::PartialEq",
    "std::cmp::PartialOrd",
    "std::iter::IntoIterator",
    "std::iter::Iterator",
    "std::ops::Deref",
    "std::ops::DerefMut",
    "std::ops::FromResidual",
    "std::ops::Index",
    "std::ops::IndexMut",
    "std::ops::Try",
];

/// What the translator saw.
#[derive(Default)]
pub struct Seen {
    /// By function, as `module::name` or `module::PLACE::name` with the place of its `impl`: the
    /// callee of each call.
    pub calls: BTreeMap<String, Vec<String>>,
    /// Each trait that is derived, as `module::PLACE`.
    pub derived: BTreeSet<String>,
}

/// A place in a file, as rustc writes it.
pub fn place(start: LineColumn) -> String {
    format!("{}:{}", start.line, start.column + 1)
}

pub fn check(seen: &Seen, mir: &str) -> Result<(), String> {
    let mut compiled: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for body in mir::bodies(mir) {
        let name = name_of(&body);
        let is_derived = seen.derived.iter().any(|own| name.starts_with(&format!("{own}::")));
        // `threads.rs` is read by the auditor, and `_` is the assertion in `lib.rs`.
        if is_derived || ["threads", "_"].contains(&body.module()) {
            continue;
        }
        check_integers(&body).map_err(|cause| format!("{name}: {cause}"))?;
        let callees = Vec::from_iter(body.callees().filter_map(our_name));
        if !callees.is_empty() || (body.is_function && !is_constructor(&name)) {
            compiled.entry(name).or_default().extend(callees);
        }
    }
    if let Some(name) = compiled.keys().find(|name| !seen.calls.contains_key(*name)) {
        return Err(format!("rustc has a function that was not translated: {name}"));
    }
    for (name, translated) in &seen.calls {
        let callees = compiled.get(name).ok_or(format!("rustc has no function {name}"))?;
        let count = |list: &[String], name: &str| list.iter().filter(|own| *own == name).count();
        let differs = |callee: &&String| count(callees, callee) != count(translated, callee);
        if let Some(callee) = callees.iter().chain(translated).find(differs) {
            return Err(format!(
                "{name}: rustc and the translator differ on the calls of {callee}"
            ));
        }
    }
    Ok(())
}

/// A closure counts as a part of its function.
fn name_of(body: &Body) -> String {
    let own = segments(body.path).into_iter().filter(|segment| !segment.starts_with("{closure#"));
    let shortened = own.map(|segment| match segment.rsplit_once(".rs:") {
        Some((_, span)) => before(span, ": "),
        None => segment,
    });
    Vec::from_iter(shortened).join("::")
}

/// No function that the translator takes has a capital in its name.
fn is_constructor(name: &str) -> bool {
    name.rsplit("::").next().is_some_and(|last| last.starts_with(char::is_uppercase))
}

/// What the translator calls this callee, or `None` if it stands behind Rust's own syntax.
fn our_name(callee: &str) -> Option<String> {
    let segments = segments(callee);
    let (first, rest) = segments.split_first()?;
    let names = rest.iter().filter(|segment| !segment.starts_with('<'));
    let path = Vec::from_iter([first].into_iter().chain(names).copied()).join("::");
    if let Some((_, name)) = MODELLED.iter().find(|(own, _)| *own == path) {
        return Some((*name).into());
    }
    // A trait's method is written `<TYPE as TRAIT>::method`.
    let Some(inside) = first.strip_prefix('<') else { return Some(path) };
    let kind = before(inside, " as ");
    let implemented = inside[kind.len()..].trim_start_matches(" as ").split(['<', '>']).next()?;
    if IMPLICIT.contains(&implemented) {
        None
    } else if kind.strip_prefix("dyn ") == Some(implemented) {
        Some(format!("{implemented}::{}", rest.join("::")))
    } else {
        Some(path)
    }
}

/// The model has no signed integer, and knows the largest value of `usize` alone. `isize` is only
/// the type of an enum's tag.
fn check_integers(body: &Body) -> Result<(), &'static str> {
    let suffixes = || body.words().filter_map(|word| word.rsplit('_').next());
    if suffixes().any(|suffix| ["i8", "i16", "i32", "i64", "i128"].contains(&suffix)) {
        return Err("an integer is signed");
    }
    if suffixes().any(|suffix| ["u16", "u64", "u128"].contains(&suffix)) {
        return Err("an integer has a width that the model lacks");
    }
    // An operator that may overflow gives a pair of its result and a flag.
    if body.lines.iter().any(|line| line.contains("(u8, bool)") || line.contains("(u32, bool)")) {
        return Err("an operator is not on usize");
    }
    Ok(())
}
