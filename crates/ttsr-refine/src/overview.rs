//! The few groups a side that keep the most of the profile score.

use ttsr_graph::sparse::SparseTable;
use ttsr_graph::{Graph, Muted, OVERVIEW_GROUPS, Observer, Role, Roles, Side};

use crate::counts::Grouping;
use crate::levels::Agglomeration;
use crate::{Objective, RefineError, SearchParams, search};

/// Fewer groups than this say too little, however plain they are.
const FEWEST: usize = 4;
/// A number of groups is natural if one less loses this many times what one more gains.
const NATURAL: f64 = 2.5;

/// A side with few roles keeps them. The others get a natural number of groups, or else the most.
pub(crate) fn overview(
    table: &SparseTable,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Grouping, RefineError> {
    let roles = table.shape();
    let shape_of = |groups: usize| {
        roles.map(|count| if count <= OVERVIEW_GROUPS { count } else { groups.min(count) })
    };
    if shape_of(OVERVIEW_GROUPS) == roles {
        return Ok(Grouping::apart(roles));
    }
    let sizes = (FEWEST - 1..=OVERVIEW_GROUPS + 1).rev().map(shape_of);
    let descent = Descent::new(table, Grouping::apart(roles), sizes);
    let start = descent.natural().next().unwrap_or(&descent.0[1].0);
    let searched = Grouping::new(search_groups(table, start, seed, observer)?);
    // The search drops groups that have no edges, and merges keep them.
    let is_better = searched.shape == start.shape
        && Agglomeration::new(table, searched.clone()).score()
            > Agglomeration::new(table, start.clone()).score();
    Ok(if is_better { searched } else { start.clone() })
}

/// The natural numbers of groups below those of the overview, such as two camps. A reader wants
/// them as levels, though so small a table saves too little to pay for one.
pub(crate) fn natural_levels(table: &SparseTable, overview: &Grouping) -> Vec<Grouping> {
    let most = overview.shape[0].max(overview.shape[1]);
    let sizes = (1..=most).rev().map(|groups| overview.shape.map(|count| count.min(groups)));
    Descent::new(table, overview.clone(), sizes).natural().cloned().collect()
}

/// Ever fewer groups, each with its profile score.
struct Descent(Vec<(Grouping, f64)>);

impl Descent {
    fn new(table: &SparseTable, start: Grouping, sizes: impl Iterator<Item = [usize; 2]>) -> Self {
        let (top, mut merging) =
            (Grouping::together(table.shape()), Agglomeration::new(table, start));
        let at = |size| {
            merging.down_to(&top, size);
            (merging.groups.clone(), merging.score())
        };
        Self(sizes.map(at).collect())
    }

    fn natural(&self) -> impl Iterator<Item = &Grouping> {
        let is_natural = |three: &&[(Grouping, f64)]| {
            three[1].1 - three[2].1 > NATURAL * (three[0].1 - three[1].1)
        };
        self.0.windows(3).filter(is_natural).map(|three| &three[1].0)
    }
}

/// The search for the profile score, on a graph whose nodes are the roles.
fn search_groups(
    table: &SparseTable,
    start: &Grouping,
    seed: u64,
    observer: &dyn Observer,
) -> Result<[Vec<Role>; 2], RefineError> {
    let [senders, receivers] = table.shape();
    let edges = table.cells().map(|(a, b, mass)| (a as u32, (senders + b) as u32, mass));
    let graph = Graph::from_edges(senders + receivers, edges)?;
    let labels = [
        [start.parents[Side::Sender].clone(), vec![0; receivers]].concat(),
        [vec![0; senders], start.parents[Side::Receiver].clone()].concat(),
    ];
    let params = SearchParams {
        objective: Objective::Profile,
        counts: Some(start.shape),
        seed,
        ..SearchParams::default()
    };
    let found =
        search(&graph, &[Roles::new(labels, start.shape)?], &params, &Muted(observer))?.roles;
    Ok([
        found.labels(Side::Sender)[..senders].to_vec(),
        found.labels(Side::Receiver)[senders..].to_vec(),
    ])
}
