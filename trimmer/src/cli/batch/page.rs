//! What the page shows of a batch: one table, with the failures first.

use crate::batch::{Outcome, Status};
use crate::page::Subject;
use crate::page::chart::{note, section, tile};
use crate::page::text::{count, duration, escape, name};

const MOST_ROWS: usize = 10_000;
const HEADINGS: &str = "<tr><th>instance<th>result<th>time<th>details\n";

pub fn subject(outcomes: &[Outcome]) -> Subject {
    let tiles =
        super::tally(outcomes).map(|(status, number)| tile(&count(number), &status.words()));
    let mut sorted = Vec::from_iter(outcomes);
    sorted.sort_by_key(|outcome| outcome.status);
    let rows: String = sorted.into_iter().take(MOST_ROWS).map(row).collect();
    let mut table = format!("<table class=instances>\n{HEADINGS}{rows}</table>\n");
    if let Some(more @ 1..) = outcomes.len().checked_sub(MOST_ROWS) {
        table += &note(&format!("And {} more.", count(more)));
    }
    Subject { tiles: tiles.collect(), sections: section("Instances", &table), inputs: Vec::new() }
}

fn row(outcome: &Outcome) -> String {
    let class = if outcome.status == Status::Verified { "good" } else { "bad" };
    let details = outcome.message.as_ref().or(outcome.verdict.as_ref()).map_or("", |it| it);
    let origin = if outcome.cached { " <small>from the cache</small>" } else { "" };
    format!(
        "<tr class={class}><td>{}<td><b>{}</b><td>{}<td><bdi>{}</bdi>{origin}\n",
        name(&outcome.name),
        outcome.status.words(),
        duration(outcome.seconds),
        escape(details),
    )
}
