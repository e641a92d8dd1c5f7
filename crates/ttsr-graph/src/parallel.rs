//! Splits work by the input alone, never by the thread count, so results do not depend on it.

use std::ops::Range;

use crate::Side;

/// The same work for the senders and for the receivers, at the same time.
pub fn on_both_sides<T: Send>(work: impl Fn(Side) -> T + Sync) -> [T; 2] {
    rayon::join(|| work(Side::Sender), || work(Side::Receiver)).into()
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
