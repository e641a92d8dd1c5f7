//! The ends under a header that gives a direction.

use super::*;

impl Columns<'_> {
    /// The pair that the header names as source and target, if the values allow it.
    pub(super) fn by_direction(&self) -> Result<Option<Pair>, Doubt> {
        let mut named = names::directed_pairs(self.header());
        named.retain(|pair| {
            self.profiles.len() == 2
                || pair.columns.iter().any(|&column| column >= MOST_COLUMNS)
                || self.allows(pair)
        });
        let is_profiled = |pair: Pair| pair.iter().all(|&column| column < MOST_COLUMNS);
        if named.iter().any(|pair| is_profiled(pair.columns) && self.holds_one_set(pair.columns)) {
            named.retain(|pair| {
                pair.is_bare || !is_profiled(pair.columns) || !self.names_only_rows(pair.columns)
            });
        }
        let Some(best) = named.first() else { return Ok(None) };
        if !is_profiled(best.columns) {
            return Ok(Some(best.columns));
        }
        if let Some(pair) = self.beside_provenance(best.columns) {
            return Ok(Some(pair));
        }
        if let Some(rival) = self.rival_of(best, &named)? {
            return Ok(Some(rival));
        }
        if named
            .iter()
            .any(|other| is_profiled(other.columns) && self.is_second_network(other, best))
        {
            return Err(SEVERAL);
        }
        if best.is_bare {
            return Ok(Some(best.columns));
        }
        let others = named.iter().filter(|pair| pair.is_mirrored).map(|pair| pair.columns);
        let finer = others.filter(|&pair| {
            is_profiled(pair)
                && self.distinct(pair) > FINER * self.distinct(best.columns)
                && self.kinship(pair) >= KIN
        });
        match finer.rev().max_by_key(|&pair| self.distinct(pair)) {
            Some(finest) if self.follows_from(best.columns, finest) => Ok(Some(finest)),
            Some(_) => Err(SEVERAL),
            None => Ok(Some(best.columns)),
        }
    }

    fn holds_one_set(&self, pair: Pair) -> bool {
        self.shares_words(pair) || self.could_be_numbered_ends(pair)
    }

    /// Whether no value of either column stands twice.
    fn names_only_rows(&self, pair: Pair) -> bool {
        pair.iter().all(|&column| self.profiles[column].is_unique())
            && self.profiles[pair[0]].overlap(&self.profiles[pair[1]]) == 0.0
    }

    /// Whether another pair is named as well as the best, and holds other things than it or facts about it.
    fn is_second_network(&self, other: &names::Directed, best: &names::Directed) -> bool {
        let pair = other.columns;
        let are_measurements =
            self.profiles[pair[0]].is_numeric() && !other.is_bare && !self.are_ids(pair);
        other.is_mirrored
            && (other.is_bare || !best.is_bare)
            && pair.iter().all(|&column| {
                !best.columns.contains(&column)
                    && self.open.contains(&column)
                    && self.is_likely(column)
            })
            && self.holds_one_set(pair)
            && !are_measurements
            && !self.profiles[pair[0]].never_exceeds(&self.profiles[pair[1]])
            && !self.follows_from(pair, best.columns)
            && !self.follows_from(best.columns, pair)
    }

    /// In `drug, target, source`, the last only names the database that a row comes from.
    fn beside_provenance(&self, [source, target]: Pair) -> Option<Pair> {
        let [of_source, of_target] = [source, target].map(|column| &self.profiles[column]);
        let is_provenance = source > target
            && of_source.is_a_handful()
            && of_source.overlap(of_target) == 0.0
            && self.name(source).is_some_and(|name| name.to_lowercase().contains("source"));
        let before = self.open.iter().rfind(|&&column| column < target && self.is_likely(column));
        before.filter(|_| is_provenance).map(|&column| [column, target])
    }

    /// Two other columns of nodes, if the named ones only bound a span or describe those.
    fn rival_of(
        &self,
        best: &names::Directed,
        named: &[names::Directed],
    ) -> Result<Option<Pair>, Doubt> {
        let own = best.columns;
        let twins = names::twins(self.header()).into_iter().filter(|pair| {
            pair.iter().all(|column| self.open.contains(column) && self.is_likely(*column))
                && self.kinship(*pair) >= KIN
        });
        let sharing = pairs_of(&self.open)
            .filter(|&pair| self.shares_words(pair) && !self.profiles[pair[0]].is_a_handful());
        let mut rivals: Vec<Pair> = twins.chain(sharing).collect();
        rivals.retain(|&pair| {
            pair.iter().all(|column| !own.contains(column))
                && !self.follows_from(pair, own)
                && named.iter().all(|other| other.columns != pair)
        });
        let Some(&first) = rivals.first() else { return Ok(None) };
        let [source, target] = own.map(|column| &self.profiles[column]);
        let is_from_to = best.is_bare && names::named_ends(self.header(), true) == Some(own);
        let is_span = best.may_be_bounds
            && source.is_numeric()
            && (!is_from_to || source.nature == Nature::Clock || source.never_exceeds(target));
        let describes =
            source.is_a_handful() && target.is_a_handful() || self.follows_from(own, first);
        if is_span || describes && !best.is_bare && self.distinct(first) > self.distinct(own) {
            return self.finest(&rivals).map(Some);
        }
        let may_measure = source.is_numeric() && !self.are_ids(own);
        if !best.is_bare && (first[0] < own[1] || may_measure) { Err(SEVERAL) } else { Ok(None) }
    }

    fn allows(&self, pair: &names::Directed) -> bool {
        let [source, target] = pair.columns.map(|column| &self.profiles[column]);
        let is_span = pair.may_be_bounds
            && source.never_exceeds(target)
            && (source.nature == Nature::Clock
                || self.kinship(pair.columns) < KIN && self.has_sharing_words());
        let is_odd = |column: &Profile<'_>| match column.nature {
            Nature::Date => true,
            Nature::Empty | Nature::Fraction => !pair.is_bare,
            _ => !pair.is_bare && column.is_flag() && self.is_wide(),
        };
        let is_of_numbers_among_words = !pair.is_mirrored
            && source.is_numeric() != target.is_numeric()
            && self.has_sharing_words();
        !is_span
            && !self.is_span(pair)
            && !is_odd(source)
            && !is_odd(target)
            && !is_of_numbers_among_words
    }
}
