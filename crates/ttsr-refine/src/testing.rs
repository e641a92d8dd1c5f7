//! Small random cases for the unit tests.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ttsr_graph::kinds::{Kinds, Palette};
use ttsr_graph::observed::Observed;
use ttsr_graph::residuals::{Residual, Residuals};
use ttsr_graph::{Graph, Role, Roles, Side};

use crate::Objective;
use crate::counts::{Blocks, Grouping, Labels, Sides, Tree};
use crate::model::{Description, Model};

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

/// A graph, and roles that all have edges.
pub struct Case {
    pub graph: Graph,
    pub labels: Labels,
    pub tree: Tree,
    /// Where all weights are 1. They mostly follow the blocks.
    kinds: Option<Kinds>,
    residuals: Option<Residuals>,
}

impl Case {
    /// With two levels above the roles.
    pub fn new(seed: u64) -> Self {
        let (graph, roles) = random_case(seed);
        let palette = if seed % 8 == 1 {
            Palette::of_counts(&[4, 3, 1])
        } else {
            Palette::of_counts(&[200, 100, 60, 39, 1])
        };
        let kind = |(source, target, _)| {
            ((roles.edge_type(source, target) + usize::from(target % 7 == 0)) % palette.count())
                as u8
        };
        let kinds =
            (seed % 4 == 1).then(|| Kinds::new(&graph, graph.edges().map(kind).collect(), palette));
        let residual = |(source, target, _): (usize, usize, f64)| {
            Residual::new(
                (roles.edge_type(source, target) % 3) as f64 + (target % 5) as f64 / 4.0 - 1.5,
            )
        };
        let residuals = (seed % 4 == 1)
            .then(|| Residuals::new(&graph, graph.edges().map(residual).collect(), 0.25));
        let used =
            Blocks::of_roles(&Sides::new(Observed::plain(&graph)), &roles).unwrap().used_roles();
        let every = |count: Role| {
            Grouping::new(
                used.shape.map(|roles| (0..roles as Role).map(|role| role / count).collect()),
            )
        };
        let labels = Side::BOTH.map(|side| used.relabelled(side, roles.labels(side)));
        Self {
            graph,
            labels,
            tree: Tree::of_levels(used.shape, [every(3), every(6)]),
            kinds,
            residuals,
        }
    }

    /// Ten roles that each send half their edges to the next. Either they or their pairs are the top level.
    pub fn with_pathways(seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let edges = (0..900).map(|at| {
            let (source, any) = (rng.gen_range(0..50), rng.gen_range(0..50));
            (source, if at % 2 == 0 { any } else { any / 10 * 10 + (source + 2) % 10 }, 1.0)
        });
        let labels = Side::BOTH.map(|_| (0..50).map(|node| node % 10).collect());
        let pairs = Grouping::new(Side::BOTH.map(|_| (0..10).map(|role| role / 2).collect()));
        let tree = Tree::of_levels([10, 10], (seed % 2 == 1).then_some(pairs));
        Self {
            graph: Graph::from_edges(50, edges).unwrap(),
            labels,
            tree,
            kinds: None,
            residuals: None,
        }
    }

    /// Some of each sort.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..10).map(Self::new).chain((0..2).map(Self::with_pathways))
    }

    pub fn observed(&self) -> Observed<'_> {
        Observed {
            graph: &self.graph,
            kinds: self.kinds.as_ref(),
            residuals: self.residuals.as_ref(),
        }
    }

    pub fn sides(&self) -> Sides<'_> {
        Sides::new(self.observed())
    }

    pub fn shape(&self) -> [usize; 2] {
        self.tree.0[0].items()
    }

    pub fn describe(&self, model: &Model) -> Description {
        model.describe(Blocks::new(&self.sides(), &self.labels, self.shape()), self.tree.clone())
    }

    /// Every model that there is.
    pub fn models(&self) -> Vec<Model> {
        let nested = [Model::nested(self.observed()), Model::given_strengths(self.observed())];
        nested.into_iter().chain(OBJECTIVES.map(Objective::model)).collect()
    }
}
