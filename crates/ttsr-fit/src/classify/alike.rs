//! The evidence of likeness: a node is of the class of the known node that sends to and receives from
//! the classes most as it does. The idea is that of NTAC (Schwartzman and others, 2025).
//!
//! Where the known nodes are many, those of like strength are averaged into one exemplar.

use std::collections::BTreeMap;

use ttsr_graph::parallel::InParallel;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Cancelled, Observer, Side};

use super::known::Known;
use super::links::Links;
use super::scores::{Class, Scores};
use super::settings::ClassifySettings;

/// The steps end once fewer than one node in this many changes its class.
const NODES_PER_CHANGE: usize = 500;

/// Each node's weighted Jaccard similarity to the nearest exemplar of each class. Each step's guesses
/// fill in the profiles of the next.
pub(super) fn alike(
    links: &Links<'_>,
    known: &Known,
    settings: &ClassifySettings,
    observer: &dyn Observer,
) -> Result<Vec<Scores>, Cancelled> {
    let groups = exemplar_groups(links, known, settings.exemplars);
    let (mut guesses, mut scores) = (known.classes().to_vec(), Vec::new());
    for _ in 0..settings.likeness_steps {
        observer.proceed()?;
        let profiles = Profiles { links, guesses: &guesses, classes: known.class_count() };
        scores = Exemplars::new(&profiles, &groups).score_all(&profiles);
        let mut changes = 0;
        for ((guess, own), scores) in guesses.iter_mut().zip(known.classes()).zip(&scores) {
            let next = own.or(scores.best().map(|best| best.0));
            changes += usize::from(std::mem::replace(guess, next) != next);
        }
        if NODES_PER_CHANGE * changes < guesses.len() {
            break;
        }
    }
    Ok(scores)
}

/// The known nodes behind each exemplar, class by class.
fn exemplar_groups(links: &Links<'_>, known: &Known, most: usize) -> Vec<(Class, Vec<usize>)> {
    let strength =
        |node: usize| links.strength(Side::Sender, node) + links.strength(Side::Receiver, node);
    let mut members: Vec<_> = known.members().collect();
    members.sort_by(|a, b| a.1.cmp(&b.1).then(strength(a.0).total_cmp(&strength(b.0))));
    let size = members.len().div_ceil(most);
    let groups = members.chunk_by(|a, b| a.1 == b.1).flat_map(|class| class.chunks(size));
    groups.map(|group| (group[0].1, group.iter().map(|member| member.0).collect())).collect()
}

/// A node's weight towards each class, for each side and kind of edge. The last class is the unknown one.
struct Profiles<'a> {
    links: &'a Links<'a>,
    guesses: &'a [Option<Class>],
    classes: usize,
}

impl Profiles<'_> {
    fn scratch(&self) -> Vec<Tally> {
        vec![Tally::new(self.classes + 1); 2 * self.links.kind_count()]
    }

    fn width(&self) -> usize {
        2 * self.links.kind_count() * (self.classes + 1)
    }

    /// Its entries, each with its place below [`width`](Self::width).
    fn of<'s>(
        &self,
        node: usize,
        scratch: &'s mut [Tally],
    ) -> impl Iterator<Item = (usize, f32)> + 's {
        let (unknown, stride) = (self.classes as Class, self.classes + 1);
        scratch.iter_mut().for_each(Tally::clear);
        for side in Side::BOTH {
            for link in self.links.of(side, node) {
                let class = self.guesses[link.other].unwrap_or(unknown);
                scratch[2 * link.kind + side as usize].add(class, link.weight);
            }
        }
        scratch.iter().enumerate().flat_map(move |(channel, tally)| {
            tally
                .entries()
                .map(move |(class, sum)| (channel * stride + usize::from(class), sum as f32))
        })
    }
}

struct Exemplars {
    /// Each one's class, and the sum of its profile.
    totals: Vec<(Class, f32)>,
    /// For each place of a profile, the exemplars that have weight there.
    index: Vec<Vec<(u32, f32)>>,
}

