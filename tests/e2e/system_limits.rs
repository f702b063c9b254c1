//! Without `--memory-limit`, a proof that is too large for the system goes through the disk. The hidden
//! `--system-root` names a folder that stands for `/`.

use crate::incremental::{ANSWERS, IDRUP, RUN};
use crate::samples::{MEDIUM, count, json, medium};
use ratchet_tests::program::{Folder, Run, program};

const NOTE: &str = "so it goes through the disk";
/// The medium proof takes about a megabyte.
const TIGHT: &str = "400000\n";
const AMPLE: &str = "8000000\n";
const MOUNTS: &str = "\
22 1 8:1 / / rw,relatime shared:1 - ext4 /dev/sda1 rw
37 36 0:33 / /sys/cpu rw - cgroup cgroup rw,cpu
40 36 0:36 /docker/a /sys/v1 rw shared:9 - cgroup cgroup rw,blkio,memory
46 36 0:42 / /sys/v2 rw - cgroup2 cgroup2 rw
";
const GROUPS: &str = "5:cpu:/other\n4:blkio,memory:/docker/a/task\n0::/job/step\n";

/// Replaces the system by one with 16 GB and cgroups of both versions, and then writes `files`.
fn set_system(folder: &Folder, files: &[(&str, &str)]) {
    drop(std::fs::remove_dir_all(folder.path("root")));
    let usual = [
        ("proc/meminfo", "MemTotal:       16000000 kB\nMemFree:  1 kB\n"),
        ("proc/self/mountinfo", MOUNTS),
        ("proc/self/cgroup", GROUPS),
        ("sys/v1/task/memory.limit_in_bytes", "9223372036854771712\n"),
        ("sys/v2/job/step/memory.max", "max\n"),
    ];
    for (name, text) in usual.iter().chain(files) {
        let path = folder.path("root").join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
}

fn limited(folder: Folder, limit: &str) -> Folder {
    set_system(&folder, &[("sys/v2/job/memory.max", limit)]);
    folder
}

/// The proof `p` is on standard input too.
fn check(folder: &Folder, arguments: &str) -> Run {
    let arguments = format!("check {arguments} --system-root root --json r");
    folder.run(program("ratchet"), &arguments, &folder.read("p"))
}

fn assert_went_through_disk(folder: &Folder, run: &Run) {
    assert!(run.stdout.contains(NOTE), "{run:?}");
    assert!(count(folder, "stretches") > 1);
}

#[test]
fn the_lowest_limit_counts_wherever_it_is_set() {
    let folder = medium();
    for (file, text, owner) in [
        ("sys/v2/job/step/memory.max", TIGHT, "cgroup's"),
        ("sys/v2/job/memory.max", TIGHT, "cgroup's"),
        ("sys/v2/memory.high", TIGHT, "cgroup's"),
        ("sys/v1/task/memory.limit_in_bytes", TIGHT, "cgroup's"),
        ("sys/v1/memory.limit_in_bytes", TIGHT, "cgroup's"),
        ("proc/meminfo", "MemTotal: 400 kB\n", "machine's"),
    ] {
        set_system(&folder, &[(file, text)]);
        let run = check(&folder, "f p");
        assert_went_through_disk(&folder, run.verified());
        assert!(run.stdout.contains(owner), "{file}");
    }
}

#[test]
fn a_proof_that_fits_is_checked_as_without_a_limit() {
    let folder = medium();
    folder.ratchet("check f p -j1 -o usual").verified();
    for files in [
        &[("sys/v2/job/memory.max", AMPLE)][..],
        &[("sys/v2/other/memory.max", TIGHT), ("sys/cpu/memory.limit_in_bytes", TIGHT)],
        &[("proc/self/cgroup", "0::/../job\n"), ("sys/job/memory.max", TIGHT)],
        &[("proc/meminfo", "MemTotal: much\n"), ("proc/self/mountinfo", " - \n1 - cgroup2\n")],
    ] {
        set_system(&folder, files);
        assert!(!check(&folder, "f p -j1 -o c").verified().stdout.contains(NOTE), "{files:?}");
        assert!(json(&folder, "r")["counts"]["stretches"].is_null());
        assert_eq!(folder.read("c"), folder.read("usual"));
    }
}

#[test]
fn a_given_limit_comes_before_the_systems() {
    let folder = limited(medium(), TIGHT);
    assert!(!check(&folder, "f p --memory-limit 1G").verified().stdout.contains(NOTE));
    assert_eq!(count(&folder, "stretches"), 1);
}

#[test]
fn every_form_of_a_proof_goes_through_the_disk() {
    let folder = limited(medium(), TIGHT);
    folder.ratchet("convert p -o binary").says("CONVERTED");
    folder.ratchet("trim f p -o lrat --lemmas packed.gz").says("TRIMMED");
    let (first, second) = MEDIUM.1.split_at(MEDIUM.1.rfind("\nd ").unwrap() + 1);
    folder.write("first", first).write("second", second);
    let options =
        ["p --checkpoint d", "p --optimize", "p --repair", "p --assume 1,2", "p --forward"];
    for way in ["binary", "lrat", "packed.gz", "-", "first second"].into_iter().chain(options) {
        let run = check(&folder, &format!("f {way} -o c"));
        assert!(run.status == Some(0) && run.stdout.contains("\ns VERIFIED "), "{run:?}");
        assert_went_through_disk(&folder, &run);
    }
}

/// A bad lemma that nothing needs ends the following, and leaves the rest for the proof's end.
#[test]
fn the_rest_of_a_followed_proof_goes_through_the_disk() {
    let mut lines = Vec::from_iter(MEDIUM.1.split_inclusive('\n'));
    lines.insert(lines.len() / 4, "98 99 0\n");
    let folder = limited(Folder::with(&MEDIUM.0, lines.concat()), TIGHT);
    for outputs in ["", "--html h --core k --lemmas l -o c"] {
        let run = check(&folder, &format!("f - --follow 9K --rules rup {outputs}"));
        assert_went_through_disk(&folder, run.verified());
        assert!(count(&folder, "followed_stretches") > 1);
        assert_eq!(count(&folder, "clauses") as usize, MEDIUM.0.lines().count() - 1);
    }
    folder.verify("f c").verified();
    folder.ratchet("check k l --forward").verified();
}

#[test]
fn every_calculus_but_qbf_goes_through_the_disk() {
    let folder = limited(Folder::with(RUN, IDRUP), "1000");
    assert_went_through_disk(&folder, check(&folder, "f p").says(ANSWERS));
    let folder = limited(crate::xor::real("mixed.xlrup"), "20000");
    assert_went_through_disk(&folder, check(&folder, "f p").verified());
    let folder = limited(Folder::with("p cnf 1 1\na 1 0\n1 0\n", "u 1 0\n"), "10");
    let run = check(&folder, "f p");
    assert!(run.accepts() && !run.stdout.contains(NOTE), "{run:?}");
}
