//! How much memory there is and how much a worker takes, where the system tells as Linux does.

use crate::context::system_memory::{SystemLimit, kilobytes};
use std::fs;
use std::path::Path;

/// What is left of the spare memory for all else, and for growth between two looks.
const RESERVE_SHARE: usize = 8;

/// The bytes that the workers may take together.
pub fn to_spare() -> Option<usize> {
    let available = kilobytes(&fs::read_to_string("/proc/meminfo").ok()?, "MemAvailable:")?;
    let bytes = available.min(SystemLimit::read(Path::new("/"))?.bytes);
    Some(bytes - bytes / RESERVE_SHARE)
}

/// The bytes of a process and all its descendants. Mapped files do not count: the system can drop them.
pub fn in_use(process: u32) -> usize {
    let (mut waiting, mut bytes) = (vec![process], 0);
    while let Some(process) = waiting.pop() {
        let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
        let sizes = ["RssAnon:", "RssShmem:"].map(|field| kilobytes(&status, field).unwrap_or(0));
        bytes += sizes.iter().sum::<usize>();
        for thread in fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten()
        {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            waiting.extend(children.split_whitespace().filter_map(|id| id.parse::<u32>().ok()));
        }
    }
    bytes
}
