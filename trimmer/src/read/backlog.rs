//! The bytes of a stream that have arrived and are not yet consumed.
//!
//! A thread of its own takes them in, so whoever writes the stream never waits for the check. They
//! are in memory while they are few, and in a nameless temporary file while they are many.

use super::decode::{Decoder, Stream, is_wrapped};
use super::mapping::Mapping;
use super::messages::WithoutMessages;
use super::screen::Content;
use super::source::{Bytes, Damage, Source};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const BLOCK: usize = 1 << 18;
/// The most bytes that wait in memory: some seconds of a fast solver's output.
const ROOM: usize = 32 << 20;
/// How long a wait lasts between two looks at the `Cancel`.
const PAUSE: Duration = Duration::from_millis(10);

pub struct Backlog {
    pub name: String,
    /// Is cancelled when the stream ends, and with the run.
    pub until_end: Cancel,
    cancel: Cancel,
    shared: Arc<Shared>,
}

struct Shared {
    queue: Mutex<Queue>,
    arrival: Condvar,
}

/// How a stream stands.
#[derive(Clone, Copy)]
pub struct Level {
    pub waiting: u64,
    pub has_ended: bool,
}

struct Queue {
    /// The most bytes in memory.
    room: usize,
    memory: VecDeque<u8>,
    /// If there is a file, it has all the waiting bytes.
    disk: Option<Disk>,
    most_on_disk: u64,
    end: Option<Result<(), Error>>,
    is_abandoned: bool,
}

struct Disk {
    file: File,
    start: u64,
    end: u64,
}

impl Backlog {
    pub fn start(name: &str, stream: Stream, cancel: &Cancel) -> Result<Backlog, Error> {
        let stream = Box::new(WithoutMessages::new(stream));
        let shared =
            Arc::new(Shared { queue: Mutex::new(Queue::new(ROOM)), arrival: Condvar::new() });
        let backlog = Backlog {
            name: name.into(),
            until_end: cancel.child(),
            cancel: cancel.clone(),
            shared,
        };
        let (shared, until_end) = (backlog.shared.clone(), backlog.until_end.clone());
        let own_name = backlog.name.clone();
        let take_in = move || {
            // A reader's panic must not pass for the end of its stream.
            let end = catch_unwind(AssertUnwindSafe(|| shared.take_in(&own_name, stream)));
            let panicked = || Error::bad_input("the reader panicked").in_file(&own_name);
            shared.lock().end = Some(end.unwrap_or_else(|_| Err(panicked())));
            until_end.cancel();
            shared.arrival.notify_all();
        };
        std::thread::Builder::new().spawn(take_in).map_err(|error| Error::io(name, &error))?;
        Ok(backlog)
    }

    /// Waits until so many bytes are there, or the stream has ended, or `patience` has passed.
    pub fn wait_for(&self, bytes: u64, patience: Duration) -> Result<Level, Error> {
        let (start, mut queue) = (Instant::now(), self.shared.lock());
        loop {
            self.cancel.check()?;
            let has_ended = queue.end.clone().transpose()?.is_some();
            if has_ended || queue.len() >= bytes || start.elapsed() >= patience {
                return Ok(Level { waiting: queue.len(), has_ended });
            }
            let woken = self.shared.arrival.wait_timeout(queue, PAUSE);
            queue = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    /// A copy of the first waiting bytes.
    pub fn peek(&self, most: usize) -> Result<Vec<u8>, Error> {
        self.shared.lock().peek(most).map_err(|error| Error::in_temporary_folder(&error))
    }

    pub fn consume(&self, count: usize) -> Result<(), Error> {
        self.shared.lock().consume(count).map_err(|error| Error::in_temporary_folder(&error))
    }

    /// The most bytes that have waited on disk at once.
    pub fn most_on_disk(&self) -> u64 {
        self.shared.lock().most_on_disk
    }

    /// Waits for the stream's end, and returns the bytes that are not consumed, as they are.
    pub fn rest(&self) -> Result<Source<'static>, Error> {
        self.wait_for(u64::MAX, Duration::MAX)?;
        let mut queue = self.shared.lock();
        let bytes = match queue.disk.take() {
            Some(Disk { file, start, .. }) => Bytes::Mapped(
                Mapping::from(&file, start).map_err(|error| Error::in_temporary_folder(&error))?,
            ),
            None => Bytes::Memory(Vec::from(std::mem::take(&mut queue.memory)).into()),
        };
        Ok(Source::new(&self.name, bytes))
    }

    /// Waits for the stream's end, and keeps none of its bytes.
    pub fn discard(&self) -> Result<(), Error> {
        let mut reader = Reader(self.shared.clone(), self.cancel.clone());
        io::copy(&mut reader, &mut io::sink()).map(drop).map_err(|it| Error::io(&self.name, &it))
    }

    /// A stream of which nothing is consumed, as any other input: decoded, cleaned, and refused as
    /// soon as it makes no sense.
    pub fn whole(&self, content: Content, damage: Damage) -> Result<Source<'static>, Error> {
        if self.wait_for(0, Duration::ZERO)?.has_ended && !is_wrapped(&self.peek(BLOCK)?) {
            return self.rest()?.cleaned(content);
        }
        let reader = Reader(self.shared.clone(), self.cancel.clone());
        let decoder = Decoder::new(Box::new(reader), None);
        let decoder = decoder.map_err(|error| Error::io(&self.name, &error))?;
        Source::from_decoder(&self.name, decoder, content, damage)
    }
}

