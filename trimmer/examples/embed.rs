//! Embeds the checker: checks a proof that is built in memory, reads its core, and cancels a long
//! check.

use ratchet::{Cancel, Checker, Error, ErrorKind, Options, ProofBuilder, Verdict};
use std::time::{Duration, Instant};

fn main() -> Result<(), Error> {
    read_a_core()?;
    cancel_a_long_check()
}

fn read_a_core() -> Result<(), Error> {
    let mut builder = ProofBuilder::new();
    for clause in [[1, 2], [3, 4], [1, -2], [-1, 2], [-1, -2]] {
        builder.add_clause(&clause)?;
    }
    builder.add_lemma(&[1])?;
    builder.add_lemma(&[])?;
    let report = Checker::default().check(builder.formula(), builder.proof())?;
    assert_eq!(report.verdict(), Verdict::Unsat);
    println!("{} with the core {:?}", report.verdict(), report.core().unwrap_or_default());
    Ok(())
}

/// Each lemma takes a pass over a long chain of implications, so the whole check takes minutes.
fn cancel_a_long_check() -> Result<(), Error> {
    const LENGTH: i32 = 200_000;
    let mut builder = ProofBuilder::new();
    for link in 1..LENGTH {
        builder.add_clause(&[-link, link + 1])?;
        builder.add_clause(&[-(LENGTH + link), 1])?;
        builder.add_lemma(&[-(LENGTH + link), LENGTH])?;
    }
    // The rest makes it a refutation.
    let [x, y] = [2 * LENGTH, 2 * LENGTH + 1];
    for clause in [[x, y], [x, -y], [-x, y], [-x, -y]] {
        builder.add_clause(&clause)?;
    }
    builder.add_lemma(&[x])?;

    let cancel = Cancel::new();
    let checker = Checker::new(Options::default().forward(true).cancel(cancel.clone()))?;
    let canceller = std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(1));
        cancel.cancel();
        Instant::now()
    });
    let ended = checker.check(builder.formula(), builder.proof());
    let delay = canceller.join().expect("the thread does not panic").elapsed();
    assert_eq!(ended.err().map(|error| error.kind()), Some(ErrorKind::Cancelled));
    println!("cancelled within {} ms", delay.as_millis());
    Ok(())
}
