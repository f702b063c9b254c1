//! Writes the gates that the outputs read, in order, with each port named after its variable.

use crate::base::types::Var;
use crate::calculus::qbf::aig::{Circuit, Node, Wire};
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use foldhash::HashMap;
use std::io;

/// Returns how many gates there are.
pub fn write_circuit(circuit: &Circuit, out: Sink, encoding: Encoding) -> io::Result<usize> {
    let Circuit { aig, inputs, outputs } = circuit;
    let ports: HashMap<Var, Wire> =
        inputs.iter().copied().zip((1..).map(|at| Wire(2 * at))).collect();
    let (mut images, mut gates) = (Vec::new(), Vec::new());
    for (node, is_read) in aig.nodes.iter().zip(aig.cone(outputs.iter().map(|(_, wire)| *wire))) {
        images.push(match node {
            Node::Input(var) => ports[var],
            Node::And(a, b) if is_read => {
                let (a, b) = (a.through(&images), b.through(&images));
                let gate = Wire(2 * (inputs.len() + gates.len() + 1));
                gates.push([gate.0, a.max(b).0, a.min(b).0]);
                gate
            }
            _ => Wire::FALSE,
        });
    }
    let (is_text, largest) = (encoding == Encoding::Text, inputs.len() + gates.len());
    let magic = if is_text { "aag" } else { "aig" };
    writeln!(out, "{magic} {largest} {} 0 {} {}", inputs.len(), outputs.len(), gates.len())?;
    if is_text {
        inputs.iter().try_for_each(|var| writeln!(out, "{}", ports[var].0))?;
    }
    outputs.iter().try_for_each(|(_, wire)| writeln!(out, "{}", wire.through(&images).0))?;
    let mut deltas = Encoder::new(Encoding::Binary);
    for [gate, high, low] in gates.iter().copied() {
        if is_text {
            writeln!(out, "{gate} {high} {low}")?;
        } else {
            [gate - high, high - low].into_iter().for_each(|delta| deltas.unsigned(delta as u64));
        }
    }
    deltas.drain_into(out)?;
    inputs.iter().enumerate().try_for_each(|(at, var)| writeln!(out, "i{at} {}", var.0))?;
    outputs.iter().enumerate().try_for_each(|(at, (var, _))| writeln!(out, "o{at} {}", var.0))?;
    Ok(gates.len())
}
