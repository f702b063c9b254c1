//! Reads any combinational circuit, with its gates in any order.

use super::names::{Port, variables};
use crate::base::error::Error;
use crate::base::types::Var;
use crate::calculus::qbf::aig::{Aig, Circuit, Wire};
use crate::calculus::qbf::formula::Level;
use crate::read::cursor::{Cursor, Malformed};
use crate::read::source::Source;
use foldhash::HashMap;
use std::collections::BTreeMap;

/// The literals are the file's own.
struct Gate {
    offset: usize,
    operands: [Wire; 2],
}

#[derive(Default)]
struct Netlist {
    inputs: Vec<Port>,
    outputs: Vec<Port>,
    gates: HashMap<usize, Gate>,
}

/// The circuit, and how its ports were matched with variables if not by their symbols.
pub fn read_circuit(
    source: &Source,
    quantifiers: &BTreeMap<Var, Level>,
) -> Result<(Circuit, Option<&'static str>), Error> {
    let bytes = source.bytes();
    let at = if bytes.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
    let binary = bytes[at..].starts_with(b"aig ");
    let read = || {
        let netlist = parse(&mut Cursor::new(bytes, at, binary), quantifiers.len())?;
        let (inputs, outputs, how) =
            variables(&netlist.inputs, &netlist.outputs, quantifiers, binary)?;
        Ok((netlist.build(inputs, &outputs)?, how))
    };
    read().map_err(|wrong: Malformed| source.malformed(wrong.at, binary, wrong.cause))
}

/// The next line that is not empty, and where it starts.
fn line<'a>(cursor: &mut Cursor<'a>) -> (usize, &'a [u8]) {
    loop {
        let start = cursor.at;
        cursor.skip_line();
        let text = cursor.bytes[start..cursor.at].trim_ascii();
        if !text.is_empty() || cursor.peek().is_none() {
            return (start, text);
        }
    }
}

fn numbers(text: &[u8]) -> Option<Vec<usize>> {
    let words = str::from_utf8(text).ok()?.split_ascii_whitespace();
    words.map(|word| word.parse::<u32>().ok().map(|number| number as usize)).collect()
}

fn literals<const N: usize>(
    cursor: &mut Cursor,
    what: &str,
) -> Result<(usize, [Wire; N]), Malformed> {
    let (at, text) = line(cursor);
    let found = numbers(text).and_then(|numbers| <[usize; N]>::try_from(numbers).ok());
    let cut = if text.is_empty() { ": the file was cut short" } else { "" };
    let codes = found.ok_or_else(|| Malformed { at, cause: format!("expected {what}{cut}") })?;
    Ok((at, codes.map(Wire)))
}

fn parse(cursor: &mut Cursor, variables: usize) -> Result<Netlist, Malformed> {
    let (at, header) = line(cursor);
    let refuse = |cause: &str| Err(Malformed { at, cause: cause.into() });
    if header.is_empty() {
        return refuse("expected an AIGER header, but the file is empty");
    }
    let counts = header.strip_prefix(if cursor.binary { b"aig" } else { b"aag" }).and_then(numbers);
    let Some(&[_, inputs, latches, outputs, gates, ref more @ ..]) = counts.as_deref() else {
        return refuse("expected an AIGER header, 'aag M I L O A' or 'aig M I L O A'");
    };
    if latches > 0 || more.iter().any(|count| *count > 0) {
        return refuse("the circuit has latches or properties, and Skolem functions have none");
    } else if inputs > variables {
        return refuse("the circuit has more inputs than the formula has variables");
    }
    let mut netlist = Netlist::default();
    let port = |(offset, [wire]): (usize, [Wire; 1])| Port { offset, wire, symbol: None };
    for index in 1..=inputs {
        let input =
            if cursor.binary { (at, [Wire(2 * index)]) } else { literals(cursor, "an input")? };
        netlist.inputs.push(port(input));
    }
    for _ in 0..outputs {
        netlist.outputs.push(port(literals(cursor, "an output")?));
    }
    for index in inputs + 1..=inputs + gates {
        let (offset, [gate, a, b]) = if cursor.binary {
            deltas(cursor, Wire(2 * index))?
        } else {
            literals(cursor, "a gate")?
        };
        let twice = netlist.gates.insert(gate.node(), Gate { offset, operands: [a, b] }).is_some();
        if twice || gate.0 % 2 == 1 || gate == Wire::FALSE {
            return Err(cannot_define(offset, gate));
        }
    }
    netlist.read_symbols(cursor).map(|()| netlist)
}

