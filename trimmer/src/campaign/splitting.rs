//! Splits the cubes that have reached their time limit.

use super::folder::Campaign;
use super::part_formulas::PartFormulas;
use super::{Part, in_scratch};
use crate::api::Checker;
use crate::base::error::Error;
use crate::base::types::{Lit, Var, dimacs};
use crate::context::Context;
use crate::context::input::Input;
use crate::read::source::Source;
use foldhash::HashSet;
use std::io::Write;
use std::sync::Arc;

/// The campaign's cubes, with each of the `hard` ones replaced by its leaves, as a cube file.
pub fn split_cubes(
    context: &Context,
    campaign: &Campaign,
    hard: &[Part],
    depth: usize,
) -> Result<Source<'static>, Error> {
    context.stage("splitting");
    let formulas = PartFormulas::new(context, &campaign.split())?;
    let cuber = Checker::default().within(Arc::new(context.nested(None)));
    let hard: HashSet<&Part> = hard.iter().collect();
    let mut text = Vec::new();
    for (part, cube) in campaign.cubes.parts().zip(campaign.cubes.iter()) {
        let mut leaves = vec![Vec::new()];
        if hard.contains(&part) {
            leaves = cuber.cube(Input::bytes(&formulas.dimacs(part)), depth)?;
            if leaves.len() == 1 {
                leaves = halves(cube);
            }
        }
        for decisions in leaves {
            let literals = dimacs(cube).into_iter().chain(decisions).map(|lit| format!("{lit} "));
            writeln!(text, "a {}0", String::from_iter(literals)).map_err(in_scratch)?;
        }
    }
    Ok(Source::from_bytes("the split cubes", text))
}

/// Where lookahead sees nothing to decide: the two values of the first variable that the cube lacks.
fn halves(cube: &[Lit]) -> Vec<Vec<i32>> {
    let is_free = |var: &Var| cube.iter().all(|lit| lit.var() != *var);
    let lit = (1..).map(Var).find(is_free).expect("a cube is finite").positive();
    vec![dimacs(&[lit]), dimacs(&[!lit])]
}
