//! The fast lengths and gains against the plain code.

use ttsr_graph::terms::TIE_CONCENTRATIONS;
use ttsr_graph::{Role, Side};

use super::oracle::{self, Edge, Settings};
use super::{Code, Fitted, Gains, MergeGains, NestedRates};
use crate::model::BlockRates;
use crate::model::lanes::LANES;
use crate::nested::counts::{Blocks, Grouping, Totals, Tree, likely_pairs};
use crate::state::Level;
use crate::testing::Case;

struct Example<'a> {
    level: Level<'a>,
    edges: Vec<Edge>,
    labels: [Vec<Role>; 2],
    fitted: Fitted,
}

impl<'a> Example<'a> {
    /// Two levels above the roles.
    fn new(case: &'a Case) -> Self {
        let level = case.level();
        let mut state = case.state(&level);
        state.drop_empty_roles();
        let (shape, out) = (state.shape(), &level.sides[Side::Sender]);
        let every = |count: Role| {
            Grouping::new(shape.map(|roles| (0..roles as Role).map(|role| role / count).collect()))
        };
        let blocks = Blocks::new(&level, [&state.labels[0], &state.labels[1]], shape);
        let edge = |source: usize, at: usize| {
            (
                source,
                out.indices[at] as usize,
                out.weights.map_or(1.0, |all| all[at]),
                out.kinds.map_or(0, |all| all[at].into()),
            )
        };
        Self {
            edges: out
                .active()
                .flat_map(|source| out.span(source).map(move |at| edge(source, at)))
                .collect(),
            fitted: Code::new(&level).fit(blocks, Tree::of_levels(shape, [every(3), every(6)])),
            labels: state.labels,
            level,
        }
    }

    fn plain_length(&self, labels: &[Vec<Role>; 2]) -> f64 {
        oracle::length(&self.edges, labels, &self.fitted.tree, &Settings::of(&self.fitted))
    }
}

#[test]
fn the_length_is_the_plain_one_and_the_choice_of_its_settings() {
    for case in (0..10).map(Case::new) {
        let example = Example::new(&case);
        let Fitted { urns, blocks, length, .. } = &example.fitted;
        // Claims, ties, concentrations and priors for the kinds.
        let choices = [
            12.0,
            108.0,
            TIE_CONCENTRATIONS.count() as f64,
            80f64.powi(urns.concentrations.len() as i32),
        ];
        let of_kinds =
            if blocks.kinds.is_empty() { 1.0 } else { blocks.palette.priors().len() as f64 + 1.0 };
        let by_shares = example.edges.iter().map(|edge| -blocks.palette.shares()[edge.3].ln());
        let is_by_shares = !blocks.kinds.is_empty() && !example.fitted.uses_kinds();
        let length = length - if is_by_shares { by_shares.sum() } else { 0.0 };
        let of_settings = (choices.iter().product::<f64>() * of_kinds).ln()
            + urns.share_costs.iter().sum::<f64>();
        let excess = length - example.plain_length(&example.labels) - of_settings;
        assert!(excess.abs() < 1e-6, "{excess}");
    }
}

#[test]
fn gains_follow_the_plain_length_through_a_run_of_moves() {
    for case in (0..4).map(Case::new) {
        let example = Example::new(&case);
        let (mut gains, mut labels) = (Gains::new(&example.fitted), example.labels.clone());
        for (side, node) in (10..40).flat_map(|node| Side::BOTH.map(|side| (side, node))) {
            let (own, partner) = (labels[side][node], labels[side.opposite()][node]);
            if gains.roles(side)[usize::from(own)].own.size < 2.0 {
                continue;
            }
            let at_ends = |&(source, target, weight, kind): &Edge| {
                let [near, far] = side.orient(source, target);
                (near == node).then(|| (labels[side.opposite()][far], weight, kind as u8))
            };
            let mut edges = gains.edges(side);
            edges.fill(
                &gains,
                (Totals::of_node(&example.level, side, node), Some(own)),
                example.edges.iter().filter_map(at_ends),
            );
            let candidates = std::array::from_fn(|lane| {
                (own + (lane * lane) as Role) % gains.roles(side).len() as Role
            });
            let scores = gains.scores(&edges, &candidates).0;
            let odds = gains
                .pair_odds(side.orient(&candidates, &[partner; LANES]), side.orient(own, partner));
            let before = example.plain_length(&labels);
            for lane in 1..LANES {
                labels[side][node] = candidates[lane];
                let fast = f64::from(scores[lane] - scores[0] + (odds[lane] / odds[0]).ln());
                let plain = before - example.plain_length(&labels);
                assert!((fast - plain).abs() < 0.03, "{fast} {plain}");
            }
            gains.shift(&edges, Some(partner), labels[side][node]);
        }
    }
}

