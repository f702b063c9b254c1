//! The claim "unsatisfiable", shown cube by cube.
//!
//! Guarantee: if this prints `s VERIFIED UNSAT`, the formula has no model, whatever the other files
//! hold. A model would satisfy some cube, and so the formula joined with that cube; or else it
//! would satisfy every cube's negation, and so the cover. All of those were refuted, each by a kernel
//! of its own: no step made under one cube is seen under another. The formula and the cubes are
//! read once, so every part is about the same ones.
//!
//! `c PART is refuted` and `s VERIFIED PART` say that this one part's clauses have no model.

use super::parse_literal;
use crate::Input;
use crate::dimacs::{FREE_VARIABLES, Formula};
use crate::files::{about, open, read_formula, refused};
use crate::kernel::{Lit, Refuted, negate};
use crate::untrusted::text::{Lines, quote};
use crate::{BAD_INPUT, Failure, NOT_PROVED, Options, VERSION, replay, usage};
use std::ffi::OsStr;
use std::io::{BufReader, Write, stdout};
use std::sync::Mutex;

type Cube = Vec<Lit>;
const MOST_THREADS: usize = 1024;

#[derive(Clone, Copy)]
enum Part {
    /// The negation of each cube.
    Cover,
    /// The formula, then the negation of each cube: a cover that may lean on the formula.
    Rest,
    /// The formula, then the literals of this cube as units. The first cube is 1.
    Cube(usize),
}

struct Split<'a> {
    formula: Formula,
    cubes: Vec<Cube>,
    options: &'a Options<'a>,
}

pub fn verify(paths: &[&OsStr], options: &Options) -> Result<&'static str, Failure> {
    let value = |name: &str| options.claims.iter().find(|flag| flag.0 == name).map(|flag| flag.1);
    let flags = ["--cubes", "--part", "--parts", "--threads"].map(value);
    if flags.iter().flatten().count() != options.claims.len() {
        return Err(usage("a flag is repeated, or does not go with --cubes"));
    }
    match (paths, flags) {
        ([formula, certificate], [Some(cubes), Some(part), None, None]) => {
            let split = Split::read([formula, cubes, certificate], options)?;
            let part = split.part(&part.to_string_lossy()).map_err(|cause| usage(&cause))?;
            split.refute(part, certificate).map(|_: Refuted| "s VERIFIED PART")
        }
        ([formula], [Some(cubes), None, Some(list), threads]) => {
            let threads = threads.map_or(Some(1), |count| count.to_str()?.parse().ok());
            let threads = threads.filter(|count| (1..=MOST_THREADS).contains(count));
            let threads = threads.ok_or_else(|| usage("--threads takes 1 to 1024"))?;
            Split::read([formula, cubes, list], options)?.refute_all(list, threads)?;
            Ok("s VERIFIED UNSAT")
        }
        _ => Err(usage("--cubes goes with a certificate and --part, or with --parts")),
    }
}

