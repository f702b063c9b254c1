//! Sends a proof through the disk if it would not fit into memory, where the user has set no limit.

use crate::base::temporary;
use crate::context::system_memory::SystemLimit;
use crate::plan::Plan;
use crate::read::source::Source;
use crate::trim::spill::{Budget, Disk};
use crate::trim::{TrimOptions, footprint};
use std::path::Path;

const MEGABYTE: f64 = (1 << 20) as f64;

/// Returns `options` as they are if the proof fits.
pub fn fit(plan: &Plan, proof: &Source, options: TrimOptions) -> TrimOptions {
    let given = plan.call.options;
    if given.memory_limit.is_some() || given.stretch.is_some() {
        return options;
    }
    let root = given.system_root.as_deref().unwrap_or(Path::new("/"));
    let Some(SystemLimit { bytes: limit, owner }) = SystemLimit::read(root) else { return options };
    // The rest is for the error of the estimate, for cached files and for other processes.
    let usable = limit / 4 * 3;
    let Some(estimate) = footprint::excess(&plan.formula, proof, usable) else { return options };

    let (budget, context) = (Budget::new(Some(usable)), plan.call.context);
    let folder = given.checkpoint.clone().unwrap_or_else(temporary::folder);
    let [estimate, limit] = [estimate, limit].map(|bytes| bytes as f64 / MEGABYTE);
    context.note(&format!(
        "the proof may take {estimate:.0} MB of {owner}'s {limit:.0} MB, so it goes through the disk, in {}",
        folder.display()
    ));
    let disk = options.disk.map_or(Disk::temporary(budget), |disk| Disk { budget, ..disk });
    TrimOptions { disk: Some(disk), ..options }
}
