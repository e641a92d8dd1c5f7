//! Reads the signs, kinds and times of a result folder back.

use std::collections::BTreeMap;

use ttsr_graph::{Details, EdgeKind, Network, Presences, Role, Roles, Row, Side, Slice};

use super::rows::ROWS;
use super::saved::{Saved, from_one, number};
use super::slices::SLICES;
use super::timeline::{TIMELINE, TIMELINE_COLUMNS, Timeline};
use crate::{Error, Summary};

/// A spreadsheet may round what it saves.
const ROUNDING: f64 = 1e-5;

impl Saved {
    fn node(&self, network: &Network, name: &str) -> Result<usize, String> {
        let node =
            network.find(self.name(name)).filter(|&node| node < network.graph().node_count());
        node.ok_or_else(|| format!("the node {name:?} is not in edges.csv"))
    }

    pub(super) fn details(
        &self,
        network: &Network,
        summary: &Summary,
    ) -> Result<Option<Details>, Error> {
        if !summary.has_file(ROWS) {
            return Ok(None);
        }
        let (mut slices, mut rows, mut kinds, mut places) =
            (Vec::new(), Vec::new(), Vec::new(), BTreeMap::new());
        if summary.has_file(SLICES) {
            self.each_row(SLICES, ["start", "end"], |[start, end]| {
                slices.push(Slice::new(self.name(start), self.name(end)));
                Ok(())
            })?;
        }
        self.each_row(
            ROWS,
            ["source", "target", "weight", "kind", "slice"],
            |[source, target, weight, kind, slice]| {
                let weight: f64 = number(weight)?;
                let kind = EdgeKind::new(
                    Some(self.name(kind)).filter(|kind| !kind.is_empty()),
                    weight < 0.0,
                );
                let place = places.entry(kind).or_insert_with_key(|kind| {
                    kinds.push(kind.clone());
                    kinds.len() as u32 - 1
                });
                let ends = [self.node(network, source)? as u32, self.node(network, target)? as u32];
                let slice = if slices.is_empty() { 0 } else { from_one(slice)?.into() };
                rows.push(Row::new(ends, slice, *place, weight.abs()));
                Ok(())
            },
        )?;
        let details = Details::new(network.graph(), rows, &kinds, slices)
            .map_err(|error| self.changed(ROWS, error))?;
        let adds_up = |(rows, edge): (&[Row], (usize, usize, f64))| {
            (rows.iter().map(|row| row.weight).sum::<f64>() - edge.2).abs() <= ROUNDING * edge.2
        };
        if !details.pairs().zip(network.graph().edges()).all(adds_up) {
            return Err(self.changed(ROWS, "its weights are not those of edges.csv"));
        }
        Ok(Some(details))
    }

    pub(super) fn timeline(
        &self,
        network: &Network,
        summary: &Summary,
    ) -> Result<Option<Timeline>, Error> {
        let Some(details) = network.details().filter(|details| !details.slices().is_empty()) else {
            return Ok(None);
        };
        let presences = Presences::new(details, network.graph().node_count());
        let mut labels = Side::BOTH.map(|_| vec![Role::MAX; presences.count()]);
        let mut confidence = Side::BOTH.map(|_| vec![0.0; presences.count()]);
        self.each_row(
            TIMELINE,
            TIMELINE_COLUMNS,
            |[node, slice, sender, receiver, sender_sure, receiver_sure]| {
                let at = presences
                    .find(self.node(network, node)?, from_one(slice)?.into())
                    .ok_or("the node has no edge in this slice")?;
                for (side, role, sure) in
                    [(Side::Sender, sender, sender_sure), (Side::Receiver, receiver, receiver_sure)]
                {
                    labels[side][at] = from_one(role)?;
                    confidence[side][at] = number(sure)?;
                }
                Ok(())
            },
        )?;
        if labels[Side::Sender].contains(&Role::MAX) {
            return Err(
                self.changed(TIMELINE, "a node lacks a row for a slice in which it has edges")
            );
        }
        let roles = Roles::new(labels, [summary.k_out, summary.k_in])
            .map_err(|error| self.changed(TIMELINE, error))?;
        Ok(Some(Timeline::new(presences, roles, confidence)))
    }
}
