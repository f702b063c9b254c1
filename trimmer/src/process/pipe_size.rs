//! A larger pipe takes a writer's whole buffer at once, and so needs fewer context switches.

use std::os::fd::AsRawFd;

const BYTES: libc::c_int = 1 << 20;

/// Where the system refuses, the pipe stays as it is.
pub fn enlarge(pipe: &impl AsRawFd) {
    // SAFETY: the descriptor is open, and the call touches no memory of ours.
    unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETPIPE_SZ, BYTES) };
}
