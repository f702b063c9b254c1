//! Reads a list of instances, as people and spreadsheets save it.
//!
//! A header names the columns. Without one, a row starts with its formula, and each further cell
//! is what it looks like.

mod cells;

use super::instance::{Instance, Role, stem};
use crate::base::error::{Error, Place};
use crate::context::Context;
use crate::read::source::Source;
use cells::{Column, Heading};
use std::path::{Component, Path, PathBuf};

const DELIMITERS: [u8; 3] = *b"\t;,";
/// The delimiter is chosen by so many rows.
const SAMPLE: usize = 50;

/// The heading of each column, or `None` for a column that is ignored.
type Headings = Vec<Option<Heading>>;

struct Row {
    line: u64,
    cells: Vec<String>,
    has_open_quote: bool,
}

struct List<'a> {
    context: &'a Context,
    name: &'a str,
    /// The list's paths start here.
    folder: &'a Path,
}

/// An instance that is given no proof and no output has none yet.
pub fn read(context: &Context, path: &Path) -> Result<Vec<Instance>, Error> {
    let source = Source::open(path, None)?;
    let (text, ..) = encoding_rs::UTF_8.decode(source.bytes());
    if text.contains('\0') {
        return Err(
            Error::bad_input("this is no list of instances: it is not text").in_file(&source.name)
        );
    }
    let folder = path.parent().filter(|_| path.is_file()).unwrap_or(Path::new(""));
    let list = List { context, name: &source.name, folder };
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let readings = DELIMITERS.into_iter().rev().map(|delimiter| split(&text, delimiter));
    let rows = readings.max_by_key(|rows| list.sense_of(rows)).unwrap_or_default();
    let rows = without_comments(rows, |cell| list.is_formula(cell));
    if let Some(row) = rows.iter().find(|row| row.has_open_quote) {
        let cell = row.filled().last().unwrap_or_default();
        return Err(list.refusal(row, cell, "lacks its closing quote: a cell has only one line"));
    }
    let (header, rows) = list.take_header(&rows)?;
    rows.iter().map(|row| list.instance(row, header.as_deref())).collect()
}

/// The rows that are not blank. A cell may be in quotes, but not in several lines:
/// a stray quote would swallow the instances below it.
fn split(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).buffer_capacity(1 << 8);
    let row = |(line, text): (u64, &str)| {
        // Only an open quote takes the line's end into a cell.
        let text = format!("{text}\n");
        let record = reader.from_reader(text.as_bytes()).into_records().next()?.ok()?;
        let has_open_quote = record.iter().any(|cell| cell.contains('\n'));
        let cells = Vec::from_iter(record.iter().map(|cell| unquoted(cell.trim()).to_string()));
        let is_blank = cells.iter().all(String::is_empty);
        (!is_blank).then_some(Row { line, cells, has_open_quote })
    };
    (1..).zip(text.lines()).filter_map(row).collect()
}

/// A row that starts with `#` is a comment, unless it is a header, or the `#` is in another
/// column than the formula's and the row has a formula. Such a header has only headings, or a
/// column that is headed `#`.
fn without_comments(mut rows: Vec<Row>, is_formula: impl Fn(&str) -> bool) -> Vec<Row> {
    let mut formula_column: Option<usize> = None;
    rows.retain(|row| {
        let first = row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let formula = formula_column.filter(|at| *at > first).and_then(|at| row.cells.get(at));
        // Beside an answer, any text is meant as a formula.
        let has_formula =
            formula.is_some_and(|it| !it.is_empty() && (is_formula(it) || row.answer().is_some()));
        let has_only_headings = row.filled().all(|it| it == "#" || Heading::parse(it).is_some());
        let is_kept = !row.cells[first].starts_with('#')
            || has_formula
            || ((has_only_headings || row.cells[first] == "#") && row.is_header());
        if is_kept {
            formula_column = row.formula_heading().or(formula_column);
        }
        is_kept
    });
    rows
}

/// The reader leaves the quotes of a cell that starts with a space.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}

impl Row {
    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    fn is_header(&self) -> bool {
        self.formula_heading().is_some()
    }

    fn formula_heading(&self) -> Option<usize> {
        let is_formula = |heading: Heading| heading.column == Column::Formula;
        self.cells.iter().position(|cell| Heading::parse(cell).is_some_and(is_formula))
    }

    /// The first cell that can only be an expected answer.
    fn answer(&self) -> Option<&str> {
        self.filled().find(|cell| cells::is_answer(cell))
    }
}

