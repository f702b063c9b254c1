//! What the page shows of a campaign: its cubes' states and times, as its folder has them.

use super::flags::with_flags;
use crate::campaign::folder::Campaign;
use crate::campaign::survey::{State, Survey};
use crate::page::chart::{Bar, Columns, bars, grid, note, section, table, tile};
use crate::page::proof::whole;
use crate::page::text::{count, duration, escape, name, percent, range, ratio};
use crate::page::{Subject, digest};
use crate::process::Part;

const MOST_COLUMNS: usize = 256;
/// How many of the slowest cubes, and of the failed parts, are named.
const MOST_LISTED: usize = 10;

struct Cubes(Survey);

pub fn subject(campaign: &Campaign) -> Subject {
    let (cubes, about) = (Cubes(Survey::take(campaign, Part::Cover)), &campaign.manifest.subject);
    let place = format!("in {}", name(&campaign.folder.to_string_lossy()));
    let inputs = [("formula", &about.formula_sha256), ("cubes", &about.cubes_sha256)].map(
        |(role, sha256)| {
            (format!("the campaign's {role}"), place.clone() + &digest(&sha256.to_string()))
        },
    );
    Subject { tiles: cubes.tiles(), sections: cubes.sections(), inputs: inputs.into() }
}

impl Cubes {
    fn tiles(&self) -> String {
        let [done, failed, pending] = statistics(&self.states());
        let all = done + failed + pending;
        let cover = if self.0.cover().cost().is_some() { "done" } else { "not done" };
        [
            tile(
                &count(done),
                &format!("of {} cubes done, {}", count(all), percent(ratio(done, all))),
            ),
            tile(&count(failed), "failed"),
            tile(&count(pending), "pending"),
            tile(cover, "the cover"),
            tile(&duration(self.0.cost().seconds()), "of work"),
        ]
        .concat()
    }

    fn sections(&self) -> String {
        if self.states().is_empty() {
            return self.failures();
        }
        let figures = [self.state_chart(), self.time_chart(), self.slowest(), self.stages()];
        self.failures() + &section("Cubes", &grid(&figures))
    }

    fn states(&self) -> Vec<&State> {
        self.0.parts().filter(|(part, _)| part.is_cube()).map(|(_, state)| state).collect()
    }

    /// `measure` gives the values of some cubes in a row, and words them.
    fn columns(&self, measure: impl Fn(&[&State]) -> (Vec<f64>, String)) -> Vec<(u64, Bar)> {
        let (states, mut columns) = (self.states(), Vec::new());
        let width = states.len().div_ceil(MOST_COLUMNS);
        for (index, group) in states.chunks(width).enumerate() {
            let (values, words) = measure(group);
            let label =
                format!("{}: {words}", range("cube", (index * width) as u64, group.len() as u64));
            columns.push((group.len() as u64, Bar { label, values }));
        }
        columns
    }

    fn state_chart(&self) -> String {
        let columns = self.columns(|group| {
            let [done, failed, pending] = statistics(group);
            let shares = [done + failed, failed].map(|part| ratio(part, group.len() as u64));
            (
                vec![1.0, shares[0], shares[1]],
                format!("{done} done, {failed} failed, {pending} pending"),
            )
        });
        let series = &[("all", "pending"), ("needed", "done"), ("failed", "failed")];
        Columns { title: "States", series, columns, unit: percent, axis: "cube", mark: None }.draw()
    }

    fn time_chart(&self) -> String {
        let columns = self.columns(|group| {
            let costs = group.iter().filter_map(|state| state.cost());
            match costs.max_by(|a, b| a.seconds().total_cmp(&b.seconds())) {
                Some(cost) => {
                    let values = vec![cost.seconds(), cost.solve_seconds];
                    let words =
                        format!("{}, {} of it solving", duration(values[0]), duration(values[1]));
                    (values, words)
                }
                None => (Vec::new(), "not done".into()),
            }
        });
        let is_grouped = columns.len() < self.states().len();
        let title =
            if is_grouped { "Time of each column's slowest cube" } else { "Time of each cube" };
        let series = &[("all", "checking"), ("needed", "solving")];
        Columns { title, series, columns, unit: duration, axis: "cube", mark: None }.draw()
    }

    fn slowest(&self) -> String {
        let cubes = self.0.parts().filter(|(part, _)| part.is_cube());
        let mut times =
            Vec::from_iter(cubes.filter_map(|(part, it)| Some((part, it.cost()?.seconds()))));
        times.sort_by(|a, b| b.1.total_cmp(&a.1));
        let bar =
            |(part, seconds): &(Part, f64)| Bar { label: part.title(), values: vec![*seconds] };
        let slowest = Vec::from_iter(times.iter().take(MOST_LISTED).map(bar));
        bars("The slowest cubes", &[("needed", "")], &slowest, duration)
    }

    fn stages(&self) -> String {
        let cost = self.0.cost();
        let stages = [
            ("solving", cost.solve_seconds),
            ("trimming", cost.trim_seconds),
            ("verifying", cost.verify_seconds),
        ];
        let sizes = [("proofs", cost.proof_bytes), ("certificates", cost.certificate_bytes)];
        let bar = |(label, value): (&str, f64)| Bar { label: label.into(), values: vec![value] };
        let sizes = sizes.map(|(label, bytes)| bar((label, bytes as f64)));
        let time = bars("Where the work went", &[("needed", "")], &stages.map(bar), duration);
        format!("<div>{time}{}</div>\n", bars("Bytes written", &[("needed", "")], &sizes, whole))
    }

    fn failures(&self) -> String {
        let mut failed = self.0.parts().filter_map(|(part, state)| Some((part, state.error()?)));
        let listed = failed.by_ref().take(MOST_LISTED);
        let mut content = table(
            listed.map(|(part, error)| (part.title(), escape(&with_flags(&error.one_line())))),
        );
        if let more @ 1.. = failed.count() {
            content += &note(&format!("And {} more.", count(more)));
        }
        section("Failed parts", &content)
    }
}

/// How many are done, failed and pending.
fn statistics(states: &[&State]) -> [u64; 3] {
    let done = states.iter().filter(|state| state.cost().is_some()).count();
    let failed = states.iter().filter(|state| state.error().is_some()).count();
    [done, failed, states.len() - done - failed].map(|cubes| cubes as u64)
}
