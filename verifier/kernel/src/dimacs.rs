//! The DIMACS reader: from a file's bytes to the clauses and XORs that a verdict is about.
//! `format-spec/dimacs.md` has the grammar.

use super::formula::Formula;
use super::literal::{FREE_VARIABLES, Lit, MAX_VARIABLE, negate, positive};

/// What is wrong with a formula, and at which byte.
pub struct Malformed {
    pub at: usize,
    pub cause: &'static str,
}

pub struct Number {
    pub value: u32,
    /// The place after the last digit.
    pub end: usize,
}

struct Header {
    variable_count: u32,
    clause_count: u32,
    /// The place after the last digit.
    body_start: usize,
}

/// What a file states. Each list in `xors` says that an odd number of its literals is true.
pub struct Constraints {
    pub ordinary: Formula,
    pub xors: Formula,
}

/// Reads a formula of clauses alone. With `ignore_header`, the header may be wrong or absent.
pub fn parse(bytes: &[u8], ignore_header: bool) -> Result<Formula, Malformed> {
    let found = parse_constraints(bytes, ignore_header, false)?;
    Ok(found.ordinary)
}

pub fn parse_constraints(
    bytes: &[u8],
    ignore_header: bool,
    allows_xors: bool,
) -> Result<Constraints, Malformed> {
    let start = skip_gap(bytes, if has_byte_order_mark(bytes) { 3 } else { 0 });
    if ignore_header && !has_byte(bytes, start, b'p') {
        return read_body(bytes, start, allows_xors);
    }
    let header = read_header(bytes, start)?;
    let found = read_body(bytes, header.body_start, allows_xors)?;
    let variables = u32::max(found.ordinary.variables, found.xors.variables);
    if !ignore_header && variables > header.variable_count {
        let cause = "a variable is above the header's count (see --ignore-header)";
        return Err(Malformed { at: start, cause });
    }
    let count = found.ordinary.clauses.len().strict_add(found.xors.clauses.len());
    if !ignore_header && count != header.clause_count as usize {
        let cause = "the number of clauses is not the header's count (see --ignore-header)";
        return Err(Malformed { at: start, cause });
    }
    Ok(found)
}

pub fn is_blank(byte: u8) -> bool {
    byte == b' ' || (byte >= b'\t' && byte <= b'\r')
}

pub fn has_byte(bytes: &[u8], at: usize, wanted: u8) -> bool {
    at < bytes.len() && bytes[at] == wanted
}

fn has_blank(bytes: &[u8], at: usize) -> bool {
    at < bytes.len() && is_blank(bytes[at])
}

pub fn has_byte_order_mark(bytes: &[u8]) -> bool {
    has_byte(bytes, 0, 0xEF) && has_byte(bytes, 1, 0xBB) && has_byte(bytes, 2, 0xBF)
}

/// The start of the next word at or after `from`: skips blanks and comments.
pub fn skip_gap(bytes: &[u8], from: usize) -> usize {
    let mut at = from;
    let mut in_comment = false;
    while at < bytes.len() && (in_comment || is_blank(bytes[at]) || bytes[at] == b'c') {
        in_comment = (in_comment || bytes[at] == b'c') && bytes[at] != b'\n';
        at += 1;
    }
    at
}

/// The decimal number that fills the word at `from`.
pub fn read_number(bytes: &[u8], from: usize) -> Result<Number, Malformed> {
    let mut at = from;
    let mut value: u32 = 0;
    while at < bytes.len() && bytes[at] >= b'0' && bytes[at] <= b'9' {
        let digit = u32::from(bytes[at].strict_sub(b'0'));
        if value > u32::MAX.strict_sub(digit) / 10 {
            return Err(Malformed { at, cause: "number too large" });
        }
        value = value.strict_mul(10).strict_add(digit);
        at += 1;
    }
    if at == from || (at < bytes.len() && !is_blank(bytes[at])) {
        return Err(Malformed { at, cause: "expected a number" });
    }
    Ok(Number { value, end: at })
}

fn read_header(bytes: &[u8], from: usize) -> Result<Header, Malformed> {
    let cause = "expected the header 'p cnf VARIABLES CLAUSES'";
    if !has_byte(bytes, from, b'p') {
        return Err(Malformed { at: from, cause });
    }
    let mut at = from + 1;
    while has_blank(bytes, at) {
        at += 1;
    }
    let has_cnf =
        has_byte(bytes, at, b'c') && has_byte(bytes, at + 1, b'n') && has_byte(bytes, at + 2, b'f');
    if !has_cnf || !has_blank(bytes, at + 3) {
        return Err(Malformed { at: from, cause });
    }
    let variables = read_number(bytes, skip_gap(bytes, at + 3))?;
    let clauses = read_number(bytes, skip_gap(bytes, variables.end))?;
    Ok(Header {
        variable_count: variables.value,
        clause_count: clauses.value,
        body_start: clauses.end,
    })
}

/// The constraints from `from` up to the end of the file, or to a word that starts with `%`.
fn read_body(bytes: &[u8], from: usize, allows_xors: bool) -> Result<Constraints, Malformed> {
    let mut found = Constraints { ordinary: Formula::new(), xors: Formula::new() };
    let mut list: Vec<Lit> = Vec::new();
    let mut at = skip_gap(bytes, from);
    while at < bytes.len() && bytes[at] != b'%' {
        list.clear();
        if bytes[at] != b'x' {
            at = read_list(bytes, at, &mut list, "the formula ends inside a clause")?;
            found.ordinary.add_clause(&list);
        } else if allows_xors {
            let start = skip_gap(bytes, at + 1);
            at = read_list(bytes, start, &mut list, "the formula ends inside an XOR")?;
            found.xors.add_clause(&list);
        } else {
            let cause =
                "an XOR can be part only of a formula that is refuted or satisfied as a whole";
            return Err(Malformed { at, cause });
        }
    }
    Ok(found)
}

/// Reads literals up to a 0 into the empty `list`, and returns where the next word starts.
pub fn read_list(
    bytes: &[u8],
    from: usize,
    list: &mut Vec<Lit>,
    cut_short: &'static str,
) -> Result<usize, Malformed> {
    let mut at = from;
    while at < bytes.len() && bytes[at] != b'%' {
        let has_minus = bytes[at] == b'-';
        let word = read_number(bytes, at + usize::from(has_minus))?;
        let next = skip_gap(bytes, word.end);
        if !is_within_limit(word.value, bytes.len()) {
            let cause = "variable above the limit for a file of this size";
            return Err(Malformed { at, cause });
        } else if word.value != 0 {
            let lit = positive(word.value);
            list.push(if has_minus { negate(lit) } else { lit });
        } else if has_minus {
            return Err(Malformed { at, cause: "-0 is not a literal" });
        } else {
            return Ok(next);
        }
        at = next;
    }
    Err(Malformed { at, cause: cut_short })
}

pub fn is_within_limit(variable: u32, file_size: usize) -> bool {
    variable <= FREE_VARIABLES || (variable <= MAX_VARIABLE && variable as usize <= file_size)
}
