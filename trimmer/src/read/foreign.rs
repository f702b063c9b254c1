//! Formats that are recognised and not read. Each has a message that names it.

use super::cursor::{Cursor, Malformed};
use super::lines::{head, numeric_lines, tail, words};
use super::syntax::Format;

const VERIPB: &str = "this is a VeriPB proof, which Ratchet does not read: ask the solver for DRAT";
const IDRUP: &str =
    "this is an incremental proof (IDRUP or LIDRUP), which only 'check', 'trim' and 'solve' read";
const XOR_STEP: &str =
    "this is an XOR step (FRAT-XOR or XLRUP), which 'ratchet check' and 'ratchet trim' read";
const XOR_LINE: &str = "this line is an XOR constraint, which can be part only of a formula that is refuted or satisfied as a whole";
const BNN: &str = "this line is about a cardinality constraint (BNN), which Ratchet does not read";
const TRUSTED: &str =
    "a 't' step is a trusted clause, as MathCheck writes them, and Ratchet takes no clause on trust
  add such clauses to the formula, and take them out of the proof";
const ICNF: &str = "this is iCNF, a formula with cubes: give it to 'ratchet campaign run', or to 'ratchet check' with an IDRUP proof";
const INTERACTION: &str = "this is the iCNF record of an incremental run, which goes to 'ratchet check' with its IDRUP proof";
const CUBE: &str = "this is a cube, as in iCNF: give formula and cubes to 'ratchet campaign run'";
const REDUCTION: &str = "a 'u' step belongs to a QRAT proof, but the formula is not quantified";
pub const TRACECHECK: &str =
    "this is a TraceCheck graph, which Ratchet reads only where it is LRAT too: ask for DRAT";
pub const OLD_LRAT: &str =
    "this is binary LRAT whose ids have no sign bit, as CaDiCaL wrote it before version 1.9
  use a later CaDiCaL, or have it write text with --no-binary";
const PROTOBUF: &str =
    "this is protobuf, as OR-Tools (CP-SAT) writes under 'output_lrat_proof', and not LRAT
  ask the solver for DRAT or LRAT";
const GCNF: &str = "this is a formula with groups of clauses (GCNF), and only CNF will do";

/// How many records show that a file is protobuf.
const PROTOBUF_SAMPLE: usize = 3;
/// The wire type, in a field's tag, of a nested message.
const PROTOBUF_MESSAGE: u64 = 2;
/// How many lemmas show that binary LRAT is of the old kind.
const OLD_LRAT_SAMPLE: usize = 100;

/// What a whole file is, by its first bytes.
pub fn of_file(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [b'7', b'z', 0xBC, 0xAF, ..] => "this is a 7z archive: unpack it first",
        [b'P', b'K', 3, 4, ..] => "this is a zip archive: unpack it first",
        [b'L', b'Z', b'I', b'P', ..] => "this is lzip data: unpack it first",
        [0x1F, 0x9D, ..] => "this is the data of 'compress': unpack it first",
        _ if bytes.get(257..262) == Some(b"ustar") => "this is a tar archive: unpack it first",
        _ if is_protobuf(bytes) => PROTOBUF,
        _ => return None,
    })
}

/// Whether the file starts with several records of protobuf, each after its length. A record of
/// OR-Tools has one field, which is a step.
fn is_protobuf(bytes: &[u8]) -> bool {
    let mut cursor = Cursor::new(bytes, 0, true);
    let mut skip_record = || {
        let length = usize::try_from(cursor.unsigned().ok()?).ok()?;
        let end = cursor.at.checked_add(length).filter(|end| *end <= bytes.len())?;
        let (tag, field_length) = (cursor.unsigned().ok()?, cursor.unsigned().ok()?);
        let fills_record = end.checked_sub(cursor.at)? as u64 == field_length;
        cursor.at = end;
        (tag % 8 == PROTOBUF_MESSAGE && fills_record).then_some(())
    };
    (0..PROTOBUF_SAMPLE).all(|_| skip_record().is_some())
}

/// What a line is that has no place in a formula.
pub fn of_formula_line(line: &[u8], format: Format) -> Option<&'static str> {
    Some(match words(line).take(2).collect::<Vec<_>>()[..] {
        [b"p", b"inccnf"] => ICNF,
        [b"p", b"icnf"] | [b"i" | b"q", _] => INTERACTION,
        [b"p", b"wcnf"] | [b"h", _] => "this is a MaxSAT formula (WCNF), and only CNF will do",
        [b"p", b"knf"] | [b"k", _] => "this is a formula with cardinality constraints (KNF)",
        [b"*", b"#variable="] => "this is a pseudo-Boolean formula (OPB), and only CNF will do",
        [b"p", b"gcnf"] | [[b'{', .., b'}'], _] => GCNF,
        [b"a", _] => CUBE,
        [b"b", _] => BNN,
        [first, ..] if is_xor(first) && format == Format::Cnf => XOR_LINE,
        _ => return None,
    })
}

