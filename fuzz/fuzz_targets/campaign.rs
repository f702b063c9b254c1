//! The readers of cubes, in both programs, and of receipts; and a campaign's verdict against brute force.
#![no_main]

use ratchet_fuzz::Tiny;
use ratchet_verify::{Part, Verifier};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (formula, rest) = Tiny::split(data);
    let mut files = rest.split(|byte| *byte == 0xFF);
    let cubes = files.next().unwrap_or_default();
    #[cfg(fuzzing)]
    ratchet::fuzz_campaign(ratchet_fuzz::file("record", cubes).as_ref());
    // A certificate's first byte names its part.
    let parts = files.filter_map(<[u8]>::split_first).map(|(name, certificate)| match name % 8 {
        0 => (Part::Cover, certificate),
        7 => (Part::Rest, certificate),
        number => (Part::Cube(number.into()), certificate),
    });
    let refuted = Verifier::new().threads(1).unsat_by_cubes(&formula.dimacs(), cubes, parts);
    assert!(!(refuted.is_ok() && formula.is_satisfiable()));
});
