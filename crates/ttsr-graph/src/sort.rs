//! A stable sort that is compiled once.

use std::cmp::Ordering;

/// Each call of the standard sort compiles all of it anew, which adds up to much of a build. This one sorts
/// places and compares through a pointer, so a list of all nodes or edges should use the standard one.
pub trait ShortSort<T> {
    /// Gives the order of `sort_by`.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Gives the order of `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> ShortSort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        for (place, other) in
            swaps(self.len(), &|a, b| compare(&self[a], &self[b])).into_iter().enumerate()
        {
            self.swap(place, other);
        }
    }
}

/// For each place in turn, the one to swap it with.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item that an earlier swap has moved is where that swap put it.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parallel::substream;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        for count in 0..200 {
            let mut items = Vec::from_iter((0..count).map(|at| (substream(count, at) % 7, at)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
