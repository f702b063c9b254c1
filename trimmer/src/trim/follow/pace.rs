//! When a proof that is arriving has enough steps for a stretch.
//!
//! A stretch costs some work for each live clause, whatever its length, so it must not be too short.
//! The last one is checked only after the proof has ended, so it must not be too long.

use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::read::backlog::Backlog;
use std::time::Duration;

/// A stretch has at least this many bytes, and this many for each live clause.
const SHORTEST: usize = 1 << 20;
const BYTES_PER_LIVE_CLAUSE: usize = 3;
/// After falling behind, a stretch is up to this many times longer.
const CATCHING_UP: usize = 2;
/// Following ends if this many bytes hold no whole step.
const LONGEST_STEP: usize = 4 << 20;
/// How long a bad lemma may wait to be found, where it is to end the call at once.
const PROMPT: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
pub enum Pace {
    Usual,
    /// Any steps make a stretch, once they have waited a little.
    Prompt,
    /// For tests: stretches of this many bytes, however fast they come, and after the end too.
    Fixed(usize),
}

impl Pace {
    /// Waits, and returns how many bytes to try next, or `None` once the proof has ended. The first
    /// `seen` bytes have been tried in vain.
    pub(super) fn next_length(
        self,
        backlog: &Backlog,
        live_clauses: usize,
        seen: usize,
    ) -> Result<Option<usize>, Error> {
        let least = SHORTEST.max(BYTES_PER_LIVE_CLAUSE * live_clauses).max(2 * seen);
        let level = match self {
            Pace::Usual => backlog.wait_for(least as u64, Duration::MAX)?,
            Pace::Prompt => {
                backlog.wait_for(seen as u64 + 1, Duration::MAX)?;
                backlog.wait_for(least as u64, PROMPT)?
            }
            Pace::Fixed(bytes) => {
                let level = backlog.wait_for((seen + bytes) as u64, Duration::MAX)?;
                return Ok(Some(seen + bytes).filter(|length| level.waiting >= *length as u64));
            }
        };
        Ok((!level.has_ended).then_some(CATCHING_UP * least))
    }

    pub(super) fn is_too_long(self, seen: usize) -> bool {
        seen >= LONGEST_STEP
    }

    /// What ends the check of a stretch.
    pub(super) fn cancel(self, backlog: &Backlog, of_run: &Cancel) -> Cancel {
        match self {
            Pace::Usual | Pace::Prompt => backlog.until_end.clone(),
            Pace::Fixed(_) => of_run.clone(),
        }
    }
}
