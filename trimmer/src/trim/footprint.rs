//! Estimates how much memory a proof would take if it were held whole, from samples of its bytes.
//!
//! A file's size alone tells little: text is several times as long as binary, deletions take no
//! memory, and a short clause takes far more for each of its bytes than a long one.

use crate::read::source::Source;
use crate::read::syntax::is_binary;

/// A literal in the store. A hint that the file gives takes about as much.
const NUMBER: usize = 4;
/// A clause's share of the store, of the index and of the hints, apart from its literals.
const CLAUSE: usize = 200;
/// The formula is also held by the verifier, and the engines copy much of it.
const FORMULA_COPIES: usize = 2;
/// Steps that are made in memory take about this many times their size once they are stored.
const GROWTH_OF_STEPS: usize = 4;
/// No step is shorter than this, in any format.
const SHORTEST_STEP: usize = 2;

/// Solvers work in phases, so the samples are spread over the whole file.
const SAMPLES: usize = 256;
const SAMPLE_BYTES: usize = 1 << 14;

/// The estimate in bytes, if it is above `limit`. Files that are far smaller are not looked at.
pub fn excess(formula: &Source, proof: &Source, limit: usize) -> Option<usize> {
    let total = |estimate: fn(&Source) -> usize| {
        let files = proof.prefixes.iter().chain([proof]).map(estimate);
        files.fold(estimate(formula).saturating_mul(FORMULA_COPIES), usize::saturating_add)
    };
    if total(upper_bound) <= limit {
        return None;
    }
    Some(total(estimate)).filter(|bytes| *bytes > limit)
}

fn upper_bound(file: &Source) -> usize {
    file.size().saturating_mul(CLAUSE / SHORTEST_STEP + NUMBER)
}

fn estimate(file: &Source) -> usize {
    if file.steps().is_some() {
        return file.size().saturating_mul(GROWTH_OF_STEPS);
    }
    let bytes = file.bytes();
    let weigh = if is_binary(bytes) { weigh_binary } else { weigh_text };
    if bytes.len() <= SAMPLES * SAMPLE_BYTES {
        return weigh(bytes);
    }
    let (mut weight, distance) = (0, bytes.len() / SAMPLES);
    for start in (0..SAMPLES).map(|sample| sample * distance) {
        weight += weigh(&bytes[start..start + SAMPLE_BYTES]);
    }
    file.release(0..bytes.len());
    (weight as f64 * distance as f64 / SAMPLE_BYTES as f64) as usize
}

/// A zero ends each list of numbers, and a letter starts each step.
fn weigh_binary(bytes: &[u8]) -> usize {
    let weigh_list = |list: &[u8]| {
        // Only a number's last byte has its high bit clear.
        let numbers = |list: &[u8]| list.iter().filter(|byte| byte.is_ascii()).count();
        match list {
            [b'd' | b'f', ..] => 0,
            [b'a' | b'i' | b'l' | b'o' | b'x', rest @ ..] => CLAUSE + NUMBER * numbers(rest),
            hints => NUMBER * numbers(hints),
        }
    };
    bytes.split(|byte| *byte == 0).map(weigh_list).sum()
}

/// A word `0` ends each list of numbers. A line has one step, or else several of DIMACS or DRAT.
fn weigh_text(bytes: &[u8]) -> usize {
    let weigh_line = |line: &[u8]| {
        let words = || line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        // Comments, deletions, and FRAT's final clauses. In LRAT, the `d` comes after an id.
        if words().take(2).any(|word| matches!(word, b"c" | b"d" | b"f")) {
            return 0;
        }
        let ends = words().filter(|word| *word == b"0").count();
        // A step with hints has two lists.
        CLAUSE * ends.div_ceil(2) + NUMBER * (words().count() - ends)
    };
    bytes.split(|byte| *byte == b'\n').map(weigh_line).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(bytes: &[u8], copies: usize) -> usize {
        estimate(&Source::from_bytes("proof", bytes.repeat(copies)))
    }

    #[test]
    fn text_and_binary_weigh_the_same_and_deletions_nothing() {
        let one_lemma = CLAUSE + 2 * NUMBER;
        assert_eq!(of(b"1 -100 0\nd 1 -100 0\nc 1 0\n", 1), one_lemma);
        assert_eq!(of(b"a\x02\xc9\x01\0d\x02\xc9\x01\0", 1), one_lemma);
        let with_id_and_hints = CLAUSE + 4 * NUMBER;
        assert_eq!(of(b"7 1 0 2 3 0\n7 d 2 3 0\n", 1), with_id_and_hints);
        assert_eq!(of(b"a\x0e\x02\0\x04\x06\0d\x04\x06\0", 1), with_id_and_hints);
    }

    #[test]
    fn samples_stand_for_every_part_of_a_long_file() {
        let copies = SAMPLES * SAMPLE_BYTES / 8;
        let proof = [b"1 -100 0\n".repeat(copies), b"d 1 -100 0\n".repeat(copies)].concat();
        let (estimate, exact) = (of(&proof, 1), weigh_text(&proof));
        assert!(estimate.abs_diff(exact) < exact / 50, "{estimate} {exact}");
    }
}
