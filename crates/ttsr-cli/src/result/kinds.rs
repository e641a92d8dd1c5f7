//! The weight of each kind of edge on each pathway.

use std::collections::BTreeMap;
use std::ops::Range;

use ttsr_graph::{Details, EdgeKind, Network, Role, Roles, Side};
use ttsr_io::Cell::{Empty, Integer, Real, Text};
use ttsr_io::{Cell, Kind, Table};

use super::tables::role_cell;
use crate::KindTotal;

pub(crate) const KINDS: &str = "kinds.csv";

/// A table that would be longer has only the rows with any weight.
const MOST_ROWS: usize = 2_000_000;

/// The details, if edges have signs or kinds and not only times.
pub(super) fn with_kinds(network: &Network) -> Option<&Details> {
    network.details().filter(|details| !details.kinds().is_empty())
}

pub(crate) fn kind_totals(details: &Details) -> Vec<KindTotal> {
    let total = |(kind, weight): (&EdgeKind, f64)| KindTotal {
        name: kind.name(),
        weight,
        negative: kind.is_negative,
    };
    details.kinds().iter().zip(details.weights_by_kind(details.rows())).map(total).collect()
}

pub(crate) struct KindRow {
    pub roles: [Role; 2],
    pub kind: usize,
    pub observed: f64,
    /// The weight of all kinds on the pathway.
    pub of_pathway: f64,
}

pub(crate) struct KindRows {
    pub rows: Vec<KindRow>,
    pub totals: Vec<KindTotal>,
    total: f64,
    receivers: usize,
}

impl KindRows {
    /// No rows unless edges have kinds.
    pub fn new(network: &Network, roles: &Roles) -> Self {
        let details = with_kinds(network);
        Self::of(details, details.map(kind_totals).unwrap_or_default(), |kind| kind, roles)
    }

    /// With two kinds, the positive and the negative.
    pub fn by_sign(details: &Details, roles: &Roles) -> Self {
        let sign_of = |kind: usize| usize::from(details.kinds()[kind].is_negative);
        let mut totals = [("positive", false), ("negative", true)]
            .map(|(name, negative)| KindTotal { name: name.to_owned(), weight: 0.0, negative });
        for (kind, total) in kind_totals(details).iter().enumerate() {
            totals[sign_of(kind)].weight += total.weight;
        }
        Self::of(Some(details), totals.into(), sign_of, roles)
    }

    fn of(
        details: Option<&Details>,
        totals: Vec<KindTotal>,
        place: impl Fn(usize) -> usize,
        roles: &Roles,
    ) -> Self {
        let [senders, receivers] = roles.counts();
        let mut pathways: BTreeMap<[Role; 2], BTreeMap<usize, f64>> = BTreeMap::new();
        for row in details.map(Details::rows).unwrap_or_default() {
            let ends = Side::BOTH.map(|side| roles.labels(side)[row.ends[side] as usize]);
            let weights = pathways.entry(ends).or_default();
            *weights.entry(place(row.kind as usize)).or_default() += row.weight;
        }
        if (1..=MOST_ROWS).contains(&(senders * receivers * totals.len())) {
            for cell in 0..senders * receivers {
                let weights = pathways
                    .entry([cell / receivers, cell % receivers].map(|role| role as Role))
                    .or_default();
                (0..totals.len()).for_each(|kind| _ = weights.entry(kind).or_default());
            }
        }
        let rows = pathways.into_iter().flat_map(|(roles, weights)| {
            let of_pathway = weights.values().sum();
            weights.into_iter().map(move |(kind, observed)| KindRow {
                roles,
                kind,
                observed,
                of_pathway,
            })
        });
        Self {
            rows: rows.collect(),
            total: totals.iter().map(|kind| kind.weight).sum(),
            totals,
            receivers,
        }
    }

    /// A kind's share of all weight.
    pub fn share(&self, kind: usize) -> f64 {
        self.totals[kind].weight / self.total
    }

    /// Were the kind as common on this pathway as anywhere.
    pub fn expected(&self, row: &KindRow) -> f64 {
        row.of_pathway * self.share(row.kind)
    }
}

impl Table for KindRows {
    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let integers =
            ["sender_role", "receiver_role", "edge_type"].map(|name| (name, Kind::Integer));
        let reals = ["observed", "expected", "ratio", "share"].map(|name| (name, Kind::Real));
        integers.into_iter().chain([("kind", Kind::Text)]).chain(reals).collect()
    }

    fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn rows(&self, range: Range<usize>, visit: &mut dyn FnMut(&[Cell<'_>])) {
        for row in &self.rows[range] {
            let over = |whole: f64| if whole > 0.0 { Real(row.observed / whole) } else { Empty };
            let ([sender, receiver], expected) = (row.roles, self.expected(row));
            visit(&[
                role_cell(sender),
                role_cell(receiver),
                Integer(usize::from(sender) * self.receivers + usize::from(receiver) + 1),
                Text(&self.totals[row.kind].name),
                Real(row.observed),
                Real(expected),
                over(expected),
                over(row.of_pathway),
            ]);
        }
    }
}
