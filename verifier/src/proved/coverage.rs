//! Confirms that threads have left no task out, however they shared the work.

/// The first number below `count` that is in none of the lists.
pub fn first_missing(lists: &[Vec<usize>], count: usize) -> Option<usize> {
    let mut is_listed = vec![false; count];
    for list in lists {
        for task in list {
            is_listed[*task] = true;
        }
    }
    for task in 0..count {
        if !is_listed[task] {
            return Some(task);
        }
    }
    None
}
