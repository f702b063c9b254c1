//! Checks that a program's untrusted module can only hand values to the trusted code.
//!
//! The module names nothing but itself, the kernel, and parts of the standard library that do not
//! reach outside. That is checked twice: the source shows imports and the code that rustc drops as
//! dead, and rustc's account shows what each name resolves to. The module adds no method to a trusted
//! type. And the trusted code calls no function of the kernel that lacks a theorem.

use crate::mir::{self, Body, before};
use crate::source::{self, word};
use proc_macro2::TokenTree;

/// Untrusted code may name these, and what is inside them.
const HARMLESS: &str = "
    ratchet_kernel
    core::bool core::fmt core::num core::panicking core::slice core::str
    std::array std::ascii std::borrow std::boxed std::cell std::char std::clone std::cmp
    std::collections std::convert std::default std::error std::fmt std::hash std::hint std::iter
    std::marker std::mem std::num std::ops std::option std::result std::slice std::str
    std::string std::sync std::vec std::rt::panic_fmt
    std::ffi::CStr std::ffi::FromBytesUntilNulError std::ffi::OsStr std::ffi::os_str
    std::io::BufRead std::io::BufReader std::io::Bytes std::io::Chain std::io::Cursor
    std::io::Error std::io::ErrorKind std::io::Read std::io::Result std::io::Take
    std::thread::LocalKey std::thread::available_parallelism std::thread::local_impl
    trusted::claim::first_line trusted::claim::is_interaction trusted::clauses
    trusted::qbf::matrix::Id trusted::qbf::qdimacs::Level
    trusted::qbf::qrat::Hints trusted::qbf::qrat::Id trusted::qbf::qrat::Level
    trusted::qbf::qrat::MISFIT trusted::qbf::qrat::Step
";
/// A trait could take over a call in trusted code. The rest are the macros that print.
const FORBIDDEN: [&str; 6] = ["trait", "dbg", "eprint", "eprintln", "print", "println"];

/// `is_root` says whether this is the untrusted module's `mod.rs`, whose `super` is trusted.
pub fn check_source(text: &str, is_root: bool) -> Result<(), String> {
    source::check_each(source::check(text)?, &|tokens| {
        let first = word(&tokens[0]);
        if FORBIDDEN.contains(&first.as_str()) {
            return Err(format!("the word {first} is forbidden"));
        }
        // As in `pub(crate)`.
        if first == "crate" && tokens.len() == 1 {
            return Ok(());
        }
        match written_paths(tokens).iter().find(|path| !may_write(path, is_root)) {
            Some(path) => Err(format!("untrusted code names {path}")),
            None => Ok(()),
        }
    })
}

/// The paths that start at the first token: `a::{b, c::d}` has `a::b` and `a::c::d`.
fn written_paths(tokens: &[TokenTree]) -> Vec<String> {
    let [first, left, right, rest @ ..] = tokens else {
        return Vec::from_iter(tokens.first().map(word));
    };
    if word(left) != ":" || word(right) != ":" {
        return vec![word(first)];
    }
    Vec::from_iter(path_ends(rest).iter().map(|end| format!("{}::{end}", word(first))))
}

fn path_ends(tokens: &[TokenTree]) -> Vec<String> {
    let Some(TokenTree::Group(group)) = tokens.first() else { return written_paths(tokens) };
    let members = Vec::from_iter(group.stream());
    members.split(|token| word(token) == ",").flat_map(path_ends).collect()
}

/// Every way out of a module starts with one of these words, or with `core`, which reaches nothing.
fn may_write(path: &str, is_root: bool) -> bool {
    match path.split("::").collect::<Vec<_>>()[..] {
        ["std" | "crate", ..] => is_harmless(path.trim_start_matches("crate::")),
        ["super", "super", ..] => false,
        ["super", ..] => !is_root,
        // Where one `rustc` command builds the program, the kernel's root is also the program's.
        ["ratchet_kernel"] | ["ratchet_kernel", _] => false,
        _ => true,
    }
}

fn is_harmless(path: &str) -> bool {
    HARMLESS.split_whitespace().any(|own| is_inside(path, own))
}

/// `untrusted` is a module at the top of the program, and `theorems` is the text of `theorem.mlw`.
pub fn check_mir(mir: &str, untrusted: &str, theorems: &str) -> Result<(), String> {
    let bodies = mir::bodies(mir);
    if !bodies.iter().any(|body| body.module() == untrusted) {
        return Err(format!("rustc has no function in {untrusted}"));
    }
    for body in &bodies {
        let outcome = if body.module() == untrusted {
            check_untrusted(body, untrusted)
        } else {
            check_trusted(body, untrusted, theorems)
        };
        outcome.map_err(|cause| format!("{}: {cause}", body.path))?;
    }
    Ok(())
}

fn check_untrusted(body: &Body, module: &str) -> Result<(), String> {
    if let Some(path) = paths(body).find(|path| !is_inside(path, module) && !is_harmless(path)) {
        return Err(format!("untrusted code names {path}"));
    }
    let receiver = body.lines[0].split_once("(_1: ").map_or("", |(_, rest)| before(rest, ","));
    let receiver = receiver.replace('&', "").replace("mut ", "");
    if body.path.contains("<impl") && receiver.starts_with("trusted::") {
        return Err("untrusted code gives a trusted type a method".into());
    }
    Ok(())
}

fn check_trusted(body: &Body, untrusted: &str, theorems: &str) -> Result<(), String> {
    // rustc writes `module::<impl Type>::method` where the `impl` is not beside its type.
    let is_added = |line: &&&str| {
        let mut starts = line.match_indices("::<impl trusted::").map(|(at, _)| &line[..at]);
        starts.any(|start| is_inside(start.rsplit([' ', '(', '<']).next().unwrap_or(""), untrusted))
    };
    if let Some(line) = body.lines.iter().find(is_added) {
        return Err(format!("untrusted code gives a trusted type a method: {}", line.trim()));
    }
    let named = paths(body).chain(body.callees());
    for path in named.filter(|path| is_inside(path, "ratchet_kernel")) {
        let name = path.rsplit("::").next().unwrap_or(path);
        let is_function = name.starts_with(char::is_lowercase);
        let has_theorem = theorems.contains(&format!(" S.fn_{name} "));
        let is_accessor = name == "formula" && is_inside(path, "ratchet_kernel::evidence");
        if is_function && !has_theorem && !is_accessor {
            return Err(format!("trusted code calls {path}, and no theorem is about it"));
        }
    }
    Ok(())
}

/// The paths in a body, each up to its first generic argument.
fn paths<'a>(body: &Body<'a>) -> impl Iterator<Item = &'a str> {
    let paths = body.words().filter(|word| !word.starts_with(':') && word.contains("::"));
    paths.map(|path| path.trim_end_matches(':'))
}

fn is_inside(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}
