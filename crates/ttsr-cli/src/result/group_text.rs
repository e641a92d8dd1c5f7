//! The terminal's tables of groups.

use std::fmt;

use ttsr_graph::Side;

use super::groups::Group;
use super::overview::Overview;
use super::text::{grouped, printable};

const GAP: usize = 3;

/// A title, and a cell for each group.
type Column = (&'static str, Vec<String>);

impl Overview<'_> {
    pub fn write_groups(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let summary = self.detection.summary();
        let noun = if summary.overview_level > 0 { "group" } else { "role" };
        let [senders, receivers] = Side::BOTH.map(|side| self.sizes(side));
        let [sent, received] = Side::BOTH.map(|side| self.shares(side));
        if summary.undirected {
            self.write_table(f, "Group", Side::Sender, vec![("nodes", senders), ("weight", sent)])?;
        } else if summary.sides_agree {
            let columns = vec![
                ("senders", senders),
                ("receivers", receivers),
                ("sent", sent),
                ("received", received),
            ];
            self.write_table(f, "Group", Side::Sender, columns)?;
        } else {
            let [of_senders, of_receivers] = [(senders, sent), (receivers, received)]
                .map(|(nodes, weight)| vec![("nodes", nodes), ("weight", weight)]);
            self.write_table(f, &format!("Sender {noun}"), Side::Sender, of_senders)?;
            self.write_table(f, &format!("Receiver {noun}"), Side::Receiver, of_receivers)?;
        }
        if summary.group_confidence.is_some() {
            writeln!(
                f,
                "\"Sure\" is how far independent searches found the same {noun}, from 0 to 1."
            )?;
        }
        Ok(())
    }

    fn cells(&self, side: Side, cell: impl Fn(&Group<'_>) -> String) -> Vec<String> {
        self.described[side].iter().map(cell).collect()
    }

    fn sizes(&self, side: Side) -> Vec<String> {
        self.cells(side, |group| grouped(group.nodes))
    }

    fn shares(&self, side: Side) -> Vec<String> {
        self.cells(side, |group| format!("{:.1}%", 100.0 * (group.weight / self.blocks.total())))
    }

    fn write_table(
        &self,
        f: &mut fmt::Formatter<'_>,
        title: &str,
        side: Side,
        mut columns: Vec<Column>,
    ) -> fmt::Result {
        let summary = self.detection.summary();
        if summary.overview_level > 0 {
            columns.insert(0, ("roles", self.cells(side, |group| grouped(group.roles))));
        }
        if summary.group_confidence.is_some() {
            let sure = |group: &Group<'_>| format!("{:.2}", group.confidence.unwrap_or_default());
            columns.push(("sure", self.cells(side, sure)));
        }
        let row = |first: &str, cell: &dyn Fn(&Column) -> &str, last: &str| {
            let cells = columns.iter().map(|column| {
                let widest = column.1.iter().map(String::len).fold(column.0.len(), usize::max);
                format!("{:>1$}", cell(column), widest + GAP)
            });
            format!("{first:<14}{}{:GAP$}{last}", cells.collect::<String>(), "")
        };
        writeln!(f, "\n{}", row(title, &|column| column.0, "typical members"))?;
        for (at, group) in self.described[side].iter().enumerate().filter(|own| own.1.roles > 0) {
            let id = format!("  {}", group.id);
            writeln!(f, "{}", row(&id, &|column| &column.1[at], &group.label(printable)))?;
        }
        Ok(())
    }
}