impl Exemplars {
    fn new(profiles: &Profiles<'_>, groups: &[(Class, Vec<usize>)]) -> Self {
        let mut exemplars = Self { totals: Vec::new(), index: vec![Vec::new(); profiles.width()] };
        let mut scratch = profiles.scratch();
        for (number, (class, nodes)) in (0..).zip(groups) {
            let mut mean = BTreeMap::new();
            for &node in nodes {
                for (place, weight) in profiles.of(node, &mut scratch) {
                    *mean.entry(place).or_insert(0.0) += weight / nodes.len() as f32;
                }
            }
            mean.iter().for_each(|(&place, &weight)| exemplars.index[place].push((number, weight)));
            exemplars.totals.push((*class, mean.values().sum()));
        }
        exemplars
    }

    fn score_all(&self, profiles: &Profiles<'_>) -> Vec<Scores> {
        let scratch = || (profiles.scratch(), vec![0.0; self.totals.len()]);
        let of_node = |(tallies, shared): &mut (Vec<Tally>, Vec<f32>), node: usize| {
            self.score(profiles.of(node, tallies), shared)
        };
        (0..profiles.guesses.len()).map_with_scratch(scratch, of_node)
    }

    fn score(&self, profile: impl Iterator<Item = (usize, f32)>, shared: &mut [f32]) -> Scores {
        let mut total = 0.0;
        shared.fill(0.0);
        for (place, weight) in profile {
            total += weight;
            for &(exemplar, theirs) in &self.index[place] {
                shared[exemplar as usize] += weight.min(theirs);
            }
        }
        let mut shared = shared.iter();
        let nearest = |class: &[(Class, f32)]| {
            let jaccard = |(own, both): (&(Class, f32), &f32)| both / (total + own.1 - both);
            (class[0].0, class.iter().zip(&mut shared).map(jaccard).fold(0.0, f32::max))
        };
        Scores::best_of(self.totals.chunk_by(|a, b| a.0 == b.0).map(nearest))
    }
}

#[cfg(test)]
mod tests {
    use ttsr_graph::Graph;
    use ttsr_graph::parallel::substream;

    use super::*;

    #[test]
    fn the_index_gives_the_similarity_to_each_class_s_nearest_known_node() {
        const NODES: usize = 30;
        let end = |end: u64, edge: u64| (substream(end, edge) % NODES as u64) as u32;
        let edges = (0..200).map(|edge| (end(0, edge), end(1, edge), 1.0 + edge as f64));
        let graph = Graph::from_edges(NODES, edges).unwrap();
        let classes = (0..NODES).map(|node| (node < 9).then_some(node as Class % 3));
        let (links, known) = (Links::new(&graph, None).unwrap(), Known::new(classes.collect(), 0));
        let mut dense = [[0.0; 8]; NODES];
        for (i, j, weight) in links.graph.edges() {
            dense[i][usize::from(known.classes()[j].unwrap_or(3))] += weight;
            dense[j][4 + usize::from(known.classes()[i].unwrap_or(3))] += weight;
        }
        let sum = |i: usize, j: usize, pick: fn(f64, f64) -> f64| {
            dense[i].iter().zip(dense[j]).map(|(&one, other)| pick(one, other)).sum::<f64>()
        };
        let profiles = Profiles { links: &links, guesses: known.classes(), classes: 3 };
        let exemplars = Exemplars::new(&profiles, &exemplar_groups(&links, &known, 9));
        for (i, scores) in exemplars.score_all(&profiles).iter().enumerate() {
            assert_eq!(scores.entries().count(), 3);
            for (class, score) in scores.entries() {
                let members = (usize::from(class)..9).step_by(3);
                let slow = members.map(|j| sum(i, j, f64::min) / sum(i, j, f64::max));
                assert!((f64::from(score) - slow.fold(0.0, f64::max)).abs() < 1e-5);
            }
        }
    }
}
