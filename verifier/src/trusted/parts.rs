//! `--cubes`: one part with `--part`, or a list of all parts with `--parts`. With
//! `--symmetries`, the cubes split the formula with those broken.

use super::arguments::Arguments;
use super::cube_file;
use super::files::{open, read};
use super::program::{VERSION_LINE, one_line};
use super::verdict::Verdict;
use crate::untrusted::certificate::{CertificateReader, lock};
use crate::untrusted::complaint::Complaint;
use crate::untrusted::explain;
use crate::untrusted::jobs::{PartJob, check_part, unknown_part};
use crate::untrusted::symmetries::SymmetryReader;
use crate::untrusted::text::{Lines, shorten};
use crate::{Input, Part, PartRefuted, Refusal, Refuted, Verifier};
use ratchet_kernel::cubes::{
    Job, Jobs, refute_broken_by_cubes, refute_broken_part, refute_by_cubes, refute_part,
};
use ratchet_kernel::literal::Lit;
use std::ffi::OsStr;
use std::io::{BufReader, Read, Write, stdout};
use std::sync::{Mutex, Once};

/// Answers each line as soon as it is replayed, so that the list's writer may then remove that file.
struct PartList<'a> {
    path: &'a OsStr,
    lines: Mutex<Lines<BufReader<Box<dyn Read + Send>>>>,
    cubes: usize,
    threads_per_part: usize,
    greeting: Once,
    first_complaint: Mutex<Option<Complaint>>,
}

/// What all parts share.
struct Split<'a> {
    formula: &'a [u8],
    symmetries: Option<SymmetryReader<'a>>,
    cubes: Vec<Vec<Lit>>,
    /// Names the file that a refusal is about, once the cubes are read.
    blame: &'a dyn Fn(Refusal) -> Complaint,
}

pub fn decide(formula: &[u8], arguments: &Arguments) -> Result<Verdict, Complaint> {
    let value =
        |name| arguments.claim_flags.iter().find(|flag| flag.name == name).map(|flag| flag.value);
    let flags = ["--symmetries", "--cubes", "--part", "--parts"].map(value);
    if flags.iter().flatten().count() != arguments.claim_flags.len() {
        return Err(Complaint::usage("a flag is repeated, or does not go with --cubes"));
    }
    let ([symmetries_path, Some(cubes_path), part @ Some(_), None]
    | [symmetries_path, Some(cubes_path), part @ None, Some(_)]) = flags
    else {
        return Err(Complaint::usage(
            "--cubes goes with a certificate and --part, or with --parts",
        ));
    };
    let Arguments { paths, verifier, .. } = *arguments;
    let blame = |refusal| paths.blame(cubes_path, &refusal);
    explain::screen(Input::Formula, formula, verifier.settings).map_err(blame)?;
    let symmetries = symmetries_path.map(read).transpose()?;
    let split = Split {
        formula,
        symmetries: symmetries.as_deref().map(SymmetryReader::new),
        cubes: cube_file::read(&read(cubes_path)?, formula, verifier.settings).map_err(blame)?,
        blame: &|refusal| paths.blame(symmetries_path.unwrap_or(cubes_path), &refusal),
    };
    match part {
        Some(name) => one_part(split, name, arguments).map(Verdict::Part),
        None => all_parts(split, arguments).map(Verdict::Unsat),
    }
}

fn one_part(split: Split, name: &OsStr, arguments: &Arguments) -> Result<PartRefuted, Complaint> {
    let Split { formula, mut symmetries, cubes, blame } = split;
    let Verifier { settings, threads } = arguments.verifier;
    let part = parse_part(&name.to_string_lossy(), cubes.len()).map_err(Complaint::usage)?;
    let mut certificate = CertificateReader::new(open(arguments.paths.certificate)?, threads);
    let refuted = match &mut symmetries {
        Some(reader) => {
            refute_broken_part(formula, settings, reader, &cubes, part, &mut certificate)
        }
        None => refute_part(formula, settings, &cubes, part, &mut certificate),
    };
    refuted.map_err(|failure| match symmetries.and_then(|reader| reader.refusal) {
        Some(refusal) => blame(refusal),
        None => blame(explain::replay_failure(failure, formula, &certificate)),
    })
}

