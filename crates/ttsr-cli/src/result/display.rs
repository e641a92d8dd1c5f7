//! The terminal's summary, part by part.

use std::fmt;

use ttsr_graph::Side;

use super::overview::Overview;
use crate::Detection;

impl fmt::Display for Detection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_findings(f)?;
        if self.fit.roles().counts() == [1, 1] {
            return Ok(());
        }
        let overview = Overview::new(self).ok_or(fmt::Error)?;
        Side::BOTH.into_iter().try_for_each(|side| overview.write_groups(side, f))?;
        overview.write_pathways(f)?;
        overview.write_kinds(f)?;
        self.write_time(f)
    }
}
