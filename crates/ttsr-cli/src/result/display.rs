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
        for (heading, lines) in self.describe_kinds().into_iter().chain(self.list_changes()) {
            writeln!(f, "\n{heading}\n  {}", lines.join("\n  "))?;
        }
        Ok(())
    }
}
