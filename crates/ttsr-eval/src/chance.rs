//! The mutual information that two partitions have by chance.

use std::collections::BTreeMap;

use ttsr_graph::terms::x_ln_x;

/// Overlaps that are less likely than this share of the likeliest add nothing.
const NEGLIGIBLE: f64 = 1e-17;

/// Its mean over all ways to put `items` items into parts of these sizes, in nats.
pub(crate) fn expected_information(sizes: [impl Iterator<Item = f64>; 2], items: f64) -> f64 {
    // Parts of one size add the same, and there are few distinct sizes.
    let [rows, columns] = sizes.map(|sizes| {
        let mut parts = BTreeMap::new();
        sizes.for_each(|size| *parts.entry(size as u64).or_insert(0.0) += 1.0);
        parts
    });
    let mut sum = 0.0;
    for (&a, of_a) in &rows {
        for (&b, of_b) in &columns {
            sum += of_a * of_b * of_cell(a as f64, b as f64, items);
        }
    }
    sum
}

/// The overlap of two parts is hypergeometric. This sums outwards from its mode.
fn of_cell(a: f64, b: f64, items: f64) -> f64 {
    let mode = ((a + 1.0) * (b + 1.0) / (items + 2.0)).floor();
    let information = |both: f64| x_ln_x(both) / items + both / items * (items / a / b).ln();
    let rise = |both: f64| (a - both) * (b - both) / ((both + 1.0) * (items - a - b + both + 1.0));
    let (mut sum, mut total) = (information(mode), 1.0);
    for step in [1.0, -1.0] {
        let (mut both, mut odds) = (mode, 1.0);
        while odds > NEGLIGIBLE && ((a + b - items).max(0.0)..=a.min(b)).contains(&(both + step)) {
            odds *= if step > 0.0 { rise(both) } else { 1.0 / rise(both - 1.0) };
            both += step;
            sum += odds * information(both);
            total += odds;
        }
    }
    sum / total
}
