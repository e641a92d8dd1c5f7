//! Shares out work so that results do not depend on the thread count. What is added up is split by the input alone.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::Side;

/// Enough that the threads end at about the same time.
const TASKS_PER_THREAD: usize = 8;

/// The same work for the senders and for the receivers, at the same time.
pub fn on_both_sides<T: Send>(work: impl Fn(Side) -> T + Sync) -> [T; 2] {
    join(|| work(Side::Sender), || work(Side::Receiver)).into()
}

/// rayon's `join`, but compiled once for all callers.
pub fn join<A: Send, B: Send>(
    one: impl FnOnce() -> A + Send,
    other: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second) = (None, None);
    run_both(Box::new(|| first = Some(one())), Box::new(|| second = Some(other())));
    first.zip(second).expect("both have run")
}

#[inline(never)]
fn run_both(one: Box<dyn FnOnce() + Send + '_>, other: Box<dyn FnOnce() + Send + '_>) {
    rayon::join(one, other);
}

/// A parallel map. Each use of rayon's own iterators compiles all its plumbing anew, which adds up to much of
/// a build. This copies the items and the results once, so a pass over all edges should use those.
pub trait InParallel: ExactSizeIterator<Item: Send> + Sized {
    /// The results are in the order of the items.
    fn map_in_parallel<T: Send>(self, work: impl Fn(Self::Item) -> T + Sync) -> Vec<T> {
        self.map_with_scratch(|| (), |(), item| work(item))
    }

    /// The first error in that order, if there is any.
    fn try_in_parallel<T: Send, E: Send>(
        self,
        work: impl Fn(Self::Item) -> Result<T, E> + Sync,
    ) -> Result<Vec<T>, E> {
        self.map_in_parallel(work).into_iter().collect()
    }

    /// Several items share each scratch, so no result may depend on what an earlier one left there.
    fn map_with_scratch<S, T: Send>(
        mut self,
        scratch: impl Fn() -> S + Sync,
        work: impl Fn(&mut S, Self::Item) -> T + Sync,
    ) -> Vec<T> {
        let count = self.len();
        let size = (count / (TASKS_PER_THREAD * rayon::current_num_threads())).max(1);
        let task = |_| Mutex::new((Vec::from_iter(self.by_ref().take(size)), Vec::new()));
        let tasks: Vec<_> = (0..count.div_ceil(size)).map(task).collect();
        run_tasks(tasks.len(), &|task| {
            let (items, results) = &mut *tasks[task].lock().unwrap_or_else(PoisonError::into_inner);
            let mut scratch = scratch();
            *results =
                std::mem::take(items).into_iter().map(|item| work(&mut scratch, item)).collect();
        });
        let mut results = Vec::with_capacity(count);
        for task in tasks {
            results.append(&mut task.into_inner().unwrap_or_else(PoisonError::into_inner).1);
        }
        results
    }
}

impl<I: ExactSizeIterator<Item: Send>> InParallel for I {}

#[inline(never)]
fn run_tasks(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// Cuts the rows of a CSR matrix into at most `parts` ranges of about equal work.
pub fn balanced_ranges(offsets: &[usize], parts: usize) -> Vec<Range<usize>> {
    /// What a row costs beyond its entries, in entries.
    const ROW_COST: usize = 8;
    let rows = offsets.len() - 1;
    let work_before = |row: usize| offsets[row] + ROW_COST * row;
    let mut ranges = Vec::with_capacity(parts);
    let mut start = 0;
    for part in 1..=parts {
        let goal = work_before(rows) * part / parts;
        let (mut end, mut high) = (start, rows);
        while end < high {
            let middle = (end + high) / 2;
            if work_before(middle) < goal { end = middle + 1 } else { high = middle }
        }
        if end > start {
            ranges.push(start..end);
            start = end;
        }
    }
    ranges
}

/// Ranges of rows that are each worth a task of their own.
pub fn task_ranges(offsets: &[usize]) -> Vec<Range<usize>> {
    let work = offsets[offsets.len() - 1] + offsets.len();
    balanced_ranges(offsets, (work >> 16).clamp(1, 256))
}

/// Cuts `slice` into consecutive pieces of the given lengths.
pub fn split_lengths<T>(
    mut slice: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
    lengths.map(|length| slice.split_off_mut(..length).expect("the pieces fit")).collect()
}

/// Derives an unrelated seed for the task numbered `stream` (SplitMix64's finaliser).
#[inline]
pub fn substream(seed: u64, stream: u64) -> u64 {
    let mut z = seed.rotate_left(17) ^ stream.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parallel_map_keeps_the_order_and_gives_the_first_error() {
        for count in [0, 1, 7, 1000] {
            assert!(
                (0..count)
                    .map_in_parallel(|item| 3 * item)
                    .into_iter()
                    .eq((0..count).map(|item| 3 * item))
            );
        }
        assert_eq!(
            (0..100).try_in_parallel(|item| if item % 30 == 29 { Err(item) } else { Ok(()) }),
            Err(29)
        );
    }
}