fn all_parts(split: Split, arguments: &Arguments) -> Result<Refuted, Complaint> {
    let Split { formula, mut symmetries, cubes, blame } = split;
    let Verifier { settings, threads } = arguments.verifier;
    let path = arguments.paths.certificate;
    // Without the flag the answers keep the list's order, and all threads work on one part.
    let parts_at_a_time = if arguments.has_threads_flag { threads } else { 1 };
    let list = PartList {
        path,
        lines: Mutex::new(Lines::new(BufReader::new(open(path)?), Input::Parts)),
        cubes: cubes.len(),
        threads_per_part: threads / parts_at_a_time,
        greeting: Once::new(),
        first_complaint: Mutex::new(None),
    };
    let refuted = match &mut symmetries {
        Some(reader) => {
            refute_broken_by_cubes(formula, settings, reader, &cubes, parts_at_a_time, &list)
        }
        None => refute_by_cubes(formula, settings, &cubes, parts_at_a_time, &list),
    };
    if let Some(complaint) = lock(&list.first_complaint).take() {
        return Err(complaint);
    }
    let refusal = symmetries.and_then(|reader| reader.refusal);
    refuted.map_err(|failure| blame(explain::failure(failure, formula, refusal)))
}

fn parse_part(name: &str, cubes: usize) -> Result<Part, Refusal> {
    let part = match name {
        "cover" => Some(Part::Cover),
        "rest" => Some(Part::Rest),
        _ => name.parse().ok().map(Part::Cube),
    };
    part.filter(|part| check_part(*part, cubes).is_ok()).ok_or_else(|| unknown_part(name, cubes))
}

impl Jobs for PartList<'_> {
    fn next_job(&self) -> Option<Box<dyn Job + '_>> {
        let version = VERSION_LINE.trim_end();
        self.greeting.call_once(|| say(&format!("{version} read {} cubes", self.cubes)));
        loop {
            let line = lock(&self.lines).next()?;
            let line =
                line.map_err(|refusal| self.keep(Complaint::about(self.path, &refusal))).ok()?;
            let line = String::from_utf8_lossy(&line.bytes);
            if line.trim().is_empty() {
                continue;
            }
            let (name, certificate) =
                line.trim_start().split_once(' ').unwrap_or((line.trim(), ""));
            match self.job(name.into(), certificate.into()) {
                Ok(job) => return Some(Box::new(job)),
                Err(complaint) => self.fail(name, complaint),
            }
        }
    }
}

impl PartList<'_> {
    fn job(&self, name: String, path: String) -> Result<PartJob<'_>, Complaint> {
        let part = parse_part(&name, self.cubes);
        let part = part.map_err(|refusal| Complaint::about(self.path, &refusal))?;
        // Blanks around the name belong to it only if there is such a file.
        let trimmed = |complaint| open(path.trim().as_ref()).map_err(|_| complaint);
        let certificate = open(path.as_ref()).or_else(trimmed)?;
        let answer = move |outcome: Result<(), Refusal>| match outcome {
            Ok(()) => say(&format!("{name} is refuted")),
            Err(refusal) => self.fail(&name, Complaint::about(path.as_ref(), &refusal)),
        };
        Ok(PartJob::new(part, certificate, self.threads_per_part, answer))
    }

    fn fail(&self, name: &str, complaint: Complaint) {
        say(&format!("{} fails with {}: {}", shorten(name), complaint.status, complaint.message));
        self.keep(complaint);
    }

    fn keep(&self, complaint: Complaint) {
        lock(&self.first_complaint).get_or_insert(complaint);
    }
}

/// A comment may quote the list, and must not match a script's search for a verdict.
/// If nobody reads this, printing the verdict will fail too.
fn say(comment: &str) {
    drop(writeln!(stdout(), "c {}", one_line(comment).replace("VERIFIED", "verified")));
}
