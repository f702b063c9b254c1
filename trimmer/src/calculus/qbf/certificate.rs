//! Writes hinted QRAT, as `format-spec/qrat.md` has it.
//!
//! A refutation deletes each clause right after its last use. A satisfaction proof adds each one
//! right before its first.

use super::formula::Level;
use super::{Claim, Rule, Step, TrimmedQrat};
use crate::base::types::{ClauseId, Lit, Var};
use crate::proof::hints::Hint;
use crate::write::Sink;
use crate::write::encode::{Encoder, Encoding};
use std::io;

struct Writer<'t> {
    trimmed: &'t TrimmedQrat,
    encoder: Encoder,
    /// By clause and by variable: its number in the certificate, or 0 before it has one.
    numbers: Vec<u64>,
    names: Vec<Var>,
    last_number: u64,
    last_name: Var,
}

/// The claim in a certificate's header.
pub fn find_claim(bytes: &[u8]) -> Option<Claim> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(80)]);
    let words: Vec<&str> = start.trim_start_matches('\u{FEFF}').split_whitespace().collect();
    match words[..] {
        ["p", "hqrat", _, "true", ..] => Some(Claim::True),
        ["p", "hqrat", _, "false", ..] => Some(Claim::False),
        _ => None,
    }
}

impl Claim {
    pub fn word(self) -> &'static str {
        if self == Claim::True { "true" } else { "false" }
    }
}

pub fn write_certificate(trimmed: &TrimmedQrat, out: Sink, encoding: Encoding) -> io::Result<()> {
    let TrimmedQrat { claim, qrat, steps, .. } = trimmed;
    let form = if encoding == Encoding::Text { "text" } else { "binary" };
    writeln!(out, "p hqrat 1 {} {form}", claim.word())?;
    let mut writer = Writer::new(trimmed, encoding);
    if *claim == Claim::True {
        for id in qrat.formula.inputs().filter(|id| qrat.formula.store.is_tautology(*id)) {
            writer.line(b'N', &[id], &[], &[]);
        }
        for step in &steps.list {
            for id in steps.first_uses(step) {
                writer.add(b'a', *id, None, &[]);
            }
            writer.step(step);
            writer.flush_above(1 << 16, out)?;
        }
    } else {
        let inputs = qrat.formula.inputs();
        writer.delete(&Vec::from_iter(inputs.filter(|id| !steps.is_needed(*id))));
        for step in steps.list.iter().rev() {
            writer.step(step);
            writer.delete(steps.first_uses(step));
            writer.flush_above(1 << 16, out)?;
        }
    }
    writer.flush_above(0, out)
}

impl<'t> Writer<'t> {
    fn new(trimmed: &'t TrimmedQrat, encoding: Encoding) -> Writer<'t> {
        let formula = &trimmed.qrat.formula;
        let name = |(var, level): (u32, &Level)| match *level {
            Level::NONE => Var(0),
            _ => formula.store.variables.external(Var(var).positive()).var(),
        };
        let names: Vec<Var> = (0..).zip(&formula.prefix.0).map(name).collect();
        let mut numbers = Vec::from_iter(1..=formula.store.inputs as u64);
        numbers.resize(formula.len(), 0);
        let (last_number, last_name) =
            (formula.store.inputs as u64, *names.iter().max().unwrap_or(&Var(0)));
        Writer { trimmed, encoder: Encoder::new(encoding), numbers, names, last_number, last_name }
    }

    fn flush_above(&mut self, bytes: usize, out: Sink) -> io::Result<()> {
        if self.encoder.bytes.len() > bytes { self.encoder.drain_into(out) } else { Ok(()) }
    }

    fn step(&mut self, step: &Step) {
        let (hints, deletes) = (self.trimmed.steps.hints(step), self.trimmed.claim == Claim::True);
        match step.rule {
            Rule::Implied(id) if deletes => self.line(b'N', &[id], &[], hints),
            Rule::Implied(id) => self.add(b'n', id, None, hints),
            Rule::Existential { clause, pivot, .. } if deletes => {
                self.line(b'E', &[clause], &[pivot], hints)
            }
            Rule::Existential { clause, pivot, .. } => self.add(b'e', clause, Some(pivot), hints),
            Rule::Universal(reduction, pivot) => {
                self.numbers[reduction.new.index()] = self.numbers[reduction.old.index()];
                self.line(b'u', &[reduction.new], &[pivot], hints);
            }
            Rule::Paths(ref batch) => {
                for reduction in &batch.reductions {
                    self.numbers[reduction.new.index()] = self.numbers[reduction.old.index()];
                }
                let ids =
                    Vec::from_iter(batch.reductions.iter().rev().map(|reduction| reduction.new));
                self.line(b'x', &ids, &[&[batch.pivot], &batch.reached[..]].concat(), &[]);
            }
        }
    }

    /// Declares the clause's new variables, gives it the next number, and puts its pivot first.
    fn add(&mut self, letter: u8, id: ClauseId, pivot: Option<Lit>, hints: &[Hint]) {
        let clause = self.trimmed.qrat.formula.clause(id);
        clause.iter().for_each(|lit| self.declare(*lit));
        self.last_number += 1;
        self.numbers[id.index()] = self.last_number;
        match clause.iter().position(|lit| Some(*lit) == pivot) {
            None | Some(0) => self.line(letter, &[id], clause, hints),
            Some(at) => self.line(letter, &[id], &[&clause[at..], &clause[..at]].concat(), hints),
        }
    }

    fn declare(&mut self, lit: Lit) {
        if self.names[lit.var().index()] == Var(0) {
            self.last_name.0 += 1;
            self.names[lit.var().index()] = self.last_name;
            self.encoder.keyword(b'v');
            let level = self.trimmed.prefix.level(lit);
            self.encoder.codes([2 * u64::from(level.0), 0, 0].into_iter());
            self.encoder.end();
        }
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        if !ids.is_empty() {
            self.line(b'd', ids, &[], &[]);
        }
    }

    fn line(&mut self, letter: u8, ids: &[ClauseId], literals: &[Lit], hints: &[Hint]) {
        let Writer { encoder, numbers, names, .. } = self;
        let code = |id: ClauseId| 2 * numbers[id.index()];
        encoder.keyword(letter);
        ids.iter().for_each(|id| encoder.code(code(*id)));
        encoder.code(0);
        literals.iter().for_each(|lit| encoder.code(lit.on(names[lit.var().index()]).0.into()));
        encoder.code(0);
        hints
            .iter()
            .for_each(|hint| encoder.code(code(hint.id()) + u64::from(hint.is_candidate())));
        encoder.end();
    }
}
