//! What `check`, `trim` and `drat-trim` share: trim, write, and tell.

use super::options::{Checking, Outputs, Terms, encoding};
use super::run::{self, Verdict};
use super::summary::Summary;
use super::verifier::Waiting;
use super::{progress, repair};
use crate::base::error::{Error, ErrorKind};
use crate::engine::Settings;
use crate::read::Inputs;
use crate::read::formula::find_header;
use crate::trim::{DeletionMode, Plan, Tally, Trimmed};
use crate::write::certificate::Parts;
use crate::write::encode::Encoding;
use crate::write::lemmas::write_lemmas;
use crate::write::output::{write_at_once, write_output};
use crate::write::{Sink, dimacs, explanation, trace};
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Instant;

pub fn given_or_cores(count: Option<u16>) -> usize {
    count.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
}

/// Runs `work` on a pool of threads.
pub fn on_threads<T: Send>(
    threads: Option<u16>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let threads = given_or_cores(threads);
    run::state().report.counts.insert("threads", threads as u64);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| {
        Error::new(ErrorKind::Exhausted, format!("cannot start {threads} threads: {error}"))
    })?
    .install(work)
}

pub fn plan(checking: &Checking, terms: &Terms) -> Result<Plan, Error> {
    if let Some(isa) = checking.isa.filter(|isa| !isa.is_available()) {
        return Err(Error::bad_input(format!("this processor lacks {isa:?}")));
    }
    let settings = Settings {
        engine: checking.engine,
        isa: checking.isa,
        grain: checking.grain,
        rules: terms.rules(),
        every_lemma: checking.forward,
        progress: Some(Arc::new(progress::checked)),
        ..Settings::default()
    };
    let deletions =
        if checking.strict_deletions { DeletionMode::All } else { DeletionMode::Either };
    Ok(Plan {
        settings,
        deletions,
        optimize: checking.optimize,
        only_rat: checking.rules_out.is_some(),
    })
}

/// Trims, writes the outputs, and lets the verifier decide, if there is one.
pub fn run(
    inputs: &Inputs,
    checking: &Checking,
    terms: &Terms,
    outputs: &Outputs,
    verifier: Option<Waiting>,
) -> Result<Verdict, Error> {
    let plan = plan(checking, terms)?;
    let inputs = &super::input::settle(inputs, &plan);
    if checking.uses_disk() {
        return super::huge::run(inputs, &plan, checking, outputs, verifier);
    }
    let trimmed = match checking.repair {
        true => repair::trim(inputs, &plan, terms)?,
        false => trim(inputs, &plan, outputs).map_err(|error| repair::suggest(error, checking))?,
    };
    deliver(inputs, trimmed, outputs, verifier)
}

/// Stage one. The result lives as long as the process, which spares freeing it piece by piece.
pub fn trim(inputs: &Inputs, plan: &Plan, outputs: &Outputs) -> Result<&'static Trimmed, Error> {
    let mut tally = Tally::default();
    let trimmed = crate::trim::trim(inputs, plan, &mut tally);
    account(&tally, outputs)?;
    Ok(Box::leak(Box::new(trimmed?)))
}

/// Tells what stage one found, and writes the explanation of a failure.
pub fn account(tally: &Tally, outputs: &Outputs) -> Result<(), Error> {
    tell(tally);
    if let (Some(path), Some(failure)) = (&outputs.explain, &tally.explanation) {
        write_at_once(path, |out| explanation::write_explanation(failure, out))?;
    }
    Ok(())
}

pub fn tell(tally: &Tally) {
    let counts = tally.counts;
    if tally.conflicts > 0 {
        run::comment(&format!("the search met {} conflicts", tally.conflicts));
    }
    if tally.wrong_hints > 0 {
        run::comment(&format!(
            "{} lemmas have wrong hints, which were not used",
            tally.wrong_hints
        ));
    }
    if tally.ignored_deletions > 0 {
        run::comment(&format!(
            "{} deletions of unit and reason clauses ignored",
            tally.ignored_deletions
        ));
    }
    if counts.absent_deletions > 0 {
        run::comment(&format!("{} deletions of absent clauses ignored", counts.absent_deletions));
    }
    let report = &mut run::state().report;
    report.counts.extend([
        ("clauses", tally.input_clauses),
        ("lemmas", counts.lemmas),
        ("deletions", counts.deletions),
        ("absent_deletions", counts.absent_deletions),
        ("ignored_deletions", tally.ignored_deletions),
        ("wrong_hints", tally.wrong_hints),
        ("conflicts", tally.conflicts),
    ]);
    report
        .timings
        .extend([("read", tally.reading.as_secs_f64()), ("check", tally.checking.as_secs_f64())]);
    let mut work = tally.work;
    report.work.insert("ticks", work.ticks());
    report.work.extend(work.counters().map(|(name, count)| (name, *count)));
}

