//! Whether a first column without repeats numbers the rows, or holds the children of a tree.

use super::*;

impl Columns<'_> {
    /// A first column without repeats numbers the rows, or else holds the children of a tree.
    /// `None` if the second column cannot hold their parents.
    pub(super) fn as_children_and_parents(&self) -> Option<Result<Pair, Doubt>> {
        let is_whole = |column: &usize| self.profiles[*column].nature == Nature::Whole;
        let numbers: Vec<usize> = self.open.iter().copied().filter(is_whole).collect();
        let [child, parent, next, ..] = numbers[..] else { return None };
        if child != self.open[0] {
            return None;
        }
        if self.name(parent).is_some_and(names::is_parent) && self.may_be_tree([child, parent]) {
            return Some(Ok([child, parent]));
        }
        let may_be_tree = self.may_be_tree([child, parent]);
        let is_numbered =
            self.name(child).is_none_or(|name| names::is_id(name) || names::is_row_number(name));
        if !may_be_tree || self.reach_alike([parent, next]) && self.kinship([parent, next]) >= KIN {
            return None;
        }
        Some(if self.is_tree([child, parent]) || !is_numbered {
            Ok([child, parent])
        } else {
            Err(TREE_OR_NUMBERED)
        })
    }

    fn may_be_tree(&self, pair: Pair) -> bool {
        let [child, parent] = pair.map(|column| &self.profiles[column]);
        let is_within = parent.share_in(child) >= MOST_PARENTS
            || !self.is_whole && parent.reach() <= 2.0 * child.reach();
        child.nature == Nature::Whole
            && parent.nature == Nature::Whole
            && child.is_unique()
            && is_within
    }

    /// Parents reach about as far as their children, while nodes are far fewer than rows.
    pub(super) fn is_tree(&self, [child, parent]: Pair) -> bool {
        let has_twin = parent + 1 < self.profiles.len() && self.reach_alike([parent, parent + 1]);
        self.may_be_tree([child, parent])
            && 2.0 * self.profiles[parent].reach() >= self.profiles[child].reach()
            && !has_twin
    }

    fn reach_alike(&self, pair: Pair) -> bool {
        let [one, other] = pair.map(|column| self.profiles[column].reach());
        one.min(other) >= ALIKE * one.max(other)
    }
}
