use crate::Role;

/// The filled cells of one role, by rising role of the other side.
pub type Line = [(Role, f64)];

/// The lines of one side's roles, one after the other.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Lines {
    starts: Vec<usize>,
    pub cells: Vec<(Role, f64)>,
    /// The sum of each line.
    pub masses: Vec<f64>,
}

impl Lines {
    pub fn new() -> Self {
        Self { starts: vec![0], cells: Vec::new(), masses: Vec::new() }
    }

    pub fn push(&mut self, line: impl Iterator<Item = (Role, f64)>) {
        let start = self.cells.len();
        self.cells.extend(line);
        self.starts.push(self.cells.len());
        self.masses.push(self.cells[start..].iter().fold(0.0, |sum, cell| sum + cell.1));
    }

    pub fn joined(parts: &[Self]) -> Self {
        let mut all = Self::new();
        all.cells.reserve_exact(parts.iter().map(|part| part.cells.len()).sum());
        for part in parts {
            all.starts.extend(part.starts[1..].iter().map(|end| all.cells.len() + end));
            all.cells.extend(&part.cells);
            all.masses.extend(&part.masses);
        }
        all
    }

    #[inline]
    pub fn line(&self, role: usize) -> &Line {
        &self.cells[self.starts[role]..self.starts[role + 1]]
    }

    /// The lines of the other side's `count` roles.
    pub fn transposed(&self, count: usize) -> Self {
        // Shifted by one, so that the write cursors end up as the starts.
        let (mut starts, mut masses) = (vec![0; count + 2], vec![0.0; count]);
        self.cells.iter().for_each(|cell| starts[usize::from(cell.0) + 2] += 1);
        (2..starts.len()).for_each(|role| starts[role] += starts[role - 1]);
        starts.pop();
        let mut cells = vec![(0, 0.0); self.cells.len()];
        for role in 0..self.masses.len() {
            for &(other, mass) in self.line(role) {
                let cursor = &mut starts[usize::from(other) + 1];
                cells[*cursor] = (role as Role, mass);
                *cursor += 1;
                masses[usize::from(other)] += mass;
            }
        }
        Self { starts, cells, masses }
    }
}
