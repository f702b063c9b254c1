//! A contracts file: sections of WhyML, each after a line `(*@ KEY *)`.
//!
//! | key | holds |
//! |---|---|
//! | `uses` | names of modules in `meaning.mlw` |
//! | `definitions` | predicates, functions and lemmas, which go between the types and the code |
//! | `F` | `requires` and `ensures` clauses for function F |
//! | `F loop N` | invariants for its N-th loop |
//! | `F after TEXT` | ghost code, to follow each statement of F that starts with TEXT |
//!
//! Contracts are not trusted. So a section cannot leave its place, import, assume, or define a name
//! that the translated code uses. It holds logic only: a function or a loop gets nothing but formulas,
//! and no section has a loop or an assignment. Why3 sees to it that ghost code ends and has no effect.

use std::collections::{BTreeMap, BTreeSet};

/// Every keyword of WhyML that declares, imports, assumes, loops or leaves its place, apart from those in
/// `DEFINERS`; and the name that marks a check for vacuity.
const FORBIDDEN: [&str; 34] = [
    "alias",
    "assume",
    "axiom",
    "break",
    "clone",
    "coinductive",
    "constant",
    "continue",
    "diverges",
    "do",
    "epsilon",
    "exception",
    "export",
    "for",
    "goal",
    "import",
    "inductive",
    "label",
    "meta",
    "module",
    "never",
    "partial",
    "raise",
    "raises",
    "reads",
    "ref",
    "return",
    "scope",
    "theory",
    "type",
    "use",
    "val",
    "while",
    "writes",
];
/// The keywords that a new name may follow.
const DEFINERS: [&str; 6] = ["function", "ghost", "lemma", "let", "predicate", "rec"];
const MEANINGS: [&str; 4] = ["Answers", "Grammar", "InteractionGrammar", "Satisfiability"];

#[derive(Default)]
pub struct Contracts {
    sections: BTreeMap<String, String>,
    used: BTreeSet<String>,
}

impl Contracts {
    pub fn parse(text: &str) -> Result<Contracts, String> {
        let mut contracts = Contracts::default();
        for section in text.split("(*@ ").skip(1) {
            let (key, body) = section.split_once(" *)\n").ok_or("a key lacks its end")?;
            let body = without_comments(body);
            check(key, &body).map_err(|cause| format!("the section \"{key}\" {cause}"))?;
            if contracts.sections.insert(key.into(), body).is_some() {
                return Err(format!("the section \"{key}\" is repeated"));
            }
        }
        Ok(contracts)
    }

    pub fn get(&mut self, key: &str) -> String {
        self.used.insert(key.into());
        self.sections.get(key).cloned().unwrap_or_default()
    }

    pub fn imports(&mut self) -> String {
        self.get("uses")
            .split_whitespace()
            .map(|name| format!("use export meaning.{name}\n"))
            .collect()
    }

    pub fn after(&mut self, function: &str, statement: &str) -> String {
        let prefix = format!("{function} after ");
        let matches = |key: &&String| {
            let start = key.strip_prefix(&prefix);
            start.is_some_and(|start| statement.starts_with(&start.replace(' ', "")))
        };
        let keys: Vec<String> = self.sections.keys().filter(matches).cloned().collect();
        keys.iter().map(|key| format!("(ghost (\n{}));\n", self.get(key))).collect()
    }

    pub fn unused(&self) -> Option<&String> {
        self.sections.keys().find(|key| !self.used.contains(*key))
    }
}

/// Why3 sees only what is left, and `check` insists that no comment starts in that.
fn without_comments(body: &str) -> String {
    let mut kept = String::new();
    let mut rest = body;
    while let Some((before, inside)) = rest.split_once("(* ")
        && let Some((_, after)) = inside.split_once(" *)")
    {
        kept += before;
        kept += " ";
        rest = after;
    }
    kept + rest + "\n"
}

