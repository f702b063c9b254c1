//! Holds this process and the verifier's to `--memory-limit`, where the system tells their sizes
//! as Linux does.

use super::allocator;
use crate::base::error::{Error, ErrorKind};
use crate::cli::console;
use crate::context::system_memory::kilobytes;
use std::sync::Once;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(10);
/// Below this limit, what the allocator rounds up or holds back is a large part of it.
const TIGHT: usize = 256 << 20;

/// Only the first call has an effect.
pub fn watch(limit: usize) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| start(limit));
}

fn start(limit: usize) {
    if limit < TIGHT {
        allocator::be_thrifty();
    }
    let check = move |lowest: &mut usize| {
        let mut used = in_use()?;
        // Whenever a quarter of the room that was left is gone, see what is free.
        if used > limit / 2 && used > *lowest + (limit - *lowest) / 4 {
            allocator::give_back();
            used = in_use()?;
            *lowest = used;
        }
        *lowest = used.min(*lowest);
        if used > limit {
            let cause = format!(
                "the memory limit of {limit} bytes is too low for the clauses that are live at once, or for the dictionary of a compressed input"
            );
            console::finish(Err(Error::new(ErrorKind::Exhausted, cause)));
        }
        Some(())
    };
    let mut lowest = 0;
    check(&mut lowest);
    std::thread::spawn(move || {
        while check(&mut lowest).is_some() {
            std::thread::sleep(POLL);
        }
    });
}

fn in_use() -> Option<usize> {
    let children = console::context().children.ids().into_iter().filter_map(added_by);
    Some(Resident::of(std::process::id())?.all + children.sum::<usize>())
}

/// The built-in verifier is this very program, and shares the pages of its code with this process.
fn added_by(child: u32) -> Option<usize> {
    let program = |process: u32| std::fs::read_link(format!("/proc/{process}/exe")).ok();
    let is_this_program =
        program(child).is_some_and(|its| Some(its) == program(std::process::id()));
    let Resident { all, of_files } = Resident::of(child)?;
    Some(if is_this_program { all.saturating_sub(of_files) } else { all })
}

/// A process's resident memory, in bytes.
struct Resident {
    all: usize,
    of_files: usize,
}

impl Resident {
    fn of(process: u32) -> Option<Resident> {
        let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
        let of_files = kilobytes(&status, "RssFile:").unwrap_or(0);
        Some(Resident { all: kilobytes(&status, "VmRSS:")?, of_files })
    }
}
