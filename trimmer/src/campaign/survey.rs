//! What a campaign's folder says of each part, from one look at each receipt.

use super::Part;
use super::filing::look_at_each;
use super::folder::Campaign;
use super::records::{Cost, Receipt};
use crate::base::error::Error;
use std::collections::BTreeSet;

/// The pace of a campaign is that of its last so many cubes.
const RECENT: usize = 200;

pub enum State {
    Done(Done),
    /// No receipt, and the last attempt failed.
    Failed(Error),
    /// A receipt that does not count.
    Refused(Error),
    Pending,
}

pub struct Done {
    certificate: Certificate,
    cost: Cost,
    finished: f64,
    verifier: String,
    foreign_verifier: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Certificate {
    Kept,
    NotKept,
    /// It was kept, but is no longer there.
    Gone,
}

/// The cover, then each cube.
pub struct Survey(Vec<(Part, State)>);

impl State {
    fn of(campaign: &Campaign, part: Part) -> State {
        match campaign.receipt(part) {
            Ok(Some(receipt)) => {
                let certificate = match (receipt.kept, campaign.has_certificate(part, &receipt)) {
                    (_, true) => Certificate::Kept,
                    (true, false) => Certificate::Gone,
                    (false, false) => Certificate::NotKept,
                };
                let Receipt { cost, finished, verifier, foreign_verifier, .. } = receipt;
                State::Done(Done { certificate, cost, finished, verifier, foreign_verifier })
            }
            Ok(None) => campaign.failure(part).map_or(State::Pending, State::Failed),
            Err(error) => State::Refused(error),
        }
    }

    /// Why the part has failed, or its receipt does not count.
    pub fn error(&self) -> Option<&Error> {
        if let State::Failed(error) | State::Refused(error) = self { Some(error) } else { None }
    }

    /// `None` unless the part is done.
    pub fn cost(&self) -> Option<Cost> {
        if let State::Done(done) = self { Some(done.cost) } else { None }
    }

    /// Whether the part's receipt names this foreign checker.
    pub fn was_checked_by(&self, command: &str) -> bool {
        matches!(self, State::Done(done) if done.foreign_verifier.as_deref() == Some(command))
    }

    /// `None` unless the part is done.
    pub fn certificate(&self) -> Option<Certificate> {
        if let State::Done(done) = self { Some(done.certificate) } else { None }
    }
}

impl Survey {
    /// Either kind of cover will do. Where neither is done, the survey lists `cover`.
    pub fn take(campaign: &Campaign, cover: Part) -> Survey {
        let done = [Part::Cover, Part::Rest].into_iter().find(|part| campaign.is_done(*part, true));
        let parts: Vec<Part> =
            [done.unwrap_or(cover)].into_iter().chain(campaign.cubes.parts()).collect();
        Survey(look_at_each(&parts, |part| Some((part, State::of(campaign, part)))))
    }

    pub fn parts(&self) -> impl Iterator<Item = (Part, &State)> {
        self.0.iter().map(|(part, state)| (*part, state))
    }

    /// The cover or the rest.
    pub fn kind_of_cover(&self) -> Part {
        self.0[0].0
    }

    pub fn cover(&self) -> &State {
        &self.0[0].1
    }

    pub fn count_cubes(&self, test: impl Fn(&State) -> bool) -> usize {
        self.0[1..].iter().filter(|(_, state)| test(state)).count()
    }

    fn done_cubes(&self) -> impl Iterator<Item = &Done> {
        self.0[1..].iter().filter_map(|(_, state)| match state {
            State::Done(done) => Some(done),
            _ => None,
        })
    }

    /// The versions that the cubes' receipts name.
    pub fn verifiers(&self) -> Vec<&str> {
        let mut versions = BTreeSet::new();
        versions.extend(self.done_cubes().map(|done| done.verifier.as_str()));
        Vec::from_iter(versions)
    }

    /// Of the cubes that are done.
    pub fn cost(&self) -> Cost {
        self.done_cubes().fold(Cost::default(), |sum, done| sum.plus(done.cost))
    }

    /// Seconds on the clock for each of the cubes that were done last, however many worked on them.
    pub fn pace(&self) -> Option<f64> {
        let mut recent: Vec<&Done> = self.done_cubes().collect();
        if recent.len() > RECENT {
            recent.select_nth_unstable_by(RECENT, |a, b| b.finished.total_cmp(&a.finished));
            recent.truncate(RECENT);
        }
        // Time in which none of them was being worked on, as between two runs, is left out.
        let start = |done: &Done| done.finished - done.cost.seconds();
        recent.sort_by(|a, b| start(a).total_cmp(&start(b)));
        let (mut busy, mut until) = (0.0, f64::MIN);
        for done in &recent {
            busy += (done.finished - start(done).max(until)).max(0.0);
            until = until.max(done.finished);
        }
        (!recent.is_empty()).then(|| busy / recent.len() as f64)
    }
}
