//! The table that keeps the signs, kinds and slices of the edges.

use std::ops::Range;

use ttsr_graph::{Details, Network, Roles, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};

use super::tables::role_cell;
use super::timeline::Timeline;

pub(crate) const ROWS: &str = "rows.csv";

/// A row for each pair, slice and kind.
pub(crate) struct DetailRows<'a> {
    pub network: &'a Network,
    pub roles: &'a Roles,
    pub timeline: Option<&'a Timeline>,
}

impl Table for DetailRows<'_> {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers = ["slice", "sender_role", "receiver_role"].map(|name| (name, Kind::Integer));
        let start = [
            ("source", Kind::Text),
            ("target", Kind::Text),
            ("weight", Kind::Real),
            ("kind", Kind::Text),
        ];
        start.into_iter().chain(integers).collect()
    }

    fn row_count(&self) -> usize {
        self.network.details().map(Details::rows).unwrap_or_default().len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        let Some(details) = self.network.details() else { return };
        for row in &details.rows()[range] {
            let nodes = row.ends.map(|end| end as usize);
            let (roles, ends) = self.timeline.map_or((self.roles, nodes), |timeline| {
                (&timeline.roles, timeline.presences.of_row(row))
            });
            let [sender, receiver] =
                Side::BOTH.map(|side| role_cell(roles.labels(side)[ends[side]]));
            let category =
                details.kinds().get(row.kind as usize).and_then(|kind| kind.category.as_deref());
            visit(&[
                Text(self.network.name(nodes[0])),
                Text(self.network.name(nodes[1])),
                Real(details.signed_weight(row)),
                Text(category.unwrap_or_default()),
                self.timeline.map_or(Empty, |_| Integer(row.slice as usize + 1)),
                sender,
                receiver,
            ]);
        }
    }
}
