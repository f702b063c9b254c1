//! What the page shows of a batch: one table, with the failures first.

use crate::batch::{Finding, Status};
use crate::page::Subject;
use crate::page::chart::{note, section, tile};
use crate::page::text::{count, duration, escape, name};

const MOST_ROWS: usize = 10_000;
const HEADINGS: &str = "<tr><th>instance<th>result<th>time<th>details\n";

pub fn subject(findings: &[Finding]) -> Subject {
    let tiles =
        super::tally(findings).map(|(status, number)| tile(&count(number), &status.words()));
    let mut sorted = Vec::from_iter(findings);
    sorted.sort_by_key(|finding| finding.status);
    let rows: String = sorted.into_iter().take(MOST_ROWS).map(row).collect();
    let mut table = format!("<table class=instances>\n{HEADINGS}{rows}</table>\n");
    if let Some(more @ 1..) = findings.len().checked_sub(MOST_ROWS) {
        table += &note(&format!("And {} more.", count(more)));
    }
    Subject { tiles: tiles.collect(), sections: section("Instances", &table), inputs: Vec::new() }
}

fn row(finding: &Finding) -> String {
    let class = if finding.status == Status::Verified { "good" } else { "bad" };
    let details = finding.message.as_ref().or(finding.verdict.as_ref()).map_or("", |it| it);
    let origin = if finding.cached { " <small>from the cache</small>" } else { "" };
    format!(
        "<tr class={class}><td>{}<td><b>{}</b><td>{}<td><bdi>{}</bdi>{origin}\n",
        name(&finding.name),
        finding.status.words(),
        duration(finding.seconds),
        escape(details),
    )
}
