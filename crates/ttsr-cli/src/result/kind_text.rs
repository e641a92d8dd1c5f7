//! Where each kind of edge stands out: who supports and who opposes whom.

use std::fmt;

use ttsr_graph::Side;

use super::kinds::{KindRow, KindRows};
use super::overview::Overview;
use super::text::printable;

const KINDS_SHOWN: usize = 6;
const PATHWAYS_SHOWN: usize = 3;
/// A kind stands out where its odds are this many times the usual ones.
const STANDS_OUT: f64 = 1.5;

impl Overview<'_> {
    pub(super) fn write_kinds(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let network = &self.detection.network;
        let (Some(details), table) = (network.details(), KindRows::new(network, &self.groups))
        else {
            return Ok(());
        };
        let mut kinds: Vec<usize> = (0..table.totals.len()).collect();
        kinds.sort_by(|&a, &b| table.share(b).total_cmp(&table.share(a)));
        for kind in kinds.into_iter().take(KINDS_SHOWN) {
            let (own, name) = (&details.kinds()[kind], printable(&table.totals[kind].name));
            let heading = match (&own.category, own.is_negative) {
                (None, false) => "Who supports whom".to_owned(),
                (None, true) => "Who opposes whom".to_owned(),
                _ => format!("Where \"{name}\" stands out"),
            };
            writeln!(f, "\n{heading} ({:.0}% of all weight is {name})", 100.0 * table.share(kind))?;
            let leading = standing_out(&table, kind);
            if leading.is_empty() {
                writeln!(f, "  No pathway has clearly more than that.")?;
            }
            for row in leading {
                let [from, to] = Side::BOTH.map(|side| self.name(side, row.roles[side].into()));
                writeln!(
                    f,
                    "  {from} to {to}: {:.0}% {name}",
                    100.0 * row.observed / row.of_pathway
                )?;
            }
        }
        Ok(())
    }
}

/// By how much weight the pathway has of this kind, and how far above the usual share.
fn standing_out(table: &KindRows, kind: usize) -> Vec<&KindRow> {
    let usual = table.share(kind);
    let stands_out = |row: &&KindRow| {
        row.observed * (1.0 - usual) > STANDS_OUT * usual * (row.of_pathway - row.observed)
    };
    let score = |row: &KindRow| row.observed * (row.observed / table.expected(row)).ln();
    let mut rows: Vec<&KindRow> =
        table.rows.iter().filter(|row| row.kind == kind).filter(stands_out).collect();
    rows.sort_by(|a, b| score(b).total_cmp(&score(a)));
    rows.truncate(PATHWAYS_SHOWN);
    rows
}
