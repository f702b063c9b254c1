//! Ends a run in order after a signal or a panic.

use super::console;
use crate::base::error::{Error, ErrorKind};

pub fn install() {
    std::panic::set_hook(Box::new(|panic| {
        let error = Error::of_panic(&panic.to_string(), panic.payload_as_str().unwrap_or_default());
        console::finish(Err(error))
    }));
    system::install();
}

#[cfg(unix)]
mod system {
    use super::{Error, ErrorKind, console};
    use std::io::Read;
    use std::os::fd::IntoRawFd;
    use std::sync::atomic::{AtomicI32, Ordering};

    /// The signals that end a run, whatever the caller thinks of them.
    const ALWAYS: [libc::c_int; 3] = [libc::SIGINT, libc::SIGTERM, libc::SIGBUS];
    /// These too, unless the caller ignores them, as `nohup` does SIGHUP. Batch systems send the
    /// last three when time is nearly up.
    const UNLESS_IGNORED: [(libc::c_int, &str); 6] = [
        (libc::SIGHUP, "SIGHUP"),
        (libc::SIGQUIT, "SIGQUIT"),
        (libc::SIGALRM, "SIGALRM"),
        (libc::SIGXCPU, "SIGXCPU: the limit on processor time has passed"),
        (libc::SIGUSR1, "SIGUSR1"),
        (libc::SIGUSR2, "SIGUSR2"),
    ];

    /// A handler may do next to nothing, so it passes the signal through this pipe to a thread.
    static PIPE: AtomicI32 = AtomicI32::new(-1);

    extern "C" fn pass_on(signal: libc::c_int) {
        let byte = signal as u8;
        // SAFETY: both calls are allowed in a handler, and `byte` outlives the write.
        unsafe {
            libc::write(PIPE.load(Ordering::Relaxed), (&raw const byte).cast(), 1);
            if signal == libc::SIGBUS {
                // To return would repeat the failed read.
                loop {
                    libc::pause();
                }
            }
        }
    }

    pub fn install() {
        let Ok((mut reader, writer)) = std::io::pipe() else { return };
        PIPE.store(writer.into_raw_fd(), Ordering::Relaxed);
        std::thread::spawn(move || {
            let mut signal = [0];
            if reader.read_exact(&mut signal).is_ok() {
                console::finish(Err(match libc::c_int::from(signal[0]) {
                    libc::SIGBUS => console::context().shrunk_input(),
                    _ => interruption(signal[0]),
                }));
            }
        });
        let handler = pass_on as *const () as libc::sighandler_t;
        // SAFETY: `pass_on` is a valid handler. Without SIGXFSZ, a write past the size limit fails
        // like any other. While SIGCHLD is ignored, the system discards the children's exit statuses.
        unsafe {
            for signal in ALWAYS {
                libc::signal(signal, handler);
            }
            for (signal, _) in UNLESS_IGNORED {
                if libc::signal(signal, handler) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        }
    }

    fn interruption(signal: u8) -> Error {
        let known = UNLESS_IGNORED.iter().find(|(number, _)| *number == libc::c_int::from(signal));
        let by = known.map_or(String::new(), |(_, name)| format!(" by {name}"));
        Error::new(ErrorKind::Interrupted(signal), format!("interrupted{by}"))
    }
}

#[cfg(not(unix))]
mod system {
    use super::{Error, ErrorKind, console};

    pub fn install() {
        // Without a handler, Ctrl-C still ends the run, though less tidily.
        drop(ctrlc::set_handler(|| {
            console::finish(Err(Error::new(ErrorKind::Interrupted(2), "interrupted")))
        }));
    }
}
