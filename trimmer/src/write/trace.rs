//! The core as a TraceCheck graph: each clause with the clauses that it rests on.

use super::Sink;
use super::certificate::Layout;
use super::encode::{Encoder, Encoding};
use crate::base::types::ClauseId;
use std::io;

pub fn write_trace(layout: &Layout, out: Sink) -> io::Result<()> {
    let line = |out: &mut Encoder, id: ClauseId| {
        out.code(2 * layout.number(id));
        out.literals(layout.proof.external(id));
        out.code(0);
        let antecedents =
            layout.core.hints(id).iter().map(|hint| hint.id()).filter(|other| *other != id);
        antecedents.for_each(|other| out.code(2 * layout.number(other)));
        out.end();
    };
    let mut encoder = Encoder::new(Encoding::Text);
    for input in layout.inputs().filter(|id| layout.core.is_needed(*id)) {
        line(&mut encoder, input);
        encoder.drain_into(out)?;
    }
    layout.write_steps(out, Encoding::Text, line)
}
