//! What the user is asked where no reading wins.

use ttsr_graph::sort::ShortSort;

use super::*;

/// So many columns of mostly empty cells are those of a matrix.
const GRID_COLUMNS: usize = 40;
/// A table of numbers that is far longer than wide more likely has a row for each edge.
const ROWS_PER_COLUMN: usize = 10;
/// Numbers of one digit are more often counts than ids.
const SMALL: f64 = 10.0;

impl Columns<'_> {
    /// Shows the likeliest readings, each with flags to paste.
    pub(super) fn ask(&self, doubt: Doubt) -> Problem {
        let is_blank =
            self.profiles.iter().filter(|column| column.is_mostly_blank()).count() >= GRID_COLUMNS;
        let is_grid = self.has_many_numbers()
            && !self.has_sharing_words()
            && self.rows <= ROWS_PER_COLUMN * self.profiles.len();
        if is_blank || is_grid && doubt == UNNAMED {
            return Problem::new(
                "this looks like a matrix with several rows or columns of labels; keep one of each, or pass --source and --target if each row is an edge",
            );
        }
        let mut pairs: Vec<Pair> = pairs_of(&self.open).collect();
        if pairs.is_empty() && self.profiles.len() == 2 {
            return Problem::new(
                "a source and a target column are needed, but one of the two columns is named as a weight; pass --source 1 --target 2 if both hold nodes",
            );
        }
        if pairs.is_empty() {
            pairs.push([0, 1]);
        }
        let merit = |pair: Pair| {
            self.kinship(pair)
                + f64::from(self.shares_words(pair))
                + f64::from(self.have_related_names(pair)) / 2.0
                - f64::from(self.move_together(pair))
                - pair.iter().filter(|&&column| self.is_small_count(column)).count() as f64 / 2.0
                + f64::from(doubt == TREE_OR_NUMBERED && pair[1] == pair[0] + 1)
                + pair.iter().filter(|&&column| self.is_likely(column)).count() as f64 / 4.0
        };
        let mut pairs: Vec<(f64, Pair)> =
            pairs.into_iter().map(|pair| (merit(pair), pair)).collect();
        pairs.order_by(|a, b| b.0.total_cmp(&a.0));
        let mut message = format!(
            "source and target are unclear: {doubt}. Pass one of these, or the columns that you know to be right:"
        );
        for (_, pair) in pairs.into_iter().take(CANDIDATES_SHOWN) {
            let [source, target] = pair.map(|column| describe(column, self.names));
            let is_filled =
                |&row: &usize| pair.iter().all(|&end| !self.profiles[end].values[row].is_empty());
            let row = (0..self.rows).find(is_filled).unwrap_or(0);
            let [from, to] =
                pair.map(|column| quoted(self.profiles[column].values.get(row).unwrap_or(&"")));
            message += &format!(
                "\n  --source {} --target {}   {source} to {target}, as in {from} -> {to}",
                pair[0] + 1,
                pair[1] + 1
            );
        }
        if self.profiles[0].is_unique() && doubt == THIRD_HOLDS_NODES {
            message += "\n  --format adjacency   each line is a source with all its targets";
        } else if self.profiles[0].is_unique() && self.profiles[1..].iter().all(Profile::is_numeric)
        {
            message += "\n  --format matrix   each row sends to the columns";
        }
        Problem::new(message)
    }

    /// Small numbers overlap by chance.
    fn is_small_count(&self, column: usize) -> bool {
        let own = &self.profiles[column];
        own.is_numeric()
            && !self.is_named_as_id(column)
            && (own.is_like_counts() || own.reach() < SMALL)
    }
}
