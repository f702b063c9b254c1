//! The JSON report and the HTML page, which are written however the run ends.

use super::campaign_page;
use super::options::Console;
use super::record::{remove_old_report, remove_old_reports};
use crate::base::error::Error;
use crate::campaign::folder::Campaign;
use crate::context::Context;
use crate::context::record::Record;
use crate::page::{self, Subject};
use crate::write::Sink;
use crate::write::output::refuse_clashes;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static HAS_BEGUN: AtomicBool = AtomicBool::new(false);
static REPORT_FILE: OnceLock<PathBuf> = OnceLock::new();
static PAGE_FILE: OnceLock<PathBuf> = OnceLock::new();
static CAMPAIGN_FOLDER: OnceLock<PathBuf> = OnceLock::new();
static SUBJECT: OnceLock<Subject> = OnceLock::new();

/// Older ones go at once, since this run may be killed before it can write its own.
pub fn begin(
    context: &Context,
    console: &Console,
    inputs: &[&Path],
    outputs: &[&Path],
) -> Result<(), Error> {
    let (json, html) = (console.json.as_deref(), console.html.as_deref());
    context.record().wants_digests = json.or(html).is_some();
    context.record().wants_profile = html.is_some();
    let claim = |path: Option<&Path>, other: Option<&Path>, file: &OnceLock<PathBuf>| {
        let Some(path) = path else { return Ok(()) };
        let mut others = outputs.iter().copied().chain(other);
        // The report lists the page among the outputs.
        let wants_digest = json.is_some_and(|json| json != path);
        refuse_clashes(&[path], inputs)
            .and_then(|()| others.try_for_each(|other| refuse_clashes(&[other, path], &[])))
            .and_then(|()| context.files.declare(path, wants_digest))
            .and_then(|()| context.files.withdraw(file.get_or_init(|| path.into())))
            .inspect_err(|_| remove_old_report(context, path))
    };
    // If one is refused, the other still tells of that.
    let report = claim(json, html, &REPORT_FILE);
    let page = claim(html, json, &PAGE_FILE);
    HAS_BEGUN.store(true, SeqCst);
    report.and(page)
}

/// The page is to show this campaign, as its folder stands when the run ends.
pub fn show_campaign(folder: &Path) {
    CAMPAIGN_FOLDER.get_or_init(|| folder.into());
}

/// The page is to show this.
pub fn show(subject: Subject) {
    SUBJECT.get_or_init(|| subject);
}

/// A success is what follows `s `.
pub fn write(
    context: &Context,
    record: &mut Record,
    outcome: Result<&'static str, &Error>,
) -> Result<(), Error> {
    if outcome.is_err() && !HAS_BEGUN.load(SeqCst) {
        // The command line was refused, or a signal came before it was read.
        remove_old_reports(context, &Vec::from_iter(std::env::args_os()));
    }
    record.conclude(outcome, context.elapsed());
    // A solver that has found a model leaves a proof that refutes nothing, which is no failure.
    record.profile.take_if(|profile| outcome.is_ok() && !profile.has_core);
    let page = store(context, &PAGE_FILE, outcome.is_ok(), |out| {
        // A folder that does not open has made the run fail, and the page shows that.
        let campaign =
            CAMPAIGN_FOLDER.get().and_then(|it| Campaign::look_at(&context.files, it).ok());
        let subject =
            campaign.as_ref().map(campaign_page::subject).or_else(|| SUBJECT.get().cloned());
        out.write_all(page::render(record, outcome, subject).as_bytes())
    });
    if outcome.is_ok() && page.is_err() {
        return page;
    }
    record.outputs = context.files.written(outcome.is_ok());
    // Being the last output to be begun, the report appears after those that it lists.
    store(context, &REPORT_FILE, outcome.is_ok(), |out| record.write(out)).and(page)
}

fn store(
    context: &Context,
    file: &OnceLock<PathBuf>,
    is_success: bool,
    write: impl FnOnce(Sink) -> io::Result<()>,
) -> Result<(), Error> {
    let Some(path) = file.get() else { return Ok(()) };
    if is_success {
        return context.files.write_output(path, write);
    }
    // If only the `s` line failed, the file of a success is there already.
    context.files.withdraw(path).and_then(|()| context.files.write_at_once(path, write))
}
