//! Which lemmas of one segment to check next.
//!
//! The *frontier* is the segment's latest open lemma, and only ever moves towards the formula. Below
//! it lemmas are checked in any order: the open ones first, and others on speculation. The hints of
//! those are followed only if they turn out to be wanted.

use super::findings::{Findings, want_cited};
use crate::base::types::ClauseId;
use crate::engine::bits::{ClauseSet, descending};
use crate::engine::lemma_check::LemmaCheck;
use foldhash::HashMap;
use std::ops::Range;

/// Lanes take lemmas from this many times their number below the frontier, and from further where
/// speculation is often in vain: this much for each percent. They then have less in common.
const REACH: u64 = 5;
const REACH_PER_PERCENT: f64 = 0.4;
/// What a sweep has missed is thinly spread, and the lemmas between are seldom needed.
const MISSED_REACH: u64 = 8000;
/// The share of checks in vain is a moving average over about this many lemmas.
const WASTE_MEMORY: f64 = 1024.0;

/// What a segment has found since it last reported.
#[derive(Default)]
pub struct News {
    pub wanted: Vec<ClauseId>,
    /// Verdicts whose hints are wanted, and those whose hints are not known to be.
    pub followed: Vec<LemmaCheck>,
    pub unfollowed: Vec<LemmaCheck>,
    /// Whether one of the followed verdicts fails in a core of the wanted clauses.
    pub has_failure: bool,
    pub hint_bytes: usize,
}

pub struct Worklist<'a> {
    findings: &'a Findings<'a>,
    /// No lemma above the frontier is among these.
    lemmas: Range<ClauseId>,
    speculates: bool,
    wanted: ClauseSet,
    /// The lemmas that this segment has a verdict on, and with them those that are in lanes.
    checked: ClauseSet,
    issued: ClauseSet,
    /// Verdicts below the frontier on lemmas that are not wanted yet.
    unwanted: HashMap<ClauseId, LemmaCheck>,
    news: News,
    /// How many of the newly wanted clauses have been followed.
    followed: usize,
    waste: f64,
}

