//! What sets two roles or groups apart.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;
use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Role, Side};

use super::ids::Place;
use crate::result::overview::Overview;
use crate::result::profiles::Profiles;
use crate::result::text::{aligned, amount, counted, percent, printable};
use crate::{Detection, Error};

const PARTNERS_SHOWN: usize = 8;

/// What [`Detection::contrast`] gives. It prints as `ttsr explain --roles` does.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contrast {
    /// The two ids, as they were given.
    pub roles: [String; 2],
    /// How they differ as senders, if they are senders.
    pub sender: Option<Difference>,
    /// The same as receivers. Where edges have no direction, there is only the other.
    pub receiver: Option<Difference>,
    #[serde(skip)]
    text: String,
}

/// How two roles or groups of one side differ.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The nodes of each that have edges on this side.
    pub nodes: [usize; 2],
    /// Their weight.
    pub weights: [f64; 2],
    /// The share of either's weight that would have to change partners or kinds to match the other's.
    pub distance: f64,
    /// Those whose shares differ most, the most first.
    pub partners: Vec<PartnerShares>,
}

/// A role or group at the other end, at the level of the finer of the two.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PartnerShares {
    /// Its id.
    pub id: String,
    /// The sign or kind, if edges have those.
    pub kind: Option<String>,
    /// Its share of the weight of each of the two.
    pub shares: [f64; 2],
}

impl fmt::Display for Contrast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Detection {
    /// What sets two roles or groups apart. They go by the ids of the summary and the report, such as
    /// `S4`, `RG2`, `G1` or `SG3.1`.
    ///
    /// # Errors
    /// If there is no such role or group, it has no edges, or the two are the same or of different sides.
    pub fn contrast(&self, ids: [&str; 2]) -> Result<Contrast, Error> {
        let [ones, others] = [self.places(ids[0])?, self.places(ids[1])?];
        let (profiles, mut texts) = (Profiles::new(self)?, Vec::new());
        let mut differences = [None, None];
        for one in ones {
            let Some(&other) = others.iter().find(|other| other.side == one.side) else { continue };
            if one == other {
                return Err(Error::Options(format!(
                    "{:?} and {:?} are the same; name two roles",
                    ids[0], ids[1]
                )));
            }
            let (difference, text) = self.difference(&profiles, [one, other], ids)?;
            differences[one.side] = Some(difference);
            texts.push(text);
        }
        if texts.is_empty() {
            return Err(Error::Options(format!(
                "one of {:?} and {:?} sends and the other receives; name two of one side",
                ids[0], ids[1]
            )));
        }
        let [sender, receiver] = differences;
        Ok(Contrast { roles: ids.map(str::to_owned), sender, receiver, text: texts.join("\n") })
    }

    fn difference(
        &self,
        profiles: &Profiles,
        places: [Place; 2],
        ids: [&str; 2],
    ) -> Result<(Difference, String), Error> {
        let (side, ids) = (places[0].side, ids.map(|id| id.trim().to_ascii_uppercase()));
        let levels = [Overview::at(self, places[0].level)?, Overview::at(self, places[1].level)?];
        let groups = [0, 1].map(|at| &levels[at].described[side][places[at].number]);
        if let Some(at) = groups.iter().position(|group| group.nodes == 0) {
            return Err(Error::Options(format!("no node of {} has edges on that side", ids[at])));
        }
        let finer = usize::from(places[1].level < places[0].level);
        let mut shares =
            self.shares(profiles, places, places[finer].level, groups.map(|own| own.weight));
        let gap = |shares: &[f64; 2]| (shares[0] - shares[1]).abs();
        let distance = shares.iter().map(|own| gap(&own.1)).sum::<f64>() / 2.0;
        shares.order_by(|a, b| gap(&b.1).total_cmp(&gap(&a.1)));
        shares.truncate(PARTNERS_SHOWN);

        let [verb, title] = match (self.summary().undirected, side) {
            (true, _) => ["have", "Share of the weight with"],
            (_, Side::Sender) => ["send", "Share of the weight sent to"],
            (_, Side::Receiver) => ["receive", "Share of the weight received from"],
        };
        let introduce = |at: usize| {
            let (nodes, each) =
                (counted(groups[at].nodes, "node"), groups[at].weight / groups[at].nodes as f64);
            format!(
                "{}: {nodes}, which {verb} a weight of {} on average; {}\n",
                ids[at],
                amount(each),
                groups[at].label(printable)
            )
        };
        let row = |&((group, kind), shares): &(Cell, [f64; 2])| {
            let name = levels[finer].name_with_kind(side.opposite(), group.into(), kind);
            vec![name, percent(shares[0]), percent(shares[1])]
        };
        let text = format!(
            "{}{}To match the other, either would have to move {} of its weight.\n\n{}",
            introduce(0),
            introduce(1),
            percent(distance),
            aligned(vec![title.to_owned(), ids[0].clone(), ids[1].clone()], shares.iter().map(row))
        );
        let partner = |&((group, kind), shares): &(Cell, [f64; 2])| PartnerShares {
            id: levels[finer].described[side.opposite()][usize::from(group)].id.clone(),
            kind: self.kind_name(kind),
            shares,
        };
        let (nodes, weights) = (groups.map(|own| own.nodes), groups.map(|own| own.weight));
        Ok((
            Difference { nodes, weights, distance, partners: shares.iter().map(partner).collect() },
            text,
        ))
    }

    /// Each place's shares of its weight, towards the groups of a level.
    fn shares(
        &self,
        profiles: &Profiles,
        places: [Place; 2],
        level: usize,
        weights: [f64; 2],
    ) -> Vec<(Cell, [f64; 2])> {
        let (hierarchy, side) = (self.fit.hierarchy(), places[0].side);
        let far_side = if self.summary().undirected { side } else { side.opposite() };
        let mut shares: BTreeMap<Cell, [f64; 2]> = BTreeMap::new();
        for (at, place) in places.into_iter().enumerate() {
            let roles =
                (0..).take(hierarchy.counts(0)[side]).filter(|&role| place.holds(hierarchy, role));
            for &((partner, kind), weight) in roles.flat_map(|role| profiles.of_role(side, role)) {
                let group = hierarchy.groups(far_side, level)[usize::from(partner)];
                shares.entry((group, kind)).or_default()[at] += weight / weights[at];
            }
        }
        shares.into_iter().collect()
    }
}

/// A group at the other end, and any kind.
type Cell = (Role, Option<usize>);
