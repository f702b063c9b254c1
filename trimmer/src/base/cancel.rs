//! Ends a call early, from another thread or by the clock.

use super::error::{Error, ErrorKind};
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// Ends the calls that were given it or one of its clones.
///
/// ```
/// use ratchet::{Cancel, ErrorKind};
///
/// let cancel = Cancel::new();
/// let remote = cancel.clone();
/// assert!(cancel.check().is_ok());
/// std::thread::spawn(move || remote.cancel()).join().unwrap();
/// assert_eq!(cancel.check().unwrap_err().kind(), ErrorKind::Cancelled);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    is_cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// Cancels this one too.
    parent: Option<Arc<Cancel>>,
}

impl Cancel {
    /// A token without a deadline, which is not yet cancelled.
    ///
    /// ```
    /// assert!(ratchet::Cancel::new().check().is_ok());
    /// ```
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// A clone that also ends calls at `deadline`, unless this token's own deadline is earlier.
    ///
    /// ```
    /// use ratchet::{Cancel, ErrorKind};
    ///
    /// let late = Cancel::new().with_deadline(std::time::Instant::now());
    /// assert_eq!(late.check().unwrap_err().kind(), ErrorKind::Exhausted);
    /// ```
    pub fn with_deadline(&self, deadline: Instant) -> Cancel {
        let deadline = self.deadline.map_or(deadline, |own| own.min(deadline));
        Cancel { deadline: Some(deadline), ..self.clone() }
    }

    /// Cancels this token and all its clones, for good.
    ///
    /// ```
    /// let cancel = ratchet::Cancel::new();
    /// cancel.cancel();
    /// assert!(cancel.clone().check().is_err());
    /// ```
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Relaxed);
    }

    /// The error that a call ends with, once the token is cancelled or past its deadline. Every
    /// later check fails too. It costs one load, and a look at the clock if there is a deadline.
    ///
    /// ```
    /// let cancel = ratchet::Cancel::new();
    /// cancel.cancel();
    /// assert_eq!(cancel.check().unwrap_err().to_string(), "cancelled");
    /// ```
    #[inline]
    pub fn check(&self) -> Result<(), Error> {
        if self.is_cancelled.load(Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::new(ErrorKind::Exhausted, "the deadline has passed"));
        }
        self.parent.as_ref().map_or(Ok(()), |parent| parent.check())
    }

    /// A token that is cancelled with this one, and can also be cancelled alone.
    pub(crate) fn child(&self) -> Cancel {
        Cancel { parent: Some(Arc::new(self.clone())), ..Cancel::default() }
    }

    /// Like `check`, inside a reader or a writer. `Error::io` gets the error back as it was.
    pub(crate) fn check_io(&self) -> io::Result<()> {
        self.check().map_err(io::Error::other)
    }

    /// A writer that fails once this is cancelled.
    pub(crate) fn writer<W: Write>(&self, out: W) -> impl Write + use<'_, W> {
        Cancellable(self, out)
    }
}

struct Cancellable<'a, W>(&'a Cancel, W);

impl<W: Write> Write for Cancellable<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check_io()?;
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
