//! The readers of `x` lines, FRAT-XOR and XLRUP, and the verifier's encoder, against brute force.
#![no_main]

use ratchet::Encoding;
use ratchet_fuzz::{Tiny, verify};
use std::process::ExitCode;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (clauses, rest) = Tiny::split(data);
    let (xors, proof) = Tiny::split(rest);
    let formula = clauses.dimacs_with(&xors);
    let accepts = |certificate: Option<&[u8]>, claim: Option<(&str, &[u8])>| {
        verify(&formula, certificate, claim) == ExitCode::SUCCESS
    };
    let is_satisfiable = clauses.is_satisfiable_with(&xors);
    if is_satisfiable {
        assert!(!accepts(Some(proof), None));
    } else {
        assert!(!accepts(None, Some(("--model", proof))));
    }
    if let Ok(trimmed) = ratchet::trim(&formula, proof) {
        assert!(!is_satisfiable);
        let mut certificate = Vec::new();
        trimmed.write(&mut certificate, Encoding::Binary).unwrap();
        assert!(accepts(Some(&certificate), None));
    }
});
