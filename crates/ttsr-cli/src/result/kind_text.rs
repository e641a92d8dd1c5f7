//! Where each kind of edge stands out: who supports and who opposes whom.

use ttsr_graph::Side;

use super::kinds::{KindRow, KindRows};
use super::overview::Overview;
use super::text::printable;
use crate::Detection;

const KINDS_SHOWN: usize = 6;
const PATHWAYS_SHOWN: usize = 3;
/// A kind stands out where its odds are this many times the usual ones.
const STANDS_OUT: f64 = 1.5;
/// A pathway is worth naming with this share of the score of the first.
const NOTABLE: f64 = 0.2;

impl Detection {
    /// A heading and some lines for each of the commonest kinds.
    pub(super) fn describe_kinds(&self) -> Vec<(String, Vec<String>)> {
        let Some(details) = self.network.details().filter(|details| !details.kinds().is_empty())
        else {
            return Vec::new();
        };
        let levels = [Overview::new(self), Overview::of_roles(self)].into_iter().flatten();
        let levels: Vec<_> =
            levels.map(|level| (KindRows::new(&self.network, &level.groups), level)).collect();
        let Some((totals, _)) = levels.first() else { return Vec::new() };
        let mut kinds: Vec<usize> = (0..details.kinds().len()).collect();
        kinds.sort_by(|&a, &b| totals.share(b).total_cmp(&totals.share(a)));
        let describe = |kind: usize| {
            let (own, name) = (&details.kinds()[kind], printable(&totals.totals[kind].name));
            let heading = match (&own.category, own.is_negative) {
                (None, false) => "Who supports whom".to_owned(),
                (None, true) => "Who opposes whom".to_owned(),
                _ => format!("Where \"{name}\" stands out"),
            };
            (
                format!("{heading} ({:.0}% of all weight is {name})", 100.0 * totals.share(kind)),
                lines(&levels, kind, &name),
            )
        };
        kinds.into_iter().take(KINDS_SHOWN).map(describe).collect()
    }
}

/// The pathways on which a kind has the majority, or else stands out. The overview may blur those, so the roles are tried next.
fn lines(levels: &[(KindRows, Overview<'_>)], kind: usize, name: &str) -> Vec<String> {
    for least_share in [0.5, 0.0] {
        for (table, level) in levels {
            let describe = |row: &&KindRow| {
                let [from, to] = Side::BOTH.map(|side| level.name(side, row.roles[side].into()));
                format!("{from} to {to}, {:.0}% {name}", 100.0 * row.observed / row.of_pathway)
            };
            let leading = standing_out(table, kind, least_share);
            if !leading.is_empty() {
                return leading.iter().map(describe).collect();
            }
        }
    }
    vec!["no pathway has clearly more than that".to_owned()]
}

/// By how much weight the pathway has of this kind, and how far above the usual share.
fn standing_out(table: &KindRows, kind: usize, least_share: f64) -> Vec<&KindRow> {
    let usual = table.share(kind);
    let stands_out = |row: &&KindRow| {
        row.observed * (1.0 - usual) > STANDS_OUT * usual * (row.of_pathway - row.observed)
    };
    let score = |row: &KindRow| row.observed * (row.observed / table.expected(row)).ln();
    let mut rows: Vec<&KindRow> =
        table.rows.iter().filter(|row| row.kind == kind).filter(stands_out).collect();
    rows.sort_by(|a, b| score(b).total_cmp(&score(a)));
    let least_score = rows.first().map_or(0.0, |row| NOTABLE * score(row));
    rows.retain(|row| row.observed > least_share * row.of_pathway && score(row) >= least_score);
    rows.truncate(PATHWAYS_SHOWN);
    rows
}
