//! Tells what a file is, when it is not what the verifier reads. This only words a refusal.

pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
pub const CR_IN_COMMENT: &str = "a comment goes on past a carriage return (CR), since only LF ends \
                                 it: convert the line ends";
pub const CR_IN_HEADER: &str = "the header ends in a carriage return (CR): convert the line ends";

const COMPRESSIONS: [(&[u8], &str); 9] = [
    (b"\x1F\x8B", "gzip"),
    (b"\x1F\x9D", "compress"),
    (b"\xFD7zXZ\0", "xz"),
    (b"\x5D\0\0", "lzma"),
    (b"BZh", "bzip2"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"\x02\x21\x4C\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
];

/// Names the compression or the encoding that hides a file's contents, from its first bytes.
pub fn packaging(start: &[u8]) -> Option<String> {
    let format = match start {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
            return Some("the file is UTF-16: convert it to ASCII or UTF-8".into());
        }
        // A skippable frame, which both formats have.
        [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => "zstd or lz4",
        _ => COMPRESSIONS.iter().find(|(magic, _)| start.starts_with(magic))?.1,
    };
    Some(format!("the file is compressed with {format}: unpack it, or use `ratchet verify`"))
}

/// Names a proof that lacks LRAT's hints, from its first bytes.
pub fn unhinted(start: &[u8]) -> Option<&'static str> {
    let (is_drat, is_frat) = if start.contains(&0) {
        (is_binary_drat(start), start.starts_with(b"o"))
    } else {
        let text = String::from_utf8_lossy(start);
        let lines = step_lines(&text);
        (is_text_drat(&lines), lines.first().is_some_and(|words| words[0] == "o"))
    };
    if is_drat {
        Some("this looks like a proof without hints (DRAT), which is for `ratchet check`")
    } else if is_frat {
        Some("this looks like FRAT, which may lack hints and is for `ratchet check`")
    } else {
        None
    }
}

/// Adds to the cause of a malformed step that starts with this byte.
pub fn with_xor_step_named(first: u8, cause: String) -> String {
    match first {
        b'i' | b'x' => format!("{cause}: if this is an XOR step (XLRUP), use `ratchet check`"),
        _ => cause,
    }
}

/// In binary DRAT a step's letter follows every zero byte. In LRAT, hints follow half of them.
fn is_binary_drat(start: &[u8]) -> bool {
    let steps = || start.split_inclusive(|byte| *byte == 0);
    let is_whole_addition = |step: &[u8]| step.starts_with(b"a") && step.ends_with(b"\0");
    steps().all(|step| matches!(step[0], b'a' | b'd')) && steps().any(is_whole_addition)
}

/// The words of each whole line that is neither blank nor a comment.
fn step_lines(text: &str) -> Vec<Vec<&str>> {
    let whole = text.trim_start_matches('\u{FEFF}').split_inclusive(['\n', '\r']);
    let whole = whole.filter(|line| line.ends_with(['\n', '\r'])).map(str::trim);
    let steps = whole.filter(|line| !line.is_empty() && !line.starts_with(['c', 's']));
    steps.map(|line| line.split_whitespace().collect()).collect()
}

/// Each line of DRAT has one 0, and no number before its `d`.
fn is_text_drat(lines: &[Vec<&str>]) -> bool {
    let is_step = |words: &Vec<&str>| {
        let numbers = words.strip_prefix(&["d"]).unwrap_or(words);
        let is_literal = |word: &&str| word.parse::<i64>().is_ok_and(|number| number != 0);
        numbers.strip_suffix(&["0"]).is_some_and(|literals| literals.iter().all(is_literal))
    };
    !lines.is_empty() && lines.iter().all(is_step)
}

/// The line in which a comment runs past a CR and over a header or a list, if there is one.
pub fn line_with_hidden_clauses(formula: &[u8]) -> Option<usize> {
    line_that_hides(formula, is_header_or_clause)
}

/// The same for any text that is no comment itself.
pub fn line_with_hidden_text(bytes: &[u8]) -> Option<usize> {
    line_that_hides(bytes, |piece| piece.trim_ascii().first().is_some_and(|byte| *byte != b'c'))
}

fn line_that_hides(formula: &[u8], matters: fn(&[u8]) -> bool) -> Option<usize> {
    if !formula.contains(&b'\r') {
        return None;
    }
    let hides = |line: &[u8]| {
        let pieces = line.split(|byte| *byte == b'\r');
        pieces.skip_while(|piece| !has_comment(piece)).skip(1).any(matters)
    };
    let mut lines = formula.split(|byte| *byte == b'\n');
    lines.position(hides).map(|index| index + 1)
}

fn has_comment(piece: &[u8]) -> bool {
    let words = piece.split(u8::is_ascii_whitespace);
    let mut words = words.map(|word| word.strip_prefix(BYTE_ORDER_MARK).unwrap_or(word));
    words.any(|word| word.starts_with(b"c") && word != b"cnf")
}

fn is_header_or_clause(piece: &[u8]) -> bool {
    let text = String::from_utf8_lossy(piece);
    let text = text.trim_start();
    let words: Vec<&str> =
        text.strip_prefix(['x', 'i', 'q', 'a']).unwrap_or(text).split_whitespace().collect();
    let mut numbers = words.iter().map_while(|word| word.parse::<i64>().ok());
    matches!(words[..], ["p", "cnf" | "icnf" | "inccnf", ..]) || numbers.any(|number| number == 0)
}
