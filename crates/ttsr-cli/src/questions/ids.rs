//! The roles and groups that ids such as S3, RG2 or G1.2 stand for.

use ttsr_graph::{Hierarchy, Role, Side};

use crate::{Detection, Error};

/// A role, or a group at a level above.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Place {
    pub side: Side,
    pub level: usize,
    pub number: usize,
}

impl Place {
    pub fn holds(self, hierarchy: &Hierarchy, role: Role) -> bool {
        usize::from(hierarchy.groups(self.side, self.level)[usize::from(role)]) == self.number
    }

    /// Those of the next level down that parts it, as the report numbers them.
    fn parts(self, hierarchy: &Hierarchy) -> Vec<Self> {
        let Some(level) = self.level.checked_sub(1) else { return Vec::new() };
        let parents = hierarchy.parents(self.side, level).into_iter().enumerate();
        let own = parents.filter(|&(_, parent)| usize::from(parent) == self.number);
        match own.map(|(number, _)| Self { level, number, ..self }).collect::<Vec<_>>()[..] {
            [only] => only.parts(hierarchy),
            ref parts => parts.to_vec(),
        }
    }
}

impl Detection {
    /// One place, or one on each side for a G that stands for both.
    pub(super) fn places(&self, id: &str) -> Result<Vec<Place>, Error> {
        let sides = if self.summary().undirected { &Side::BOTH[..1] } else { &Side::BOTH };
        let upper = id.trim().to_ascii_uppercase();
        let places: Vec<Place> =
            sides.iter().filter_map(|&side| self.place(side, &upper)).collect();
        if !places.is_empty() {
            return Ok(places);
        }
        let (hierarchy, mut levels) =
            (self.fit.hierarchy(), vec![0, self.summary().overview_level]);
        levels.dedup();
        let range = |level: usize, side: Side| {
            let prefix = self.id_prefix(side, level);
            match hierarchy.counts(level)[side] {
                1 => format!("{prefix}1"),
                count => format!("{prefix}1 to {prefix}{count}"),
            }
        };
        let mut ranges: Vec<String> = levels
            .iter()
            .flat_map(|&level| sides.iter().map(move |&side| range(level, side)))
            .collect();
        ranges.dedup();
        Err(Error::Options(format!(
            "there is no role or group {id:?}; the result has {}",
            ranges.join(", ")
        )))
    }

    fn place(&self, side: Side, id: &str) -> Option<Place> {
        let (hierarchy, mut steps) = (self.fit.hierarchy(), id.split('.'));
        let (first, letter) = (steps.next()?, ["S", "R"][side]);
        let index = |digits: &str| digits.parse::<usize>().ok()?.checked_sub(1);
        let shown = (0..=hierarchy.depth()).map(|level| (self.id_prefix(side, level), level));
        // These hold also where the summary shows one list.
        let plain = [(letter.to_owned(), 0), (format!("{letter}G"), hierarchy.overview())];
        let top = shown.chain(plain).find_map(|(prefix, level)| {
            let number = index(first.strip_prefix(&prefix)?)?;
            (number < hierarchy.counts(level)[side]).then_some(Place { side, level, number })
        })?;
        steps.try_fold(top, |place, step| place.parts(hierarchy).get(index(step)?).copied())
    }
}
