use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use ttsr_graph::terms::x_ln_x;

use crate::best_matching;
use crate::chance::expected_information;

/// How well a clustering agrees with the true classes. Each measure is 1 at best.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// Mutual information over the mean of the two entropies.
    pub nmi: f64,
    /// The adjusted Rand index.
    pub ari: f64,
    /// The mean over true classes of `2 |A and B| / (|A| + |B|)`, under the one-to-one matching of
    /// classes to clusters that makes it largest.
    pub dice: f64,
    /// How many items were compared.
    pub items: u64,
    /// Adjusted mutual information: like the NMI, but chance gives 0.
    pub ami: f64,
}

impl Agreement {
    /// Compares (true class, cluster) pairs, in memory proportional to the distinct pairs.
    /// `None` if there are none.
    pub fn of(pairs: impl IntoIterator<Item = (u64, u64)>) -> Option<Self> {
        let mut counts = HashMap::new();
        pairs.into_iter().for_each(|pair| *counts.entry(pair).or_insert(0u64) += 1);
        // Sorted, so that sums do not depend on the hasher.
        let cells: BTreeMap<(u64, u64), f64> =
            counts.into_iter().map(|(pair, count)| (pair, count as f64)).collect();
        let (mut classes, mut clusters) = (BTreeMap::new(), BTreeMap::new());
        for (&(class, cluster), count) in &cells {
            for (margin, key) in [(&mut classes, class), (&mut clusters, cluster)] {
                let index = margin.len();
                margin.entry(key).or_insert((index, 0.0)).1 += count;
            }
        }
        let total: f64 = cells.values().sum();
        let sums = |term: &dyn Fn(f64) -> f64| {
            let margin = |sizes: &BTreeMap<u64, (usize, f64)>| {
                sizes.values().map(|size| term(size.1)).sum::<f64>()
            };
            (
                cells.values().map(|&count| term(count)).sum::<f64>(),
                margin(&classes),
                margin(&clusters),
            )
        };
        let identical = cells.len() == classes.len() && cells.len() == clusters.len();
        let (joint, first, second) = sums(&|count| -x_ln_x(count / total));
        let nmi = if identical {
            1.0
        } else {
            (2.0 * (first + second - joint) / (first + second)).max(0.0)
        };
        let sizes = [&classes, &clusters].map(|margin| margin.values().map(|size| size.1));
        let by_chance = expected_information(sizes, total);
        let room = (first + second) / 2.0 - by_chance;
        let ami = if identical { 1.0 } else { (first + second - joint - by_chance) / room };
        let (together, first, second) = sums(&|count| count * (count - 1.0) / 2.0);
        let by_chance = first * second / (total * (total - 1.0) / 2.0);
        let ari = if identical {
            1.0
        } else {
            (together - by_chance) / ((first + second) / 2.0 - by_chance)
        };

        let mut overlaps = vec![Vec::new(); classes.len()];
        for ((class, cluster), count) in &cells {
            let ((row, class_size), (column, cluster_size)) = (classes[class], clusters[cluster]);
            overlaps[row].push((column, 2.0 * count / (class_size + cluster_size)));
        }
        let matched = overlaps
            .iter()
            .zip(best_matching(&overlaps))
            .filter_map(|(row, column)| row.iter().find(|entry| Some(entry.0) == column));
        let dice = matched.map(|entry| entry.1).sum::<f64>() / classes.len() as f64;
        (total > 0.0).then_some(Self { nmi, ari, dice, items: total as u64, ami })
    }
}
