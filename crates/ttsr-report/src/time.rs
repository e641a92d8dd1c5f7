//! What the page shows of the slices of time. Where they are many, several make one period.

use std::collections::BTreeMap;

use serde::Serialize;
use ttsr_graph::{Details, GraphError, Hierarchy, Presences, Role, Side};

use crate::json::{Short, bounded};
use crate::{Report, Timeline};

/// Of the curves, and of the streams of nodes.
const MAX_PERIODS: usize = 250;
const MAX_COLUMNS: usize = 20;
/// Of all pathways' curves together. The overview's always fit.
const MAX_POINTS: usize = 40_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Time<'a> {
    slices: Vec<[String; 2]>,
    sentences: &'a [String],
    lists: &'a [(String, Vec<String>)],
    slices_per_period: usize,
    /// The most in each period.
    change: Vec<f64>,
    /// The finest level whose curves fit.
    level: usize,
    /// A sender group, a receiver group, a period and its weight.
    points: Vec<(Role, Role, usize, Short)>,
    slices_per_column: usize,
    /// For each side and column: a group of the overview in the column before, if the nodes were
    /// there, their group in this one, and their number.
    streams: [Vec<Vec<Stream>>; 2],
}

type Stream = (Option<Role>, Role, usize);

impl<'a> Time<'a> {
    pub fn new(report: &'a Report<'_>, hierarchy: &Hierarchy) -> Result<Option<Self>, GraphError> {
        let (Some(timeline), Some(details)) = (&report.timeline, report.network.details()) else {
            return Ok(None);
        };
        hierarchy.check_fits(timeline.roles)?;
        if *timeline.presences != Presences::new(details, report.network.graph().node_count()) {
            return Err(GraphError::StrayRows);
        }
        if timeline.roles.node_count() != timeline.presences.count() {
            return Err(GraphError::LengthMismatch(
                timeline.roles.node_count(),
                timeline.presences.count(),
            ));
        }
        let [per_period, per_column] =
            [MAX_PERIODS, MAX_COLUMNS].map(|most| timeline.presences.slice_count().div_ceil(most));
        let (level, points) = points(details, timeline, hierarchy, per_period);
        Ok(Some(Self {
            slices: details
                .slices()
                .iter()
                .map(|slice| [bounded(&slice.start), bounded(&slice.end)])
                .collect(),
            sentences: &timeline.sentences,
            lists: &timeline.lists,
            slices_per_period: per_period,
            change: timeline
                .change
                .chunks(per_period)
                .map(|own| own.iter().copied().fold(0.0, f64::max))
                .collect(),
            level,
            points: points
                .into_iter()
                .map(|(([a, b], period), weight)| (a, b, period, Short::rounded(weight)))
                .collect(),
            slices_per_column: per_column,
            streams: Side::BOTH.map(|side| {
                streams(
                    report,
                    timeline,
                    side,
                    hierarchy.groups(side, hierarchy.overview()),
                    per_column,
                )
            }),
        }))
    }
}

type Points = BTreeMap<([Role; 2], usize), f64>;

fn points(
    details: &Details,
    timeline: &Timeline<'_>,
    hierarchy: &Hierarchy,
    per_period: usize,
) -> (usize, Points) {
    let mut points = Points::new();
    for row in details.rows() {
        let ends = timeline.presences.of_row(row);
        let roles = Side::BOTH.map(|side| timeline.roles.labels(side)[ends[side]]);
        *points.entry((roles, row.slice as usize / per_period)).or_default() += row.weight;
    }
    let mut level = 0;
    while points.len() > MAX_POINTS && level < hierarchy.overview() {
        let parents = Side::BOTH.map(|side| hierarchy.parents(side, level));
        for ((groups, period), weight) in std::mem::take(&mut points) {
            *points
                .entry((Side::BOTH.map(|side| parents[side][usize::from(groups[side])]), period))
                .or_default() += weight;
        }
        level += 1;
    }
    (level, points)
}

/// A node is there from its first edge to its last, in the group that it last had.
fn streams(
    report: &Report<'_>,
    timeline: &Timeline<'_>,
    side: Side,
    groups: &[Role],
    per_column: usize,
) -> Vec<Vec<Stream>> {
    let (presences, strengths) =
        (timeline.presences, report.network.graph().side(side).strengths());
    let column = |presence: usize| presences.slice(presence) / per_column;
    let mut columns = vec![BTreeMap::new(); presences.slice_count().div_ceil(per_column)];
    for own in (0..strengths.len())
        .filter(|&node| strengths[node] > 0.0)
        .map(|node| presences.of_node(node))
    {
        let (mut at, mut before) = (own.start, None);
        for (now, counts) in
            columns.iter_mut().enumerate().take(column(own.end - 1) + 1).skip(column(own.start))
        {
            while at + 1 < own.end && column(at + 1) <= now {
                at += 1;
            }
            let group = groups[usize::from(timeline.roles.labels(side)[at])];
            *counts.entry((before.replace(group), group)).or_insert(0) += 1;
        }
    }
    columns
        .into_iter()
        .map(|counts| counts.into_iter().map(|((from, to), nodes)| (from, to, nodes)).collect())
        .collect()
}

/// For each run of slices in which a node keeps its roles: its first slice, its last, and the roles.
pub(crate) fn history(timeline: &Timeline<'_>, node: usize) -> Vec<[usize; 4]> {
    let mut runs: Vec<[usize; 4]> = Vec::new();
    for at in timeline.presences.of_node(node) {
        let (slice, [sender, receiver]) = (
            timeline.presences.slice(at),
            Side::BOTH.map(|side| usize::from(timeline.roles.labels(side)[at])),
        );
        match runs.last_mut().filter(|run| run[2..] == [sender, receiver]) {
            Some(run) => run[1] = slice,
            None => runs.push([slice, slice, sender, receiver]),
        }
    }
    runs
}
