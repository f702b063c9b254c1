use crate::Files;
use crate::contracts::Contracts;

fn translated(source: &str) -> Result<String, String> {
    let sources = [("lib", "pub mod one;"), ("one", source)];
    let sources = sources.into_iter().map(|(name, text)| (name.into(), text.into())).collect();
    crate::modules::translate(sources, &Files::new()).map(|kernel| kernel.modules["one"].clone())
}

#[test]
fn plain_code_is_translated() {
    let module = translated("fn f(v: &[usize]) -> usize { v[0] + 1 }").unwrap();
    assert!(module.contains("(Rust.add (Rust.get v 0) 1)"), "{module}");
}

#[test]
fn a_lent_place_is_written_back() {
    let source =
        "fn g(v: &mut Vec<u8>) { v.clear(); } fn f(w: &mut Vec<Vec<u8>>) { g(&mut w[0]); }";
    let module = translated(source).unwrap();
    assert!(module.contains("fn_g lent'0 in (w <- (Rust.set w 0 lent'0))"), "{module}");
}

#[test]
fn a_contract_cannot_add_code_import_shadow_or_assume() {
    let is_taken =
        |key: &str, text: &str| Contracts::parse(&format!("(*@ {key} *)\n{text}")).is_ok();
    assert!(is_taken("f", "(* why *)\nrequires { a }\nensures { b }\n"));
    assert!(is_taken("definitions", "predicate p (x: int) = x > 0"));
    for (key, text) in [
        ("f", "ensures { b } = false let g () ensures { b }"),
        ("f loop 1", "invariant { a } x <- 1;"),
        ("f after x", "())); x <- false; (ghost (("),
        ("f loop 1", "invariant { a } (drop)"),
        ("f loop 1", "invariant { a } match a with | _ -> drop end"),
        ("f loop 1", "{ a } invariant { a }"),
        ("f after x", "x <- false"),
        ("f after x", "assume { false }"),
        ("f after x", "return 0"),
        ("uses", "Grammar\nuse other.Axioms"),
        ("definitions", "(* swallows what follows"),
        ("definitions", "invariant { false }"),
        ("definitions", "predicate p = true end"),
        ("definitions", "predicate p = true scope Rust end"),
        ("definitions", "function f : int = 0xAaxiom a: false"),
        ("definitions", "predicate p = true ax(* *)iom (*x*) a: false"),
        ("definitions", "function f : real = 1.e0axiom a: false"),
        ("definitions", "let rec lemma l (n: int) variant { n with any_order } = l (n + 1)"),
        ("definitions", "let fn_f () = ()"),
        ("definitions", "let (<) (a b: int) = true"),
        ("definitions", "let rec f () = () with fn_g () = ()"),
        ("definitions", "function _field (x: int) : int = 0"),
        ("definitions", "let lemma l () ensures { false } = [@vc:trusted_wf] ()"),
    ] {
        assert!(!is_taken(key, text), "{text}");
    }
}

#[test]
fn untrusted_source_names_only_what_is_harmless() {
    let is_taken =
        |text: &str| crate::boundary::check_source(&format!("//!\n{text}"), false).is_ok();
    assert!(is_taken("use std::{fmt::{self, Display}, io::Read}; use super::text::quote;"));
    assert!(is_taken("use crate::trusted::clauses::number; use ratchet_kernel::step::Slot;"));
    for text in [
        "use std::io;",
        "use std::io::{Read, stdout};",
        "use std::{fmt, {process::exit}};",
        "use r#std::*;",
        "use std as library;",
        "use crate as program;",
        "use super::{super::run};",
        "use ratchet_kernel::{self as kernel};",
        "use println as vec;",
        "fn f() { <::std::fs::File>::open(name); }",
    ] {
        assert!(!is_taken(text), "{text}");
    }
}

#[test]
fn the_rest_is_refused() {
    for source in [
        "fn f(x: i32) {}",
        "fn f(x: usize) -> u32 { x as u32 }",
        "fn f(x: u32) -> u32 { x ^ 2 }",
        "fn f(x: u32) -> u32 { x.wrapping_add(1) }",
        "fn f(x: u32) -> u32 { x.max(1) }",
        "pub struct Refuted(pub ());",
        "#[derive(Default)] pub struct Refuted(pub(super) Vec<u8>);",
        "pub struct R(pub(super) Vec<u8>); fn f() { let early = R(Vec::new()); }",
        "const C: u8 = { struct S; 0 };",
        "struct S { x: [u8; { struct T; 1 }] }",
        "#[allow(overflowing_literals)] fn f() {}",
        "struct S { x: u32 } struct T { x: u32 }",
        "struct S { x: u32 } impl S { fn len(&self) {} }",
        "fn f() { let g = || true; }",
        "fn f() { loop { break; } }",
        "fn f() { unsafe {} }",
        "fn f() { f() }",
        "fn f<T>() {}",
        "fn g() {} fn h() {} fn f() { let g = h; g(); }",
        "fn f(v: &mut Vec<u8>) { let mut alias = v; alias.clear(); }",
        "fn f() { let mut v = Vec::new(); let mut alias = &mut v; alias.push(1); }",
        "fn f(x: Option<u8>) { match x { Some(y) if y > 0 => {} _ => {} } }",
        "const nil: u8 = 0;",
        "#[cfg(test)] fn f() {}",
        "fn f(x: u32) { #[cfg(any())] if x == 0 { return; } }",
        "use other::Vec;",
        "use super::two::g as h;",
        "use super::two::*;",
        "struct S(pub u32); impl Drop for S { fn drop(&mut self) {} }",
        "trait T { fn g(&self) {} }",
        "struct S { x: usize } impl S { fn g(&mut self) -> usize { 0 } fn f(&mut self) -> usize { self.x + self.g() } }",
    ] {
        let refusal = translated(source).unwrap_err();
        assert!(refusal.contains("outside the subset"), "{source}: {refusal}");
    }
}
