//! Keeps the report true to this run: what was asked, and nothing from the run before.

use crate::context::Context;
use crate::context::record::SCHEMA;
use crate::page;
use crate::read::decode::Decoder;
use crate::read::source::{is_standard_stream, open_stream};
use clap::ArgMatches;
use serde_json::Value;
use std::ffi::OsString;
use std::io::Read;
use std::path::Path;

/// The options that decide what a verdict means, or what a proof must do to earn it.
const DECISIVE: [&str; 19] = [
    "rules",
    "ignore_header",
    "claim",
    "verifier",
    "format",
    "forward",
    "strict_deletions",
    "repair",
    "optimize",
    "rules_out",
    "checkpoint",
    "solver",
    "proofs",
    "keep",
    "receipts_only",
    "require_certificates",
    "cover_with_formula",
    "sample",
    "seed",
];
/// A report names its schema within so many bytes.
const OPENING: u64 = 100;

pub fn record_command_line(context: &Context, words: &[OsString], mut matches: &ArgMatches) {
    while let Some((_, inner)) = matches.subcommand() {
        matches = inner;
    }
    let report = &mut *context.record();
    report.arguments = words[1..].iter().map(|word| word.to_string_lossy().into()).collect();
    report.options.extend(DECISIVE.iter().filter_map(|name| Some((*name, value(matches, name)?))));
    if value(matches, "rup_only") == Some(true.into()) {
        report.options.insert("rules", "rup".into());
    }
}

/// `None` if the subcommand lacks this option, or it has no value.
fn value(matches: &ArgMatches, name: &str) -> Option<Value> {
    if let Ok(Some(flag)) = matches.try_get_one::<bool>(name) {
        return Some((*flag).into());
    } else if let Ok(Some(number)) = matches.try_get_one::<u64>(name) {
        return Some((*number).into());
    }
    Some(matches.try_get_raw(name).ok()??.next()?.to_string_lossy().into())
}

/// For a run that ends before it is known which words name inputs. So a file that
/// follows `--json` or `--html` goes only if it holds a report or a page of ours.
pub fn remove_old_reports(context: &Context, words: &[OsString]) {
    for flag in ["--json", "--html"] {
        let following = words.windows(2).filter(|pair| pair[0] == flag).map(|pair| &*pair[1]);
        let attached =
            words.iter().filter_map(|word| word.to_str()?.strip_prefix(flag)?.strip_prefix('='));
        for path in following.chain(attached.map(AsRef::as_ref)) {
            remove_old_report(context, path.as_ref());
        }
    }
}

pub fn remove_old_report(context: &Context, path: &Path) {
    if path.is_file() && !is_standard_stream(path) && holds_report(path) {
        // Where this fails, the run's own refusal is still the more useful message.
        drop(context.files.declare(path, false).and_then(|()| context.files.withdraw(path)));
    }
}

fn holds_report(path: &Path) -> bool {
    let mut start = Vec::new();
    let decoder = open_stream(path).and_then(|stream| Decoder::new(stream, None));
    drop(decoder.and_then(|decoder| decoder.take(OPENING).read_to_end(&mut start)));
    let marker = format!("\"{SCHEMA}\"");
    let is_json = start.starts_with(b"{") && String::from_utf8_lossy(&start).contains(&marker);
    is_json || start.starts_with(page::OPENING.as_bytes())
}
