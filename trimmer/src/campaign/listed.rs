//! Verifies the certificates of parts that the user names, compressed or not, without a folder.

use super::replay::{Replayer, Stored};
use super::{Part, in_file, in_scratch};
use crate::base::error::{Error, ErrorKind, Place, printable};
use crate::context::input::Input;
use crate::context::{Context, thread_count};
use crate::process::verifier::{Confirmed, PartRefuted, RuleOptions, Split};
use crate::read::source::{input_name, open_stream};
use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// No line of a list that names a file is longer.
const LONGEST_LINE: u64 = 1 << 16;

/// The files of a split into cubes, and what replays its parts.
pub struct Listed<'a> {
    pub context: &'a Context,
    pub formula: &'a Path,
    pub symmetries: Option<&'a Path>,
    pub cubes: &'a Path,
    pub options: RuleOptions,
    pub verifier: Option<&'a Path>,
    pub threads: Option<u16>,
}

struct Certificate<'a> {
    context: &'a Context,
    part: Part,
    path: PathBuf,
}

impl Listed<'_> {
    pub fn verify_part(&self, name: &str, certificate: &Path) -> Result<PartRefuted, Error> {
        // The verifier gives one part either one thread, or all the cores.
        let parts_at_once = (thread_count(self.threads) < thread_count(None)).then_some(1);
        self.with_replayer(parts_at_once, |replayer, _| {
            let (context, part) = (self.context, parse_part(name, replayer.cubes())?);
            replayer.replay_stored(&Certificate { context, part, path: certificate.into() })
        })
    }

    /// Each line of the list is a part and its certificate's file.
    pub fn verify_all(&self, list: &Path) -> Result<Confirmed, Error> {
        let (context, name) = (self.context, &input_name(list));
        let lines = lines(open_stream(list).map_err(in_file(list))?);
        self.with_replayer(Some(thread_count(self.threads)), |replayer, split| {
            let cubes = replayer.cubes();
            let certificate = |(number, line): (u64, io::Result<String>)| match line {
                Ok(line) if line.trim().is_empty() => None,
                Ok(line) => Some(
                    parse_line(context, &line, cubes)
                        .map_err(|error| error.in_file(name).at(Place::Line(number))),
                ),
                Err(error) => Some(Err(Error::io(name, &error))),
            };
            let mut refuted = HashSet::new();
            replayer.replay_all((1..).zip(lines).filter_map(certificate), |part| {
                context.note(&format!("{part} is refuted"));
                refuted.insert(if part.is_cube() { part } else { Part::Cover });
            })?;
            let needed =
                (0..=cubes).map(|at| NonZeroUsize::new(at).map_or(Part::Cover, Part::Cube));
            if let Some(part) = needed.into_iter().find(|part| !refuted.contains(part)) {
                let cause = format!("{} has no certificate", part.title());
                return Err(Error::not_proved(cause).in_file(name));
            }
            replayer.verdict(split)
        })
    }

    fn with_replayer<T>(
        &self,
        parts_at_once: Option<usize>,
        work: impl FnOnce(Replayer, &Split) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let context = self.context;
        let open = |role, path| context.open(role, Input::argument(path));
        let (formula, cubes) = (&open("formula", self.formula)?, &open("cubes", self.cubes)?);
        let symmetries = self.symmetries.map(|path| open("symmetries", path)).transpose()?;
        let split =
            Split { formula, symmetries: symmetries.as_ref(), cubes, options: self.options };
        let scratch = context.scratch()?;
        context.stage("verifying");
        work(Replayer::start(context, &split, self.verifier, &scratch.path, parts_at_once)?, &split)
    }
}

/// The lines as they arrive, without their ends.
fn lines(list: impl Read) -> impl Iterator<Item = io::Result<String>> {
    let mut list = BufReader::new(list);
    std::iter::from_fn(move || {
        let mut line = String::new();
        match list.by_ref().take(LONGEST_LINE).read_line(&mut line) {
            Ok(0) => None,
            Ok(_) => Some(Ok(line.trim_end_matches(['\n', '\r']).into())),
            Err(error) => Some(Err(error)),
        }
    })
}

fn parse_line<'a>(
    context: &'a Context,
    line: &str,
    cubes: usize,
) -> Result<Certificate<'a>, Error> {
    let line = line.trim_start_matches('\u{FEFF}').trim_start();
    let Some((name, path)) = line.split_once(' ') else {
        return Err(Error::bad_input("expected a part, a space and its certificate's file"));
    };
    // Blanks around the name belong to it only if there is such a file.
    let path = if Path::new(path).exists() { path } else { path.trim() };
    Ok(Certificate { context, part: parse_part(name, cubes)?, path: path.into() })
}

fn parse_part(name: &str, cubes: usize) -> Result<Part, Error> {
    let exists = |part: &Part| !matches!(part, Part::Cube(number) if number.get() > cubes);
    Part::parse(name).filter(exists).ok_or_else(|| {
        let found = printable(name);
        Error::bad_input(format!("expected cover, rest or 1 to {cubes}, found \"{found:.40}\""))
    })
}

impl Stored for Certificate<'_> {
    fn part(&self) -> Part {
        self.part
    }

    fn unpack(&self, target: &Path) -> Result<String, Error> {
        let name = input_name(&self.path);
        let mut out = File::create(target).map_err(in_scratch)?;
        let decoder = self.context.decoder(Input::argument(&self.path), &None);
        match decoder.and_then(|mut decoder| io::copy(&mut decoder, &mut out)) {
            Ok(_) => Ok(name),
            // Only writing runs out of room, and that is no fault of the certificate.
            Err(error) if Error::io("", &error).kind() == ErrorKind::Exhausted => {
                Err(in_scratch(error))
            }
            Err(error) => Err(Error::io(&name, &error)),
        }
    }
}