#[test]
fn merge_gains_differ_from_the_plain_length_only_by_what_all_merges_in_a_group_save() {
    for case in (0..6).map(Case::new) {
        let example = Example::new(&case);
        let (fitted, before) = (&example.fitted, example.plain_length(&example.labels));
        let gains = MergeGains::new(fitted);
        let excess = |pairs: [[usize; 2]; 2]| {
            let mut merged = Grouping::apart(fitted.shape());
            Side::BOTH
                .into_iter()
                .for_each(|side| merged.parents[side][pairs[side][1]] = pairs[side][0] as Role);
            let merged = Grouping::new(merged.parents);
            let mut settings = Settings::of(fitted);
            settings.shares = merged.sums(&settings.shares);
            let mut tree = fitted.tree.clone();
            tree.0[0] = merged.towards(&tree.0[0]);
            // The tie's concentration stays, as it does in the gains.
            let labels = Side::BOTH.map(|side| merged.relabelled(side, &example.labels[side]));
            let of_tie = |k_in: usize| {
                let rows = fitted.blocks.grouped(&merged).pairings.margin(Side::Sender);
                rows.iter()
                    .map(|&nodes| {
                        ttsr_graph::terms::ln_rising(settings.per_pair * k_in as f64, nodes)
                    })
                    .sum::<f64>()
            };
            let after = oracle::length(&example.edges, &labels, &tree, &settings)
                - of_tie(merged.shape[1])
                + of_tie(fitted.shape()[1]);
            let alone = Side::BOTH.map(|side| gains.of(side, pairs[side]));
            alone[0] + alone[1] + gains.interplay(pairs) - (before - after)
        };
        let [senders, receivers] = Side::BOTH.map(|side| {
            let pairs = likely_pairs(&fitted.blocks.masses, side, &fitted.tree.0[0]);
            pairs.into_iter().filter(|pair| pair[1] < 3).collect::<Vec<_>>()
        });
        let all: Vec<f64> = senders
            .iter()
            .flat_map(|&a| receivers.iter().map(move |&b| [a, b]))
            .map(excess)
            .collect();
        assert!(all.iter().all(|excess| (excess - all[0]).abs() < 1e-6), "{all:?}");
    }
}

#[test]
fn the_information_is_the_sum_over_the_edges() {
    for case in (0..10).map(Case::new) {
        let Example { edges, labels, fitted, .. } = Example::new(&case);
        let rates = NestedRates::new(fitted);
        let of_edge = |&(source, target, weight, kind): &Edge| {
            let of_block = rates.of(labels[0][source].into(), labels[1][target].into());
            weight * f64::from(of_block[kind]).ln()
        };
        assert!((edges.iter().map(of_edge).sum::<f64>() - rates.information()).abs() < 1e-3);
    }
}

#[test]
fn the_rates_share_out_one_edge() {
    let case = Case::new(3);
    let fitted = Example::new(&case).fitted;
    let [sent, received] = Side::BOTH.map(|side| fitted.blocks.masses.margin(side));
    let (total, rates) = (sent.iter().sum::<f64>(), NestedRates::new(fitted));
    let blocks = (0..sent.len()).flat_map(|a| (0..received.len()).map(move |b| (a, b)));
    let sum: f64 = blocks
        .map(|(a, b)| f64::from(rates.of(a, b)[0]) * sent[a] * received[b] / (total * total))
        .sum();
    assert!((sum - 1.0).abs() < 1e-5, "{sum}");
}