/// What a line is that has no place in a text proof of this format.
pub fn of_proof_line(line: &[u8], format: Format) -> Option<&'static str> {
    Some(match words(line).take(2).collect::<Vec<_>>()[..] {
        [b"pseudo-Boolean", ..] => VERIPB,
        [b"p", b"hqrat"] => "this is a certificate: give it to 'ratchet verify'",
        [b"p", b"qrp"] => "this is a QRP trace, and Ratchet reads only QRAT for such formulas",
        [b"p", b"inccnf"] => ICNF,
        [b"p", b"icnf"] => INTERACTION,
        [b"b", _] | [b"o" | b"a" | b"d" | b"f" | b"i", b"b" | b"cb"] => BNN,
        _ if format != format.without_xors() => return None,
        [first, ..] if is_xor(first) => XOR_STEP,
        [b"o" | b"a" | b"d" | b"f" | b"i", b"x" | b"cx"] => XOR_STEP,
        [b"i", _] if format == Format::Frat => XOR_STEP,
        [b"p", b"idrup" | b"lidrup"] | [b"i" | b"q" | b"l" | b"w", _] => IDRUP,
        [b"t", _] if format != Format::Frat => TRUSTED,
        [b"u", _] if format != Format::Qrat => REDUCTION,
        [_, b"*"] => TRACECHECK,
        _ => return None,
    })
}

fn is_xor(word: &[u8]) -> bool {
    matches!(word, [b'x'] | [b'x', b'-' | b'0'..=b'9', ..])
}

/// What a binary step is that has no place in a proof of this format.
pub fn of_binary_step(step: &[u8], is_first: bool, format: Format) -> Option<&'static str> {
    Some(match step {
        _ if format == Format::Xlrup => return None,
        [b'x', b'o' | b'a' | b'c' | b'i' | b'd', ..] => XOR_STEP,
        [b'i' | b'q', ..] if is_first => IDRUP,
        [b'i', ..] if format == Format::Frat => XOR_STEP,
        [b't', ..] if format == Format::Drat => TRUSTED,
        _ => return None,
    })
}

/// Whether text is in TraceCheck's form: that of LRAT, with lines for the input clauses too.
pub fn is_tracecheck(bytes: &[u8], input_clauses: u64) -> bool {
    let zeros = |line: &[u8]| words(line).filter(|word| *word == b"0").count();
    let is_input = |line: &[u8]| {
        let id = Cursor::new(line, 0, false).unsigned().unwrap_or(u64::MAX);
        id <= input_clauses && words(line).count() > 3 && words(line).rev().nth(1) == Some(b"0")
    };
    let has_inputs =
        |text: &[u8]| numeric_lines(text).filter(|(_, line)| is_input(line)).nth(1).is_some();
    numeric_lines(bytes).take(3).all(|(_, line)| zeros(line) == 2)
        && (has_inputs(head(bytes)) || has_inputs(tail(bytes)))
}

/// Whether binary steps are LRAT once their ids are read without a sign bit, and only then.
pub fn is_old_lrat(bytes: &[u8]) -> bool {
    let mut cursor = Cursor::in_proof(bytes, 0, true);
    let mut ids = Vec::new();
    cursor.skip_messages();
    while cursor.peek().is_some() && ids.len() < OLD_LRAT_SAMPLE {
        match old_lrat_step(&mut cursor) {
            Ok(id) => ids.extend(id),
            Err(_) if cursor.peek().is_none() && ids.len() > 1 => break,
            Err(_) => return false,
        }
        cursor.skip_messages();
    }
    ids.is_sorted() && ids.iter().any(|id| id % 2 == 1)
}

/// The id of a lemma, or `None` for a deletion.
fn old_lrat_step(cursor: &mut Cursor) -> Result<Option<u64>, Malformed> {
    let mut hints = Vec::new();
    if cursor.eat(b'd') {
        return cursor.codes(&mut hints).map(|()| None);
    } else if !cursor.eat(b'a') {
        return cursor.unexpected("a binary step");
    }
    let id = cursor.unsigned()?;
    cursor.literals(&mut Vec::new())?;
    cursor.codes(&mut hints)?;
    let is_earlier_clause = |code: &u64| code.is_multiple_of(2) && code / 2 < id;
    if hints.is_empty() || !hints.iter().all(is_earlier_clause) {
        return cursor.fail("expected earlier clauses");
    }
    Ok(Some(id))
}
