//! `./recheck` on bundles that are moved, incomplete or false.

use super::*;
use crate::campaigns::files_below;
use crate::samples::sha256;

/// A copy of the bundle that a script has changed, with sums that match again.
fn changed(original: &Folder, script: &str) -> Folder {
    let folder = Folder::copy_of(&original.path(""));
    assert_eq!(folder.shell(&format!("set -e; cd b; {script}; rm SHA256SUMS")).status, Some(0));
    let top = folder.path("b");
    let sums = files_below(&top).into_iter().map(|path| {
        let sum = sha256(&std::fs::read(&path).unwrap());
        format!("{sum}  {}\n", path.strip_prefix(&top).unwrap().display())
    });
    folder.write("b/SHA256SUMS", String::from_iter(sums));
    folder
}

#[track_caller]
fn assert_refused(folder: &Folder, change: &str) {
    for options in ["", WITH_SMALL] {
        let run = recheck(folder, "b", options);
        assert_eq!(run.verdict(), "NOT VERIFIED", "{change} {options}");
        assert!(run.status != Some(0) && !run.stderr.is_empty(), "{change} {options}");
    }
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn a_bundle_works_under_any_name_and_leaves_nothing_behind() {
    let (folder, name) = (published(), "it's $(touch x) *");
    std::fs::rename(folder.path("b"), folder.path(name)).unwrap();
    folder.write("name", name).shell("rm -r c d f p s");
    recheck(&folder, "./\"$(cat name)\"", "").verified();
    let run = recheck(&folder, "./\"$(cat name)\"", WITH_SMALL);
    assert!(run.verified().stdout.contains("this bundle vouches for the symmetries"));
    assert_eq!(folder.files(), ["bin", name, "name"]);
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn a_file_that_is_missing_or_changed_is_named() {
    let original = published();
    for name in ["README.md", "certificates/3.lrat.zst", "verifier/src/lib.rs", "SHA256SUMS"] {
        let folder = Folder::copy_of(&original.path(""));
        std::fs::remove_file(folder.path("b").join(name)).unwrap();
        recheck(&folder, "b", "").fails(1, &[name]);
    }
    original.shell("echo c >> b/formula.cnf");
    recheck(&original, "b", "").fails(1, &["formula.cnf"]);
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn matching_sums_prove_nothing() {
    let original = published();
    recheck(&changed(&original, "echo c >> formula.cnf"), "b", "").verified();
    for change in [
        "rm certificates/3.lrat.zst",
        "rm certificates/cover.lrat.zst",
        "rm symmetries.sym",
        "rm cubes.icnf",
        "sed '$d' ../c > cubes.icnf",
        ": > cubes.icnf",
        "echo 'a 1 0 a 2 0' >> cubes.icnf",
        "cp certificates/cover.lrat.zst certificates/2.lrat.zst",
        "echo damaged > certificates/4.lrat.zst",
        "echo '( 1 2 )' >> symmetries.sym",
        // The first pigeon needs no hole, so the formula has a model.
        "sed '2s/^/-1 /' ../f > formula.cnf",
        "echo 'p cnf 1 2 0' >> formula.cnf",
        "echo 'v 1 0' > model",
        "echo ratchet-bundle 2 > manifest",
    ] {
        assert_refused(&changed(&original, change), change);
    }
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn another_checker_must_confirm_every_part() {
    let folder = published();
    folder.write("counts", "echo >> calls; exec \"$VERIFY\" \"$@\"");
    recheck(&folder, "b", "--with 'sh counts'").verified();
    assert_eq!(folder.text("calls").lines().count(), 5);
    // As cake_lpr does, this one exits with 0 when it rejects.
    folder.write("doubts", "case $1 in *-3.cnf) exit 0;; esac; echo s VERIFIED UNSAT");
    recheck(&folder, "b", "--with sh doubts").fails(1, &["does not refute part 3"]);
    recheck(&folder, "b", "--with ./absent").fails(1, &["does not refute"]);
    recheck(&folder, "b", "--with").fails(1, &["usage"]);
}

#[test]
#[cfg_attr(not(all(peer = "cake_lpr", peer = "zstd")), ignore = "needs cake_lpr and zstd")]
fn cake_lpr_rechecks_a_bundle() {
    let with = "--with env CML_HEAP_SIZE=200 CML_STACK_SIZE=50 cake_lpr";
    let folder = published();
    recheck(&folder, "b", with).verified();
    let swapped = changed(&folder, "cp certificates/cover.lrat.zst certificates/2.lrat.zst");
    recheck(&swapped, "b", with).fails(1, &["part 2"]);
}

#[test]
#[cfg_attr(not(peer = "zstd"), ignore = "needs zstd")]
fn another_checker_gets_the_clauses_that_the_verifier_reads() {
    let original = Folder::with("p cnf 1 1\n0\n", "");
    original.ratchet("prove f --bundle b").verified();
    original.write("checker", "cp \"$1\" seen");
    for formula in [
        "p\ncnf 20 2\n1 -20 0\n2 0\n",
        "c p cnf 0 0\n\n pcnf c 7\n20\n2 1 -20 0 2 c 0\n0 % 0\n",
        "p cnf 020 2\n01 -020 00\n2 0\n",
    ] {
        let folder = changed(original.write("other", formula), "cp ../other formula.cnf");
        folder.ratchet("prove other -q").says("VERIFIED SAT");
        assert_refused(&folder, formula);
        recheck(&folder, "b", "--with sh checker").fails(1, &["does not refute"]);
        assert_eq!(folder.text("seen"), "p cnf 20 2\n1 -20 0\n2 0\n", "{formula}");
    }
}