/// Writes every output that is asked for, and streams the certificate into the verifier.
pub fn deliver(
    inputs: &Inputs,
    trimmed: &Trimmed,
    outputs: &Outputs,
    verifier: Option<Waiting>,
) -> Result<Verdict, Error> {
    deliver_parts(inputs, &trimmed.layout(), outputs, verifier)
}

pub fn deliver_parts(
    inputs: &Inputs,
    parts: &dyn Parts,
    outputs: &Outputs,
    verifier: Option<Waiting>,
) -> Result<Verdict, Error> {
    progress::stage(if verifier.is_some() { "verifying" } else { "writing" });
    let (start, mut summary) = (Instant::now(), Summary::default());
    write_extras(inputs, parts, outputs)?;
    hand_over(outputs, verifier, start, |out, encoding| {
        parts.each(&mut |part| {
            rayon::join(|| part.write_certificate(out, encoding), || summary.add(part)).0
        })?;
        summary.tell();
        Ok(())
    })
}

/// Writes a certificate to its file and into the verifier, as far as there are those.
pub fn hand_over(
    outputs: &Outputs,
    verifier: Option<Waiting>,
    start: Instant,
    certificate: impl FnOnce(Sink, Encoding) -> io::Result<()>,
) -> Result<Verdict, Error> {
    // The built-in verifier alone is faster on binary.
    let is_seen = outputs.output.is_some() || verifier.as_ref().is_some_and(Waiting::is_outside);
    let encoding = encoding(outputs.text && is_seen);
    let mut verdict = Ok("TRIMMED");
    let write = |file: Sink| match verifier {
        None => certificate(file, encoding),
        Some(verifier) => {
            let fed = verifier.feed("the trimmer's certificate", |pipe| {
                certificate(&mut Both(file, pipe), encoding)
            });
            fed.map(|judged| verdict = judged)
        }
    };
    match &outputs.output {
        Some(path) => write_output(path, write)?,
        None => write(&mut io::sink()).map_err(|error| Error::io("the certificate", &error))?,
    }
    run::state().report.timings.insert("deliver", start.elapsed().as_secs_f64());
    verdict
}

fn write_extras(inputs: &Inputs, parts: &dyn Parts, outputs: &Outputs) -> Result<(), Error> {
    let variables = find_header(inputs.formula.bytes()).map_or(0, |header| header.variables);
    if let Some(path) = &outputs.core {
        write_output(path, |out| {
            parts.first(&mut |first| {
                dimacs::write_core(first, out, variables, outputs.lemmas.is_some())
            })
        })?;
    }
    if let Some(path) = &outputs.active {
        write_output(path, |out| {
            parts.first(&mut |whole| dimacs::write_live_clauses(whole.proof, out))
        })?;
    }
    if let Some(path) = &outputs.lemmas {
        let encoding = encoding(outputs.text);
        write_output(path, |out| parts.each(&mut |part| write_lemmas(part, out, encoding)))?;
    }
    if let Some(path) = &outputs.trace {
        let mut has_witness = false;
        write_output(path, |out| {
            parts.each(&mut |part| {
                has_witness |= part.lemmas.iter().any(|lemma| part.core.witness(*lemma).is_some());
                trace::write_trace(part, out)
            })
        })?;
        if has_witness {
            run::warn(
                "the core has steps with a witness, whose lines in the trace are no resolution chains",
            );
        }
    }
    Ok(())
}

struct Both<'a, 'b>(Sink<'a>, Sink<'b>);

impl Write for Both<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes).and_then(|()| self.1.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().and_then(|()| self.1.flush())
    }
}
