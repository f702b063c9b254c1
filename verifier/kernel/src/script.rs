//! What the certificate of an incremental run says beyond its lemmas, and what can be wrong with it.

use super::claim::Failure;
use super::interaction::Interaction;
use super::literal::Lit;
use super::replay::Certificate;

/// What an addition is. A number is a line of the interaction, counted from 0.
#[derive(Clone, Copy)]
pub enum Role {
    Lemma,
    /// The clause of this line.
    Input(usize),
    /// A lemma whose negation is the core for this line.
    Core(usize),
}

/// Why a line is not verified.
#[derive(Clone, Copy)]
pub enum Objection {
    NoQuery,
    /// The certificate has another clause in the place of this input.
    OtherClause,
    /// The certificate takes in the clause of this later line before it has the core.
    LaterClause(usize),
    NoCore,
    NotAssumed(Lit),
    NotInCore(Lit),
    NotFailed(Lit),
    NoModel,
    Clash(Lit),
    NotInModel(Lit),
    /// The model has no literal of the clause of this line.
    Unsatisfied(usize),
}

/// The reader of such a certificate. Nothing is assumed of it.
pub trait Script {
    /// Comes first, with the interaction that the certificate is about.
    fn prepare(&mut self, run: &Interaction) -> Result<(), Failure>;
    fn steps(&mut self) -> &mut dyn Certificate;
    /// The role of a pending addition.
    fn role_of(&self, step: usize) -> Role;
    /// The certificate's model for a line that has not a whole one, with the `stated` literals.
    fn model_for(&mut self, line: usize, stated: &[Lit]) -> Option<Vec<Lit>>;
    fn object(&mut self, line: usize, objection: Objection);
}
