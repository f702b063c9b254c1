//! Claims other than plain unsatisfiability. Each file states its own guarantee, and none of this
//! runs unless its flag is given.

mod circuit;
mod cubes;
mod derivation;
mod model;
mod qbf;
mod qdimacs;
mod qrat;
mod qrat_file;
mod symmetry;
mod symmetry_file;

use crate::files::read_formula;
use crate::kernel::{Lit, negate};
use crate::untrusted::text::{number, parse_literal, show, sorted};
use crate::{Failure, Options, usage};
use std::ffi::OsStr;

pub fn verify(paths: &[&OsStr], options: &Options) -> Result<&'static str, Failure> {
    if options.claims.iter().any(|(flag, _)| *flag == "--cubes") {
        return cubes::verify(paths, options);
    }
    let [(flag, file)] = options.claims[..] else { return Err(usage("one claim at a time")) };
    let (flag, certificate) =
        (flag.to_string_lossy(), paths.get(1).copied().unwrap_or("-".as_ref()));
    let files = match flag.as_ref() {
        "--model" | "--print-broken" | "--print-circuit" if paths.len() == 1 => {
            vec![paths[0], file]
        }
        "--derives" | "--symmetries" | "--claim" | "--circuit" if matches!(paths.len(), 1 | 2) => {
            vec![paths[0], file, certificate]
        }
        _ => return Err(usage(&format!("{flag:?} is unknown, or does not go with these files"))),
    };
    if files.iter().filter(|path| **path == "-").count() > 1 {
        return Err(usage("only one file can be standard input"));
    }
    if matches!(flag.as_ref(), "--claim" | "--circuit" | "--print-circuit") {
        return qbf::verify(&flag, &files, options);
    }
    let formula = read_formula(paths[0], options)?;
    match flag.as_ref() {
        "--model" => model::verify(&formula, file),
        "--derives" => derivation::verify(formula, file, certificate, options),
        "--symmetries" => symmetry::verify(formula, file, certificate, options),
        _ => symmetry_file::print(&symmetry::broken(formula, file)?),
    }
}

fn is_tautology(clause: &[Lit]) -> bool {
    sorted(clause.iter().copied()).windows(2).any(|two| two[0] == negate(two[1]))
}
