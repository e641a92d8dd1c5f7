//! Asks for scattered values before they are read, so that the waits for memory overlap.

use prefetch_index::prefetch_index;

/// Values that take fewer bytes than this stay in the cache, and a loop of its own would only cost time.
const CACHED_BYTES: usize = 4 << 20;

/// Starts to load these places of `values`. It changes no result.
#[inline(always)]
pub fn fetch<T>(values: &[T], places: &[u32]) {
    if size_of_val(values) >= CACHED_BYTES {
        places.iter().for_each(|&place| fetch_one(values, place as usize));
    }
}

/// The same for one place, which may lie past the end.
#[inline(always)]
pub fn fetch_one<T>(values: &[T], place: usize) {
    prefetch_index(values, place);
}
