//! Whether names and values clearly agree on a pair. A wide table has room for too many readings to do without.

use super::*;

/// So many columns of numbers are those of a matrix.
const MATRIX_COLUMNS: usize = 10;

impl Columns<'_> {
    /// Whether it has more than three columns, beside any index.
    pub(super) fn is_wide(&self) -> bool {
        self.profiles.len() - usize::from(self.is_index(0)) >= NARROW
    }

    pub(super) fn has_many_numbers(&self) -> bool {
        let numeric = self.profiles.iter().filter(|column| column.is_numeric()).count();
        numeric >= MATRIX_COLUMNS && 4 * numeric >= 3 * self.profiles.len()
    }

    /// For a pair that no direction in the header speaks for.
    pub(super) fn confirmed(&self, pair: Pair) -> Result<Pair, Doubt> {
        if !self.is_wide() {
            return Ok(pair);
        }
        if self.shares_words(pair) {
            let are_few = pair.iter().all(|&column| self.profiles[column].is_a_handful());
            let is_rival = |other: Pair| {
                self.could_be_numbered_ends(other)
                    && self.have_related_names(other)
                    && !self.follows_from(other, pair)
            };
            return if are_few && pairs_of(&self.open).any(is_rival) {
                Err(SEVERAL)
            } else {
                Ok(pair)
            };
        }
        if self.has_many_numbers() && !self.have_related_names(pair) {
            return Err(UNNAMED);
        }
        if !self.is_named {
            return Ok(pair);
        }
        let is_vouched_for = |&column: &usize| {
            !self.profiles[column].is_numeric()
                || self.is_named_as_id(column)
                || self.have_related_names(pair)
                || self.open.len() == 2 && pair[1] == 1 + usize::from(self.is_index(0))
        };
        if !pair.iter().all(is_vouched_for) && !self.is_tree(pair) || self.move_together(pair) {
            return Err(NOT_NAMED_AS_NODES);
        }
        if self.has_numbered_rival(pair) {
            return Err(SEVERAL);
        }
        let is_third = |&column: &usize| {
            let own = &self.profiles[column];
            !pair.contains(&column)
                && own.nature == Nature::Text
                && self.is_likely(column)
                && pair.iter().all(|&end| !own.follows_from(&self.profiles[end]))
        };
        if self.open.iter().any(is_third) && !self.have_related_names(pair) && !self.are_ids(pair) {
            Err(SEVERAL)
        } else {
            Ok(pair)
        }
    }

    /// Counts come in pairs with related names too, so among two such pairs of numbers only ids win.
    fn has_numbered_rival(&self, pair: Pair) -> bool {
        let is_rival = |other: Pair| {
            other.iter().all(|column| !pair.contains(column) && self.profiles[*column].is_whole())
                && self.have_related_names(other)
                && self.kinship(other) >= KIN
                && !self.move_together(other)
                && !self.follows_from(other, pair)
        };
        self.profiles[pair[0]].is_numeric()
            && !self.are_ids(pair)
            && pairs_of(&self.open).any(is_rival)
    }

    pub(super) fn is_named_as_id(&self, column: usize) -> bool {
        self.name(column).is_some_and(names::is_id)
    }

    pub(super) fn are_ids(&self, pair: Pair) -> bool {
        pair.iter().all(|&column| self.is_named_as_id(column))
    }

    /// Whether they are twins, have a word in common, or name a child and its parent.
    pub(super) fn have_related_names(&self, pair: Pair) -> bool {
        let [Some(one), Some(other)] = pair.map(|column| self.name(column)) else { return false };
        !names::twins(&[one, other]).is_empty()
            || names::share_a_word(one, other)
            || names::is_parent(other)
            || names::is_parent(one)
    }

    /// Two measurements of one thing rise together, as no two ends do that are not named as ids.
    pub(super) fn move_together(&self, pair: Pair) -> bool {
        !self.are_ids(pair) && self.profiles[pair[0]].rises_with(&self.profiles[pair[1]])
    }

    pub(super) fn could_be_numbered_ends(&self, pair: Pair) -> bool {
        pair.iter().all(|&column| self.profiles[column].nature == Nature::Whole)
            && self.kinship(pair) >= KIN
            && !self.move_together(pair)
    }

    /// Whether a pair only bounds a span, as a first and a last step do, beside other columns that could be ends.
    pub(super) fn is_span(&self, pair: &names::Directed) -> bool {
        let [start, end] = pair.columns;
        let others = self
            .open
            .iter()
            .filter(|&&column| column != start && column != end && self.is_likely(column));
        pair.may_be_bounds
            && start.max(end) < self.profiles.len()
            && self.is_wide()
            && self.rows >= FEW_ROWS
            && names::named_ends(self.header(), true) != Some(pair.columns)
            && self.profiles[start].never_exceeds(&self.profiles[end])
            && !self.are_ids(pair.columns)
            && others.count() >= 2
    }

    /// Whether only the order of the columns says which is the source.
    pub fn lacks_direction(&self, ends: Pair) -> bool {
        let is_named_so =
            names::directed_pairs(self.header()).iter().any(|pair| pair.columns == ends)
                || (0..2).any(|end| names::lone_end(self.header(), end) == Some(ends[end]));
        if self.is_named { !is_named_so } else { ends[0] > usize::from(self.is_index(0)) }
    }

    pub fn naming(&self, ends: Pair) -> Naming {
        let are_numbers =
            ends.iter().all(|&end| self.profiles.get(end).is_some_and(Profile::is_numeric));
        let is_directed = |ends: Pair| self.is_named && !self.lacks_direction(ends);
        // As in `from_user, to_item`.
        let has_two_nouns = names::directed_pairs(self.header()).iter().any(|pair| {
            let is_bare = pair.is_bare || self.name(ends[1]).is_some_and(names::is_target);
            pair.columns == ends && !pair.is_mirrored && !is_bare
        });
        if !are_numbers
            || (is_directed(ends) || is_directed([ends[1], ends[0]])) && !has_two_nouns
            || self.have_related_names(ends)
        {
            Naming::OneKind
        } else if self.is_named {
            Naming::TwoNouns
        } else {
            Naming::Unnamed
        }
    }
}
