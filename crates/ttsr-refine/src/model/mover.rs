//! One side of a node, as the gains of its moves read it.

use ttsr_graph::observed::Marks;
use ttsr_graph::sparse::Tally;
use ttsr_graph::{Role, Side};

use super::terms::Counted;
use crate::counts::{Grouping, Totals};
use crate::math::lanes::{LANES, Lanes, from_fn};

/// The roles that are scored together.
pub(crate) type Candidates = [Role; LANES];

/// 1 in the lanes of the node's own role, and 0 in the others.
#[inline(always)]
pub(super) fn is_own(roles: &Candidates, own: Option<Role>) -> Lanes {
    let own = own.unwrap_or(Role::MAX);
    from_fn(|lane| if roles[lane] == own { 1.0 } else { 0.0 })
}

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
    /// Room for one node at a time, where the other side has so many roles and groups at each level.
    pub(super) fn new(
        side: Side,
        (roles, groups): (usize, impl Iterator<Item = usize>),
        kinds: usize,
        has_grades: bool,
    ) -> Self {
        Self {
            side,
            totals: Totals::NONE,
            role: None,
            levels: [roles].into_iter().chain(groups).map(Tally::new).collect(),
            kinds: (0..kinds).map(|_| Tally::new(roles)).collect(),
            grades: has_grades.then(|| Tally::new(roles)),
        }
    }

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
    pub(super) fn load_groups(&mut self, below: usize, step: &Grouping) {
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
