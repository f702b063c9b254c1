//! The claim "this circuit holds Skolem functions", as in `format-spec/circuit.md`.
//!
//! Guarantee: if the formula built here is refuted, each output reads only universal variables that
//! are outer to its own, and the matrix holds for all inputs. So the quantified formula is true.

use super::qdimacs::{Level, Prefix, Qbf};
use crate::trusted::clauses::{is_tautology, parse_literal};
use crate::untrusted::recognise;
use crate::{Input, Refusal};
use ratchet_kernel::formula::Formula;
use ratchet_kernel::literal::{Lit, is_negative, negate, positive, variable_of};
use std::collections::HashMap;

/// The lines before the comments, counted from 0, and what the symbol table calls each port.
struct AigerFile<'a> {
    lines: Vec<&'a str>,
    symbols: HashMap<&'a str, &'a str>,
}

/// What an AIGER literal stands for.
#[derive(Clone, Copy)]
struct Wire {
    lit: Lit,
    innermost: Dependency,
}

/// An input that a wire reaches. The default is outer to every variable, and stands for none.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Dependency {
    level: Level,
    variable: u32,
}

struct Encoder<'a> {
    file: AigerFile<'a>,
    prefix: &'a Prefix,
    encoded: Formula,
    /// By AIGER literal.
    wires: HashMap<u32, Wire>,
    /// For both literals of each existential with an output, what takes its place.
    functions: HashMap<Lit, Lit>,
}

/// Clauses that have a model if the circuit falsifies the matrix for some input.
pub fn encode(formula: &Qbf, circuit: &[u8]) -> Result<Formula, Refusal> {
    let file = AigerFile::read(circuit)?;
    let Some(&[_, inputs, 0, outputs, gates]) = file.numbers(0).as_deref() else {
        return Err(expected(0, "'aag M I 0 O A' (ratchet check reads the other forms)"));
    };
    let first_output = 1 + inputs as usize;
    let first_gate = first_output + outputs as usize;
    let mut encoder = Encoder::new(file, &formula.prefix);
    for at in 1..first_output {
        encoder.add_input(at, at - 1)?;
    }
    for at in first_gate..first_gate + gates as usize {
        encoder.add_gate(at)?;
    }
    for at in first_output..first_gate {
        encoder.add_output(at, at - first_output)?;
    }
    encoder.add_negation(&formula.matrix);
    Ok(encoder.encoded)
}

fn expected(at: usize, what: &str) -> Refusal {
    Refusal::bad_input(Input::Circuit, format!("expected {what}")).at_line(at + 1)
}

impl AigerFile<'_> {
    fn read(bytes: &[u8]) -> Result<AigerFile<'_>, Refusal> {
        let not_text = |_| {
            let cause = "expected ASCII AIGER, in UTF-8 (ratchet check reads the other forms)";
            Refusal::bad_input(Input::Circuit, recognise::packaging(bytes).unwrap_or(cause.into()))
        };
        let text = str::from_utf8(bytes).map_err(not_text)?;
        let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim_end);
        let lines: Vec<&str> = lines.take_while(|line| *line != "c").collect();
        let symbols = lines.iter().filter(|line| line.starts_with(['i', 'o']));
        let symbols = symbols.filter_map(|line| line.split_once(' ')).collect();
        Ok(AigerFile { lines, symbols })
    }

    fn numbers(&self, at: usize) -> Option<Vec<u32>> {
        let line = self.lines.get(at)?.strip_prefix(if at == 0 { "aag " } else { "" })?;
        line.split(' ').map(|word| word.parse().ok()).collect()
    }
}

