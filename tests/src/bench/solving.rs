//! `ratchet solve` beside the solver alone, and beside the other routes to a verified answer.

use crate::contenders::Contender;
use crate::measure::{self, Measurement};
use crate::pairs::Pair;
use crate::scaling::table;
use anyhow::Context;
use std::path::Path;
use std::time::Duration;

const VERIFIED: &str = "s VERIFIED UNSAT";
/// CaDiCaL's own hints, through a named pipe into a verified checker.
const INTO_LRAT_ISA: &str =
    r#"mkfifo "$1"; cadical -q --lrat "$0" "$1" > /dev/null & lrat_isa "$0" "$1"; wait"#;

/// Each pair's proof must be the one that `solver` writes.
pub fn tables(
    solver: &str,
    pairs: &[Pair],
    scratch: &Path,
    timeout: Duration,
) -> anyhow::Result<String> {
    let Ok(program) = which::which(solver) else {
        return Ok(format!("{solver} is not on PATH, so it is left out\n"));
    };
    let ours = |name: &str, arguments: &[&str]| -> anyhow::Result<Contender> {
        Ok(Contender::of(name, Contender::trim(1)?.program, arguments, VERIFIED))
    };
    let command = format!("{solver} -q {{cnf}} {{proof}}");
    let alone = Contender::of("alone", program, &["-q", "F", "/dev/null"], "s UNSATISFIABLE");
    let solve = ours("solve", &["solve", "F", "--solver", &command])?;
    let check = ours("check", &["check", "F", "P"])?;
    let has_rival = solver == "cadical" && which::which("lrat_isa").is_ok();
    let rival =
        Contender::of("lrat_isa", "sh".into(), &["-c", INTO_LRAT_ISA, "F", "OUT"], VERIFIED);
    let mut columns = vec![
        "seconds, the solver alone",
        "`solve`, in that time",
        "solving and then `check`, in that time",
        "`solve`: peak MB",
    ];
    columns.extend(has_rival.then_some("with `--lrat` into lrat_isa, in that time"));
    table(&columns, pairs, scratch, |pair| {
        let run = |contender: &Contender| -> anyhow::Result<(f64, Measurement)> {
            let measured = measure::run(contender, pair, tempfile::tempdir()?.path(), timeout)?;
            let said = format!("{} {}: {measured}", pair.name, contender.name);
            eprintln!("{said}");
            Ok((measured.seconds.context(said)?, measured))
        };
        let (alone, (solve, measured), check) = (run(&alone)?.0, run(&solve)?, run(&check)?.0);
        let megabytes = measured.peak_bytes as f64 / 1e6;
        let mut figures = vec![alone, solve / alone, (alone + check) / alone, megabytes];
        if has_rival {
            figures.push(run(&rival)?.0 / alone);
        }
        Ok(figures)
    })
}
