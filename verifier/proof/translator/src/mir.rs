//! Reads the compiler's own account of a crate: its MIR as text, with every path in full.

/// A function, a closure, a constant or a static.
pub struct Body<'a> {
    /// Such as `table::<impl at table.rs:37:1: 37:11>::new`.
    pub path: &'a str,
    pub is_function: bool,
    /// The first line has the signature.
    pub lines: Vec<&'a str>,
}

/// A body starts at the left margin. So do comments, and the bytes of constants.
pub fn bodies(mir: &str) -> Vec<Body<'_>> {
    let mut bodies: Vec<Body> = Vec::new();
    let mut is_in_body = false;
    for line in mir.lines().filter(|line| !line.is_empty()) {
        if !line.starts_with([' ', '}']) {
            is_in_body = !line.starts_with("//") && !is_allocation(line);
            bodies.extend(is_in_body.then(|| Body::starting_with(line)));
        } else if let Some(body) = bodies.last_mut().filter(|_| is_in_body) {
            body.lines.push(line);
        }
    }
    bodies
}

fn is_allocation(line: &str) -> bool {
    let number = line.strip_prefix("alloc").and_then(|rest| rest.split_once(" ("));
    number.is_some_and(|(number, _)| number.parse::<u64>().is_ok())
}

impl<'a> Body<'a> {
    fn starting_with(line: &'a str) -> Body<'a> {
        let keywords = ["fn ", "const ", "static mut ", "static "];
        let rest = keywords.iter().find_map(|keyword| line.strip_prefix(keyword)).unwrap_or(line);
        let is_function = line.starts_with("fn ");
        let path = before(rest, if is_function { "(" } else { ": " });
        Body { path, is_function, lines: vec![line] }
    }

    /// The module at the crate's top that the body is in.
    pub fn module(&self) -> &'a str {
        before(self.path, "::")
    }

    /// What each call resolves to, as in `_3 = CALLEE(move _4) -> [return: bb1]`.
    pub fn callees(&self) -> impl Iterator<Item = &'a str> {
        let calls = self.lines[1..].iter().filter(|line| line.contains(") -> "));
        calls.filter_map(|line| line.split_once(" = ")).map(|(_, call)| before(call, "("))
    }

    /// Every word and path in the body, such as `u32` or `std::io::Read`.
    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        let ends_word = |letter: char| !letter.is_alphanumeric() && !"_:".contains(letter);
        self.lines.iter().flat_map(move |line| line.split(ends_word))
    }
}

/// The text up to the first `end` that no angle brackets enclose.
pub fn before<'a>(text: &'a str, end: &str) -> &'a str {
    let mut depth: usize = 0;
    for (at, letter) in text.char_indices() {
        if depth == 0 && text[at..].starts_with(end) {
            return &text[..at];
        } else if letter == '<' {
            depth += 1;
        } else if letter == '>' && !text[..at].ends_with('-') {
            depth = depth.saturating_sub(1);
        }
    }
    text
}

/// The parts of a path between its `::`.
pub fn segments(mut path: &str) -> Vec<&str> {
    let mut segments = Vec::new();
    while !path.is_empty() {
        let segment = before(path, "::");
        segments.push(segment);
        path = path[segment.len()..].strip_prefix("::").unwrap_or("");
    }
    segments
}
