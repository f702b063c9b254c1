//! Confirms that threads have left no task out, however they shared the work.

/// For each number below `count`, whether it is in one of the lists.
pub fn mark_listed(lists: &[Vec<usize>], count: usize) -> Vec<bool> {
    let mut is_listed = vec![false; count];
    for list in lists {
        for task in list {
            is_listed[*task] = true;
        }
    }
    is_listed
}

/// The first number below `count` that is in none of the lists.
pub fn first_missing(lists: &[Vec<usize>], count: usize) -> Option<usize> {
    let is_listed = mark_listed(lists, count);
    first_unmarked(&is_listed, count)
}

pub fn first_unmarked(is_listed: &[bool], count: usize) -> Option<usize> {
    for task in 0..count {
        if !is_listed[task] {
            return Some(task);
        }
    }
    None
}
