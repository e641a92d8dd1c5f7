//! What a node saves in each of a few roles, from the terms of any model. The cost does not grow
//! with the number of roles.

use std::hint::black_box;

use ttsr_graph::observed::Marks;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Role, Side};

use super::description::Description;
use super::live_means::LiveMeans;
use super::terms::{Aspect, ByAspect, Counted, Curve, RoleTerm, TableTerm};
use crate::counts::{Grouping, Lookup, Totals};
use crate::math::lanes::{
    LANES, Lanes, add, add_scaled, from_fn, gather, ln, ln_rising_ratio, max, subtract,
};

/// Keeps the argument of a curve from rounding to zero.
const LEAST_ARGUMENT: f32 = 1e-30;

/// The roles that are scored together.
pub(crate) type Candidates = [Role; LANES];

/// What a node takes along when it changes its role on one side.
pub(crate) struct Mover {
    pub side: Side,
    pub totals: Totals,
    /// The role that it is counted in, if it is in the fit.
    pub role: Option<Role>,
    /// Its weight towards each group of the other side, level by level.
    levels: Vec<Tally>,
    /// Its edges of each kind towards each role. Empty unless the model reads them.
    kinds: Vec<Tally>,
    /// The same for the grades of its residuals.
    grades: Option<Tally>,
}

impl Mover {
    /// Takes each edge's role at the other end, its weight and what it carries.
    #[inline(always)]
    pub fn load(
        &mut self,
        totals: Totals,
        role: Option<Role>,
        edges: impl Iterator<Item = (Role, f64, Marks)> + Clone,
    ) {
        (self.totals, self.role) = (totals, role);
        self.levels[0].fill(edges.clone().map(|(other, weight, _)| (other, weight)));
        if let Some(grades) = &mut self.grades {
            grades.fill(
                edges
                    .clone()
                    .map(|(other, weight, marks)| (other, weight * marks.residual.grade())),
            );
        }
        if !self.kinds.is_empty() {
            self.kinds.iter_mut().for_each(Tally::clear);
            for (other, weight, marks) in edges {
                if let Some(tally) = self.kinds.get_mut(usize::from(marks.kind)) {
                    tally.add(other, weight);
                }
            }
        }
    }

    /// Its weight towards each role of the other side.
    #[inline(always)]
    pub fn by_role(&self) -> &Tally {
        &self.levels[0]
    }

    /// Its weight towards one role, and the sum of those edges' grades.
    #[inline(always)]
    pub(super) fn graded(&self, other: Role) -> [f32; 2] {
        let grades = self.grades.as_ref().map_or(0.0, |grades| grades.get(other));
        [self.levels[0].get(other) as f32, grades as f32]
    }

    /// Adds up its weight at the next level above one that is loaded.
    #[inline(always)]
    fn load_groups(&mut self, below: usize, step: &Grouping) {
        let (finer, coarser) = self.levels.split_at_mut(below + 1);
        let parents = &step.parents[self.side.opposite()][..];
        coarser[0]
            .fill(finer[below].entries().map(|(other, mass)| (parents[usize::from(other)], mass)));
    }

    #[inline(always)]
    pub fn tally(&self, counted: Counted, level: usize) -> &Tally {
        match (counted, &self.grades) {
            (Counted::EdgesOfKind(kind), _) => &self.kinds[kind],
            (Counted::Grades, Some(grades)) => grades,
            _ => &self.levels[level],
        }
    }
}

/// A [`TableTerm`] in 32 bits, without its table.
#[derive(Clone, Debug)]
struct CellTerm {
    weight: f32,
    curve: Curve,
    /// A cell's prior is the product of its row's and its column's.
    priors: [Vec<f32>; 2],
}

impl CellTerm {
    fn new(term: &TableTerm, weight: f64) -> Self {
        let priors = Side::BOTH.map(|side| {
            let scale = if side == Side::Sender { term.prior } else { 1.0 };
            let share = |role: usize| term.shares.as_ref().map_or(1.0, |shares| shares[side][role]);
            (0..term.table.shape()[side]).map(|role| (scale * share(role)) as f32).collect()
        });
        Self { weight: (weight * term.sign) as f32, curve: term.curve, priors }
    }

