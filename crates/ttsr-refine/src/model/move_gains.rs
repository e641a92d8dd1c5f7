//! What a node saves in each of a few roles, from the terms of any model. The cost does not grow
//! with the number of roles.

use std::hint::black_box;

use ttsr_graph::{Role, Side};

use super::description::Description;
use super::live_means::LiveMeans;
use super::live_terms::{CellTerm, LiveRoleTerm, LiveTable};
use super::mover::{Candidates, Mover};
use super::terms::{Aspect, ByAspect, Counted, RoleTerm};
use crate::counts::{Grouping, Lookup, Totals};
use crate::math::lanes::{LANES, Lanes, add, from_fn, gather, ln, subtract};

/// A copy of the counts that follows the moves, under fixed settings.
#[derive(Clone, Debug)]
pub(crate) struct MoveGains {
    /// The tables of each level but the top, which no move changes.
    levels: Vec<Vec<LiveTable>>,
    /// From each of those levels to the next.
    steps: Vec<Grouping>,
    kinds: usize,
    means: Option<LiveMeans>,
    roles: [Vec<Totals>; 2],
    role_terms: [Vec<LiveRoleTerm>; 2],
    /// The nodes with each pair of roles, and the prior of a pair, if the model ties them.
    tie: Option<(Lookup, f32)>,
}

impl MoveGains {
    /// Each aspect of the description counts by its weight.
    pub fn new(description: &Description, weights: ByAspect) -> Self {
        let Description { blocks, tree, parts, .. } = description;
        let mut levels = vec![Vec::<LiveTable>::new(); tree.0.len()];
        for (part, term) in
            description.tables().filter(|(_, term)| term.counted != Counted::Pairings)
        {
            let Some(tables) = levels.get_mut(term.level) else { continue };
            let cell_term = CellTerm::new(term, weights.of(part.aspect));
            match tables.iter_mut().find(|table| table.is_opposed_by(term, &cell_term)) {
                Some(table) => table.opposite = Some(cell_term),
                None => tables.push(LiveTable::new(term, cell_term)),
            }
        }
        let mut role_terms = [Vec::new(), Vec::new()];
        for (part, side) in parts.iter().flat_map(|part| Side::BOTH.map(|side| (part, side))) {
            let weighted =
                |term: &RoleTerm| RoleTerm { sign: term.sign * weights.of(part.aspect), ..*term };
            let terms = part.roles[side].iter().map(weighted);
            role_terms[side].extend(
                terms.map(|term| LiveRoleTerm::new(term, &part.slack[side], &blocks.roles[side])),
            );
        }
        Self {
            levels,
            steps: tree.0[..tree.0.len() - 1].to_vec(),
            kinds: if description.uses_kinds() { blocks.kinds.len() } else { 0 },
            means: description
                .means()
                .map(|(term, table)| LiveMeans::new(term, table, weights.of(Aspect::Weights))),
            roles: blocks.roles.clone(),
            role_terms,
            tie: description.tie().map(|prior| (Lookup::new(&blocks.pairings), prior as f32)),
        }
    }

    /// Room for one node at a time.
    pub fn mover(&self, side: Side) -> Mover {
        let groups = self.steps.iter().map(|step| step.shape[side.opposite()]);
        let roles = self.roles[side.opposite()].len();
        Mover::new(side, (roles, groups), self.kinds, self.means.is_some())
    }

    #[inline(always)]
    pub fn roles(&self, side: Side) -> &[Totals] {
        &self.roles[side]
    }

    /// What the node saves in each role, but for its pair of roles, the levels above and a constant.
    /// It must not be alone in its role.
    #[inline(always)]
    pub fn of_roles(&self, node: &Mover, candidates: &Candidates) -> Lanes {
        let mut sum = [0.0; LANES];
        for table in &self.levels[0] {
            let tally = node.tally(table.counted, 0);
            sum = add(sum, table.savings(node.side, tally, candidates, node.role));
        }
        if let Some(means) = &self.means {
            sum = add(sum, means.savings(node, candidates));
        }
        let others = self.roles[node.side][usize::from(node.role.unwrap_or(0))] - node.totals;
        for term in &self.role_terms[node.side] {
            sum = add(sum, term.savings(node, others, candidates));
        }
        sum
    }

