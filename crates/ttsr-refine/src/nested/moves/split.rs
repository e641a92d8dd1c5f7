//! Halves roles, along the strongest pattern that they leave unexplained.

use rand::Rng;
use ttsr_graph::sparse::heaviest;
use ttsr_graph::{Role, Side};

use crate::moves::{divide, leanings};
use crate::nested::code::Fitted;
use crate::state::Level;

pub(crate) struct Halving {
    /// The share of the roles to split.
    pub share: f64,
    /// The most roles to end with on each side.
    pub most: [usize; 2],
    /// Steps of power iteration.
    pub steps: usize,
}

impl Halving {
    /// Returns, for each role that there is then, the one that it came from.
    pub fn apply(
        &self,
        level: &Level<'_>,
        fitted: &Fitted,
        labels: &mut [Vec<Role>; 2],
        rng: &mut impl Rng,
    ) -> [Vec<usize>; 2] {
        let chosen = self.choose(fitted, rng);
        let mut seen = *level;
        if !fitted.uses_kinds() {
            seen.sides.iter_mut().for_each(|nodes| nodes.kinds = None);
        }
        let roles = fitted
            .blocks
            .roles
            .each_ref()
            .map(|roles| roles.iter().map(|role| role.own).collect::<Vec<_>>());
        let mut leanings =
            leanings(&seen, (labels, [&roles[0], &roles[1]]), &chosen, self.steps, rng.next_u64());
        // A tight tie pays only if a node's two roles are halved alike.
        if fitted.ties_tightly() {
            for node in level.sides[Side::Sender].active() {
                if chosen[Side::Sender][usize::from(labels[Side::Sender][node])] {
                    leanings[Side::Receiver][node] = leanings[Side::Sender][node];
                }
            }
        }
        Side::BOTH.map(|side| {
            divide(&level.sides[side], &chosen[side], &leanings[side], &mut labels[side])
        })
    }

    /// Sender roles by lot. A receiver role follows the sender role that most of its nodes have.
    fn choose(&self, fitted: &Fitted, rng: &mut impl Rng) -> [Vec<bool>; 2] {
        let mut chosen = [Vec::new(), Vec::new()];
        for side in Side::BOTH {
            let mut room = self.most[side].saturating_sub(fitted.shape()[side]);
            for (role, totals) in fitted.blocks.roles[side].iter().enumerate() {
                let follows = side == Side::Receiver && self.share < 1.0;
                let companion =
                    heaviest(fitted.blocks.pairings.line(side, role)).filter(|_| follows);
                let is_drawn =
                    companion.map_or(rng.gen_bool(self.share), |role| chosen[Side::Sender][role]);
                let is_chosen = is_drawn && room > 0 && totals.own.size >= 2.0;
                room -= usize::from(is_chosen);
                chosen[side].push(is_chosen);
            }
        }
        chosen
    }
}
