//! The heaviest matching of a sparse table.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Pairs rows with distinct columns for the largest total weight. `rows` lists each row's
/// (column, weight) entries; a row that gains nothing stays unpaired.
///
/// Shortest augmenting paths over the entries alone. Libraries want the dense table, which for
/// edge types has K^4 cells.
pub fn best_matching(rows: &[Vec<(usize, f64)>]) -> Vec<Option<usize>> {
    let columns = rows.iter().flatten().map(|entry| entry.0 + 1).max().unwrap_or(0);
    let top = rows.iter().flatten().fold(0.0, |top: f64, entry| top.max(entry.1));
    // Each row also has a column of its own that stands for no match.
    let costs = |row: usize| {
        rows[row]
            .iter()
            .filter(|entry| entry.1 > 0.0)
            .map(|&(column, weight)| (column, top - weight))
            .chain([(columns + row, top)])
    };
    let all = columns + rows.len();
    let (mut price, mut owner, mut held) =
        (vec![0.0; all], vec![None::<usize>; all], vec![(usize::MAX, 0.0); rows.len()]);
    let (mut distance, mut via, mut settled) =
        (vec![f64::INFINITY; all], vec![(0, 0.0); all], vec![false; all]);
    for start in 0..rows.len() {
        let (mut queue, mut reached) = (BinaryHeap::new(), Vec::new());
        let (mut row, mut base) = (start, 0.0);
        let end = loop {
            for (column, cost) in costs(row) {
                let length = f64::max(base + cost + price[column], 0.0);
                if !settled[column] && length < distance[column] {
                    (distance[column], via[column]) = (length, (row, cost));
                    reached.push(column);
                    // Lengths are not negative, so they order like their bits.
                    queue.push(Reverse((length.to_bits(), owner[column].is_some(), column)));
                }
            }
            let nearest = std::iter::from_fn(|| queue.pop())
                .map(|entry| entry.0.2)
                .find(|&column| !settled[column]);
            let column = nearest.unwrap_or(columns + start);
            settled[column] = true;
            let Some(next) = owner[column] else { break column };
            (row, base) = (next, distance[column] - held[next].1 - price[column]);
        };
        let (length, mut column) = (distance[end], end);
        while column != usize::MAX {
            let (row, cost) = via[column];
            owner[column] = Some(row);
            column = std::mem::replace(&mut held[row], (column, cost)).0;
        }
        for column in reached {
            if std::mem::take(&mut settled[column]) {
                price[column] += length - distance[column];
            }
            distance[column] = f64::INFINITY;
        }
    }
    held.into_iter().map(|(column, _)| (column < columns).then_some(column)).collect()
}
