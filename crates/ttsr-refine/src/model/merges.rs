//! The exact gain of merging two roles of one side.

use rayon::prelude::*;
use ttsr_graph::Side;

use super::cost::Model;
use crate::state::BlockCounts;

const ROLES_PER_TASK: usize = 32;

/// A filled cell of a table.
struct Cell {
    role: usize,
    amount: f64,
    saving: f64,
}

/// A table whose cells each take a term off the cost, so that joining two cells changes it.
struct Overlaps<F> {
    /// For each role of the other side, its filled cells.
    columns: Vec<Vec<Cell>>,
    /// Of a column and an amount.
    saving: F,
}

impl<F: Fn(usize, f64) -> f64> Overlaps<F> {
    fn new([roles, others]: [usize; 2], amount: impl Fn(usize, usize) -> f64, saving: F) -> Self {
        let column = |other: usize| {
            let filled =
                (0..roles).map(|role| (role, amount(role, other))).filter(|cell| cell.1 > 0.0);
            filled
                .map(|(role, amount)| Cell { role, amount, saving: saving(other, amount) })
                .collect()
        };
        Self { columns: (0..others).map(column).collect(), saving }
    }

    /// Adds, for each of the first roles, what joining `amount` to its cell in a column saves.
    #[inline(always)]
    fn add_to(&self, gains: &mut [f64], other: usize, amount: f64) {
        if amount > 0.0 {
            let (alone, earlier) = ((self.saving)(other, amount), gains.len());
            for cell in self.columns[other].iter().take_while(|cell| cell.role < earlier) {
                gains[cell.role] +=
                    (self.saving)(other, amount + cell.amount) - alone - cell.saving;
            }
        }
    }
}

/// What merging each two roles of a side takes off the cost. Tuning the model again may save more.
pub(crate) struct MergeGains(Vec<Vec<f64>>);

impl MergeGains {
    /// The side needs two roles. It costs O(K^3) at most, and nothing for empty blocks.
    pub fn new(model: &Model, counts: &BlockCounts, side: Side) -> Self {
        let (roles, others) = (counts.roles(side), counts.shape()[side.opposite()]);
        let (model, one_fewer) = with_one_role_fewer(model, counts, side);
        let blocks = Overlaps::new(
            [roles.len(), others],
            |role, other| counts.mass(side, role, other),
            |_, mass| {
                model.edges.block_saving(mass)
                    - model.kinds.map_or(0.0, |code| code.block_cost(mass))
            },
        );
        let count = counts.palette().count();
        let of_kind = |role, column| counts.kinds(side, role, column / count)[column % count];
        let kinds = model.kinds.map(|code| {
            Overlaps::new([roles.len(), others * count], of_kind, move |column, mass| {
                code.kind_saving(column % count, mass)
            })
        });
        let pairings = model.ties_roles().then(|| {
            Overlaps::new(
                [roles.len(), others],
                |role, other| counts.pairing(side, role, other),
                |_, nodes| model.labels.pairing_saving(nodes),
            )
        });
        let alone: Vec<f64> = roles.iter().map(|&role| model.net_role_cost(side, role)).collect();
        let with_earlier = |a: usize| {
            let joined = |b: usize| model.net_role_cost(side, roles[a] + roles[b]);
            let mut gains: Vec<f64> =
                (0..a).map(|b| one_fewer + alone[a] + alone[b] - joined(b)).collect();
            for other in 0..others {
                blocks.add_to(&mut gains, other, counts.mass(side, a, other));
                if let Some(pairings) = &pairings {
                    pairings.add_to(&mut gains, other, counts.pairing(side, a, other));
                }
            }
            if let Some(kinds) = &kinds {
                (0..others * count)
                    .for_each(|column| kinds.add_to(&mut gains, column, of_kind(a, column)));
            }
            gains
        };
        Self(
            (0..roles.len())
                .into_par_iter()
                .with_min_len(ROLES_PER_TASK)
                .map(with_earlier)
                .collect(),
        )
    }

    /// The two roles must differ.
    pub fn of(&self, a: usize, b: usize) -> f64 {
        self.0[a.max(b)][a.min(b)]
    }
}

/// The model as it will be after a merge on this side, and what that saves whichever roles merge.
fn with_one_role_fewer(model: &Model, counts: &BlockCounts, side: Side) -> (Model, f64) {
    let (model, shape) = (model.tuned(counts), counts.shape());
    let fewer = side.orient(shape[side] - 1, shape[side.opposite()]);
    match model.labels.tuned(counts, fewer) {
        Some(labels) => {
            let after = Model { labels, ..model };
            let saving = model.cost_as_tuned(counts, shape) - after.cost_as_tuned(counts, fewer);
            (after, saving)
        }
        None => {
            let saving = model.shape_cost(counts, shape) - model.shape_cost(counts, fewer);
            (model, saving)
        }
    }
}