    #[inline(always)]
    fn priors(&self, side: Side, rows: &Candidates) -> Priors<'_> {
        Priors {
            of_rows: gather(&self.priors[side], rows),
            of_columns: &self.priors[side.opposite()],
        }
    }
}

/// Those of the cells in some rows.
struct Priors<'a> {
    of_rows: Lanes,
    of_columns: &'a [f32],
}

impl Priors<'_> {
    /// Where the curve stands with these cells of one column.
    #[inline(always)]
    fn starts(&self, cells: Lanes, column: Role) -> Lanes {
        let of_column = self.of_columns[usize::from(column)];
        // Otherwise the compiler works on half vectors here.
        black_box(from_fn(|lane| max(cells[lane] + self.of_rows[lane] * of_column, LEAST_ARGUMENT)))
    }
}

/// A table that follows the moves, with the terms that read it.
#[derive(Clone, Debug)]
struct LiveTable {
    counted: Counted,
    /// A table with boosts holds them in its cells, and so serves one term.
    has_boosts: bool,
    cells: Lookup,
    term: CellTerm,
    /// A level of the nested table is read twice, with opposite signs: as parts of the one above, and
    /// as wholes of the one below. The two terms then share their logs.
    opposite: Option<CellTerm>,
}

impl LiveTable {
    fn new(term: &TableTerm, cell_term: CellTerm) -> Self {
        let mut cells = Lookup::new(&term.table);
        for (row, column, boost) in term.boosts.iter().flat_map(|boosts| boosts.cells()) {
            cells.add(Side::Sender, row as Role, column as Role, (term.prior * boost) as f32);
        }
        Self {
            counted: term.counted,
            has_boosts: term.boosts.is_some(),
            cells,
            term: cell_term,
            opposite: None,
        }
    }

    fn is_opposed_by(&self, term: &TableTerm, cell_term: &CellTerm) -> bool {
        self.counted == term.counted
            && self.opposite.is_none()
            && self.term.weight == -cell_term.weight
            && [self.term.curve, term.curve] == [Curve::LogGamma; 2]
            && !self.has_boosts
            && term.boosts.is_none()
    }

    /// What a node with this `tally` saves in each of `rows`. It is already counted in `own`.
    #[inline(always)]
    fn savings(&self, side: Side, tally: &Tally, rows: &Candidates, own: Option<Role>) -> Lanes {
        let (is_own, lines) = (is_own(rows, own), self.cells.lines(side, rows));
        let (priors, mut growths) = (self.term.priors(side, rows), [0.0; LANES]);
        if let Some(opposite) = &self.opposite {
            let of_opposite = opposite.priors(side, rows);
            for (column, mass) in tally.entries() {
                let others = without(lines.at(column), mass as f32, is_own);
                let (x, y) = (priors.starts(others, column), of_opposite.starts(others, column));
                growths = add(growths, ln_rising_ratio(x, y, mass as f32));
            }
        } else {
            for (column, mass) in tally.entries() {
                let others = without(lines.at(column), mass as f32, is_own);
                let starts = priors.starts(others, column);
                growths = add(growths, self.term.curve.growths(starts, mass as f32));
            }
        }
        add_scaled([0.0; LANES], self.term.weight, growths)
    }
}

/// The cells without a node's own mass.
#[inline(always)]
fn without(cells: Lanes, mass: f32, is_own: Lanes) -> Lanes {
    from_fn(|lane| max(cells[lane] - mass * is_own[lane], 0.0))
}

/// 1 in the lanes of the node's own role, and 0 in the others.
#[inline(always)]
pub(super) fn is_own(roles: &Candidates, own: Option<Role>) -> Lanes {
    let own = own.unwrap_or(Role::MAX);
    from_fn(|lane| if roles[lane] == own { 1.0 } else { 0.0 })
}

