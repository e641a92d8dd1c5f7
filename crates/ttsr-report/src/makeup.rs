use std::collections::BTreeMap;

use serde::Serialize;
use ttsr_graph::Side;

use crate::Report;
use crate::json::bounded;

const CLASSES_SHOWN: usize = 5;

/// For each side and role, its commonest classes with their numbers of nodes.
#[derive(Serialize)]
pub(crate) struct Makeup {
    title: String,
    roles: [Vec<Vec<(String, usize)>>; 2],
}

impl Makeup {
    pub fn new(report: &Report<'_>) -> Option<Self> {
        let of_side = |side: Side| {
            let mut counts = vec![BTreeMap::new(); report.roles.counts()[side]];
            for (class, &role) in report.classes.iter().zip(report.roles.labels(side)) {
                class.iter().for_each(|class| {
                    *counts[usize::from(role)].entry(class.as_str()).or_insert(0) += 1
                });
            }
            let commonest = |counts: BTreeMap<&str, usize>| {
                let mut counts: Vec<_> = counts.into_iter().collect();
                counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
                counts
                    .into_iter()
                    .take(CLASSES_SHOWN)
                    .map(|(class, count)| (bounded(class), count))
                    .collect()
            };
            counts.into_iter().map(commonest).collect()
        };
        (!report.classes.is_empty())
            .then(|| Self { title: bounded(&report.class_title), roles: Side::BOTH.map(of_side) })
    }
}
