//! The bytes of a stream that have arrived and are not yet consumed.
//!
//! A thread of its own takes them in, so whoever writes a proof never waits for its check.

use super::byte_queue::ByteQueue;
use super::decode::{ByteRun, Decoder, Stream, is_wrapped};
use super::messages::WithoutMessages;
use super::screen::Content;
use super::source::{Damage, Position, Source};
use crate::base::cancel::Cancel;
use crate::base::error::Error;
use crate::base::lock::lock;
use std::io::{self, Read};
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
    pub start: Position,
    /// Is cancelled when the stream ends, and with the call.
    pub until_end: Cancel,
    cancel: Cancel,
    shared: Arc<Shared>,
    rewound: Mutex<Option<Source<'static>>>,
}

struct Shared {
    state: Mutex<State>,
    change: Condvar,
}

/// How a stream stands.
#[derive(Clone, Copy)]
pub struct Level {
    pub waiting: u64,
    pub has_ended: bool,
}

struct State {
    queue: ByteQueue,
    end: Option<Result<(), Error>>,
    /// Until the stream is known to hold steps, its writer waits where memory is full.
    may_use_disk: bool,
    is_abandoned: bool,
}

impl State {
    fn new(room: usize) -> State {
        State { queue: ByteQueue::new(room), end: None, may_use_disk: false, is_abandoned: false }
    }
}

impl Backlog {
    pub fn new(
        name: &str,
        start: Position,
        stream: Stream,
        cancel: &Cancel,
    ) -> Result<Backlog, Error> {
        Backlog::verbatim(name, start, Box::new(WithoutMessages::new(stream)), cancel)
    }

    /// The same bytes, which are taken in from now on even while nobody reads them.
    pub fn read_ahead(name: &str, stream: Stream) -> Result<impl Read + Send + use<>, Error> {
        let backlog = Backlog::verbatim(name, Position::default(), stream, &Cancel::new())?;
        backlog.admit();
        Ok(backlog)
    }

    fn verbatim(
        name: &str,
        start: Position,
        stream: Stream,
        cancel: &Cancel,
    ) -> Result<Backlog, Error> {
        let shared =
            Arc::new(Shared { state: Mutex::new(State::new(ROOM)), change: Condvar::new() });
        let backlog = Backlog {
            name: name.into(),
            start,
            until_end: cancel.child(),
            cancel: cancel.clone(),
            shared,
            rewound: Mutex::new(None),
        };
        let (shared, until_end) = (backlog.shared.clone(), backlog.until_end.clone());
        let own_name = backlog.name.clone();
        let take_in = move || {
            // A reader's panic must not pass for the end of its stream.
            let end = catch_unwind(AssertUnwindSafe(|| shared.take_in(&own_name, stream)));
            let panicked = || Error::bad_input("the reader panicked").in_file(&own_name);
            shared.lock().end = Some(end.unwrap_or_else(|_| Err(panicked())));
            until_end.cancel();
            shared.change.notify_all();
        };
        std::thread::Builder::new().spawn(take_in).map_err(|error| Error::io(name, &error))?;
        Ok(backlog)
    }

    /// Waits until so many bytes are there, or the stream has ended, or `patience` has passed.
    pub fn wait_for(&self, bytes: u64, patience: Duration) -> Result<Level, Error> {
        let (start, mut state) = (Instant::now(), self.shared.lock());
        loop {
            self.cancel.check()?;
            let has_ended = state.end.clone().transpose()?.is_some();
            if has_ended || state.queue.len() >= bytes || start.elapsed() >= patience {
                return Ok(Level { waiting: state.queue.len(), has_ended });
            }
            state = self.shared.pause(state);
        }
    }

    /// Says that the stream holds steps, so that any amount of it may wait on disk.
    pub fn admit(&self) {
        self.shared.lock().may_use_disk = true;
        self.shared.change.notify_all();
    }

    /// A copy of the first waiting bytes.
    pub fn peek(&self, most: usize) -> Result<Vec<u8>, Error> {
        self.shared.lock().queue.peek(most).map_err(|error| Error::in_temporary_folder(&error))
    }

    pub fn consume(&self, count: usize) -> Result<(), Error> {
        self.shared.lock().queue.consume(count).map_err(|error| Error::in_temporary_folder(&error))
    }

    /// The most bytes that have waited on disk at once.
    pub fn most_on_disk(&self) -> u64 {
        self.shared.lock().queue.most_on_disk
    }

    /// Waits for the end of a stream that is admitted, and returns its waiting bytes as they are.
    pub fn rest(&self) -> Result<Source<'static>, Error> {
        self.wait_for(u64::MAX, Duration::MAX)?;
        let bytes = self.shared.lock().queue.take_all();
        Ok(Source::new(&self.name, bytes.map_err(|error| Error::in_temporary_folder(&error))?))
    }

    /// Takes back all the bytes of a stream that has ended, for `whole` to return.
    pub fn rewind(&self, whole: Source<'static>) {
        *lock(&self.rewound) = Some(whole);
    }

    pub fn is_rewound(&self) -> bool {
        lock(&self.rewound).is_some()
    }

    /// Waits for the stream's end, and keeps none of its bytes.
    pub fn discard(&self) -> Result<(), Error> {
        let mut reader = Reader(self.shared.clone(), self.cancel.clone());
        io::copy(&mut reader, &mut io::sink()).map(drop).map_err(|it| Error::io(&self.name, &it))
    }

    /// A stream of which nothing is consumed, as any other input: decoded, cleaned, and refused as
    /// soon as it makes no sense.
    pub fn whole(&self, content: Content, damage: Damage) -> Result<Source<'static>, Error> {
        self.take_whole(content, damage).map(|whole| whole.starting_at(self.start))
    }

    fn take_whole(&self, content: Content, damage: Damage) -> Result<Source<'static>, Error> {
        if let Some(whole) = lock(&self.rewound).take() {
            return Ok(whole);
        }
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
        let mut state = self.shared.lock();
        *state = State { is_abandoned: true, ..State::new(0) };
    }
}

impl Read for Backlog {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Reader(self.shared.clone(), self.cancel.clone()).read(buffer)
    }
}

/// Consumes the bytes that it reads.
struct Reader(Arc<Shared>, Cancel);

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut state = self.0.lock();
        while state.queue.len() == 0 {
            self.1.check_io()?;
            if let Some(end) = &state.end {
                return end.clone().map(|()| 0).map_err(io::Error::other);
            }
            state = self.0.pause(state);
        }
        let bytes = state.queue.peek(buffer.len())?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        self.0.change.notify_all();
        state.queue.consume(bytes.len()).map(|()| bytes.len())
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn pause<'a>(&self, state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        self.change.wait_timeout(state, PAUSE).unwrap_or_else(PoisonError::into_inner).0
    }

    fn take_in(&self, name: &str, mut stream: Stream) -> Result<(), Error> {
        let (mut block, mut run) = (vec![0; BLOCK], ByteRun::default());
        loop {
            let count = match stream.read(&mut block) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map_err(|error| Error::io(name, &error))?,
            };
            let mut state = self.lock();
            while !(state.may_use_disk || state.is_abandoned || state.queue.has_room(count)) {
                state = self.pause(state);
            }
            if count == 0 || state.is_abandoned {
                return Ok(());
            }
            if state.may_use_disk {
                run.refuse_if_long(&block[..count]).map_err(|error| Error::io(name, &error))?;
            }
            state
                .queue
                .push(&block[..count])
                .map_err(|error| Error::in_temporary_folder(&error))?;
            self.change.notify_all();
        }
    }
}
