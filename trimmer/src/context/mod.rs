//! What belongs to one call of the library, or to one command: who is told of it, its report, its
//! child processes and its files. Two calls share nothing.

pub mod children;
pub mod input;
mod observer;
pub mod open;
pub mod record;
pub mod relay;
pub mod scratch;
pub mod system_memory;

pub use observer::{Nobody, Observer};

use crate::base::cancel::Cancel;
use crate::base::error::{Error, ErrorKind, printable};
use crate::base::lock::lock;
use crate::read::syntax::Syntax;
use crate::write::output::Files;
use children::Supervisor;
use record::Record;
use scratch::Scratch;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

pub struct Context {
    pub cancel: Cancel,
    pub children: Supervisor,
    pub files: Files,
    /// `None` inside somebody else's program.
    pub program: Option<Program>,
    observer: Arc<dyn Observer>,
    record: Mutex<Record>,
    /// The inputs that may be mapped into memory, and their sizes then.
    mapped: Mutex<Vec<(PathBuf, u64)>>,
    /// The scratch folders. `None` once the call is stopped.
    folders: Mutex<Option<Vec<PathBuf>>>,
    /// Where those are made, if not in `TMPDIR`.
    scratch_parent: Option<PathBuf>,
    start: Instant,
}

/// What the program `ratchet` can do for a call, since it has the process to itself.
#[derive(Clone, Copy)]
pub struct Program {
    /// Finds the program, which can be started again as the verifier or as a worker.
    pub path: fn() -> io::Result<PathBuf>,
    /// From now on, ends the process if it takes more than so many bytes.
    pub limit_memory: fn(usize),
}

impl Context {
    pub fn of_library(observer: Arc<dyn Observer>, cancel: Cancel) -> Context {
        let children = Supervisor::with_cancel(cancel.clone());
        Context { cancel, children, ..Context::new(observer) }
    }

    /// The program never cancels a call: it exits from whichever thread learns that it must.
    pub fn of_program(observer: Arc<dyn Observer>, program: Program) -> Context {
        Context { program: Some(program), ..Context::new(observer) }
    }

    /// For a call inside this one, which has a report of its own and tells nobody of its progress.
    /// Its children end with ours, and its scratch folders lie in `scratch`, which must be one of ours.
    pub fn nested(&self, scratch: Option<&Path>) -> Context {
        Context {
            cancel: self.cancel.clone(),
            children: self.children.clone(),
            program: self.program,
            scratch_parent: scratch.map(PathBuf::from),
            ..Context::new(Arc::new(Nobody))
        }
    }

    fn new(observer: Arc<dyn Observer>) -> Context {
        Context {
            cancel: Cancel::new(),
            children: Supervisor::default(),
            files: Files::default(),
            program: None,
            observer,
            record: Mutex::default(),
            mapped: Mutex::default(),
            folders: Mutex::new(Some(Vec::new())),
            scratch_parent: None,
            start: Instant::now(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn record(&self) -> MutexGuard<'_, Record> {
        lock(&self.record)
    }

    pub fn count(&self, name: &'static str, value: usize) {
        self.record().counts.insert(name, value as u64);
    }

    pub fn time(&self, name: &'static str, since: Instant) {
        self.record().timings.insert(name, since.elapsed().as_secs_f64());
    }

    pub fn note(&self, text: &str) {
        self.observer.note(&printable(text));
    }

    /// The report lists it too.
    pub fn warn(&self, text: &str) {
        self.record().warnings.push(text.into());
        self.observer.warning(&printable(text));
    }

    pub fn stage(&self, name: &'static str) {
        self.observer.stage(name);
    }

    /// `note` as a function, for the layers below.
    pub fn notes(&self) -> Arc<dyn Fn(&str) + Send + Sync> {
        let observer = self.observer.clone();
        Arc::new(move |text| observer.note(&printable(text)))
    }

    /// Lists the proof's format in the report.
    pub fn report_syntax(&self, syntax: Syntax) {
        if let Some(input) = self.record().inputs.get_mut("proof") {
            input.format = Some(syntax.format);
            input.binary = Some(syntax.binary);
        }
    }

    /// From now on, the program ends if it takes more than so many bytes. A library watches nothing.
    pub fn limit_memory(&self, limit: Option<usize>) {
        if let Some((program, limit)) = self.program.zip(limit) {
            (program.limit_memory)(limit);
        }
    }

    /// A function that takes how much of a stage is done, and how much there is.
    pub fn progress(&self) -> Arc<dyn Fn(u64, u64) + Send + Sync> {
        let observer = self.observer.clone();
        Arc::new(move |done, total| observer.progress(done, total))
    }

    /// Runs `work` on a pool of its own: the engine's threads wait for each other, and so must not
    /// be shared with other work.
    pub fn on_threads<T: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        self.count("threads", threads);
        thread_pool(threads)?.install(work)
    }

    /// Frees a large result. The program is about to exit, which is quicker.
    pub fn dispose<T>(&self, result: T) {
        if self.program.is_some() {
            std::mem::forget(result);
        }
    }

    /// A folder that is removed however this call ends.
    pub fn scratch(&self) -> Result<Scratch, Error> {
        let mut folders = lock(&self.folders);
        let folders = folders.as_mut().ok_or_else(children::stopped)?;
        let scratch = self.scratch_parent.as_deref().map_or_else(Scratch::new, Scratch::inside)?;
        folders.push(scratch.path.clone());
        Ok(scratch)
    }

    /// Ends the children and removes the scratch folders. Any thread may call this.
    pub fn stop(&self) {
        let had_children = !self.children.ids().is_empty();
        self.children.stop();
        for folder in lock(&self.folders).take().unwrap_or_default() {
            scratch::remove(&folder);
        }
        // A worker that was too slow to end has been killed, and has left its own folder.
        if had_children {
            scratch::sweep();
        }
    }

    /// The error for a read from a mapped file that failed.
    #[cfg_attr(not(unix), allow(dead_code))]
    pub fn shrunk_input(&self) -> Error {
        let error =
            Error::bad_input("the file shrank, or its disk failed, while it was being read");
        let has_shrunk =
            |(path, size): &&(PathBuf, u64)| path.metadata().is_ok_and(|now| now.len() < *size);
        match lock(&self.mapped).iter().find(has_shrunk) {
            Some((path, _)) => error.in_file(&path.display().to_string()),
            None => error.in_file("an input"),
        }
    }
}

pub fn thread_count(count: Option<u16>) -> usize {
    count.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
}

pub fn thread_pool(threads: usize) -> Result<rayon::ThreadPool, Error> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
        Error::new(ErrorKind::Exhausted, format!("cannot start {threads} threads: {error}"))
    })
}
