//! The fast lengths, gains and rates against plain ones.

use std::array::from_fn;

use ttsr_graph::terms::TIE_CONCENTRATIONS;
use ttsr_graph::{Role, Side};

use super::oracle::{self, Edge, Settings};
use super::parts::PRIOR_EDGES;
use super::terms::{Counted, RoleTerm, TableTerm, Terms};
use super::{ByAspect, Description, MergeGains, Model, MoveGains, Rates};
use crate::counts::{Blocks, Grouping, Labels, Sides, Totals, likely_pairs};
use crate::math::lanes::{LANES, add};
use crate::testing::Case;

fn edges(case: &Case) -> Vec<Edge> {
    let kind = |edge: usize| usize::from(case.observed().marks(edge).kind);
    case.graph
        .edges()
        .enumerate()
        .map(|(at, (source, target, weight))| (source, target, weight, kind(at)))
        .collect()
}

impl Description {
    /// The sum of its terms with their settings as they are, counted afresh for other roles. These
    /// are its own after the `merged` ones have become one.
    pub(crate) fn recounted(&self, sides: &Sides<'_>, labels: &Labels, merged: &Grouping) -> f64 {
        let (blocks, levels) = (Blocks::new(sides, labels, merged.shape), self.tree.levels());
        let recount = |term: &TableTerm| {
            let table = match term.counted {
                Counted::Edges => &blocks.masses,
                Counted::EdgesOfKind(kind) => &blocks.kinds[kind],
                Counted::Grades => &blocks.residuals.as_ref().unwrap().grades,
                Counted::Pairings => &blocks.pairings,
            };
            if term.level > 0 {
                return TableTerm {
                    table: merged.towards(&levels[term.level]).table(table),
                    ..term.clone()
                };
            }
            let shares = term.shares.as_ref().map(|shares| merged.sums(shares));
            let boosts = term.boosts.as_ref().map(|boosts| merged.table(boosts));
            TableTerm { table: table.clone(), shares, boosts, ..term.clone() }
        };
        let mut parts = self.parts.clone();
        parts.iter_mut().flat_map(|part| &mut part.tables).for_each(|term| *term = recount(term));
        let has_merges = merged.shape != self.shape();
        let freed = |part: &Terms| of_slack(part, &blocks) - of_slack(part, &self.blocks);
        parts
            .iter()
            .map(|part| part.length(&blocks) + if has_merges { 0.0 } else { freed(part) })
            .sum()
    }
}

/// What a part's slack adds to the cost of the roles' totals.
fn of_slack(part: &Terms, blocks: &Blocks) -> f64 {
    let mut sum = 0.0;
    for side in Side::BOTH {
        for (&totals, slack) in blocks.roles[side].iter().zip(&part.slack[side]) {
            for &term in &part.roles[side] {
                sum += RoleTerm { offset: term.offset + slack, ..term }.cost(totals)
                    - term.cost(totals);
            }
        }
    }
    sum
}

#[test]
fn the_nested_length_is_the_plain_one_and_the_choice_of_its_settings() {
    let (mut with_pathways, mut with_means) = (0, 0);
    for case in Case::all() {
        let (edges, description) = (edges(&case), case.describe(&Model::nested(case.observed())));
        let (settings, blocks) = (Settings::of(&description, &case.sides()), &description.blocks);
        // Priors for the degrees, the tie, the concentrations, whether there are pathways, and the kinds' prior.
        let of_kinds =
            if blocks.kinds.is_empty() { 1.0 } else { blocks.palette.priors().len() as f64 + 1.0 };
        let levels = case.tree.0.len();
        let choices = [
            12.0,
            108.0,
            TIE_CONCENTRATIONS.count() as f64,
            80f64.powi(levels as i32),
            2.0,
            of_kinds,
        ];
        let mut of_settings = choices.iter().product::<f64>().ln()
            + settings.shares.iter().map(|shares| oracle::shares(shares)).sum::<f64>();
        if settings.pathways.is_some() {
            let [rows, columns] = case.tree.0[levels - 1].items().map(|count| count as f64);
            of_settings += 64f64.ln() + rows * columns.ln();
            with_pathways += 1;
        }
        if !blocks.kinds.is_empty() && !description.uses_kinds() {
            of_settings -=
                edges.iter().map(|edge| blocks.palette.shares()[edge.3].ln()).sum::<f64>();
        }
        let of_weights = description.means().map_or(0.0, |(term, _)| {
            let residuals =
                (0..edges.len()).map(|edge| case.observed().marks(edge).residual.value());
            let variances = (4f64.ln() * (edges.len() as f64).sqrt()).floor() + 1.0;
            with_means += 1;
            oracle::weights(edges.iter().zip(residuals), &case.labels, term)
                + (variances * 2.0 * PRIOR_EDGES.len() as f64).ln()
        });
        let excess = description.length()
            - oracle::length(&edges, &case.labels, &case.tree, &settings)
            - of_weights
            - of_settings;
        assert!(excess.abs() < 1e-6, "{excess}");
    }
    assert!(with_pathways >= 2 && with_means >= 2);
}

