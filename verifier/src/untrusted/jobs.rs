//! Hands the parts of a split into cubes, with their certificates, to the proved code.

use super::certificate::{CertificateReader, lock};
use super::explain;
use super::refusal::{Input, Refusal};
use super::text::quote;
use ratchet_kernel::claim::Failure;
use ratchet_kernel::cubes::{Job, Jobs, Part};
use ratchet_kernel::replay::Certificate;
use std::io::Read;
use std::sync::Mutex;

type Parts<'a> = Box<dyn Iterator<Item = (Part, Box<dyn Read + Send + 'a>)> + Send + 'a>;
type Answer<'a> = Box<dyn FnOnce(Result<(), Refusal>) + 'a>;

pub struct PartJob<'a> {
    part: Part,
    certificate: CertificateReader<'a>,
    /// Is called once, even after a panic, since somebody may wait for it.
    answer: Option<Answer<'a>>,
}

/// The parts that a caller of the library gives. They end at the first refusal.
pub struct PartQueue<'a> {
    parts: Mutex<Parts<'a>>,
    cubes: usize,
    first_refusal: Mutex<Option<Refusal>>,
}

impl<'a> PartJob<'a> {
    pub fn new(
        part: Part,
        certificate: impl Read + Send + 'a,
        threads: usize,
        answer: impl FnOnce(Result<(), Refusal>) + 'a,
    ) -> PartJob<'a> {
        let certificate = CertificateReader::new(certificate, threads);
        PartJob { part, certificate, answer: Some(Box::new(answer)) }
    }
}

impl Job for PartJob<'_> {
    fn part(&self) -> Part {
        self.part
    }

    fn certificate(&mut self) -> &mut dyn Certificate {
        &mut self.certificate
    }

    fn answer(&mut self, outcome: Result<(), Failure>) {
        if let Some(answer) = self.answer.take() {
            answer(
                outcome.map_err(|failure| explain::replay_failure(failure, &[], &self.certificate)),
            );
        }
    }
}

impl Drop for PartJob<'_> {
    fn drop(&mut self) {
        if let Some(answer) = self.answer.take() {
            answer(Err(Refusal::internal(Input::Certificate)));
        }
    }
}

impl<'a> PartQueue<'a> {
    pub fn new<R: Read + Send + 'a>(
        parts: impl Iterator<Item = (Part, R)> + Send + 'a,
        cubes: usize,
    ) -> PartQueue<'a> {
        let parts = parts.fuse().map(|(part, certificate)| (part, Box::new(certificate) as _));
        PartQueue { parts: Mutex::new(Box::new(parts)), cubes, first_refusal: Mutex::new(None) }
    }

    pub fn into_refusal(self) -> Option<Refusal> {
        lock(&self.first_refusal).take()
    }

    fn keep(&self, refusal: Refusal) {
        lock(&self.first_refusal).get_or_insert(refusal);
    }
}

impl Jobs for PartQueue<'_> {
    fn next_job(&self) -> Option<Box<dyn Job + '_>> {
        if lock(&self.first_refusal).is_some() {
            return None;
        }
        let (part, certificate) = lock(&self.parts).next()?;
        check_part(part, self.cubes).map_err(|refusal| self.keep(refusal)).ok()?;
        let answer = move |outcome: Result<(), Refusal>| {
            if let Err(refusal) = outcome {
                self.keep(refusal.at(name_of(part)));
            }
        };
        Some(Box::new(PartJob::new(part, certificate, 1, answer)))
    }
}

pub fn check_part(part: Part, cubes: usize) -> Result<(), Refusal> {
    match part {
        Part::Cube(number) if !(1..=cubes).contains(&number) => {
            Err(unknown_part(&number.to_string(), cubes))
        }
        _ => Ok(()),
    }
}

pub fn unknown_part(name: &str, cubes: usize) -> Refusal {
    let cause = format!("expected cover, rest or 1 to {cubes}, found {}", quote(name));
    Refusal::bad_input(Input::Parts, cause)
}

fn name_of(part: Part) -> String {
    match part {
        Part::Cover => "the cover".into(),
        Part::Rest => "the rest".into(),
        Part::Cube(number) => format!("cube {number}"),
    }
}
