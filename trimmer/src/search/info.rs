//! What the search knows about a clause, packed into the word that the propagator keeps for it.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A model must satisfy it.
    Irredundant,
    /// It follows from the others, and may be forgotten.
    Learned,
    /// The proof under repair has deleted it. Above the root, it propagates only on request.
    Inactive,
    /// Deleted, and no longer watched.
    Deleted,
}

#[derive(Clone, Copy)]
pub struct ClauseInfo {
    pub kind: Kind,
    /// Whether a step has cited it since this was last cleared.
    pub used: bool,
    /// For a learned clause: over how many decision levels its literals spread.
    pub glue: u32,
}

impl ClauseInfo {
    pub const IRREDUNDANT: ClauseInfo =
        ClauseInfo { kind: Kind::Irredundant, used: false, glue: 0 };

    pub fn learned(glue: usize) -> ClauseInfo {
        ClauseInfo { kind: Kind::Learned, used: false, glue: glue.min(1 << 20) as u32 }
    }

    #[inline]
    pub fn pack(self) -> u32 {
        self.kind as u32 | u32::from(self.used) << 2 | self.glue << 3
    }

    #[inline]
    pub fn unpack(word: u32) -> ClauseInfo {
        let kind =
            [Kind::Irredundant, Kind::Learned, Kind::Inactive, Kind::Deleted][word as usize % 4];
        ClauseInfo { kind, used: word & 4 != 0, glue: word >> 3 }
    }
}
