//! The inputs and queries of an interaction, with the answers that it states.

use super::RunFile;
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::read::fingerprint::Fingerprint;
use crate::read::formula::variable_limit;
use crate::read::incremental::Reply;

pub const NO_MODEL: &str = "no model follows the status: was the solver told to conclude?";

/// The offsets are those in the interaction's text.
#[derive(Default)]
pub struct Calls {
    pub inputs: Vec<InputClause>,
    pub queries: Vec<Query>,
    /// By variable: whether an input or a query has it.
    pub is_named: Vec<bool>,
}

pub struct InputClause {
    pub offset: usize,
    pub fingerprint: Fingerprint,
}

pub struct Query {
    pub offset: usize,
    pub assumptions: Vec<Lit>,
    /// How many inputs the answer may rest on.
    pub given: usize,
    /// `None` for a cube, whose answer is not stated.
    pub reply: Option<Reply>,
}

impl Calls {
    pub fn ask(&mut self, offset: usize, assumptions: Vec<Lit>) {
        self.queries.push(Query { offset, assumptions, given: self.inputs.len(), reply: None });
    }

    pub fn answer(&mut self, reply: Reply) {
        let query = self.queries.last_mut().expect("a status follows a query");
        (query.given, query.reply) = (self.inputs.len(), Some(reply));
    }

    /// Notes that the variables of these literals are named. The literals stand at this offset of
    /// `file`, whose size limits their variables.
    pub fn name(&mut self, literals: &[Lit], file: RunFile, offset: usize) -> Result<(), Error> {
        let limit = variable_limit(file.source.bytes());
        if let Some(var) =
            literals.iter().map(|lit| lit.var().0).find(|var| u64::from(*var) > limit)
        {
            let cause =
                format!("variable {var} is above the limit of {limit} for a file of this size");
            return Err(file.source.malformed(offset, file.syntax.binary, cause));
        }
        self.name_within_limit(literals);
        Ok(())
    }

    pub fn name_within_limit(&mut self, literals: &[Lit]) {
        for var in literals.iter().map(|lit| lit.var()) {
            self.is_named.resize(self.is_named.len().max(var.index() + 1), false);
            self.is_named[var.index()] = true;
        }
    }
}