impl List<'_> {
    /// How much of these rows makes sense. A file that exists counts most.
    fn sense_of(&self, rows: &[Row]) -> usize {
        let sense = |cell: &str| {
            let is_word = Heading::parse(cell).is_some() || cells::expected(cell).is_ok();
            let is_known = is_word || Role::of(cell.as_ref()).is_some();
            usize::from(is_known) + 2 * usize::from(self.path(cell).exists())
        };
        rows.iter().take(SAMPLE).flat_map(Row::filled).map(sense).sum()
    }

    /// Returns the headings, if there are any, and the rows below them or below the title.
    fn take_header<'r>(&self, rows: &'r [Row]) -> Result<(Option<Headings>, &'r [Row]), Error> {
        let names_file = |row: &Row| row.filled().any(|cell| self.path(cell).is_file());
        let looks_like_file = |row: &Row| row.filled().any(|it| Role::of(it.as_ref()).is_some());
        let before_files = rows.iter().take_while(|row| !names_file(row));
        let header = before_files.enumerate().filter(|(_, row)| row.is_header()).last();
        let first = rows.iter().position(|row| names_file(row) || looks_like_file(row));
        let start = header.map(|(at, _)| at).or(first).unwrap_or(0);
        for row in &rows[..start] {
            if let Some(cell) = row.answer().filter(|_| row.filled().count() > 1) {
                return Err(self.refusal(row, cell, "is an answer, but this row is no instance"));
            }
        }
        for row in rows[..start].iter().filter(|row| header.is_none() || looks_like_file(row)) {
            self.warn(row, "this is taken for a title");
        }
        match header {
            Some((at, row)) => Ok((Some(self.headings(row)?), &rows[at + 1..])),
            None => Ok((None, &rows[start..])),
        }
    }

    fn headings(&self, row: &Row) -> Result<Headings, Error> {
        let mut headings = Headings::new();
        for cell in &row.cells {
            let heading = Heading::parse(cell);
            let mut earlier = headings.iter().flatten();
            match &heading {
                Some(new) if earlier.any(|old| old.column == new.column) => {
                    return Err(self.refusal(row, cell, "means the same as an earlier column"));
                }
                None if !cell.is_empty() => {
                    self.warn(row, &format!("the column {cell:?} is not known, and is ignored"));
                }
                _ => {}
            }
            headings.push(heading);
        }
        Ok(headings)
    }

    fn instance(&self, row: &Row, header: Option<&[Option<Heading>]>) -> Result<Instance, Error> {
        let (mut instance, mut name, mut taken) =
            (Instance::default(), None::<&String>, Vec::new());
        for (at, cell) in row.cells.iter().enumerate() {
            let refuse = |cause: &str| self.refusal(row, cell, cause);
            let Heading { column, unit } = match header.map(|headings| headings.get(at)) {
                _ if cell.is_empty() || cell == "-" => continue,
                Some(Some(Some(heading))) => heading.clone(),
                Some(Some(None)) => continue,
                Some(None) => return Err(refuse("is in a column that the header lacks")),
                None => Heading { column: self.guess_column(cell, &taken), unit: String::new() },
            };
            if taken.contains(&column) {
                return Err(refuse("has no place in this row: name the columns in a header"));
            }
            taken.push(column);
            match column {
                Column::Formula => {
                    (instance.formula, instance.stem) = (self.path(cell), stem_in_list(cell));
                }
                Column::Proof => instance.proof = Some(self.path(cell)),
                Column::Output => instance.output = Some(self.path(cell)),
                Column::Expected => {
                    instance.expected = Some(cells::expected(cell).map_err(refuse)?)
                }
                Column::Time => {
                    instance.limits.time = Some(cells::time(cell, &unit).map_err(refuse)?)
                }
                Column::Memory => {
                    instance.limits.memory = Some(cells::memory(cell, &unit).map_err(refuse)?);
                }
                Column::Name => name = Some(cell),
            }
        }
        if !taken.contains(&Column::Formula) {
            let error = Error::bad_input("this row names no formula").in_file(self.name);
            return Err(error.at(Place::Line(row.line)));
        }
        if let Some(cell) = row.answer().filter(|it| name.is_none_or(|name| name.as_str() != *it))
            && instance.expected.is_none()
        {
            let cause = "is an answer, but its column is not headed \"expected\"";
            return Err(self.refusal(row, cell, cause));
        }
        instance.name = name.cloned().unwrap_or_else(|| Instance::name_of(&instance.stem));
        Ok(instance)
    }

    /// For a list without a header, where the row has had the columns `taken`.
    fn guess_column(&self, cell: &str, taken: &[Column]) -> Column {
        let role = Role::of(cell.as_ref());
        let is_file = role.is_some() || cell.contains('/') || self.path(cell).is_file();
        let is_number = cell.starts_with(|letter: char| letter.is_ascii_digit());
        if taken.is_empty() {
            Column::Formula
        } else if is_number && !is_file {
            if cells::memory(cell, "").is_ok() { Column::Memory } else { Column::Time }
        } else if cells::expected(cell).is_ok() || !(is_file || cell.contains('.')) {
            Column::Expected
        } else if matches!(role, Some(Role::Output(_))) || taken.contains(&Column::Proof) {
            Column::Output
        } else {
            Column::Proof
        }
    }

    fn is_formula(&self, cell: &str) -> bool {
        Role::of(cell.as_ref()) == Some(Role::Formula) || self.path(cell).is_file()
    }

    /// A list from Windows has backslashes between folders.
    fn path(&self, cell: &str) -> PathBuf {
        let path = self.folder.join(cell);
        if path.exists() { path } else { self.folder.join(cell.replace('\\', "/")) }
    }

    fn warn(&self, row: &Row, text: &str) {
        self.context.warn(&format!("{}: line {}: {text}", self.name, row.line));
    }

    fn refusal(&self, row: &Row, cell: &str, cause: &str) -> Error {
        Error::bad_input(format!("{cell:?} {cause}")).in_file(self.name).at(Place::Line(row.line))
    }
}

/// The formula's folders are part of its stem, unless they lead out of the list's own.
fn stem_in_list(cell: &str) -> PathBuf {
    let path = PathBuf::from(cell.replace('\\', "/"));
    let parts = path.parent().into_iter().flat_map(Path::components);
    let folders = PathBuf::from_iter(parts.filter(|part| *part != Component::CurDir));
    let is_inside = folders.components().all(|part| matches!(part, Component::Normal(_)));
    if is_inside { folders.join(stem(&path)) } else { stem(&path).into() }
}
