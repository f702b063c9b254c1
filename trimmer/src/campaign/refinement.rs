//! Cube files that refine a campaign's first one, and where each cube's files are then.
//!
//! Nothing is moved or rewritten when cubes are split. A cube stays filed under the first cube file
//! that had it, by its number there.

use super::Part;
use super::cubes::Lists;
use crate::base::digest::Digest;
use crate::base::types::Lit;
use foldhash::{HashMap, HashSet};
use std::num::NonZeroUsize;

/// Where a cube is filed.
#[derive(Clone, Copy)]
struct Home {
    /// The position of a cube file, where the first is 0.
    file: usize,
    number: NonZeroUsize,
}

/// A campaign's cube files, the first one first and the current one last.
pub struct History {
    digests: Vec<Digest>,
    /// For each current cube. It is empty while there is only one file.
    homes: Vec<Home>,
}

impl History {
    /// `earlier` reads the cubes of each file but the last.
    pub fn new<E>(
        digests: Vec<Digest>,
        current: &Lists,
        earlier: impl Fn(&Digest) -> Result<Lists, E>,
    ) -> Result<History, E> {
        let last = digests.len() - 1;
        if last == 0 {
            return Ok(History { digests, homes: Vec::new() });
        }
        let mut found: HashMap<&[Lit], Option<Home>> =
            current.iter().map(|cube| (cube, None)).collect();
        let mut settle = |file: usize, cubes: &Lists| {
            for (number, cube) in cubes.numbers().zip(cubes.iter()) {
                if let Some(key) = found.get_key_value(cube).map(|(key, _)| *key) {
                    found.entry(key).or_default().get_or_insert(Home { file, number });
                }
            }
        };
        for (file, digest) in digests[..last].iter().enumerate() {
            settle(file, &earlier(digest)?);
        }
        settle(last, current);
        let homes = current.iter().map(|cube| found[cube].expect("the last file has it")).collect();
        Ok(History { digests, homes })
    }

    pub fn has(&self, digest: &Digest) -> bool {
        self.digests.contains(digest)
    }

    pub fn current(&self) -> &Digest {
        &self.digests[self.digests.len() - 1]
    }

    /// The cube file that a part is filed under, and the part's name there. Each file has its own cover.
    pub fn home(&self, part: Part) -> (&Digest, Part) {
        match part {
            Part::Cube(number) if !self.homes.is_empty() => {
                let Home { file, number } = self.homes[number.get() - 1];
                (&self.digests[file], Part::Cube(number))
            }
            _ => (self.current(), part),
        }
    }
}

/// Whether each of the `finer` cubes has all the literals of one of the `coarser`. That they leave
/// nothing out is for the cover to show.
pub fn refines(finer: &Lists, coarser: &Lists) -> bool {
    let known: HashSet<&[Lit]> = coarser.iter().collect();
    finer.iter().all(|cube| {
        let has_all = |other: &[Lit]| other.iter().all(|lit| cube.contains(lit));
        // A cuber puts its decisions last, which spares the search.
        (0..=cube.len()).any(|end| known.contains(&cube[..end])) || coarser.iter().any(has_all)
    })
}
