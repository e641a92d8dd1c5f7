//! How long each step of a search runs. It follows from the level's size, never from the clock.

use super::params::SearchParams;
use crate::moves::Rests;
use crate::state::Level;

/// A visit to a node costs about as much as this many edges.
const NODE_WORK: usize = 8;
/// The work of a sweep, in edges, at which the depth equals the effort.
const TYPICAL_WORK: f64 = 1.8e5;
/// Small graphs can afford more sweeps, and large ones average over more edges, so the depth falls
/// by this power of the work, within these limits.
const DEPTH_FALL: f64 = 0.65;
const DEPTHS: [f64; 2] = [0.1, 2.5];
/// The depths from which a second chain, and two more, are worth their time.
const DEPTH_OF_TWO_CHAINS: f64 = 0.6;
const DEPTH_OF_FOUR_CHAINS: f64 = 2.0;

/// With fewer edges there are trials enough to keep the threads busy.
const BATCHED_EDGES: usize = 500_000;

/// A number that is `typical` at depth 1, and grows by a power of the depth.
struct Length {
    typical: f64,
    power: f64,
    least: usize,
}

const ANNEAL: Length = Length { typical: 24.0, power: 0.65, least: 6 };
/// With K given there is no climb and descent to shake a start loose, so annealing is longer.
const ANNEAL_WITH_COUNTS: Length = Length { typical: 40.0, ..ANNEAL };
/// The halves of a split part within a few sweeps, or not at all.
const MEND_SPLIT: Length = Length { typical: 6.0, power: 0.25, least: 4 };
/// One of each kind of sweep.
const GREEDY_SWEEPS: usize = 2;
const ROUNDS: Length = Length { typical: 3.0, power: 0.75, least: 1 };
/// Grows fastest, since small sparse graphs mix slowly and their samples are cheap.
const SAMPLES: Length = Length { typical: 48.0, power: 2.2, least: 20 };
/// More would be finer than the confidence is accurate.
const MOST_SAMPLES: usize = 1000;

/// The same for a chain that is one of several independent ones, at the usual effort.
const SAMPLES_OF_ONE_CHAIN: f64 = 120.0;
const SAMPLES_OF_A_TRIAL: f64 = 24.0;
/// A small graph has many trials, so they go no deeper than this.
const DEPTH_OF_A_TRIAL: f64 = 0.75;

/// The same for a brisk search, whose depth falls in proportion to the work.
const BRISK_WORK: f64 = 1.5e6;
const DEEPEST_BRISK: f64 = 2.0;
const QUIET_SHARE: f64 = 0.01;
const WORTH_A_SPLIT: f64 = 0.03;
const BRISK_SWEEPS: Length = Length { typical: 5.0, power: 0.5, least: 3 };
const BRISK_SAMPLES: Length = Length { typical: 7.0, power: 1.0, least: 4 };

impl Length {
    fn at(&self, depth: f64) -> usize {
        ((self.typical * depth.powf(self.power)).round() as usize).max(self.least)
    }
}

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// One chain, for a fit that is only compared with others.
    Trial,
    /// As far as the effort says.
    Full,
    /// One chain and few sweeps, for a large graph whose roles are plain.
    Brisk,
}

pub(crate) struct Schedule {
    pub chains: usize,
    pub anneal_sweeps: usize,
    pub split_sweeps: usize,
    /// After annealing with levels.
    pub greedy_sweeps: usize,
    /// Cooling and burning in end once less than this share of the nodes moves.
    pub quiet_share: f64,
    /// A brisk search splits again only after a split that added this share to all that the roles save.
    pub worth_a_split: f64,
    pub rests: Rests,
    /// Whether a sweep with levels takes the nodes in batches, which several threads can share.
    pub is_batched: bool,
    pub rounds: usize,
    pub samples: usize,
    pub samples_of_one_chain: usize,
}

impl Schedule {
    pub fn new(level: &Level<'_>, params: &SearchParams, purpose: Depth) -> Self {
        let work = (level.edge_count() + NODE_WORK * level.node_count()) as f64;
        let depth =
            params.effort * (TYPICAL_WORK / work).powf(DEPTH_FALL).clamp(DEPTHS[0], DEPTHS[1]);
        let (depth, most_of_one_chain) = match purpose {
            Depth::Trial => (depth.min(DEPTH_OF_A_TRIAL * params.effort), SAMPLES_OF_A_TRIAL),
            Depth::Full => (depth, SAMPLES_OF_ONE_CHAIN),
            Depth::Brisk => return Self::brisk(work, params.effort),
        };
        let anneal = if params.counts.is_some() { ANNEAL_WITH_COUNTS } else { ANNEAL };
        Self {
            chains: match depth {
                _ if purpose == Depth::Trial => 1,
                ..DEPTH_OF_TWO_CHAINS => 1,
                ..DEPTH_OF_FOUR_CHAINS => 2,
                _ => 4,
            },
            anneal_sweeps: anneal.at(depth),
            split_sweeps: MEND_SPLIT.at(depth),
            greedy_sweeps: GREEDY_SWEEPS,
            quiet_share: 0.0,
            worth_a_split: 0.0,
            rests: Rests::Apart,
            is_batched: level.edge_count() >= BATCHED_EDGES,
            rounds: ROUNDS.at(depth),
            samples: SAMPLES.at(depth).min(MOST_SAMPLES),
            samples_of_one_chain: SAMPLES
                .at(depth)
                .min((most_of_one_chain * params.effort.max(1.0)) as usize)
                .min(MOST_SAMPLES),
        }
    }

    fn brisk(work: f64, effort: f64) -> Self {
        let depth = effort * (BRISK_WORK / work).min(DEEPEST_BRISK);
        let sweeps = BRISK_SWEEPS.at(depth);
        let samples = BRISK_SAMPLES.at(effort).min(MOST_SAMPLES);
        Self {
            chains: 1,
            anneal_sweeps: sweeps,
            split_sweeps: sweeps,
            greedy_sweeps: 1,
            quiet_share: QUIET_SHARE,
            worth_a_split: WORTH_A_SPLIT / depth.sqrt().max(effort),
            rests: Rests::Shared,
            is_batched: true,
            rounds: 0,
            samples,
            samples_of_one_chain: samples,
        }
    }
}
