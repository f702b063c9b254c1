//! How much memory the system allows this process. Only Linux tells, through `/proc` and the cgroups.

use std::fs::read_to_string;
use std::path::{Component, Path, PathBuf};

#[derive(Clone, Copy)]
pub struct SystemLimit {
    pub bytes: usize,
    /// Who sets the limit, in words.
    pub owner: &'static str,
}

/// The two versions of cgroups. A system may have both.
#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

impl SystemLimit {
    /// The lowest of all limits, or `None` if the system tells of none. Its files lie under `root`.
    ///
    /// What other processes use is left out, so that a proof takes the same way in every run.
    pub fn read(root: &Path) -> Option<SystemLimit> {
        let versions = [Version::One, Version::Two].into_iter();
        let of_cgroups = versions.filter_map(|version| version.lowest_limit(root));
        let of_cgroups = of_cgroups.map(|bytes| SystemLimit { bytes, owner: "the cgroup" });
        let of_machine =
            total_memory(root).map(|bytes| SystemLimit { bytes, owner: "the machine" });
        of_machine.into_iter().chain(of_cgroups).min_by_key(|limit| limit.bytes)
    }
}

fn total_memory(root: &Path) -> Option<usize> {
    kilobytes(&read_to_string(root.join("proc/meminfo")).ok()?, "MemTotal:")
}

/// In bytes, a field that the system gives in kilobytes.
pub fn kilobytes(text: &str, field: &str) -> Option<usize> {
    let value = text.lines().find_map(|line| line.strip_prefix(field))?;
    value.split_whitespace().next()?.parse::<usize>().ok()?.checked_mul(1 << 10)
}

fn lists_memory(controllers: &str) -> bool {
    controllers.split(',').any(|controller| controller == "memory")
}

impl Version {
    /// Of our group and of those above it: Slurm and systemd often set the limit on one of those.
    fn lowest_limit(self, root: &Path) -> Option<usize> {
        let groups = read_to_string(root.join("proc/self/cgroup")).ok()?;
        let group = groups.lines().find_map(|line| self.group_in(line))?;
        let mounts = read_to_string(root.join("proc/self/mountinfo")).ok()?;
        let (mount, below) = mounts.lines().find_map(|line| self.mount_in(line, group))?;
        let mut files: Vec<PathBuf> = Vec::new();
        for ancestor in below.ancestors() {
            let folder = root.join(mount).join(ancestor);
            files.extend(self.limit_files().iter().map(|name| folder.join(name)));
        }
        // A group without a limit has the word "max" there, or a huge number.
        files.iter().filter_map(|file| read_to_string(file).ok()?.trim().parse().ok()).min()
    }

    fn limit_files(self) -> &'static [&'static str] {
        match self {
            Version::One => &["memory.limit_in_bytes"],
            // Above `memory.high` a process is not killed, but is slowed nearly to a halt.
            Version::Two => &["memory.max", "memory.high"],
        }
    }

    /// Our group, if this line of `/proc/self/cgroup` is about this version's memory.
    fn group_in(self, line: &str) -> Option<&Path> {
        let (_number, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        let is_ours = match self {
            Version::One => lists_memory(controllers),
            Version::Two => controllers.is_empty(),
        };
        is_ours.then_some(Path::new(group))
    }

    /// If this line of `/proc/self/mountinfo` shows `group`: the mount point, and the way from there
    /// to the group, both as relative paths. In a container, a mount shows only a part of the groups.
    fn mount_in<'a>(self, line: &'a str, group: &'a Path) -> Option<(&'a Path, &'a Path)> {
        let (of_mount, of_file_system) = line.split_once(" - ")?;
        let [_, _, _, top_group, mount, ..] = Vec::from_iter(of_mount.split(' '))[..] else {
            return None;
        };
        let is_ours = match (self, &Vec::from_iter(of_file_system.split(' '))[..]) {
            (Version::One, ["cgroup", _, options]) => lists_memory(options),
            (Version::Two, ["cgroup2", ..]) => true,
            _ => false,
        };
        let below = group.strip_prefix(top_group).ok()?;
        let is_inside = below.components().all(|part| part != Component::ParentDir);
        (is_ours && is_inside).then_some((Path::new(mount.strip_prefix('/')?), below))
    }
}
