//! Checks that a program's untrusted module can only hand values to the trusted code.
//!
//! By rustc's account, the module names nothing but itself, the kernel, and parts of the standard
//! library that do not reach outside. It adds no method to a trusted type. And the trusted code calls
//! no function of the kernel that lacks a theorem.

use crate::mir::{self, Body, before};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Untrusted code may name these, and what is inside them.
const HARMLESS: &str = "
    ratchet_kernel
    core::bool core::fmt core::num core::panicking core::slice core::str
    std::array std::ascii std::borrow std::boxed std::cell std::char std::clone std::cmp
    std::collections std::convert std::default std::fmt std::hash std::hint std::iter std::marker
    std::mem std::num std::ops std::option std::result std::slice std::str std::string std::sync
    std::vec std::rt::panic_fmt
    std::ffi::CStr std::ffi::FromBytesUntilNulError std::ffi::OsStr std::ffi::os_str
    std::io::BufRead std::io::BufReader std::io::Bytes std::io::Chain std::io::Cursor
    std::io::Error std::io::ErrorKind std::io::Read std::io::Take
    std::thread::LocalKey std::thread::available_parallelism std::thread::local_impl
    trusted::claim::first_line trusted::claim::is_interaction trusted::clauses
    trusted::qbf::matrix::Id trusted::qbf::qdimacs::Level
    trusted::qbf::qrat::Hints trusted::qbf::qrat::MISFIT trusted::qbf::qrat::Step
";
/// A trait could take over a call in trusted code. The other words could hide code from rustc's
/// account, or change the paths in it, and so could any that starts with `cfg`.
const FORBIDDEN: [&str; 5] = ["extern", "include", "macro_rules", "trait", "unsafe"];
const ATTRIBUTES: [&str; 6] = ["cold", "derive", "doc", "inline", "non_exhaustive", "repr"];

pub fn check_source(text: &str) -> Result<(), String> {
    check_tokens(text.parse().map_err(|_| "this is not Rust")?)
}

fn check_tokens(stream: TokenStream) -> Result<(), String> {
    let mut is_in_attribute = false;
    for token in stream {
        let refuse = |what| Err(format!("line {}: {what} is forbidden", token.span().start().line));
        match &token {
            TokenTree::Punct(mark) if mark.as_char() == '#' => is_in_attribute = true,
            TokenTree::Punct(mark) if mark.as_char() == '!' => {}
            TokenTree::Group(group) if is_in_attribute => {
                let name = group.stream().into_iter().next().map(|name| name.to_string());
                let is_known = name.is_some_and(|name| ATTRIBUTES.contains(&name.as_str()));
                if !is_known || group.delimiter() != Delimiter::Bracket {
                    return refuse("this attribute".into());
                }
                is_in_attribute = false;
            }
            _ if is_in_attribute => return refuse("this attribute".into()),
            TokenTree::Group(group) => check_tokens(group.stream())?,
            TokenTree::Ident(ident) => {
                let word = ident.to_string();
                let word = word.trim_start_matches("r#");
                if FORBIDDEN.contains(&word) || word.starts_with("cfg") {
                    return refuse(format!("the word {word}"));
                }
            }
            _ => {}
        }
    }
    Ok(())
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
    let allowed = || HARMLESS.split_whitespace().chain([module]);
    if let Some(path) = paths(body).find(|path| !allowed().any(|own| is_inside(path, own))) {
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
    for path in paths(body).filter(|path| is_inside(path, "ratchet_kernel")) {
        let name = path.rsplit("::").next().unwrap_or(path);
        let is_function = name.starts_with(char::is_lowercase);
        let has_theorem = theorems.contains(&format!(" S.fn_{name} "));
        if is_function && !has_theorem && !is_inside(path, "ratchet_kernel::evidence") {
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
