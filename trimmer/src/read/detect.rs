//! Which kind of proof some bytes are, told from their content alone.

use super::chunk::{Chunk, Dialect};
use super::drat_or_lrat::{Choice, choose};
use super::foreign::{OLD_LRAT, is_old_lrat};
use super::header::Header;
use super::lines::head;
use super::source::Source;
use super::syntax::{Format, Syntax, first_step, is_binary};
use crate::base::error::Error;

/// Recognises a proof of the formula with this header, in `format` if that is given.
pub fn detect(
    source: &Source,
    header: Option<Header>,
    format: Option<Format>,
) -> Result<Syntax, Error> {
    let binary = is_binary(source.bytes());
    let Choice { format, rival, .. } = find_format(source, binary, header, format)?;
    Ok(Syntax { format, binary, rival })
}

/// Like `detect`, but with no formula to try a rival on: `None` if there is doubt.
pub fn detect_alone(source: &Source, format: Option<Format>) -> Result<Option<Syntax>, Error> {
    let binary = is_binary(source.bytes());
    let choice = find_format(source, binary, None, format)?;
    Ok(choice.is_clear.then(|| Syntax::new(choice.format, binary)))
}

fn find_format(
    source: &Source,
    binary: bool,
    header: Option<Header>,
    given: Option<Format>,
) -> Result<Choice, Error> {
    let bytes = source.bytes();
    let only = |format: Format| Choice { format, rival: None, is_clear: true };
    let choice = match (given, &bytes[first_step(bytes)..]) {
        (Some(format), _) => only(format),
        (None, [b'o' | b'r', ..]) => only(Format::Frat),
        (None, [b'a', ..]) if !binary => only(Format::Frat),
        _ => choose(source, binary, header.map_or(0, |header| header.clauses)),
    };
    let may_be_lrat = choice.format == Format::Lrat || given.is_none();
    if binary && may_be_lrat && is_old_lrat(bytes) && !opens_as_drat(bytes) {
        return Err(Error::bad_input(OLD_LRAT).in_file(&source.name));
    }
    Ok(choice)
}

fn opens_as_drat(bytes: &[u8]) -> bool {
    let dialect = Dialect { syntax: Syntax::new(Format::Drat, true), witnesses: false };
    Chunk::parse(bytes, 0..head(bytes).len(), dialect).malformed.is_none()
}