/// A [`RoleTerm`] whose sign is a weight, with its argument for each role.
#[derive(Clone, Debug)]
struct LiveRoleTerm {
    term: RoleTerm,
    /// That of its part.
    slack: Vec<f64>,
    arguments: Vec<f32>,
}

impl LiveRoleTerm {
    fn new(term: RoleTerm, slack: &[f64], roles: &[Totals]) -> Self {
        let mut live = Self { term, slack: slack.to_vec(), arguments: Vec::new() };
        live.slack.resize(roles.len(), 0.0);
        live.arguments =
            (0..).zip(roles).map(|(role, &totals)| live.argument(role, totals)).collect();
        live
    }

    #[inline(always)]
    fn argument(&self, role: Role, totals: Totals) -> f32 {
        max((self.term.argument(totals) + self.slack[usize::from(role)]) as f32, LEAST_ARGUMENT)
    }
}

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
        let roles = Tally::new(self.roles[side.opposite()].len());
        let groups = self.steps.iter().map(|step| Tally::new(step.shape[side.opposite()]));
        let kinds = vec![roles.clone(); self.kinds];
        let grades = self.means.as_ref().map(|_| roles.clone());
        Mover {
            side,
            totals: Totals::NONE,
            role: None,
            levels: [roles].into_iter().chain(groups).collect(),
            kinds,
            grades,
        }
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
            sum = add_scaled(sum, 1.0, table.savings(node.side, tally, candidates, node.role));
        }
        if let Some(means) = &self.means {
            sum = add(sum, means.savings(node, candidates));
        }
        let own = node.role.unwrap_or(0);
        let others = self.roles[node.side][usize::from(own)] - node.totals;
        let is_own = is_own(candidates, node.role);
        for live in &self.role_terms[node.side] {
            let LiveRoleTerm { term, arguments, .. } = live;
            let step = node.totals.dot(term.factors);
            if step == 0.0 {
                continue;
            }
            // A hub may be nearly all of its role, so what it leaves is worked out in 64 bits.
            let (of_own, of_all) = (live.argument(own, others), gather(arguments, candidates));
            let starts = from_fn(|lane| if is_own[lane] > 0.0 { of_own } else { of_all[lane] });
            sum = add_scaled(
                sum,
                -term.sign as f32,
                term.curve.growths(black_box(starts), step as f32),
            );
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
                sum = add_scaled(sum, 1.0, table.savings(side, tally, &groups, own));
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
        let ([out, into], mut sum) = (movers, [0.0; LANES]);
        if let Some(means) = &self.means {
            sum = means.of_shared_blocks(movers, sender, receivers);
        }
        for table in &self.levels[0] {
            let incoming = into.tally(table.counted, 0).get(sender) as f32;
            if incoming == 0.0 {
                continue;
            }
            let (mut others, mut outgoing) =
                (table.cells.lines(Side::Receiver, receivers).at(sender), [0.0; LANES]);
            for (lane, &receiver) in receivers.iter().enumerate() {
                outgoing[lane] = out.tally(table.counted, 0).get(receiver) as f32;
                let own = f32::from(Some(sender) == out.role) * outgoing[lane]
                    + f32::from(Some(receiver) == into.role) * incoming;
                others[lane] = max(others[lane] - own, 0.0);
            }
            for term in std::iter::once(&table.term).chain(&table.opposite) {
                let mut starts = [0.0; LANES];
                for (lane, &receiver) in receivers.iter().enumerate() {
                    let prior =
                        term.priors[0][usize::from(sender)] * term.priors[1][usize::from(receiver)];
                    starts[lane] = max(others[lane] + prior, LEAST_ARGUMENT);
                }
                sum = add_scaled(
                    sum,
                    term.weight,
                    term.curve.growths(add(starts, outgoing), incoming),
                );
                sum = add_scaled(sum, -term.weight, term.curve.growths(starts, incoming));
            }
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
                live.arguments[usize::from(role)] = live.argument(role, roles[usize::from(role)]);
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