impl<'a> Worklist<'a> {
    pub fn new(
        findings: &'a Findings<'a>,
        lemmas: Range<ClauseId>,
        wanted: ClauseSet,
        speculates: bool,
    ) -> Worklist<'a> {
        Worklist {
            findings,
            lemmas,
            speculates,
            wanted,
            checked: ClauseSet::new(findings.proof.len()),
            issued: ClauseSet::new(findings.proof.len()),
            unwanted: HashMap::default(),
            news: News::default(),
            followed: 0,
            waste: 0.0,
        }
    }

    /// The lemmas that the frontier has not passed.
    pub fn lemmas(&self) -> Range<ClauseId> {
        self.lemmas.clone()
    }

    /// `None` once the segment is done.
    pub fn frontier(&self) -> Option<ClauseId> {
        (!self.lemmas.is_empty()).then(|| ClauseId(self.lemmas.end.0 - 1))
    }

    pub fn wanted(&self) -> &ClauseSet {
        &self.wanted
    }

    /// The percentage of recent checks that were in vain.
    pub fn waste(&self) -> u64 {
        (100.0 * self.waste) as u64
    }

    /// Takes a clause to be wanted, and will report that.
    pub fn guess(&mut self, id: ClauseId) {
        if self.wanted.insert(id) {
            self.news.wanted.push(id);
        }
    }

    /// Learns what other segments want, and leaves the lemmas below `floor` to another.
    pub fn update(&mut self, floor: ClauseId, wanted: impl Iterator<Item = ClauseId>) {
        self.lemmas.start = floor;
        for id in wanted {
            if self.wanted.insert(id) && self.lemmas.contains(&id) {
                self.follow(id);
            }
        }
        self.record([]);
    }

    /// Up to `count` lemmas for an engine of this many `lanes`, latest first.
    pub fn issue(&mut self, count: usize, lanes: usize) -> Vec<ClauseId> {
        let reach =
            (lanes as f64 * (REACH as f64 + REACH_PER_PERCENT * self.waste() as f64)) as u64;
        let reach = if self.speculates { reach } else { reach.max(MISSED_REACH) };
        let near = ClauseId(self.lemmas.end.0.saturating_sub(reach)).max(self.lemmas.start);
        let near = near..self.lemmas.end;
        let open = |at: usize| self.findings.open_word(&self.wanted, at);
        let fresh = |at: usize| self.findings.unchecked.word(at) & !self.issued.word(at);
        let mut lemmas: Vec<ClauseId> =
            descending(near.clone(), |at| fresh(at) & open(at)).take(count).collect();
        if self.speculates {
            lemmas.extend(descending(near, |at| fresh(at) & !open(at)).take(count - lemmas.len()));
        }
        lemmas.iter().for_each(|lemma| _ = self.issued.insert(*lemma));
        lemmas.sort_unstable_by(|a, b| b.cmp(a));
        lemmas
    }

    /// These lemmas were issued, and will get no verdict.
    pub fn give_back(&mut self, lemmas: Vec<ClauseId>) {
        lemmas.into_iter().for_each(|lemma| _ = self.issued.remove(lemma));
    }

    /// Follows the hints of wanted lemmas, and moves the frontier as far as it can go.
    pub fn record(&mut self, verdicts: impl IntoIterator<Item = LemmaCheck>) {
        for verdict in verdicts {
            self.news.hint_bytes += verdict.hints.bytes();
            self.checked.insert(verdict.lemma);
            self.issued.insert(verdict.lemma);
            if self.wanted.contains(verdict.lemma) {
                self.follow_verdict(verdict);
            } else if self.lemmas.contains(&verdict.lemma) {
                self.unwanted.insert(verdict.lemma, verdict);
            } else {
                self.news.unfollowed.push(verdict);
            }
        }
        while let Some(&id) = self.news.wanted.get(self.followed) {
            self.followed += 1;
            if self.lemmas.contains(&id) {
                self.follow(id);
            }
        }
        self.advance();
    }

    fn follow(&mut self, id: ClauseId) {
        if !self.checked.contains(id) {
            if !self.findings.unchecked.contains(id) {
                self.findings.follow(id, &mut self.wanted, &mut self.news.wanted);
            }
        } else if let Some(verdict) = self.unwanted.remove(&id) {
            self.follow_verdict(verdict);
        }
    }

    fn follow_verdict(&mut self, verdict: LemmaCheck) {
        want_cited(&verdict.hints, &mut self.wanted, &mut self.news.wanted);
        self.news.has_failure |= !verdict.holds(|id| self.wanted.contains(id));
        self.news.followed.push(verdict);
    }

    fn advance(&mut self) {
        let waits = |at: usize| self.findings.open_word(&self.wanted, at) & !self.checked.word(at);
        let end = descending(self.lemmas(), waits).next().map_or(self.lemmas.start, ClauseId::next);
        for lemma in descending(end..self.lemmas.end, |at| self.checked.word(at)) {
            let is_vain = !self.wanted.contains(lemma);
            if is_vain {
                self.news.unfollowed.extend(self.unwanted.remove(&lemma));
            }
            let sample = f64::from(u8::from(is_vain && !self.findings.every_lemma));
            self.waste += (sample - self.waste) / WASTE_MEMORY;
        }
        self.lemmas.end = end.min(self.lemmas.end);
    }

    pub fn take_news(&mut self) -> News {
        debug_assert_eq!(self.followed, self.news.wanted.len());
        if self.frontier().is_none() {
            // These lie below a floor that has risen.
            let start = self.news.unfollowed.len();
            self.news.unfollowed.extend(self.unwanted.drain().map(|(_, verdict)| verdict));
            self.news.unfollowed[start..].sort_unstable_by_key(|verdict| verdict.lemma);
        }
        self.followed = 0;
        std::mem::take(&mut self.news)
    }
}