fn check(key: &str, body: &str) -> Result<(), String> {
    let is_plain = |letter: char| {
        letter.is_ascii_alphanumeric() || " \n_'()[]{}.,:;|<>=+-*/\\&".contains(letter)
    };
    if !body.chars().all(is_plain) || body.contains("(*") {
        return Err("has a string, an attribute, an odd character or an open comment".into());
    }
    if body.replace("<->", "").contains("<-") {
        return Err("has an assignment".into());
    }
    let tokens = tokens(body).ok_or("has a number that is not a decimal integer")?;
    if let Some(word) = tokens.iter().find(|word| FORBIDDEN.contains(word)) {
        return Err(format!("has the word {word}"));
    }
    for (token, next) in tokens.iter().zip(tokens.iter().skip(1).chain([&""])) {
        if DEFINERS.contains(token) && !is_own_name(next) {
            return Err(format!("defines \"{next}\", which is not a name for contracts"));
        }
        // Elsewhere it defines a name, or gives a variant an order that may not be well founded.
        if *token == "with" && *next != "|" {
            return Err("has the word with outside a match".into());
        }
    }
    let outside = outside_brackets(&tokens).ok_or("leaves its place")?;
    match key {
        "uses" if outside.iter().all(|word| MEANINGS.contains(word)) => Ok(()),
        "uses" => Err("names a module that `meaning.mlw` lacks".into()),
        // Anything else would go on with the type that is declared above it.
        "definitions" if DEFINERS.contains(tokens.first().unwrap_or(&"let")) => Ok(()),
        "definitions" => Err("does not start with a definition".into()),
        _ if key.contains(" after ") => Ok(()),
        _ if key.contains(" loop ") => check_clauses(&outside, &["invariant"]),
        _ => check_clauses(&outside, &["requires", "ensures"]),
    }
}

/// Each clause is a keyword and a formula in braces. Anything else would be code.
fn check_clauses(outside: &[&str], keywords: &[&str]) -> Result<(), String> {
    let is_clause = |clause: &[&str]| matches!(clause, [word, "{"] if keywords.contains(word));
    if outside.chunks(2).all(is_clause) {
        return Ok(());
    }
    Err(format!("may hold only formulas, each in braces after {}", keywords.join(" or ")))
}

/// Translated code uses only operators, its own locals, and names that are qualified, capitalised or
/// start with `fn_` or `_`.
fn is_own_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_lowercase()) && !word.starts_with("fn_")
}

/// Words, and every other character but blanks on its own. Numbers must be decimal integers, so that
/// each of Why3's words starts where one of ours does, and not inside it as in `0xAscope` or `1.e0axiom`.
fn tokens(body: &str) -> Option<Vec<&str>> {
    let mut tokens = Vec::new();
    let mut rest = body.trim_start();
    while let Some(first) = rest.chars().next() {
        let ends_word = |letter: char| !letter.is_ascii_alphanumeric() && !"_'".contains(letter);
        let is_word = first.is_ascii_alphabetic() || first == '_';
        let length = if is_word { rest.find(ends_word).unwrap_or(rest.len()) } else { 1 };
        let goes_on = |next: char| next.is_ascii_alphabetic() || "_.".contains(next);
        if first.is_ascii_digit() && rest[1..].starts_with(goes_on) {
            return None;
        }
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    Some(tokens)
}

/// The tokens that no bracket encloses, opening ones included, if all brackets match. An `end` must
/// close a `match`, for it could otherwise close the module.
fn outside_brackets<'a>(tokens: &[&'a str]) -> Option<Vec<&'a str>> {
    let mut closers = Vec::new();
    let mut outside = Vec::new();
    for token in tokens {
        if closers.is_empty() {
            outside.push(*token);
        }
        match *token {
            "(" => closers.push(")"),
            "{" => closers.push("}"),
            "match" => closers.push("end"),
            ")" | "}" | "end" => _ = closers.pop().filter(|closer| closer == token)?,
            _ => {}
        }
    }
    closers.is_empty().then_some(outside)
}