/// The thread that takes bytes in drops the stream once its pending read returns.
impl Drop for Backlog {
    fn drop(&mut self) {
        let mut queue = self.shared.lock();
        *queue = Queue { is_abandoned: true, ..Queue::new(0) };
    }
}

/// Consumes the bytes that it reads.
struct Reader(Arc<Shared>, Cancel);

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut queue = self.0.lock();
        while queue.len() == 0 {
            self.1.check_io()?;
            if let Some(end) = &queue.end {
                return end.clone().map(|()| 0).map_err(io::Error::other);
            }
            let woken = self.0.arrival.wait_timeout(queue, PAUSE);
            queue = woken.unwrap_or_else(PoisonError::into_inner).0;
        }
        let bytes = queue.peek(buffer.len())?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        queue.consume(bytes.len()).map(|()| bytes.len())
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_in(&self, name: &str, mut stream: Stream) -> Result<(), Error> {
        let mut block = vec![0; BLOCK];
        loop {
            let count = match stream.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map_err(|error| Error::io(name, &error))?,
            };
            let mut queue = self.lock();
            if count == 0 || queue.is_abandoned {
                return Ok(());
            }
            queue.push(&block[..count]).map_err(|error| Error::in_temporary_folder(&error))?;
            self.arrival.notify_all();
        }
    }
}

impl Queue {
    fn new(room: usize) -> Queue {
        let memory = VecDeque::new();
        Queue { room, memory, disk: None, most_on_disk: 0, end: None, is_abandoned: false }
    }

    fn len(&self) -> u64 {
        self.disk.as_ref().map_or(self.memory.len() as u64, |disk| disk.end - disk.start)
    }

    fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.disk.is_none() && self.memory.len() + bytes.len() > self.room {
            let mut file = tempfile::tempfile()?;
            let end = io::copy(&mut std::mem::take(&mut self.memory), &mut file)?;
            self.disk = Some(Disk { file, start: 0, end });
        }
        let Some(disk) = &mut self.disk else { return self.memory.write_all(bytes) };
        disk.file.seek(SeekFrom::Start(disk.end))?;
        disk.file.write_all(bytes)?;
        disk.end += bytes.len() as u64;
        self.most_on_disk = self.most_on_disk.max(disk.end - disk.start);
        Ok(())
    }

    fn peek(&mut self, most: usize) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; self.len().min(most as u64) as usize];
        match &mut self.disk {
            Some(disk) => {
                disk.file.seek(SeekFrom::Start(disk.start))?;
                disk.file.read_exact(&mut bytes)?;
            }
            None => {
                let (front, back) = self.memory.as_slices();
                front.chain(back).read_exact(&mut bytes)?;
            }
        }
        Ok(bytes)
    }

    /// The file goes once the check has caught up.
    fn consume(&mut self, count: usize) -> io::Result<()> {
        debug_assert!(count as u64 <= self.len());
        let Some(disk) = &mut self.disk else {
            self.memory.drain(..count);
            return Ok(());
        };
        disk.start += count as u64;
        if self.len() <= self.room as u64 / 2 {
            self.memory = self.peek(self.room)?.into();
            self.disk = None;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_keep_their_order_to_the_disk_and_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut queue, mut model, mut returns) = (Queue::new(100), Vec::new(), 0);
        for _ in 0..2000 {
            let bytes: Vec<u8> = (0..random.usize(..60)).map(|_| random.u8(..)).collect();
            queue.push(&bytes).unwrap();
            model.extend(bytes);
            let (count, was_on_disk) = (random.usize(..70).min(model.len()), queue.disk.is_some());
            assert_eq!(queue.peek(count).unwrap(), model.drain(..count).as_slice());
            queue.consume(count).unwrap();
            assert_eq!(queue.len(), model.len() as u64);
            assert!(queue.memory.len() <= 100);
            returns += usize::from(was_on_disk && queue.disk.is_none());
        }
        assert!(returns > 10);
    }
}
