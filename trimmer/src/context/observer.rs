//! How a caller follows a call.

/// Is told how a call is getting on. Each method does nothing by default.
///
/// The methods are called from the checker's threads, and hold up the check while they run.
///
/// ```
/// use ratchet::{Checker, Input, Observer, Options};
/// use std::sync::{Arc, Mutex};
///
/// #[derive(Default)]
/// struct Log(Mutex<Vec<String>>);
///
/// impl Observer for Log {
///     fn stage(&self, name: &str) {
///         self.0.lock().unwrap().push(name.into());
///     }
///     fn progress(&self, done: u64, total: u64) {
///         assert!(done <= total);
///     }
///     fn note(&self, text: &str) {
///         println!("c {text}");
///     }
///     fn warning(&self, text: &str) {
///         eprintln!("warning: {text}");
///     }
/// }
///
/// let log = Arc::new(Log::default());
/// let checker = Checker::new(Options::default().observer(log.clone()))?;
/// checker.check(Input::bytes(b"p cnf 1 2\n1 0\n-1 0\n"), Input::bytes(b"0\n"))?;
/// assert_eq!(*log.0.lock().unwrap(), ["reading", "verifying"]);
/// # Ok::<(), ratchet::Error>(())
/// ```
#[allow(unused_variables)]
pub trait Observer: Send + Sync {
    /// A stage begins, such as "reading", "searching" or "verifying".
    fn stage(&self, name: &str) {}

    /// So many steps of a proof are dealt with, of so many. The count starts anew if the proof is
    /// gone through again.
    fn progress(&self, done: u64, total: u64) {}

    /// One line that the command prints as a comment.
    fn note(&self, text: &str) {}

    /// One line about something that the user may not have meant.
    fn warning(&self, text: &str) {}
}

/// Listens to nothing.
pub struct Nobody;

impl Observer for Nobody {}
