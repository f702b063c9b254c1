//! How much memory there is and how much a worker takes, where the system tells as Linux does.

use std::fs;
use std::path::Path;

/// What is left of the spare memory for all else, and for growth between two looks.
const RESERVE_SHARE: usize = 8;

/// The bytes that the workers may take together.
pub fn to_spare() -> Option<usize> {
    let available = kilobytes(&fs::read_to_string("/proc/meminfo").ok()?, "MemAvailable:")?;
    let bytes = available.min(limit_of_control_groups().unwrap_or(usize::MAX));
    Some(bytes - bytes / RESERVE_SHARE)
}

/// A container's limit is that of this process's control group, or of one above it.
fn limit_of_control_groups() -> Option<usize> {
    let mut limits = Vec::new();
    for line in fs::read_to_string("/proc/self/cgroup").ok()?.lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let limit = fs::read_to_string(Path::new(root).join(group).join(file));
            limits.extend(limit.ok().and_then(|limit| limit.trim().parse::<usize>().ok()));
        }
    }
    limits.into_iter().min()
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

/// In bytes, a field that the system gives in kilobytes.
fn kilobytes(text: &str, field: &str) -> Option<usize> {
    let value = text.lines().find_map(|line| line.strip_prefix(field))?;
    value.split_whitespace().next()?.parse::<usize>().ok()?.checked_mul(1 << 10)
}