impl<'a> Split<'a> {
    fn read(files: [&OsStr; 3], options: &'a Options) -> Result<Split<'a>, Failure> {
        if files.iter().filter(|path| **path == "-").count() > 1 {
            return Err(usage("only one file can be standard input"));
        }
        let formula = read_formula(files[0], options)?;
        let cubes = read_cubes(files[1], formula.variables.max(FREE_VARIABLES))?;
        Ok(Split { formula, cubes, options })
    }

    fn part(&self, name: &str) -> Result<Part, String> {
        match (name, name.parse()) {
            ("cover", _) => Ok(Part::Cover),
            ("rest", _) => Ok(Part::Rest),
            (_, Ok(index)) if (1..=self.cubes.len()).contains(&index) => Ok(Part::Cube(index)),
            _ => Err(format!(
                "expected cover, rest or 1 to {}, found {}",
                self.cubes.len(),
                quote(name)
            )),
        }
    }

    fn refute(&self, part: Part, certificate: &OsStr) -> Result<Refuted, Failure> {
        let formula = self.formula.clauses.iter().cloned();
        let negations = self.cubes.iter().map(|cube| cube.iter().copied().map(negate).collect());
        let clauses: Vec<Vec<Lit>> = match part {
            Part::Cover => negations.collect(),
            Part::Rest => formula.chain(negations).collect(),
            Part::Cube(index) => {
                formula.chain(self.cubes[index - 1].iter().map(|lit| vec![*lit])).collect()
            }
        };
        let variables = clauses.iter().flatten().map(|lit| lit.0 / 2).max().unwrap_or(0);
        replay::refute(Formula { clauses, variables }, certificate, self.options)
    }

    /// Answers each line of the list as it comes, so that its writer may then remove that file.
    fn refute_all(&self, list: &OsStr, threads: usize) -> Result<(), Failure> {
        let lines = Mutex::new(Lines::new(BufReader::new(open(list)?), Input::Parts));
        let next_line = || lines.lock().expect("no thread panicked").next();
        // Entry 0 is for the cover, and entry i for cube i.
        let evidence: Vec<Option<Refuted>> = (0..=self.cubes.len()).map(|_| None).collect();
        let (evidence, first_failure) = (Mutex::new(evidence), Mutex::new(None));
        let fail =
            |failure| _ = first_failure.lock().map(|mut first| _ = first.get_or_insert(failure));
        let work = || {
            while let Some(line) = next_line() {
                let line = match line {
                    Ok(line) if line.text().is_empty() => continue,
                    Ok(line) => String::from_utf8_lossy(&line.bytes).into_owned(),
                    Err(refusal) => return fail(refused(list, &refusal)),
                };
                match self.answer(list, &line) {
                    Ok((at, refuted)) => evidence.lock().expect("no panic")[at] = Some(refuted),
                    Err(failure) => fail(failure),
                }
            }
        };
        say(&format!("{VERSION} read {} cubes", self.cubes.len()));
        std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));
        first_failure.into_inner().expect("no thread panicked").map_or(Ok(()), Err)?;
        match evidence.into_inner().expect("no thread panicked").iter().position(Option::is_none) {
            None => Ok(()),
            Some(0) => Err(about(list, NOT_PROVED, "the cover has no certificate")),
            Some(index) => {
                Err(about(list, NOT_PROVED, &format!("cube {index} has no certificate")))
            }
        }
    }

    /// Replays a line `PART CERTIFICATE`. Returns the part's entry, and the evidence for it.
    fn answer(&self, list: &OsStr, line: &str) -> Result<(usize, Refuted), Failure> {
        let (name, certificate) = line.split_once(' ').unwrap_or((line, ""));
        let replayed = std::panic::catch_unwind(|| {
            let part = self.part(name).map_err(|cause| about(list, BAD_INPUT, &cause))?;
            let entry = if let Part::Cube(index) = part { index } else { 0 };
            Ok((entry, self.refute(part, certificate.as_ref())?))
        });
        let replayed = replayed.unwrap_or_else(|_| Err(about(list, BAD_INPUT, "internal error")));
        let name: String = name.chars().take(40).collect();
        match &replayed {
            Ok(_) => say(&format!("{name} is refuted")),
            Err(Failure(status, cause)) => say(&format!("{name} fails with {status}: {cause}")),
        }
        replayed
    }
}

/// If nobody reads this, printing the verdict will fail too.
fn say(comment: &str) {
    drop(writeln!(stdout(), "c {}", comment.replace(char::is_control, "?")));
}

/// The lines that start with `a`. The guarantee holds for whichever cubes this returns.
fn read_cubes(path: &OsStr, limit: u32) -> Result<Vec<Cube>, Failure> {
    let mut cubes = Vec::new();
    for line in Lines::new(BufReader::new(open(path)?), Input::Cubes) {
        let line = line.map_err(|refusal| refused(path, &refusal))?;
        let text = line.text();
        let fail = |cause: &str| about(path, BAD_INPUT, &format!("line {}: {cause}", line.number));
        let Some(rest) = text.strip_prefix('a') else { continue };
        let mut words = rest.split_once('c').map_or(rest, |parts| parts.0).split_whitespace();
        if words.next_back() != Some("0") {
            return Err(fail("the cube does not end in 0"));
        }
        let literal = |word: &str| {
            let lit = parse_literal(word).filter(|lit| lit.0 / 2 <= limit);
            lit.ok_or_else(|| {
                fail(&format!("expected a literal up to {limit}, found {}", quote(word)))
            })
        };
        cubes.push(words.map(literal).collect::<Result<Cube, Failure>>()?);
    }
    Ok(cubes)
}
