//! Holds this process and the verifier's to `--memory-limit`, where the system tells their sizes
//! as Linux does.

use super::allocator;
use crate::base::error::{Error, ErrorKind};
use crate::cli::console;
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
    let verifier: usize = console::context().children.ids().into_iter().filter_map(resident).sum();
    Some(resident(std::process::id())? + verifier)
}

fn resident(process: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(field.split_whitespace().next()?.parse::<usize>().ok()? << 10)
}
