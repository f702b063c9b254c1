//! Job arrays, by way of Slurm's own programs.
//!
//! A campaign's jobs share a name that follows from its folder. So the queue itself says which are
//! still there, even to a later run, and nothing about them is kept in a file.

use super::programs::{Programs, Refusal};
use super::site;
use crate::base::digest::Digest;
use crate::base::error::{Error, printable};
use crate::campaign::folder::Campaign;
use crate::campaign::{Part, in_file};
use crate::process::template::last_lines;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

/// The same for every job. Names reach it as arguments, and so never as code.
const SCRIPT: &str = "#!/bin/sh\nlists=$1\nshift\nexec \"$@\" < \"$lists/$SLURM_ARRAY_TASK_ID\"\n";

/// Stands for every cluster, where a program can ask them all at once.
const ALL_CLUSTERS: &str = "all";

pub struct Queue<'a> {
    job_name: String,
    /// For each array's script and lists, and each task's log.
    folder: PathBuf,
    /// Where the jobs may be. None means this machine's own cluster.
    clusters: BTreeSet<String>,
    job: &'a Job<'a>,
    programs: Programs<'a>,
}

/// The tasks that wait or run.
#[derive(Default)]
pub struct Listing {
    pub tasks: usize,
    pub job_ids: BTreeSet<String>,
    /// Why some of them wait, in Slurm's words.
    pub reasons: BTreeSet<String>,
}

/// An array's script and lists, which are removed unless it is kept.
pub struct Array {
    folder: tempfile::TempDir,
    tasks: usize,
}

/// What each task of an array runs, and how.
pub struct Job<'a> {
    /// The program and its arguments. It reads the names of parts from standard input.
    pub command: &'a [OsString],
    pub sbatch_options: &'a [OsString],
    pub most_at_once: Option<u16>,
    /// Those of each task, if the user has named a number.
    pub threads: Option<u16>,
}

impl Job<'_> {
    /// Slurm gives a task one processor unless it asks for more.
    fn processors_option(&self) -> Option<String> {
        // `sbatch` refuses the two options together.
        let is_rival = |word: &OsString| word.as_encoded_bytes().starts_with(b"--cpus-per-gpu");
        let threads = self.threads.filter(|threads| *threads > 1)?;
        (!self.sbatch_options.iter().any(is_rival)).then(|| format!("--cpus-per-task={threads}"))
    }
}

