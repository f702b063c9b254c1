//! Which kind of proof some bytes are, told from their content alone.

use super::chunk::{Chunk, Dialect};
use super::decode::may_be_wrapped;
use super::drat_or_lrat::{Choice, choose};
use super::foreign::{OLD_LRAT, is_old_lrat};
use super::header::Header;
use super::lines::{head, whole_lines};
use super::source::Source;
use super::syntax::{Format, Syntax, first_step, is_binary, may_turn_binary};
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

/// For the first bytes of a proof that is still being written: `None` while further bytes could
/// change what `detect` says.
pub fn detect_early(
    start: &Source,
    header: Option<Header>,
    format: Option<Format>,
) -> Result<Option<Syntax>, Error> {
    let (bytes, binary) = (start.bytes(), is_binary(start.bytes()));
    if may_be_wrapped(bytes) || (!binary && may_turn_binary(bytes)) {
        return Ok(None);
    }
    let lines = Source::from_bytes(&start.name, if binary { bytes } else { whole_lines(bytes) });
    let choice = find_format(&lines, binary, header, format)?;
    Ok(choice.is_final.then(|| Syntax::new(choice.format, binary)))
}

fn find_format(
    source: &Source,
    binary: bool,
    header: Option<Header>,
    given: Option<Format>,
) -> Result<Choice, Error> {
    let bytes = source.bytes();
    let choice = match (given, &bytes[first_step(bytes)..]) {
        (Some(format), _) => Choice::only(format),
        (None, [b'o' | b'r', ..]) => Choice::only(Format::Frat),
        (None, [b'a', ..]) if !binary => Choice::only(Format::Frat),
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
