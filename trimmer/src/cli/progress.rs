//! The progress bar, on standard error and only where that is a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::OnceLock;
use std::time::Duration;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

pub fn enable() {
    if std::io::stderr().is_terminal() {
        BAR.get_or_init(ProgressBar::no_length).enable_steady_tick(Duration::from_millis(100));
        stage("reading");
    }
}

fn restyle(bar: &ProgressBar, template: &str) {
    ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style));
}

/// Starts a stage whose length is not known.
pub fn stage(name: &str) {
    if let Some(bar) = BAR.get() {
        restyle(bar, "{msg} {spinner} {elapsed}");
        bar.unset_length();
        bar.set_message(name.to_string());
    }
}

pub fn checked(done: u64, total: u64) {
    if let Some(bar) = BAR.get() {
        if bar.length() != Some(total) {
            restyle(bar, "checking {wide_bar} {percent}%, about {eta} left");
            bar.set_length(total);
            bar.reset_eta();
        }
        bar.set_position(done);
    }
}

pub fn suspend<T>(print: impl FnOnce() -> T) -> T {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

pub fn clear() {
    BAR.get().into_iter().for_each(ProgressBar::finish_and_clear);
}
