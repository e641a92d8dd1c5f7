use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::kinds::{Kinds, Observed, Palette};
use ttsr_graph::{Graph, Role, Roles, Side};

use crate::Objective;
use crate::state::{Level, State};

pub const OBJECTIVES: [Objective; 4] =
    [Objective::Nested, Objective::Coupled, Objective::Independent, Objective::Profile];

/// A small graph with pure sources and sinks, weighted on even seeds, and roles that are all used.
pub fn random_case(seed: u64) -> (Graph, Roles) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let edges: Vec<_> = (0..400)
        .map(|_| {
            (
                rng.gen_range(0..45),
                rng.gen_range(5..50),
                if seed.is_multiple_of(2) { rng.gen_range(0.1..4.0) } else { 1.0 },
            )
        })
        .collect();
    let graph = Graph::from_edges(50, edges).unwrap();
    let graph = if seed % 4 == 1 { graph.reweighted(|_| 1.0).unwrap() } else { graph };
    let counts = [rng.gen_range(2..26), rng.gen_range(2..12)];
    let labels = counts.map(|count| {
        (0..50)
            .map(|node| (if node < 30 { node % count } else { rng.gen_range(0..count) }) as Role)
            .collect()
    });
    (graph, Roles::new(labels, counts).unwrap())
}

pub fn moved(roles: &Roles, side: Side, node: usize, to: usize) -> Roles {
    let mut labels = roles.clone().into_labels();
    labels[side][node] = to as Role;
    Roles::new(labels, roles.counts()).unwrap()
}

/// A random case, as the graph's own level or as a rectangular one with sizes.
pub struct Case {
    graph: Graph,
    roles: Roles,
    sizes: Vec<u32>,
    /// Where all weights are 1. They mostly follow the blocks.
    kinds: Option<Kinds>,
}

impl Case {
    pub fn new(seed: u64) -> Self {
        let (graph, roles) = random_case(seed);
        let palette = if seed % 8 == 1 {
            Palette::OF_WEIGHTS
        } else {
            Palette::of_counts(&[200, 100, 60, 39, 1])
        };
        let kind = |(source, target, _)| {
            ((roles.edge_type(source, target) + usize::from(target % 7 == 0)) % palette.count())
                as u8
        };
        let kinds =
            (seed % 4 == 1).then(|| Kinds::new(&graph, graph.edges().map(kind).collect(), palette));
        Self { graph, roles, kinds, sizes: (0..50).map(|node| 1 + node % 4).collect() }
    }

    pub fn level(&self) -> Level<'_> {
        Level::observed(Observed { graph: &self.graph, kinds: self.kinds.as_ref() })
    }

    /// 45 senders and 50 receivers, of which 20 are twins.
    pub fn coarse_level(&self) -> Level<'_> {
        let mut level = Level { twins: 20, ..self.level() };
        let senders = &mut level.sides[Side::Sender];
        senders.rows.offsets = &senders.rows.offsets[..=45];
        senders.strengths = &senders.strengths[..45];
        level.sides.iter_mut().for_each(|nodes| nodes.sizes = Some(&self.sizes));
        level
    }

    pub fn state(&self, level: &Level<'_>) -> State {
        let labels =
            Side::BOTH.map(|side| self.roles.labels(side)[..level.sides[side].count()].to_vec());
        State::new(level, labels, self.roles.counts())
    }
}
