//! What is known of a function while its body is translated.

use crate::contracts::Contracts;
use crate::declarations::Declarations;
use proc_macro2::LineColumn;
use std::collections::{BTreeMap, BTreeSet};

pub struct Function<'a> {
    pub known: &'a Declarations,
    pub contracts: &'a mut Contracts,
    pub name: String,
    pub loops: usize,
    pub locals: BTreeSet<String>,
    /// The `&mut` parameters. They may not be copied, for the copy would be an alias.
    pub borrowed: BTreeSet<String>,
    pub calls: BTreeSet<String>,
    /// By the place of each call, its callee as `agreement.rs` names it.
    pub callees: BTreeMap<LineColumn, String>,
    /// Where the function may make evidence.
    pub evidence_place: Option<LineColumn>,
}
