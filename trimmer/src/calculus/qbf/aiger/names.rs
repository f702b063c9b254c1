//! Which variable each input and output of a circuit stands for. Tools differ in how they say it.

use crate::base::types::Var;
use crate::calculus::qbf::aig::Wire;
use crate::calculus::qbf::formula::Level;
use crate::read::cursor::Malformed;
use std::collections::{BTreeMap, BTreeSet};

/// An input or an output, with the file's own literal.
pub struct Port {
    pub offset: usize,
    pub wire: Wire,
    pub symbol: Option<String>,
}

type Quantifiers = BTreeMap<Var, Level>;
/// The inputs' variables, the outputs' where they have one, and how they were found.
type Matched = (Vec<Var>, Vec<Option<Var>>, Option<&'static str>);

impl Port {
    /// The symbol's last word, if that is a number.
    fn named(&self) -> Option<Var> {
        self.symbol.as_deref()?.split_whitespace().next_back()?.parse().ok().map(Var)
    }

    fn numbered(&self) -> Option<Var> {
        self.wire.0.is_multiple_of(2).then_some(Var(self.wire.node() as u32))
    }

    /// Some solvers add an output that tells their answer.
    fn is_result(&self) -> bool {
        self.symbol.as_deref() == Some("result")
    }
}

pub fn variables(
    inputs: &[Port],
    outputs: &[Port],
    quantifiers: &Quantifiers,
    binary: bool,
) -> Result<Matched, Malformed> {
    let functions = || outputs.iter().filter(|port| !port.is_result());
    let both = |name: &dyn Fn(&Port) -> Option<Var>| {
        Ok([
            confirm(inputs.iter(), name, true, quantifiers)?,
            confirm(functions(), name, false, quantifiers)?,
        ])
    };
    let in_order = [true, false].map(|universal| {
        let own = quantifiers.iter().filter(|(_, level)| level.is_universal() == universal);
        own.map(|(var, _)| *var).collect::<Vec<_>>()
    });
    let is_complete = in_order[0].len() == inputs.len() && in_order[1].len() == functions().count();
    let ([universals, existentials], how) =
        if inputs.iter().chain(outputs).any(|port| port.named().is_some()) {
            (both(&Port::named)?, None)
        } else {
            match both(&Port::numbered) {
                Ok(matched) if !(binary && is_complete) => {
                    (matched, Some("by their AIGER numbers"))
                }
                _ if is_complete => (in_order, Some("in rising order")),
                wrong => {
                    let advice = "name the ports in the symbol table, as in 'i0 17'";
                    let advise = |wrong: Malformed| Malformed {
                        cause: format!("{}\n  {advice}", wrong.cause),
                        ..wrong
                    };
                    (wrong.map_err(advise)?, None)
                }
            }
        };
    let mut existentials = existentials.into_iter();
    let own = |port: &Port| if port.is_result() { None } else { existentials.next() };
    Ok((universals, outputs.iter().map(own).collect(), how))
}

/// The ports' variables, if they are distinct and have the right quantifier.
fn confirm<'p>(
    ports: impl Iterator<Item = &'p Port>,
    name: &dyn Fn(&Port) -> Option<Var>,
    universal: bool,
    quantifiers: &Quantifiers,
) -> Result<Vec<Var>, Malformed> {
    let (kind, wanted) = if universal { ("input", "universal") } else { ("output", "existential") };
    let fits =
        |var: Var| quantifiers.get(&var).is_some_and(|level| level.is_universal() == universal);
    let mut seen = BTreeSet::new();
    let confirmed = |(index, port): (usize, &Port)| {
        let cause = match name(port) {
            Some(var) if !fits(var) => {
                format!("stands for variable {}, which is not {wanted}", var.0)
            }
            Some(var) if !seen.insert(var) => format!("stands for variable {} again", var.0),
            Some(var) => return Ok(var),
            None => "stands for no variable".into(),
        };
        Err(Malformed { at: port.offset, cause: format!("{kind} {index} {cause}") })
    };
    ports.enumerate().map(confirmed).collect()
}
