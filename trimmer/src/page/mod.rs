//! The HTML page: one file, without scripts, that shows why a proof is big, slow or wrong.
//!
//! Every list, chart and text on it has a bound, and so has the page.

pub mod chart;
mod failure;
pub mod proof;
pub mod text;

use self::chart::{Bar, bars, grid, note, section, table, tile};
use self::text::{count, duration, escape, name};
use crate::base::error::Error;
use crate::context::record::{InputRecord, Record};

/// How every page begins.
pub const OPENING: &str =
    "<!doctype html>\n<html lang=en>\n<meta name=generator content=ratchet>\n";
/// Has the browser run no script and load nothing, should some markup ever slip in.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
const STYLE: &str = include_str!("style.css");
const MOST_WARNINGS: usize = 10;
const MOST_PREFIXES: usize = 20;

/// What a page shows in the place of one proof's figures. All of it is markup.
#[derive(Clone)]
pub struct Subject {
    pub tiles: String,
    pub sections: String,
    /// Further rows for the table of inputs.
    pub inputs: Vec<(String, String)>,
}

/// `record` is concluded. A success is what follows `s `.
pub fn render(record: &Record, outcome: Result<&str, &Error>, subject: Option<Subject>) -> String {
    let verdict = outcome.unwrap_or("NOT VERIFIED");
    let (class, meaning) = match outcome {
        Ok(words) if words.starts_with("VERIFIED") => ("good", "The verifier has confirmed this."),
        Ok("RECEIPTS COMPLETE") => ("plain", "The workers report that they verified every cube."),
        Ok(_) => ("plain", "The command did its job, and nothing is verified."),
        Err(_) => ("bad", "Nothing is verified."),
    };
    let total = record.timings.get("total").copied().unwrap_or_default();
    let Subject { tiles, sections, inputs: more_inputs } = subject.unwrap_or_else(|| {
        let figures = [proof::lemmas(record), vec![stages(record, total)]].concat();
        let tiles = proof::tiles(record) + &tile(&duration(total), "in all");
        let sections = proof::along(record) + &section("Sizes and times", &grid(&figures));
        Subject { tiles, sections, inputs: Vec::new() }
    });
    let failure = outcome.err().map(|error| failure::describe(error, record.explanation.as_ref()));
    let body = [
        failure.unwrap_or_else(|| assumptions(record)),
        warnings(record),
        sections,
        inputs(record, more_inputs),
    ]
    .concat();
    let command = match record.arguments.is_empty() {
        true => format!("the library's {}", record.command),
        false => name(&format!("ratchet {}", shell_words(&record.arguments))),
    };
    let formula = record.inputs.get("formula").map_or(String::new(), |it| escape(&it.path) + ": ");
    format!(
        "{OPENING}<meta charset=utf-8>\n\
         <meta http-equiv=Content-Security-Policy content=\"{POLICY}\">\n\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\n\
         <title>{formula}{verdict}</title>\n<style>\n{STYLE}</style>\n\
         <header class={class}>\n<h1>{verdict}</h1>\n<p>{meaning} The exit status is {}.</p>\n\
         <code>{command}</code>\n</header>\n\
         <main>\n<div class=tiles>\n{tiles}</div>\n{body}</main>\n<footer>{}</footer>\n</html>\n",
        record.exit_status,
        versions(record),
    )
}

fn shell_words(words: &[String]) -> String {
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
}

/// The report's timings, under plainer names.
fn stages(record: &Record, total: f64) -> String {
    let names = [
        ("solve", "solving"),
        ("read", "reading"),
        ("check", "checking lemmas"),
        ("deliver", if record.command == "trim" { "writing" } else { "writing, verifying" }),
        ("validate", "validating functions"),
    ];
    let bar = |label: &str, seconds: f64| Bar { label: label.into(), values: vec![seconds] };
    let timed = names.iter().filter_map(|(key, label)| Some(bar(label, *record.timings.get(key)?)));
    let mut stages = Vec::from_iter(timed);
    let rest = total - stages.iter().map(|stage| stage.values[0]).sum::<f64>();
    stages.push(bar("all else", rest.max(0.0)));
    bars("Where the time went", &[("needed", "")], &stages, duration)
}

fn assumptions(record: &Record) -> String {
    let Some(failed) = &record.failed_assumptions else { return String::new() };
    let literals: String = failed.iter().map(|lit| format!("{lit} ")).collect();
    section("Failed assumptions", &format!("<pre>{}</pre>\n", escape(&(literals + "0"))))
}

fn warnings(record: &Record) -> String {
    let listed = record.warnings.iter().take(MOST_WARNINGS);
    let mut content: String = listed.map(|warning| format!("<p>{}</p>\n", name(warning))).collect();
    if record.warnings.len() > MOST_WARNINGS {
        content += &note(&format!("And {} more.", count(record.warnings.len() - MOST_WARNINGS)));
    }
    section("Warnings", &content)
}

/// The line below an input's name.
pub fn digest(sha256: &str) -> String {
    format!("<br><small>SHA-256</small> <code>{}</code>", escape(sha256))
}

fn inputs(record: &Record, more: Vec<(String, String)>) -> String {
    let mut rows = Vec::new();
    for (role, last) in &record.inputs {
        let prefixes = if *role == "proof" { &record.proof_prefixes[..] } else { &[] };
        for input in prefixes.iter().take(MOST_PREFIXES).chain([last]) {
            let file = format!("{} <small>{}</small>", name(&input.path), properties(input));
            rows.push((role.to_string(), file + &digest(&input.sha256)));
        }
    }
    if let Some(more @ 1..) = record.proof_prefixes.len().checked_sub(MOST_PREFIXES) {
        rows.push(("proof".into(), format!("and {} more files", count(more))));
    }
    rows.extend(more);
    section("Inputs", &table(rows))
}

fn properties(input: &InputRecord) -> String {
    let mut words = vec![format!("{} bytes", count(input.bytes))];
    words.extend(input.decoded_from.iter().map(|layer| layer.to_string()));
    words.extend(input.binary.map(|binary| if binary { "binary" } else { "text" }.into()));
    words.extend(input.format.map(|format| format.name().to_uppercase()));
    escape(&words.join(", "))
}

fn versions(record: &Record) -> String {
    let listed = record.versions.iter().map(|(what, version)| format!("{what} {}", name(version)));
    let threads = record.counts.get("threads").map(|threads| format!("threads {threads}"));
    Vec::from_iter(listed.chain(threads)).join(" · ")
}
