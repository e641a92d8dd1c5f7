//! The likeliest absent edges and the least likely present ones, without visiting all pairs.

use std::collections::BinaryHeap;

use super::member::Member;
use rayon::prelude::*;
use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::members;
use ttsr_graph::{Cancelled, Observer, Side};

use super::chances::{Chances, Pair, reversed};
use super::signs::Signs;
use super::weights::Weights;

/// Each member proposes this many pairs for each that is wanted, and this many more.
const PROPOSALS: [usize; 2] = [10, 5000];
/// For a long list they propose fewer, and fewer of them do, so that there are about this many in all.
const MOST_PROPOSALS: usize = 4_000_000;
/// The edges that are scored between two looks at the observer.
const BATCH: usize = 1 << 18;
/// About so many edges are scored in full for a rough list.
const SHORTLIST: usize = 30_000;

/// The `count` pairs with the least keys. Equal ones go by their nodes.
fn least(
    mut pairs: impl Iterator<Item = Pair>,
    key: impl Fn(Pair) -> f64 + Sync,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    let order = |a: &(f64, Pair), b: &(f64, Pair)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut kept = Vec::new();
    loop {
        observer.proceed()?;
        let batch: Vec<Pair> = pairs.by_ref().take(BATCH.max(count)).collect();
        if batch.is_empty() {
            kept.par_sort_unstable_by(order);
            return Ok(kept.into_iter().map(|entry| entry.1).collect());
        }
        kept.par_extend(batch.into_par_iter().map(|pair| (key(pair), pair)));
        if kept.len() > count {
            kept.select_nth_unstable_by(count, order);
            kept.truncate(count);
        }
    }
}

/// The same among the pairs that are listed.
fn first(
    chances: &Chances,
    pairs: impl Iterator<Item = Pair>,
    key: impl Fn(Pair) -> f64 + Sync,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    least(pairs.filter(|&pair| chances.is_listed(pair)), key, count, observer)
}

/// With signs, by the chance of an edge with the sign that it has.
pub fn least_likely(
    chances: &Chances,
    signs: Option<&Signs>,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    let edges = chances.graph.edges().map(|(source, target, _)| [source, target]);
    let of_sign = |pair| signs.map_or(1.0, |signs| signs.chance_of_own(chances, pair));
    first(chances, edges, |pair| chances.chance(pair) * of_sign(pair), count, observer)
}

/// The edges whose weights are furthest from the expected ones, by their ratio.
pub fn furthest(
    chances: &Chances,
    weights: &Weights,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    let edges = chances.graph.edges().map(|(source, target, _)| [source, target]);
    let edges = edges.filter(|pair| !weights.are_mirrored || pair[0] < pair[1]);
    least(edges, |pair| -weights.distance(chances, pair), count, observer)
}

/// The least likely among the edges that degrees and roles alone expect least, which is far quicker.
pub fn roughly_least_likely(
    chances: &Chances,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    let mut sample: Vec<f64> =
        chances.some_edges(SHORTLIST).map(|pair| chances.expected(pair, true)).collect();
    sample.sort_unstable_by(f64::total_cmp);
    let bar = sample.get(sample.len() * SHORTLIST / chances.graph.edge_count());
    let short_list_of = |source| {
        chances.fetch_ahead(source);
        move |target| bar.is_none_or(|&bar| chances.expected([source, target], true) <= bar)
    };
    let edges = chances.graph.find_edges(short_list_of).into_iter();
    let edges = edges.map(|(_, ends)| ends.map(|end| end as usize));
    first(chances, edges, |pair| chances.chance(pair), count, observer)
}

/// Which absent edges are listed.
#[derive(Clone, Copy, PartialEq)]
pub enum Absent {
    All,
    /// Those whose reverse is absent too.
    Unlinked,
}

impl Absent {
    fn has(self, chances: &Chances, pair: Pair) -> bool {
        !chances.has_edge(pair) && (self == Self::All || !chances.has_edge(reversed(pair)))
    }
}

/// From the node and to it.
pub fn likeliest_of(
    chances: &Chances,
    node: usize,
    which: Absent,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    let others = (0..chances.graph.node_count()).filter(|&other| other != node);
    let absent = others
        .flat_map(|other| [[node, other], [other, node]])
        .filter(|&pair| which.has(chances, pair));
    first(chances, absent, |pair| -chances.chance(pair), count, observer)
}

/// Among all answers to an edge, and the other pairs that any member ranks high.
pub fn likeliest(
    chances: &Chances,
    which: Absent,
    count: usize,
    observer: &dyn Observer,
) -> Result<Vec<Pair>, Cancelled> {
    let depth = count.saturating_mul(PROPOSALS[0]).saturating_add(PROPOSALS[1]);
    let depth = depth.min(count.saturating_add(MOST_PROPOSALS / chances.members.len()));
    let proposing = (2 * MOST_PROPOSALS / depth).clamp(1, chances.members.len());
    let members = chances.members.iter().step_by(chances.members.len().div_ceil(proposing));
    let mut proposed = members.map_in_parallel(|member| proposals(chances, member, depth)).concat();
    proposed.par_sort_unstable();
    proposed.dedup();
    let answers = chances
        .graph
        .edges()
        .map(|(source, target, _)| [target, source])
        .filter(|&pair| which.has(chances, pair));
    first(chances, answers.chain(proposed), |pair| -chances.chance(pair), count, observer)
}

/// A member's likeliest pairs without an edge either way. Within a block they go by the product of
/// two degrees, so a heap needs only the border of what has been listed.
fn proposals(chances: &Chances, member: &Member, count: usize) -> Vec<Pair> {
    let nodes = Side::BOTH.map(|side| {
        let mut nodes = members(&member.labels[side], member.shape[side]);
        let activity = |&node: &u32| chances.activity(side, node as usize);
        nodes
            .iter_mut()
            .for_each(|nodes| nodes.sort_by(|a, b| activity(b).total_cmp(&activity(a))));
        nodes
    });
    let entry = |block: [usize; 2], ranks: [usize; 2]| {
        let pair = [
            *nodes[0][block[0]].get(ranks[0])? as usize,
            *nodes[1][block[1]].get(ranks[1])? as usize,
        ];
        let expected = chances.by_degrees(pair, false) * f64::from(member.rate(block, false));
        (expected > 0.0).then_some((expected.to_bits(), pair, ranks))
    };
    let mut border: BinaryHeap<_> =
        member.blocks().into_iter().filter_map(|block| entry(block, [0, 0])).collect();
    let mut listed = Vec::new();
    while listed.len() < count
        && let Some((_, pair, [row, column])) = border.pop()
    {
        border.extend(entry(member.block(pair), [row, column + 1]));
        border.extend(entry(member.block(pair), [row + 1, 0]).filter(|_| column == 0));
        if pair[0] != pair[1] && Absent::Unlinked.has(chances, pair) {
            let is_turned = chances.is_undirected && pair[0] > pair[1];
            listed.push(if is_turned { reversed(pair) } else { pair });
        }
    }
    listed
}