impl<'a> Queue<'a> {
    pub fn of(campaign: &Campaign, job: &'a Job<'a>, programs: Programs<'a>) -> Queue<'a> {
        let digest = Digest::of(campaign.absolute.as_os_str().as_encoded_bytes());
        Queue {
            job_name: format!("ratchet-{}", digest.short()),
            folder: campaign.absolute.join("slurm"),
            clusters: site::clusters(job.sbatch_options),
            job,
            programs,
        }
    }

    /// Writes the files of an array with a task for each list.
    pub fn prepare(&self, lists: &[Vec<Part>]) -> Result<Array, Error> {
        let write = || -> io::Result<Array> {
            fs::create_dir_all(&self.folder)?;
            let folder = tempfile::Builder::new().prefix("array-").tempdir_in(&self.folder)?;
            fs::write(folder.path().join("script"), SCRIPT)?;
            for (task, list) in lists.iter().enumerate() {
                let lines: String = list.iter().map(|part| format!("{part}\n")).collect();
                fs::write(folder.path().join(task.to_string()), lines)?;
            }
            Ok(Array { folder, tasks: lists.len() })
        };
        write().map_err(in_file(&self.folder))
    }

    /// Returns the job's id.
    pub fn submit(&mut self, array: &Array) -> Result<String, Refusal> {
        let (job, folder) = (self.job, array.folder.path());
        let limit = job.most_at_once.map_or(String::new(), |count| format!("%{count}"));
        let mut sbatch = Command::new("sbatch");
        // Of two options, the later wins. A requeued task may be held, and then never ends.
        sbatch.args(["--no-requeue", "--output", &log_pattern(folder)]);
        sbatch.args(job.processors_option());
        sbatch.args(job.sbatch_options).args(["--parsable", "--job-name", &self.job_name]);
        sbatch.arg(format!("--array=0-{}{limit}", array.tasks - 1));
        sbatch.arg(folder.join("script")).arg(folder).args(job.command);
        let printed = self.programs.output(&mut sbatch)?;
        // A site's wrapper may print more than the line `id` or `id;cluster`.
        let line = printed.lines().map(str::trim).rfind(|line| starts_with_digit(line));
        let line = line.unwrap_or(printed.trim());
        let (id, cluster) = line.split_once(';').unwrap_or((line, ""));
        if !cluster.is_empty() {
            self.clusters.insert(cluster.into());
        }
        Ok(id.into())
    }

    /// This campaign's tasks.
    pub fn list(&self) -> Result<Listing, Refusal> {
        self.squeue(&["--array", "--name", &self.job_name])
    }

    /// Whether the user has any job at all.
    pub fn has_any_job(&self) -> bool {
        self.squeue(&[]).is_ok_and(|listing| listing.tasks > 0)
    }

    fn squeue(&self, options: &[&str]) -> Result<Listing, Refusal> {
        let mut squeue = unfiltered("squeue");
        squeue.args(["--me", "--all", "--noheader", "--format=%F %t %r"]).args(options);
        if self.clusters.contains(ALL_CLUSTERS) {
            squeue.args(["-M", ALL_CLUSTERS]);
        } else if !self.clusters.is_empty() {
            squeue.args(["-M", &Vec::from_iter(self.clusters.iter().cloned()).join(",")]);
        }
        let (printed, mut listing) = (self.programs.output(&mut squeue)?, Listing::default());
        // Each cluster has a heading, in spite of `--noheader`.
        for line in printed.lines().map(str::trim).filter(|line| starts_with_digit(line)) {
            let mut fields = line.splitn(3, ' ');
            listing.tasks += 1;
            listing.job_ids.extend(fields.next().map(String::from));
            if fields.next() == Some("PD") {
                listing.reasons.extend(fields.next().map(printable));
            }
        }
        Ok(listing)
    }

    pub fn cancel(&self) -> Result<(), Refusal> {
        for cluster in self.each_cluster() {
            let mut scancel = unfiltered("scancel");
            self.programs.output(scancel.args(cluster).args(["--name", &self.job_name]))?;
        }
        Ok(())
    }

    /// What the user can type to the same effect.
    pub fn cancel_command(&self) -> String {
        let command = |cluster: Vec<&str>| {
            [&["scancel"], &cluster[..], &["--name", &self.job_name]].concat().join(" ")
        };
        Vec::from_iter(self.each_cluster().into_iter().map(command)).join("; ")
    }

    /// The most tasks that one array may have.
    pub fn largest_array(&self) -> Result<usize, Refusal> {
        let mut largest = usize::MAX;
        for cluster in self.each_cluster() {
            let mut scontrol = Command::new("scontrol");
            let printed = self.programs.output(scontrol.args(cluster).args(["show", "config"]))?;
            let cause = "reports no MaxArraySize above 0, so there are no job arrays";
            let none = || Error::bad_input(cause).in_file("scontrol");
            largest = largest.min(site::array_limit(&printed).ok_or_else(none)?);
        }
        Ok(largest)
    }

    /// The options that send a program to one cluster after the other.
    fn each_cluster(&self) -> Vec<Vec<&str>> {
        let named = self.clusters.iter().filter(|name| *name != ALL_CLUSTERS);
        let options: Vec<Vec<&str>> = named.map(|name| vec!["-M", name]).collect();
        if options.is_empty() { vec![Vec::new()] } else { options }
    }
}

impl Array {
    /// For an array that may run. Returns the first task's log.
    pub fn keep(self) -> PathBuf {
        self.folder.keep().join("0.log")
    }
}

/// The name of a task's log, and how that ends.
pub fn last_words(log: &Path) -> Vec<String> {
    let Ok(lines) = fs::File::open(log).and_then(|mut file| last_lines(&mut file)) else {
        return Vec::new();
    };
    [printable(&format!("{} ends with:", log.display()))].into_iter().chain(lines).collect()
}

/// Whether a task that waits for this reason will start by itself in time.
pub fn is_ordinary_wait(reason: &str) -> bool {
    let blocking = ["Partition", "Held", "held", "Never", "Invalid", "Bad", "PerJob", "NotAllowed"];
    !blocking.iter().any(|word| reason.contains(word))
}

fn starts_with_digit(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_digit())
}

/// Slurm expands `%` in the name of a log, and has no way to keep a backslash there.
fn log_pattern(array: &Path) -> String {
    match array.to_str().filter(|path| !path.contains('\\')) {
        Some(path) => format!("{}/%a.log", path.replace('%', "%%")),
        None => "/dev/null".into(),
    }
}

/// Without the user's standing filters, which would hide our jobs.
fn unfiltered(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if ["SQUEUE_", "SCANCEL_"].iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    command
}