impl<'a> Encoder<'a> {
    /// Starts with the constants, which are the AIGER literals 0 and 1.
    fn new(file: AigerFile<'a>, prefix: &'a Prefix) -> Encoder<'a> {
        let encoded = Formula { clauses: Vec::new(), variables: prefix.variables };
        let mut encoder =
            Encoder { file, prefix, encoded, wires: HashMap::new(), functions: HashMap::new() };
        let zero = encoder.fresh();
        encoder.encoded.add_clause(&[negate(zero)]);
        encoder.wires.insert(0, Wire { lit: zero, innermost: Dependency::default() });
        encoder.wires.insert(1, Wire { lit: negate(zero), innermost: Dependency::default() });
        encoder
    }

    fn fresh(&mut self) -> Lit {
        self.encoded.variables = self.encoded.variables.strict_add(1);
        positive(self.encoded.variables)
    }

    /// The variable that a port is named after, as its positive literal.
    fn port(&self, symbol: &str) -> Option<Lit> {
        let lit = parse_literal(self.file.symbols.get(symbol)?)?;
        (!is_negative(lit) && variable_of(lit) <= self.prefix.variables).then_some(lit)
    }

    fn define(&mut self, at: usize, code: u32, wire: Wire) -> Result<(), Refusal> {
        if code % 2 == 1 || self.wires.contains_key(&code) {
            return Err(expected(at, "an even literal that is not yet defined"));
        }
        self.wires.insert(code, wire);
        self.wires.insert(code + 1, Wire { lit: negate(wire.lit), ..wire });
        Ok(())
    }

    fn add_input(&mut self, at: usize, index: usize) -> Result<(), Refusal> {
        let Some(&[code]) = self.file.numbers(at).as_deref() else {
            return Err(expected(at, "the next input or gate"));
        };
        let lit = self
            .port(&format!("i{index}"))
            .filter(|lit| self.prefix.level(*lit).is_universal())
            .ok_or_else(|| expected(at, "an input named after a universal"))?;
        let innermost = Dependency { level: self.prefix.level(lit), variable: variable_of(lit) };
        self.define(at, code, Wire { lit, innermost })
    }

    fn add_gate(&mut self, at: usize) -> Result<(), Refusal> {
        let Some(&[code, left, right]) = self.file.numbers(at).as_deref() else {
            return Err(expected(at, "the next input or gate"));
        };
        let (Some(&left), Some(&right)) = (self.wires.get(&left), self.wires.get(&right)) else {
            return Err(expected(at, "known operands"));
        };
        let gate = self.fresh();
        self.encoded.add_clause(&[negate(gate), left.lit]);
        self.encoded.add_clause(&[negate(gate), right.lit]);
        self.encoded.add_clause(&[gate, negate(left.lit), negate(right.lit)]);
        self.define(at, code, Wire { lit: gate, innermost: left.innermost.max(right.innermost) })
    }

    fn add_output(&mut self, at: usize, index: usize) -> Result<(), Refusal> {
        let own = self
            .port(&format!("o{index}"))
            .filter(|own| !self.prefix.level(*own).is_universal())
            .filter(|own| !self.functions.contains_key(own));
        let wire = match self.file.numbers(at).as_deref() {
            Some([code]) => self.wires.get(code),
            _ => None,
        };
        let (Some(own), Some(&wire)) = (own, wire) else {
            return Err(expected(at, "a known literal, named after one more existential"));
        };
        if wire.innermost.level > self.prefix.level(own) {
            let input = wire.innermost.variable;
            let cause =
                format!("variable {} depends on {input}, which is inner to it", variable_of(own));
            return Err(Refusal::not_proved(Input::Circuit, cause));
        }
        self.functions.insert(own, wire.lit);
        self.functions.insert(negate(own), negate(wire.lit));
        Ok(())
    }

    /// A selector makes a clause of the matrix false, and one selector is true.
    fn add_negation(&mut self, matrix: &Formula) {
        let mut selectors = Vec::new();
        for clause in &matrix.clauses {
            let image = clause.iter().map(|lit| *self.functions.get(lit).unwrap_or(lit));
            let image: Vec<Lit> = image.collect();
            if is_tautology(&image) {
                continue;
            }
            let selector = self.fresh();
            for lit in image {
                self.encoded.add_clause(&[negate(selector), negate(lit)]);
            }
            selectors.push(selector);
        }
        self.encoded.add_clause(&selectors);
    }
}
