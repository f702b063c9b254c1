//! The library's entries.

use crate::{CERTIFICATE, SMALL};
use ratchet_verify::{Input, Part, Refusal, RefusalKind, Rules, Verifier};
use std::fmt::Debug;
use std::io::{self, Read};

const SQUARE: &[u8] = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

#[track_caller]
fn refused(result: Result<impl Debug, Refusal>, kind: RefusalKind, input: Input, words: &str) {
    let refusal = result.unwrap_err();
    assert_eq!((refusal.kind(), refusal.input()), (kind, input), "{refusal}");
    assert!(refusal.to_string().contains(words), "{refusal}");
}

/// Gives one byte at a time, is interrupted before each, and fails at its end.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        match self.0 {
            _ if self.1 => Err(io::ErrorKind::Interrupted.into()),
            [] => Err(io::Error::other("the line is down")),
            _ => self.0.read(&mut buffer[..1]),
        }
    }
}

#[test]
fn a_refutation_comes_from_any_reader() {
    let verifier = Verifier::new().threads(0);
    let formula = SMALL.as_bytes();
    verifier.unsat(formula, Trickle(CERTIFICATE.as_bytes(), false)).unwrap();
    let cut = Trickle(&CERTIFICATE.as_bytes()[..20], false);
    refused(verifier.unsat(formula, cut), RefusalKind::BadInput, Input::Certificate, "is down");
    refused(verifier.unsat(b"0", io::empty()), RefusalKind::BadInput, Input::Formula, "header");
    verifier.ignore_header(true).unsat(b"0", io::empty()).unwrap();
    let blocked = verifier.rules(Rules::Rup).unsat(formula, &b"7 9 0 0\n"[..]);
    refused(blocked, RefusalKind::NotProved, Input::Certificate, "line 1: step 7: needs");
}

#[test]
fn each_claim_has_its_evidence_and_names_the_input_at_fault() {
    let verifier = Verifier::new();
    let formula = b"p cnf 2 2\n1 2 0\n-1 0\n";
    verifier.model(formula, Trickle(b"v -1 2 0\n", false)).unwrap();
    refused(
        verifier.model(formula, &b"v 1 0"[..]),
        RefusalKind::NotProved,
        Input::Model,
        "clause 2",
    );

    let target = b"p cnf 2 1\n2 0\n";
    verifier.derivation(formula, target, &b"3 2 0 2 1 0\n"[..]).unwrap();
    let unfinished = verifier.derivation(formula, target, io::empty());
    refused(unfinished, RefusalKind::NotProved, Input::Target, "clause 1");
    let spoilt = verifier.derivation(formula, target, &b"3 2 0 2 1 0\nx"[..]);
    refused(spoilt, RefusalKind::BadInput, Input::Certificate, "line 2");

    verifier.unsat_with_symmetries(SQUARE, b"( 1 -1 )", &b"6 0 5 1 2 0\n"[..]).unwrap();
    let lopsided = verifier.unsat_with_symmetries(formula, b"( 1 2 )", io::empty());
    refused(lopsided, RefusalKind::NotProved, Input::Symmetries, "not a symmetry");
    let full = verifier.write_broken_formula(SQUARE, b"( 1 2 )", &mut [0; 8][..]);
    refused(full, RefusalKind::BadInput, Input::Output, "");

    let quantified = b"p cnf 1 1\na 1 0\n1 0\n";
    let evidence = verifier.quantified(quantified, false, &b"p hqrat 1 false text\n"[..]);
    assert!(!evidence.unwrap().value());
}

#[test]
fn a_split_needs_every_part() {
    let cubes = b"a 1 0\na -1 0\n";
    let cover = (Part::Cover, &b"3 0 1 2 0\n"[..]);
    let first = (Part::Cube(1), &b"6 0 5 3 4 0\n"[..]);
    let second = (Part::Cube(2), &b"6 0 5 1 2 0\n"[..]);
    for threads in [1, 3] {
        let verifier = Verifier::new().threads(threads);
        let split = |parts: &[_]| verifier.unsat_by_cubes(SQUARE, cubes, parts.iter().copied());
        split(&[second, cover, first]).unwrap();
        refused(split(&[cover, first]), RefusalKind::NotProved, Input::Parts, "cube 2 has no");
        let swapped = split(&[cover, first, (Part::Cube(2), first.1)]);
        refused(swapped, RefusalKind::NotProved, Input::Certificate, "cube 2: line 1");
        refused(split(&[(Part::Cube(0), first.1)]), RefusalKind::BadInput, Input::Parts, "1 to 2");
        verifier.part(SQUARE, cubes, first.0, first.1).unwrap();
        let unknown = verifier.part(SQUARE, cubes, Part::Cube(3), first.1);
        refused(unknown, RefusalKind::BadInput, Input::Parts, "1 to 2");
    }
}

#[test]
fn evidence_holds_the_formula_that_it_is_about() {
    let refuted = Verifier::new().unsat(SMALL.as_bytes(), CERTIFICATE.as_bytes()).unwrap();
    assert_eq!(refuted.formula(), SMALL.as_bytes());
    let satisfied = Verifier::new().model(b"p cnf 1 1 1 0", &b"v 1 0"[..]).unwrap();
    assert_eq!(satisfied.formula(), b"p cnf 1 1 1 0");
}