    #[inline(always)]
    pub fn has_groups(&self) -> bool {
        !self.steps.is_empty()
    }

    /// What the levels above add. They take the most time, and say the least.
    #[inline(always)]
    pub fn of_groups(&self, node: &mut Mover, candidates: &Candidates) -> Lanes {
        let (side, mut sum) = (node.side, [0.0; LANES]);
        let (mut groups, mut own) = (*candidates, node.role);
        for (below, step) in self.steps.iter().enumerate() {
            let parent = |group: Role| step.parents[side][usize::from(group)];
            (groups, own) = (gather(&step.parents[side], &groups), own.map(parent));
            if own.is_some_and(|own| groups == [own; LANES]) {
                break;
            }
            node.load_groups(below, step);
            for table in &self.levels[below + 1] {
                let tally = node.tally(table.counted, below + 1);
                sum = add(sum, table.savings(side, tally, &groups, own));
            }
        }
        sum
    }

    /// What the node saves with one sender role and each receiver role, beyond the sum of its two
    /// sides: some of its out-edges and some of its in-edges then fall in the same block.
    #[inline(always)]
    pub fn of_shared_blocks(
        &self,
        movers: &[Mover; 2],
        sender: Role,
        receivers: &Candidates,
    ) -> Lanes {
        let mut sum = [0.0; LANES];
        if let Some(means) = &self.means {
            sum = means.of_shared_blocks(movers, sender, receivers);
        }
        for table in &self.levels[0] {
            sum = add(sum, table.of_shared_cells(movers, sender, receivers));
        }
        sum
    }

    /// What a node saves by each pair of these roles. The first of each side must be its own. Where
    /// a later one is its own too, that pair's saving is not given.
    #[inline(always)]
    pub fn of_pairs(&self, senders: &Candidates, receivers: &Candidates) -> [Lanes; LANES] {
        let mut savings = [[0.0; LANES]; LANES];
        let Some((pairings, prior)) = &self.tie else { return savings };
        let lines = pairings.lines(Side::Receiver, receivers);
        let itself = from_fn(|lane| if lane == 0 { 1.0 } else { 0.0 });
        savings[0] = ln(black_box(add(subtract(lines.at(senders[0]), itself), [*prior; LANES])));
        for row in 1..LANES {
            if senders[row] != senders[0] {
                savings[row] = ln(black_box(add(lines.at(senders[row]), [*prior; LANES])));
            }
        }
        savings
    }

    /// Moves a node of the fit. `partner` is its role on the other side, if it has edges there.
    #[inline(always)]
    pub fn shift(&mut self, node: &mut Mover, partner: Option<Role>, to: Role) {
        let (side, Some(from)) = (node.side, node.role) else { return };
        let roles = &mut self.roles[side];
        roles[usize::from(from)] = roles[usize::from(from)] - node.totals;
        roles[usize::from(to)] = roles[usize::from(to)] + node.totals;
        for live in &mut self.role_terms[side] {
            for role in [from, to] {
                live.follow(role, roles[usize::from(role)]);
            }
        }
        if let (Some((pairings, _)), Some(partner)) = (&mut self.tie, partner) {
            pairings.add(side, from, partner, -1.0);
            pairings.add(side, to, partner, 1.0);
        }
        let mut ends = [from, to];
        if let Some(means) = &mut self.means {
            means.shift(node, ends);
        }
        for (level, tables) in self.levels.iter_mut().enumerate() {
            for table in tables {
                for (other, mass) in node.tally(table.counted, level).entries() {
                    table.cells.add(side, ends[0], other, -mass as f32);
                    table.cells.add(side, ends[1], other, mass as f32);
                }
            }
            let Some(step) = self.steps.get(level) else { break };
            ends = [
                step.parent(side, ends[0].into()) as Role,
                step.parent(side, ends[1].into()) as Role,
            ];
            if ends[0] == ends[1] {
                break;
            }
            node.load_groups(level, step);
        }
    }
}
