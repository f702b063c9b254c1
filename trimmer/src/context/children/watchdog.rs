//! A shell that ends some process groups if this process dies without doing so, as by SIGKILL.
//!
//! It reads a pipe, and ends the groups on its list when that closes. A line from this process
//! replaces the list. A new child adds itself with a line `+ID` before it runs its program, so there
//! is no moment at which it runs unknown. Where there is no `/bin/sh`, there is no watchdog.

use std::io::Write;
use std::process::{Child, Command, Stdio};

const SCRIPT: &str = r#"
groups=
while read -r line; do
  case $line in +*) groups="$groups -${line#+}" ;; *) groups=$line ;; esac
done
[ -z "$groups" ] || { kill -s TERM -- $groups; sleep 1; kill -s KILL -- $groups; }
"#;

#[derive(Default)]
pub struct Watchdog(Option<Child>);

impl Watchdog {
    /// Does nothing if it runs already.
    pub fn start(&mut self) {
        if self.0.as_mut().is_some_and(|shell| matches!(shell.try_wait(), Ok(None))) {
            return;
        }
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, "ratchet-watchdog"]).current_dir("/");
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        // A signal to our whole group must not reach it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut shell, 0);
        self.0 = shell.spawn().ok();
    }

    /// For a command that leads a group, and is spawned once, before anything else is done here.
    #[cfg_attr(not(unix), allow(unused_variables))]
    pub fn expect(&self, command: &mut Command) {
        #[cfg(unix)]
        if let Some(pipe) = self.0.as_ref().and_then(|shell| shell.stdin.as_ref()) {
            super::system::announce_own_id(command, std::os::fd::AsRawFd::as_raw_fd(pipe));
        }
    }

    /// Replaces the list of groups.
    pub fn watch(&mut self, groups: impl Iterator<Item = u32>) {
        if let Some(pipe) = self.0.as_mut().and_then(|shell| shell.stdin.as_mut()) {
            let line: String = groups.map(|group| format!("-{group} ")).collect();
            // If it was killed, the next `start` replaces it.
            drop(pipe.write_all(format!("{line}\n").as_bytes()));
        }
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        if let Some(shell) = &mut self.0 {
            // This closes the pipe first.
            drop(shell.wait());
        }
    }
}
