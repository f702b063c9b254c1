//! Evidence, which only the function of its claim can make. It holds the formula that it is about,
//! so that evidence about another formula is worth nothing.

/// Evidence that the formula has no model.
#[derive(Debug)]
pub struct Refuted(pub(super) Vec<u8>);

impl Refuted {
    /// The bytes of the file that this is about.
    pub fn formula(&self) -> &[u8] {
        &self.0
    }
}

/// Evidence that the formula has a model.
#[derive(Debug)]
pub struct Satisfied(pub(super) Vec<u8>);

impl Satisfied {
    /// The bytes of the file that this is about.
    pub fn formula(&self) -> &[u8] {
        &self.0
    }
}

/// Evidence that the target has a model if the formula has. Under `Rules::Rup`, every model of the
/// formula is one of the target.
#[derive(Debug)]
pub struct Derived(pub(super) Vec<u8>);

impl Derived {
    /// The bytes of the file that this is about.
    pub fn formula(&self) -> &[u8] {
        &self.0
    }
}

/// Evidence that one part of a split into cubes has no model.
#[derive(Debug)]
pub struct PartRefuted(pub(super) Vec<u8>);

impl PartRefuted {
    /// The bytes of the file that this is about.
    pub fn formula(&self) -> &[u8] {
        &self.0
    }
}

/// Evidence that no model of the formula has all literals of a core true.
#[derive(Debug)]
pub struct CoreRefuted(pub(super) Vec<u8>);

impl CoreRefuted {
    /// The bytes of the file that this is about.
    pub fn formula(&self) -> &[u8] {
        &self.0
    }
}

/// Evidence that every answer in an interaction is right.
#[derive(Debug)]
pub struct Answered(pub(super) Vec<u8>);

impl Answered {
    /// The bytes of the file that this is about.
    pub fn formula(&self) -> &[u8] {
        &self.0
    }
}
