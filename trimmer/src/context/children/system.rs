//! Sessions and signals, where the system has them. Elsewhere a child is simply killed.

use std::process::{Child, Command};

#[derive(Clone, Copy)]
pub enum Signal {
    Terminate,
    Kill,
}

/// On Linux, the program gets SIGTERM when the thread that starts it ends, even by SIGKILL.
pub fn end_with_this_thread(command: &mut Command) -> &mut Command {
    // SAFETY: `prctl` is one system call that takes no lock, as code after a fork must be.
    #[cfg(target_os = "linux")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
            Ok(())
        });
    }
    command
}

/// The program's process id becomes that of a new session, and of its first process group.
pub fn lead_a_session(command: &mut Command) -> &mut Command {
    // SAFETY: `setsid` is one system call that takes no lock, as code after a fork must be.
    #[cfg(unix)]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || match libc::setsid() {
            -1 => Err(std::io::Error::last_os_error()),
            _ => Ok(()),
        });
    }
    command
}

#[cfg(unix)]
pub use unix::{announce_own_id, is_session_empty, signal_child, signal_session, wait_for_exit};

#[cfg(unix)]
mod unix {
    use super::{Child, Command, Signal};
    use libc::pid_t;
    use std::io::Write;
    use std::os::fd::RawFd;
    use std::os::unix::process::CommandExt;

    /// The child writes the line `+ID` to `pipe`, which must be open when it is spawned.
    pub fn announce_own_id(command: &mut Command, pipe: RawFd) {
        let announce = move || {
            let mut line = std::io::Cursor::new([0; 16]);
            writeln!(line, "+{}", std::process::id())?;
            // SAFETY: `line` has so many bytes. If the call fails, the parent's own line follows.
            unsafe { libc::write(pipe, line.get_ref().as_ptr().cast(), line.position() as usize) };
            Ok(())
        };
        // SAFETY: `announce` allocates nothing and takes no lock, as code after a fork must.
        unsafe { command.pre_exec(announce) };
    }

    /// The child must not have been waited for, so that its id is still its own.
    pub fn signal_child(child: &mut Child, signal: Signal) {
        send(child.id() as pid_t, signal);
    }

    /// Spares polling, but may return early. The child's status is left for `Child` to collect, so
    /// other threads can signal it meanwhile.
    pub fn wait_for_exit(child: u32) {
        let mut about = std::mem::MaybeUninit::<libc::siginfo_t>::zeroed();
        let options = libc::WEXITED | libc::WNOWAIT;
        // SAFETY: `about` has room for what the call writes, and is never read.
        unsafe { libc::waitid(libc::P_PID, child as libc::id_t, about.as_mut_ptr(), options) };
    }

    pub fn signal_session(session: u32, signal: Signal) {
        for group in live_groups(session as pid_t) {
            send(-group, signal);
        }
    }

    pub fn is_session_empty(session: u32) -> bool {
        live_groups(session as pid_t).is_empty()
    }

    fn send(target: pid_t, signal: Signal) {
        let number = match signal {
            Signal::Terminate => libc::SIGTERM,
            Signal::Kill => libc::SIGKILL,
        };
        // SAFETY: `kill` touches no memory.
        unsafe { libc::kill(target, number) };
    }

    /// A session may have more groups than its first: `timeout`, for one, starts its own. Only
    /// Linux's `/proc` shows those.
    fn live_groups(session: pid_t) -> Vec<pid_t> {
        if !std::path::Path::new("/proc/self/stat").exists() {
            // SAFETY: `kill` touches no memory, and with 0 only tests that the group exists.
            return Vec::from_iter((unsafe { libc::kill(-session, 0) } == 0).then_some(session));
        }
        let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
        let ids = entries.filter_map(|entry| entry.file_name().to_str()?.parse::<pid_t>().ok());
        // SAFETY: `getsid` touches no memory.
        let members = ids.filter(|id| unsafe { libc::getsid(*id) } == session);
        let mut groups: Vec<pid_t> = members.filter_map(group_if_live).collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    /// A process that has ended stays listed until it is waited for, which in a container may be
    /// never.
    fn group_if_live(id: pid_t) -> Option<pid_t> {
        let stat = std::fs::read(format!("/proc/{id}/stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // The program's name is followed by its state, its parent and its group.
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
        let (state, group) = (fields.next()?, fields.nth(1)?.parse().ok()?);
        // To `kill`, -1 and 0 mean other things than a group.
        (state != "Z" && group > 1).then_some(group)
    }
}

#[cfg(not(unix))]
pub fn signal_child(child: &mut Child, _: Signal) {
    drop(child.kill());
}

#[cfg(not(unix))]
pub fn signal_session(_: u32, _: Signal) {}

#[cfg(not(unix))]
pub fn is_session_empty(_: u32) -> bool {
    true
}

#[cfg(not(unix))]
pub fn wait_for_exit(_: u32) {}