fn cannot_define(at: usize, wire: Wire) -> Malformed {
    Malformed { at, cause: format!("literal {} is odd, constant or defined twice", wire.0) }
}

fn deltas(cursor: &mut Cursor, gate: Wire) -> Result<(usize, [Wire; 3]), Malformed> {
    let (at, mut wires) = (cursor.at, [gate; 3]);
    for operand in 1..3 {
        let code = cursor
            .unsigned()
            .ok()
            .and_then(|delta| wires[operand - 1].0.checked_sub(delta as usize));
        let cause = "expected a gate: the file is damaged or was cut short";
        wires[operand] = Wire(code.ok_or_else(|| Malformed { at, cause: cause.into() })?);
    }
    Ok((at, wires))
}

impl Netlist {
    fn read_symbols(&mut self, cursor: &mut Cursor) -> Result<(), Malformed> {
        loop {
            let (at, text) = line(cursor);
            let ports = match text {
                [] | [b'c', ..] => return Ok(()),
                [b'i', ..] => &mut self.inputs[..],
                [b'o', ..] => &mut self.outputs[..],
                _ => &mut [],
            };
            let text = String::from_utf8_lossy(&text[1..]);
            let symbol = text.split_once([' ', '\t']).and_then(|(index, name)| {
                Some((ports.get_mut(index.parse::<usize>().ok()?)?, name))
            });
            let Some((port, name)) = symbol.filter(|(port, _)| port.symbol.is_none()) else {
                let cause = "expected the one symbol of an input or an output, or 'c'".into();
                return Err(Malformed { at, cause });
            };
            (port.offset, port.symbol) = (at, Some(name.into()));
        }
    }

    fn build(&self, inputs: Vec<Var>, outputs: &[Option<Var>]) -> Result<Circuit, Malformed> {
        let mut aig = Aig::new();
        let mut images = HashMap::from_iter([(0, Wire::FALSE)]);
        for (Port { offset, wire, .. }, var) in self.inputs.iter().zip(&inputs) {
            let twice = images.insert(wire.node(), aig.input(*var)).is_some();
            if twice || wire.0 % 2 == 1 || self.gates.contains_key(&wire.node()) {
                return Err(cannot_define(*offset, *wire));
            }
        }
        let mut functions = Vec::new();
        for (port, var) in self.outputs.iter().zip(outputs) {
            let wire = self.translate(port, &mut aig, &mut images)?;
            functions.extend(var.map(|var| (var, wire)));
        }
        Ok(Circuit { aig, inputs, outputs: functions })
    }

    /// Builds an output's gates, depth first. A path longer than the circuit has a cycle.
    fn translate(
        &self,
        port: &Port,
        aig: &mut Aig,
        images: &mut HashMap<usize, Wire>,
    ) -> Result<Wire, Malformed> {
        let image = |images: &HashMap<usize, Wire>, wire: Wire| {
            images.get(&wire.node()).map(|image| image.negated_if(wire.0 % 2 == 1))
        };
        let mut path = vec![(port.offset, port.wire)];
        loop {
            if let Some(wire) = image(images, port.wire) {
                return Ok(wire);
            }
            let (at, wire) = path[path.len() - 1];
            let refuse =
                |cause: &str| Err(Malformed { at, cause: format!("literal {} {cause}", wire.0) });
            let Some(&Gate { offset, operands: [a, b] }) = self.gates.get(&wire.node()) else {
                return refuse("is not defined");
            };
            match (image(images, a), image(images, b)) {
                _ if path.len() > self.gates.len() => return refuse("depends on itself"),
                (None, _) => path.push((offset, a)),
                (_, None) => path.push((offset, b)),
                (Some(a), Some(b)) => {
                    images.insert(wire.node(), aig.and(a, b));
                    path.pop();
                }
            }
        }
    }
}