#[test]
fn gains_follow_the_length_through_a_run_of_moves() {
    for case in Case::all() {
        for model in case.models() {
            check_moves(&case, &case.describe(&model));
        }
    }
}

fn check_moves(case: &Case, description: &Description) {
    let (sides, apart) = (case.sides(), Grouping::apart(case.shape()));
    let (mut gains, mut labels) =
        (MoveGains::new(description, ByAspect::ONES), case.labels.clone());
    for (side, node) in (0..50).step_by(4).flat_map(|node| Side::BOTH.map(|side| (side, node))) {
        let own = Side::BOTH.map(|side| labels[side][node]);
        if !sides[side].has_edges(node) || gains.roles(side)[usize::from(own[side])].size < 2.0 {
            continue;
        }
        let mut mover = gains.mover(side);
        mover.load(
            Totals::of_node(&sides, side, node),
            Some(own[side]),
            sides[side].edges(node, &labels[side.opposite()]),
        );
        let candidates =
            from_fn(|lane| (own[side] + (lane * lane) as Role) % case.shape()[side] as Role);
        let partner = sides.is_two_sided(node).then_some(own[side.opposite()]);
        let of_pair = |lane: usize| {
            let [senders, receivers] = side.orient(candidates, [partner?; LANES]);
            let [row, lane] = side.orient(if candidates[lane] == own[side] { 0 } else { lane }, 0);
            Some(gains.of_pairs(&senders, &receivers)[row][lane])
        };
        let of_edges =
            add(gains.of_roles(&mover, &candidates), gains.of_groups(&mut mover, &candidates));
        let scores = add(of_edges, from_fn(|lane| of_pair(lane).unwrap_or(0.0)));
        let before = description.recounted(&sides, &labels, &apart);
        for lane in 1..LANES {
            labels[side][node] = candidates[lane];
            let (fast, plain) =
                (scores[lane] - scores[0], before - description.recounted(&sides, &labels, &apart));
            assert!((f64::from(fast) - plain).abs() < 0.03, "{fast} {plain}");
        }
        gains.shift(&mut mover, partner, labels[side][node]);
    }
}

fn merging(shape: [usize; 2], pairs: &[(Side, [usize; 2])]) -> Grouping {
    let mut merged = Grouping::apart(shape);
    pairs.iter().for_each(|&(side, [a, b])| merged.parents[side][b] = a as Role);
    Grouping::new(merged.parents)
}

#[test]
fn merge_gains_are_the_fall_of_the_terms_and_of_the_fixed_cost() {
    for case in Case::all() {
        for model in case.models() {
            let description = case.describe(&model);
            let gains = MergeGains { description: &description, weights: ByAspect::ONES };
            let [senders, receivers] = Side::BOTH
                .map(|side| likely_pairs(&description.blocks.masses, side, &case.tree.0[0]));
            for (&a, &b) in senders.iter().zip(receivers.iter().cycle()) {
                let merged = merging(case.shape(), &[(Side::Sender, a), (Side::Receiver, b)]);
                let labels = Side::BOTH.map(|side| merged.relabelled(side, &case.labels[side]));
                let of_fixed: f64 = description
                    .parts
                    .iter()
                    .map(|part| part.per_merge[0][a[0]] + part.per_merge[1][b[0]])
                    .sum();
                let plain = description.length()
                    - description.recounted(&case.sides(), &labels, &merged)
                    + of_fixed;
                let fast = gains.of(Side::Sender, a)
                    + gains.of(Side::Receiver, b)
                    + gains.interplay([a, b]);
                assert!((fast - plain).abs() < 1e-6, "{fast} {plain}");
            }
        }
    }
}

#[test]
fn without_settings_to_fit_a_merge_gains_the_fall_of_the_length() {
    use crate::Objective::{Coupled, Independent, Profile};
    for case in Case::all() {
        for model in [Coupled, Independent, Profile].map(|objective| objective.model()) {
            let description = case.describe(&model);
            let gains = MergeGains { description: &description, weights: ByAspect::ONES };
            for side in Side::BOTH {
                let merged = merging(case.shape(), &[(side, [0, 1])]);
                let after =
                    model.describe(description.blocks.grouped(&merged), case.tree.above(&merged));
                assert!(
                    (gains.of(side, [0, 1]) - description.length() + after.length()).abs() < 1e-6
                );
            }
        }
    }
}

#[test]
fn the_rates_share_out_one_edge_and_its_kind() {
    for case in Case::all() {
        let description = case.describe(&Model::given_strengths(case.observed()));
        let (blocks, rates) = (&description.blocks, Rates::new(&description));
        let [sent, received] = Side::BOTH.map(|side| blocks.masses.margin(side));
        let all = (0..sent.len()).flat_map(|a| (0..received.len()).map(move |b| [a, b]));
        let share = |[a, b]: [usize; 2]| {
            f64::from(blocks.palette.any_kind(&rates.of_kinds([a, b]))) * sent[a] * received[b]
        };
        let sum = all.map(share).sum::<f64>() / case.graph.total_weight().powi(2);
        assert!((sum - 1.0).abs() < 1e-5, "{sum}");
    }
}
