//! Cube files, by `format-spec/cubes.md`: march_cu's `a` lines, alone or in an iCNF file.

use super::Part;
use crate::base::error::{Error, Place};
use crate::base::types::{Lit, Var};
use crate::read::source::Source;
use crate::write::dimacs::write_clauses;
use std::borrow::Cow;
use std::num::NonZeroUsize;

/// Any cube may use these variables, whatever the formula has.
const FREE_VARIABLES: Var = Var(1 << 26);

/// Lists of literals, end to end.
#[derive(Default)]
pub struct Lists {
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

pub struct CubeFile {
    pub cubes: Lists,
    /// The clauses of an iCNF file.
    pub clauses: Lists,
}

impl Lists {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn at(&self, position: usize) -> &[Lit] {
        let start = position.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.literals[start..self.ends[position]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        (0..self.len()).map(|position| self.at(position))
    }

    /// The lists as cubes of a campaign.
    pub fn parts(&self) -> impl Iterator<Item = Part> + use<> {
        self.numbers().map(Part::Cube)
    }

    pub fn numbers(&self) -> impl Iterator<Item = NonZeroUsize> + use<> {
        (1..=self.len()).filter_map(NonZeroUsize::new)
    }

    pub fn largest(&self) -> Var {
        self.literals.iter().map(|lit| lit.var()).max().unwrap_or_default()
    }

    fn is_open(&self) -> bool {
        self.ends.last().copied().unwrap_or(0) < self.literals.len()
    }

    /// Takes in the numbers of one line.
    fn extend(&mut self, line: &str, limit: Var) -> Result<(), String> {
        for word in line.split_once('c').map_or(line, |parts| parts.0).split_ascii_whitespace() {
            let (sign, digits) = word.strip_prefix('-').map_or((0, word), |digits| (1, digits));
            match digits.parse::<u32>() {
                _ if word == "0" => self.ends.push(self.literals.len()),
                Ok(var @ 1..) if var <= limit.0 => self.literals.push(Lit(2 * var + sign)),
                Ok(var @ 1..) => {
                    return Err(format!("variable {var} is above the limit of {}", limit.0));
                }
                _ => return Err(format!("expected a literal, found {:.40}", format!("{word:?}"))),
            }
        }
        Ok(())
    }
}

impl CubeFile {
    /// `largest` is the formula's largest variable, or `Var::MAX` where that is not yet known.
    pub fn read(source: &Source, largest: Var) -> Result<CubeFile, Error> {
        let mut file = CubeFile { cubes: Lists::default(), clauses: Lists::default() };
        let refuse = |cause: &str| Error::bad_input(cause).in_file(&source.name);
        let mut has_header = false;
        for (number, line) in (1..).zip(lines(&text(source))) {
            has_header |= line.starts_with('p');
            let read = file.read_line(line, has_header, largest.max(FREE_VARIABLES));
            read.map_err(|cause| refuse(&cause).at(Place::Line(number)))?;
        }
        if file.clauses.is_open() {
            return Err(refuse("the file ends inside a clause: it was cut short"));
        } else if file.cubes.len() == 0 {
            return Err(refuse("there is no cube: expected lines such as 'a 1 -2 0'"));
        }
        Ok(file)
    }

    fn read_line(&mut self, line: &str, has_header: bool, limit: Var) -> Result<(), String> {
        match line.as_bytes() {
            _ if line.contains('\r') => Err("a line ends in CR alone: expected LF or CRLF".into()),
            [] | [b'c' | b'p' | b's', ..] => Ok(()),
            [b'a', ..] if self.clauses.is_open() => Err("a cube starts inside a clause".into()),
            [b'a', ..] => {
                let before = self.cubes.len();
                self.cubes.extend(&line[1..], limit)?;
                match self.cubes.len() - before {
                    0 => Err("the cube does not end in 0: it may be cut short".into()),
                    1 if !self.cubes.is_open() => Ok(()),
                    _ => Err("there is more after the cube's closing 0".into()),
                }
            }
            _ if has_header => self.clauses.extend(line, Var::MAX),
            _ => Err("expected a cube such as 'a 1 -2 0', or the header 'p inccnf'".into()),
        }
    }

    /// The clauses as a DIMACS formula.
    pub fn formula(&self, name: &str) -> Result<Source<'static>, Error> {
        Source::written(name, |out| {
            writeln!(out, "p cnf {} {}", self.clauses.largest().0, self.clauses.len())?;
            write_clauses(out, self.clauses.iter().map(|clause| clause.iter().copied()))
        })
    }
}

/// What a file holds, by its first line that is no comment.
pub enum Kind {
    Icnf,
    CubesAlone,
    Other,
}

impl Kind {
    pub fn of(source: &Source) -> Kind {
        let text = text(source);
        let first = lines(&text).find(|line| !line.is_empty() && !line.starts_with('c'));
        let mut words = first.unwrap_or_default().split_ascii_whitespace();
        match (words.next(), words.next()) {
            (Some("p"), Some("inccnf")) => Kind::Icnf,
            (Some("a"), _) => Kind::CubesAlone,
            _ => Kind::Other,
        }
    }
}

fn text<'a>(source: &'a Source) -> Cow<'a, str> {
    String::from_utf8_lossy(source.bytes())
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.trim_start_matches('\u{FEFF}').lines().map(str::trim)
}
