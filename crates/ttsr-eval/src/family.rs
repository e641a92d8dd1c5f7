//! The planted families and the paper's rules for scaling them.

ttsr_io::choices! {
    /// A kind of planted structure.
    Family {
        /// Edges inside each group and to the next one, round a cycle.
        Cycle = "cycle",
        /// Dense groups, with edges between cyclic neighbours that mostly point forwards.
        Oriented = "oriented",
        /// Sender role `a` sends to receiver role `a`; 35 % of the nodes have two different roles.
        Coblock = "coblock",
        /// The same, with log-normal activity on each side.
        DcCoblock = "dc-coblock",
        /// Each group sends to itself and to all later groups.
        Ordered = "ordered",
        /// Like `Oriented`, with edges between all pairs of groups. Harder, and not in the paper.
        OrientedHard = "oriented-hard",
        /// Random edges, mostly positive within a group and negative between. Not in the paper.
        Signed = "signed",
        /// In each slice of time each group sends to the next, and some nodes change. Not in the paper.
        Dynamic = "dynamic",
    }
}

/// The factors that keep degrees level as a graph grows from 4 groups of 50.
#[derive(Clone, Copy)]
pub(crate) struct Scaling {
    /// For a fixed pair of groups.
    pub pair: f64,
    /// For noise over the whole graph.
    pub noise: f64,
    /// For pairs of which each group has about K.
    pub spread_out: f64,
}

impl Scaling {
    pub fn new(nodes: usize, k: usize) -> Self {
        let pair = 50.0 * k as f64 / nodes as f64;
        Self { pair, noise: 200.0 / nodes as f64, spread_out: pair * 3.0 / (k - 1).max(1) as f64 }
    }
}

impl Family {
    /// Whether edges from group `a` to group `b`, of `k` counted from 0, are signal or background.
    pub fn is_signal(self, a: usize, b: usize, k: usize) -> bool {
        match self {
            Self::Cycle | Self::Oriented => b == a || b == (a + 1) % k.max(1),
            Self::Coblock | Self::DcCoblock => a == b,
            Self::Ordered | Self::OrientedHard => a <= b,
            Self::Signed => true,
            Self::Dynamic => b == (a + 1) % k.max(1),
        }
    }

    /// Whether its edges have signs or times.
    pub(crate) fn has_details(self) -> bool {
        matches!(self, Self::Signed | Self::Dynamic)
    }

    /// The chance that a node's receiver role differs from its sender role, `eta` in the paper.
    pub(crate) fn mismatch(self) -> f64 {
        if matches!(self, Self::Coblock | Self::DcCoblock) { 0.35 } else { 0.0 }
    }

    /// The chance of an edge in blocks without any structure.
    pub(crate) fn background(self, scale: Scaling) -> f64 {
        scale.noise
            * match self {
                Self::Cycle => 0.005,
                Self::Oriented | Self::DcCoblock => 0.004,
                Self::Coblock => 0.006,
                Self::Ordered | Self::OrientedHard => 0.001,
                Self::Signed => 0.0,
                Self::Dynamic => 0.006,
            }
    }

    pub(crate) fn probability(self, a: usize, b: usize, k: usize, scale: Scaling) -> f64 {
        let (next, previous, background) =
            (b == (a + 1) % k, a == (b + 1) % k, self.background(scale));
        match self {
            Self::Cycle if a == b || next => 0.12 * scale.pair,
            Self::Oriented | Self::OrientedHard | Self::DcCoblock if a == b => 0.18 * scale.pair,
            Self::Oriented if next => 0.9 * 0.22 * scale.pair,
            Self::Oriented if previous => 0.1 * 0.22 * scale.pair,
            Self::OrientedHard => (if a < b { 0.9 } else { 0.1 }) * 0.22 * scale.spread_out,
            Self::Coblock if a == b => 0.22 * scale.pair,
            Self::Ordered if a == b => background + 0.14 * scale.pair,
            Self::Ordered => background + (if a < b { 0.22 } else { 0.001 }) * scale.spread_out,
            Self::Signed => 0.24 * scale.pair / k as f64,
            Self::Dynamic if next => background + 0.036 * scale.pair,
            _ => background,
        }
    }
}
