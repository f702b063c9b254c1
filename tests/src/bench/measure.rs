//! One run of one program, judged by its `s` line: exit statuses differ too much to trust.

use crate::contenders::Contender;
use crate::pairs::Pair;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};
use wait4::Wait4;

#[derive(Clone, Copy, Default)]
pub struct Measurement {
    /// `None` unless the program said that it succeeded.
    pub seconds: Option<f64>,
    pub timed_out: bool,
    pub processor_seconds: f64,
    /// Of the largest process.
    pub peak_bytes: u64,
    pub output_bytes: Option<u64>,
}

pub fn run(
    contender: &Contender,
    pair: &Pair,
    scratch: &Path,
    timeout: Duration,
) -> anyhow::Result<Measurement> {
    let (output, log) = (scratch.join(&contender.name), scratch.join("log"));
    let mut start = Vec::new();
    File::open(&pair.proof)?.take(1 << 16).read_to_end(&mut start)?;
    let arguments = contender.arguments.iter().filter_map(|word| -> Option<OsString> {
        match word.as_str() {
            "F" => Some(pair.formula.clone().into()),
            "P" => Some(pair.proof.clone().into()),
            "OUT" => Some(output.clone().into()),
            "IN" => Some(scratch.join(&contender.first_stage).into()),
            "B" => start.contains(&0).then(|| "-b".into()),
            other => Some(other.into()),
        }
    });
    let log_file = File::create(&log)?;
    let mut command = Command::new(&contender.program);
    command.args(arguments).stdin(Stdio::null()).stdout(log_file.try_clone()?).stderr(log_file);
    let began = Instant::now();
    let mut child = command.spawn()?;
    let (id, (done, waiting)) = (child.id().to_string(), std::sync::mpsc::channel::<()>());
    let watchdog = std::thread::spawn(move || {
        let late = waiting.recv_timeout(timeout).is_err_and(|why| why == RecvTimeoutError::Timeout);
        late && Command::new("kill").args(["-KILL", &id]).status().is_ok()
    });
    let used = child.wait4()?;
    let seconds = began.elapsed().as_secs_f64();
    drop(done);
    let timed_out = watchdog.join().unwrap_or(false);
    let said = String::from_utf8_lossy(&std::fs::read(log)?)
        .split(['\n', '\r'])
        .any(|line| line.starts_with(contender.success));
    let output_bytes = output.metadata().ok().filter(|_| said).map(|about| about.len());
    Ok(Measurement {
        seconds: (said && !timed_out).then_some(seconds),
        timed_out,
        processor_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        peak_bytes: used.rusage.maxrss,
        output_bytes,
    })
}

/// The middle one by time, of those that succeeded.
pub fn median(mut samples: Vec<Measurement>) -> Measurement {
    let first = samples[0];
    samples.retain(|sample| sample.seconds.is_some());
    samples.sort_by(|a, b| a.seconds.unwrap_or_default().total_cmp(&b.seconds.unwrap_or_default()));
    samples.get(samples.len().saturating_sub(1) / 2).copied().unwrap_or(first)
}

impl Measurement {
    /// Two stages as one.
    pub fn then(self, second: Measurement) -> Measurement {
        Measurement {
            seconds: self.seconds.zip(second.seconds).map(|(a, b)| a + b),
            timed_out: self.timed_out || second.timed_out,
            processor_seconds: self.processor_seconds + second.processor_seconds,
            peak_bytes: self.peak_bytes.max(second.peak_bytes),
            output_bytes: None,
        }
    }
}

impl std::fmt::Display for Measurement {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.seconds {
            Some(seconds) => write!(out, "{seconds:.2}"),
            None => out.write_str(if self.timed_out { "time-out" } else { "fails" }),
        }
    }
}
