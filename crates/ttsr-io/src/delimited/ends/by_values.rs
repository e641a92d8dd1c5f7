//! The ends under a header that gives none.

use super::*;

impl Columns<'_> {
    /// Under a header that gives no direction.
    pub(super) fn by_values(&self) -> Result<Pair, Doubt> {
        if let [one, other] = self.open[..] {
            let never_recur = self.open.iter().all(|&column| self.profiles[column].is_unique())
                && self.kinship([one, other]) == 0.0;
            let is_about_nodes =
                never_recur && self.is_whole && self.rows >= FEW_ROWS && self.profiles.len() > 2;
            return if is_about_nodes { Err(NO_EDGES) } else { Ok([one, other]) };
        }
        if self.profiles.len() == 2
            && self.name(1).is_none_or(|name| names::named_weights(&[name]).is_empty())
        {
            return Ok([0, 1]);
        }
        let sharing = self.sharing_pairs();
        let mut twins = names::twins(self.header());
        twins.retain(|&pair| {
            let is_open = pair.iter().all(|column| {
                self.open.contains(column) && self.profiles[*column].nature != Nature::Fraction
            });
            is_open
                && !self.is_coarse(pair)
                && (sharing.is_empty()
                    || self.shares_words(pair)
                    || sharing.iter().any(|&words| self.follows_from(words, pair)))
        });
        if let Some(pairs) = [twins, sharing].into_iter().find(|pairs| !pairs.is_empty()) {
            return self.finest(&pairs);
        }
        if let Some(verdict) = self.as_children_and_parents() {
            return verdict;
        }
        let likely: Vec<usize> =
            self.open.iter().copied().filter(|&column| self.is_likely(column)).collect();
        let ids: Vec<usize> = likely
            .iter()
            .copied()
            .filter(|&column| self.name(column).is_some_and(names::is_id))
            .collect();
        match (&likely[..], &ids[..]) {
            (&[one, other], _) | (_, &[one, other]) => Ok([one, other]),
            ([] | [_], _) => self.closest_kin(&self.open),
            (&[one, other, ..], _) if self.lead_the_table([one, other], &likely) => {
                self.doubt_about([one, other]).map_or(Ok([one, other]), Err)
            }
            _ => self.closest_kin(&likely),
        }
    }

    /// Whether two columns stand first, in a narrow table or as its only words.
    fn lead_the_table(&self, pair: Pair, likely: &[usize]) -> bool {
        let words = likely.iter().filter(|&&column| self.profiles[column].nature == Nature::Text);
        self.open.starts_with(&pair)
            && pair[1] + 1 < self.profiles.len()
            && (self.profiles.len() <= NARROW || words.eq(&pair))
    }

    fn closest_kin(&self, columns: &[usize]) -> Result<Pair, Doubt> {
        let pairs = self.kin_among(columns);
        let rival = pairs.get(1).map_or(0.0, |second| second.0);
        pairs
            .first()
            .filter(|best| best.0 >= KIN.max(LEAD_TO_WIN * rival))
            .map(|best| best.1)
            .ok_or(UNNAMED)
    }
}
