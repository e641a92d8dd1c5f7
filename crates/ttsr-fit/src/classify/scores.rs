//! A node's few best classes. So memory does not grow with the number of classes.

use ttsr_graph::Role;
use ttsr_graph::sparse::Tally;

/// A class's number, from 0.
pub type Class = Role;

const KEPT: usize = 8;

/// The best first. Any other class scores 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Scores([(Class, f32); KEPT]);

impl Scores {
    /// The earlier wins among equals.
    pub fn best_of(scores: impl IntoIterator<Item = (Class, f32)>) -> Self {
        let mut kept = Self::default().0;
        for entry in scores {
            let mut place = KEPT;
            while place > 0 && kept[place - 1].1 < entry.1 {
                if place < KEPT {
                    kept[place] = kept[place - 1];
                }
                place -= 1;
            }
            if place < KEPT {
                kept[place] = entry;
            }
        }
        Self(kept)
    }

    /// The sums of a tally, times a factor.
    pub fn of_tally(tally: &Tally, factor: f64) -> Self {
        Self::best_of(tally.entries().map(|(class, sum)| (class, (factor * sum) as f32)))
    }

    pub fn entries(&self) -> impl Iterator<Item = (Class, f32)> + '_ {
        self.0.iter().copied().take_while(|entry| entry.1 > 0.0)
    }

    pub fn best(&self) -> Option<(Class, f32)> {
        self.entries().next()
    }

    pub fn total(&self) -> f32 {
        self.entries().map(|entry| entry.1).sum()
    }

    /// As shares of their sum.
    pub fn normalised(self) -> Self {
        let total = self.total().max(f32::MIN_POSITIVE);
        Self(self.0.map(|(class, score)| (class, score / total)))
    }

    /// The factor must be positive.
    #[inline]
    pub fn add_to(&self, tally: &mut Tally, factor: f64) {
        self.entries().for_each(|(class, score)| tally.add(class, factor * f64::from(score)));
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::random::uniform;

    use super::*;

    #[test]
    fn the_kept_scores_are_the_first_of_a_stable_sort() {
        for count in 0..30 {
            let score = |class: Class| (6.0 * uniform(count.into(), class.into())).floor();
            let mut all: Vec<_> = (0..count).map(|class| (class, score(class))).collect();
            let kept = Scores::best_of(all.iter().copied());
            all.retain(|entry| entry.1 > 0.0);
            all.sort_by(|a, b| b.1.total_cmp(&a.1));
            assert!(kept.entries().eq(all.into_iter().take(KEPT)));
        }
    }
}
