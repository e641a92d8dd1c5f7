//! The tree of groups, and the weight between the groups of each level.

use std::cmp::Reverse;

use serde::Serialize;
use ttsr_graph::parallel::{InParallel, on_both_sides};
use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{BlockTable, GraphError, Hierarchy, Role, Roles, Side};
use ttsr_select::{Portrait, Spreads, portraits};

use crate::Report;
use crate::json::{Short, bounded};
use crate::makeup::{Makeup, makeup};

/// The cells of all levels together.
const MAX_CELLS: usize = 100_000;
/// The members that name a group.
const LEADERS: usize = 8;
const LEADERS_OF_MANY: usize = 3;
const MANY_GROUPS: usize = 500;

/// One level, from the roles up.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Level {
    /// For each side and group, its group at the next level. Empty at the highest.
    parents: [Vec<Role>; 2],
    sizes: [Vec<usize>; 2],
    masses: [Vec<Short>; 2],
    /// The most typical members, as nodes until [`Members`](crate::members::Members) renumbers them.
    pub leaders: [Vec<Vec<usize>>; 2],
    /// The class that names a group, if one does, and its share. The leaders are then of that class.
    classes: [Vec<Option<(String, Short)>>; 2],
    makeup: Option<[Makeup; 2]>,
    /// The standard deviation of each group's weight, and of that of each of the `cells`.
    deviations: [Vec<Short>; 2],
    cell_deviations: Vec<Vec<Short>>,
    #[serde(flatten)]
    cells: Cells,
}

/// The heaviest cells of one level's table.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Cells {
    /// For each sender group, each receiver group and the weight to it, in turn.
    cells: Vec<Vec<Short>>,
    /// The lightest cells, which are not listed.
    cells_left_out: usize,
}

impl Cells {
    pub fn new(table: &SparseTable, quota: usize) -> Self {
        let mut heaviest: Vec<_> = table.cells().collect();
        heaviest.sort_by_key(|cell| Reverse(cell.2.to_bits()));
        let mut cells = vec![Vec::new(); table.shape()[Side::Sender]];
        for &(sender, receiver, mass) in &heaviest[..quota] {
            cells[sender].extend([Short(receiver as f64), Short::rounded(mass)]);
        }
        Self { cells, cells_left_out: heaviest.len() - quota }
    }
}

/// The table of each level, from that of the roles up.
pub(crate) fn tables(of_roles: &SparseTable, hierarchy: &Hierarchy) -> Vec<SparseTable> {
    let table = |level: usize| {
        of_roles
            .grouped(Side::BOTH.map(|side| hierarchy.groups(side, level)), hierarchy.counts(level))
    };
    (0..=hierarchy.depth()).map(table).collect()
}

/// Shares out this many cells. Coarser levels are served first.
pub(crate) fn quotas(tables: &[SparseTable], mut left: usize) -> Vec<usize> {
    let mut quotas = vec![0; tables.len()];
    for (level, table) in tables.iter().enumerate().rev() {
        quotas[level] = table.filled().min(if level == 0 { left } else { left / 2 });
        left -= quotas[level];
    }
    quotas
}

pub(crate) fn levels(
    report: &Report<'_>,
    hierarchy: &Hierarchy,
    blocks: &BlockTable,
) -> Result<Vec<Level>, GraphError> {
    let tables = tables(&blocks.to_sparse(), hierarchy);
    let quotas = quotas(&tables, MAX_CELLS);
    let describe = |(level, table): (usize, &SparseTable)| {
        let groups = hierarchy.roles_at(report.roles, level)?;
        let parents = Side::BOTH.map(|side| {
            if level < hierarchy.depth() { hierarchy.parents(side, level) } else { Vec::new() }
        });
        let spreads = match report.spreads {
            Some(spreads) if level == 0 => spreads,
            _ => &Spreads::new(report.network.graph(), &groups, table),
        };
        Ok(Level::new(report, (&groups, table, spreads), parents, quotas[level]))
    };
    tables.iter().enumerate().try_in_parallel(describe)
}

impl Level {
    fn new(
        report: &Report<'_>,
        (groups, table, spreads): (&Roles, &SparseTable, &Spreads),
        parents: [Vec<Role>; 2],
        quota: usize,
    ) -> Self {
        let portraits = on_both_sides(|side| {
            let count = if groups.counts()[side] > MANY_GROUPS { LEADERS_OF_MANY } else { LEADERS };
            portraits(report.network, (groups, table), side, report.classes, count)
        });
        let class = |group: &Portrait<'_>| {
            group.name.map(|(class, share)| (bounded(class), Short::rounded(share)))
        };
        let (of_sides, cells) = (portraits.each_ref(), Cells::new(table, quota));
        let graph = report.network.graph();
        let deviation = |variance: f64| Short::rough(graph.total_weight() * variance.sqrt());
        let of_row = |(sender, row): (usize, &Vec<Short>)| {
            let variance =
                |cell: &[Short]| spreads.table().get(Side::Sender, sender, cell[0].0 as usize);
            row.chunks(2).map(variance).map(deviation).collect()
        };
        Self {
            parents,
            sizes: of_sides.map(|groups| groups.iter().map(|group| group.nodes).collect()),
            masses: Side::BOTH
                .map(|side| table.margin(side).into_iter().map(Short::rounded).collect()),
            leaders: of_sides.map(|groups| groups.iter().map(|own| own.members.clone()).collect()),
            classes: of_sides.map(|groups| groups.iter().map(class).collect()),
            makeup: (!report.classes.is_empty()).then(|| of_sides.map(|groups| makeup(groups))),
            deviations: Side::BOTH
                .map(|side| spreads.table().margin(side).into_iter().map(deviation).collect()),
            cell_deviations: cells.cells.iter().enumerate().map(of_row).collect(),
            cells,
        }
    }
}

/// For each role of a side, its place when the roles are listed group by group.
pub(crate) fn tree_places(hierarchy: &Hierarchy, side: Side) -> Vec<Role> {
    let path = |role: usize| {
        (0..=hierarchy.depth())
            .rev()
            .map(|level| hierarchy.groups(side, level)[role])
            .collect::<Vec<_>>()
    };
    let mut order: Vec<usize> = (0..hierarchy.counts(0)[side]).collect();
    order.sort_by_cached_key(|&role| path(role));
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &role)| places[role] = place as Role);
    places
}
