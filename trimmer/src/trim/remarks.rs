//! What is odd about a proof that holds all the same, and where.

use crate::base::error::Place;
use crate::proof::{Ending, Proof};
use crate::read::Inputs;

#[derive(Clone, Default)]
pub struct Remarks {
    /// The file and the place.
    pub first_absent_deletion: Option<(String, Place)>,
    /// The names of the proof's files that come after its refutation.
    pub unchecked_files: Vec<String>,
}

impl Remarks {
    /// Call this for each stretch of a proof, in order.
    pub fn add(&mut self, inputs: &Inputs, proof: &Proof) {
        if self.first_absent_deletion.is_none() {
            let offset = proof.remarks.first_absent_deletion;
            self.first_absent_deletion = offset.map(|offset| inputs.locate(offset));
        }
        let is_refuted = matches!(proof.ending, Ending::Conflict | Ending::Claimed);
        let files = inputs.proof_files().into_iter();
        let unchecked = files.filter(|file| is_refuted && file.start > proof.remarks.last_step);
        self.unchecked_files = unchecked.map(|file| file.source.name.clone()).collect();
    }
}
