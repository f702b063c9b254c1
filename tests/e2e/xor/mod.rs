//! Formulas with `x` lines, proofs with XOR steps, and Gaussian elimination in the search.

mod disk;
mod formulas;
mod proofs;
mod properties;
mod refuter;
mod search;

use ratchet_tests::program::{Folder, repository};

/// The three XORs add up to 0 = 1.
const TRIANGLE: &str = "p cnf 3 3\nx 1 2 0\nx 2 3 0\nx 1 3 0\n";
const TRIANGLE_PROOF: &str =
    "o x 1 1 2 0\no x 2 2 3 0\no x 3 1 3 0\nx 4 -1 3 0 1 2 0\nx 5 0 3 4 0\ni cx 1 0 5 0\n";

/// A random formula, and its proof by CryptoMiniSat: FRAT-XOR by 5.14.7, and XLRUP by 5.17.0.
pub fn real(proof: &str) -> Folder {
    let folder = repository().join("tests/e2e/xor/cryptominisat");
    let formula = format!("{}.cnf", proof.split('.').next().unwrap());
    let [formula, proof] = [&formula, proof].map(|name| std::fs::read(folder.join(name)).unwrap());
    Folder::with(formula, proof)
}
