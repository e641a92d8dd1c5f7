//! The ends of rows without a header.

use super::*;

impl Columns<'_> {
    /// Without a header the first two columns are the ends, unless the values speak against that.
    pub(super) fn by_places(&self) -> Result<Pair, Doubt> {
        let first = usize::from(self.is_index(0));
        let (usual, third) = ([first, first + 1], first + 2);
        if self.profiles.len() <= third {
            return Ok(usual);
        }
        let [source, target, next] = [first, first + 1, third].map(|column| &self.profiles[column]);
        if self.shares_words(usual) {
            let holds_nodes = next.nature == Nature::Text
                && next.share_in(source).max(next.share_in(target)) >= 0.5;
            return if holds_nodes { Err(THIRD_HOLDS_NODES) } else { Ok(usual) };
        }
        match &self.sharing_pairs()[..] {
            [] => {}
            pairs if self.rows >= FEW_ROWS && (pairs.len() == 1 || !self.by_blanks) => {
                return self.finest(pairs);
            }
            pairs => {
                return Err(if pairs[0][1] == third {
                    THIRD_HOLDS_NODES
                } else {
                    OTHERS_FIT_BETTER
                });
            }
        }
        if target.nature == Nature::Text
            && target.is_a_handful()
            && source.is_numeric()
            && self.kin_among(&[first, third]).first().is_some_and(|best| best.0 >= 0.5)
        {
            return Ok([first, third]);
        }
        self.doubt_about(usual).map_or(Ok(usual), Err)
    }

    pub(super) fn doubt_about(&self, usual: Pair) -> Option<Doubt> {
        let (own, third) = (self.kinship(usual), usual[1] + 1);
        let [source, target, next] =
            [usual[0], usual[1], third].map(|column| &self.profiles[column]);
        let are_words = [source, target]
            .iter()
            .all(|column| column.nature == Nature::Text && !column.is_a_handful());
        if self.is_tree(usual) {
            return None;
        }
        let lead = if self.has_counter { 1.0 } else { LEAD_TO_DOUBT };
        let mut kin = self.kin_among(&self.open);
        // Small numbers overlap by chance, so only neighbours count, or those around a relation.
        kin.retain(|&(_, [one, other])| {
            let between = self.profiles[one + 1].distinct();
            !are_words
                && (other == one + 1
                    || other == one + 2 && 2 * FINER * between <= self.distinct([one, other]))
        });
        let has_rival = kin.iter().any(|&(kinship, pair)| {
            pair != usual && kinship >= KIN && kinship > lead * own && !self.is_coarse(pair)
        });
        let is_list = self.rows >= FEW_ROWS
            && source.is_unique()
            && kin.iter().any(|&(kinship, pair)| pair == [usual[1], third] && kinship >= 0.5);
        let is_odd = |column: &Profile<'_>| {
            matches!(column.nature, Nature::Date | Nature::Fraction | Nature::Empty)
        };
        let starts_with_time = source.nature == Nature::Clock
            && target.nature != Nature::Clock
            && target.nature == next.nature
            && !next.is_like_counts();
        let doubts = [
            (has_rival, OTHERS_FIT_BETTER),
            (is_list, THIRD_HOLDS_NODES),
            ((is_odd(source) || is_odd(target) || starts_with_time) && own < KIN, NOT_NODES),
            (
                !self.is_named
                    && self.profiles.len() > NARROW
                    && next.nature == Nature::Text
                    && own < KIN,
                WIDE,
            ),
        ];
        doubts.into_iter().find(|doubt| doubt.0).map(|doubt| doubt.1)
    }
}
