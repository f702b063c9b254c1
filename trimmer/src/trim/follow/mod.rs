//! Stage one for a proof that is still being written.
//!
//! The steps that have arrived are cut off as a stretch. Its lemmas that are live at its end are
//! checked, with all that they rest on, and their hints are handed on. Only a snapshot of the live
//! clauses stays. Whatever is unchecked when the proof ends is a proof from the last snapshot, and
//! is trimmed backward like any other.
//!
//! Following stops for good at a stretch that does not hold. Only the end of the proof can tell
//! whether its bad lemma is needed, or whether it is to be read in another way. It also stops at the
//! first XOR step, since only the needed ones are worth their translation.
//!
//! Assumptions join the clauses as late as they can. As units they would shorten the checks, and so
//! get into the core.

mod follower;
mod history;
mod journal;
mod pace;
mod rest;
mod stretch;

pub use follower::Follower;
pub use pace::Pace;
