//! Sweeps at temperature 1, and the roles and chances that they give.

use std::sync::Arc;

use ttsr_graph::parallel::on_both_sides;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Observer, Role, Roles, Side};

use super::code::{Code, Fitted, NestedRates};
use super::counts::Blocks;
use super::moves::Sweeper;
use super::search::Nest;
use crate::RefineError;
use crate::search::{Chances, Ensemble, Schedule, restore_lost_roles};
use crate::state::Level;

/// A role has only this many companions that are likely enough to count.
const COMPANIONS: usize = 8;

/// Draws some assignments, after half as many sweeps to forget the start.
pub(super) fn sample(
    (level, code): (&Level<'_>, &Code),
    Nest { labels, fitted }: Nest,
    schedule: &Schedule,
    seed: u64,
    observer: &dyn Observer,
) -> Result<Ensemble, RefineError> {
    let count = schedule.samples_of_one_chain;
    let mut sweeper = Sweeper::new(level, &fitted, labels, schedule, seed);
    let mut drawn = Vec::with_capacity(count);
    for sweep in 0..count / 2 + count {
        observer.proceed()?;
        sweeper.sweep(1.0);
        drawn.extend((sweep >= count / 2).then(|| sweeper.labels().clone()));
    }
    let last = sweeper.into_labels();
    let fitted = code.fit(Blocks::new(level, [&last[0], &last[1]], fitted.shape()), fitted.tree);
    let [mut senders, mut receivers] = on_both_sides(|side| tally(level, side, &drawn, &fitted));
    restore_lost_roles(level.sides[0].strengths, &last[0], &mut senders.0);
    restore_lost_roles(level.sides[1].strengths, &last[1], &mut receivers.0);
    let roles = Roles::new([senders.0, receivers.0], fitted.shape())?;
    let rates = NestedRates::new(fitted);
    Ok(Ensemble::new(roles, rates.information(), [senders.1, receivers.1], Arc::new(rates)))
}

/// Each node's likeliest role, and its chances. Without edges on this side, they follow from its other role.
fn tally(
    level: &Level<'_>,
    side: Side,
    drawn: &[[Vec<Role>; 2]],
    fitted: &Fitted,
) -> (Vec<Role>, Chances) {
    let (other, share) = (side.opposite(), 1.0 / drawn.len() as f64);
    let companions: Vec<_> =
        (0..fitted.shape()[other]).map(|role| fitted.companions(other, role, COMPANIONS)).collect();
    let (mut tally, mut labels, mut chances) =
        (Tally::new(fitted.shape()[side]), Vec::new(), Chances::default());
    for node in 0..level.node_count() {
        tally.clear();
        if level.sides[side].has_edges(node) {
            drawn.iter().for_each(|labels| tally.add(labels[side][node], share));
        } else if level.has_twin(side, node) {
            for run in drawn.chunk_by(|a, b| a[other][node] == b[other][node]) {
                for &(role, chance) in &companions[usize::from(run[0][other][node])] {
                    tally.add(role, share * run.len() as f64 * chance);
                }
            }
        }
        labels.push(tally.entries().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0));
        chances.push(tally.entries().map(|(role, chance)| (role, chance as f32)));
    }
    (labels, chances)
}
