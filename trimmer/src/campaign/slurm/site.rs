//! What differs from site to site: the clusters, the size of arrays, and the file system.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

/// By default, NFS remembers for up to a minute that a name was missing.
const NETWORK_LATENCY: Duration = Duration::from_secs(65);
const LOCAL_LATENCY: Duration = Duration::from_secs(5);
const LOCAL_FILE_SYSTEMS: [&str; 8] =
    ["ext2", "ext3", "ext4", "xfs", "btrfs", "zfs", "tmpfs", "overlay"];

/// The clusters that `sbatch` is sent to, by its options or else by the environment.
pub fn clusters(sbatch_options: &[OsString]) -> BTreeSet<String> {
    let variables = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"];
    let from_environment = || variables.iter().find_map(|name| std::env::var(name).ok());
    let list = clusters_option(sbatch_options).or_else(from_environment).unwrap_or_default();
    list.split(',').filter(|name| !name.is_empty()).map(String::from).collect()
}

/// Of two options, the later wins.
fn clusters_option(options: &[OsString]) -> Option<String> {
    let (mut words, mut list) = (options.iter().map(|word| word.to_string_lossy()), None);
    while let Some(word) = words.next() {
        if matches!(&*word, "-M" | "--cluster" | "--clusters") {
            list = words.next().map(String::from);
        } else if let Some(value) =
            ["-M", "--cluster=", "--clusters="].iter().find_map(|flag| word.strip_prefix(flag))
        {
            list = Some(value.into());
        }
    }
    list
}

/// The most tasks in one array, from what `scontrol show config` prints.
pub fn array_limit(configuration: &str) -> Option<usize> {
    let setting = |name: &str| {
        let value = configuration.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|letter: char| !letter.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let others = ["max_array_tasks", "MaxJobCount"].into_iter().filter_map(setting);
    let limit = others.fold(setting("MaxArraySize")?, usize::min);
    (limit > 0).then_some(limit)
}

/// How long a file that another machine writes in this folder may take to show here.
pub fn file_latency(folder: &Path) -> Duration {
    let mounts = std::fs::read_to_string("/proc/self/mounts").unwrap_or_default();
    if is_local(folder, &mounts) { LOCAL_LATENCY } else { NETWORK_LATENCY }
}

/// Each line of `mounts` has a device, a folder and a type.
fn is_local(folder: &Path, mounts: &str) -> bool {
    let holding = mounts.lines().filter_map(|line| {
        let mut fields = line.split(' ').skip(1);
        let (point, kind) = (fields.next()?.replace("\\040", " "), fields.next()?);
        folder.starts_with(&point).then_some((point.len(), kind))
    });
    let innermost = holding.max_by_key(|(length, _)| *length);
    innermost.is_some_and(|(_, kind)| LOCAL_FILE_SYSTEMS.contains(&kind))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_limit_counts() {
        let size = "MaxArraySize            = 1001\nMaxDBDMsgs              = 0\n";
        assert_eq!(array_limit(size), Some(1001));
        let tasks = "SchedulerParameters     = defer,max_array_tasks=50,bf_continue\n";
        assert_eq!(array_limit(&format!("{size}{tasks}")), Some(50));
        assert_eq!(array_limit(&format!("{size}MaxJobCount             = 10\n")), Some(10));
        assert_eq!(array_limit("MaxArraySize            = 0\n"), None);
    }

    #[test]
    fn clusters_are_found_in_every_spelling() {
        let found = |text: &str| clusters_option(&Vec::from_iter(text.split(' ').map(Into::into)));
        for text in ["-M a,b", "-Ma,b", "--mem=1G --clusters a,b", "-M c --cluster=a,b -p q"] {
            assert_eq!(found(text).as_deref(), Some("a,b"), "{text}");
        }
        assert_eq!(found("--cluster-constraint=fast --mem=1M"), None);
    }

    #[test]
    fn the_innermost_mount_decides() {
        let mounts = "/dev/sda1 / ext4 rw 0 0\nserver:/h /home/a\\040b nfs4 rw 0 0\n";
        assert!(is_local("/home/a".as_ref(), mounts));
        assert!(!is_local("/home/a b/d".as_ref(), mounts));
        assert!(!is_local("/d".as_ref(), ""));
    }
}
