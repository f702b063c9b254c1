//! The readers of incremental runs, in both programs, and a run's answers against brute force.
#![no_main]

use ratchet::{Checker, Encoding, Input};
use ratchet_fuzz::Tiny;
use ratchet_verify::Verifier;

/// The later input would refute the assumption, and must not help the query before it.
const QUERY: &[u8] = b"q 1 0\ns UNSATISFIABLE\nu 1 0\ni -1 0\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (formula, proof) = Tiny::split(data);
    let interaction = [&formula.icnf(), QUERY].concat();
    let verifier = Verifier::new().threads(1);
    let is_true = !formula.is_satisfiable_with_first_true();
    assert!(is_true || verifier.answers(&interaction, proof).is_err());
    if let Ok(trimmed) = Checker::default().trim(Input::bytes(&interaction), Input::bytes(proof)) {
        assert!(is_true);
        let mut certificate = Vec::new();
        trimmed.write(&mut certificate, Encoding::Text).unwrap();
        assert!(verifier.answers(&interaction, &certificate[..]).is_ok());
    }
    // Any bytes may stand in the interaction's place, too.
    _ = verifier.answers(proof, proof);
    _ = Checker::default().trim(Input::bytes(proof), Input::bytes(proof));
});
