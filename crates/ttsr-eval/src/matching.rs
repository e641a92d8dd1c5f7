/// Pairs rows with distinct columns for the largest total weight. `rows` lists each row's
/// (column, weight) entries; a row that gains nothing stays unpaired.
pub fn best_matching(rows: &[Vec<(usize, f64)>]) -> Vec<Option<usize>> {
    ttsr_graph::matching::best_matching(rows)
}
