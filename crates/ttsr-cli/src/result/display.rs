//! The terminal's summary, part by part.

use std::fmt;

use super::overview::Overview;
use super::text::describe_input;
use crate::Detection;

impl fmt::Display for Detection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", describe_input(&self.network, self.summary().input.as_ref()))?;
        let sentences = self.describe_counts().into_iter().chain(self.describe_findings());
        sentences.chain(self.describe_time()).try_for_each(|sentence| writeln!(f, "{sentence}"))?;
        let (overview, mut lists) = (Overview::new(self).map_err(|_| fmt::Error)?, Vec::new());
        if self.fit.roles().counts() != [1, 1] {
            overview.write_groups(f)?;
            lists.push(overview.list_pathways());
        }
        lists.extend(self.list_findings(&overview));
        lists.extend(self.list_changes(&overview));
        for (heading, lines) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            writeln!(f, "\n{heading}\n  {}", lines.join("\n  "))?;
        }
        Ok(())
    }
}
