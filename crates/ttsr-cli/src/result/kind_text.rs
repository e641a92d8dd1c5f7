//! Where each kind of edge stands out: who supports and who opposes whom.

use ttsr_graph::Roles;
use ttsr_graph::sort::ShortSort;

use super::kinds::{KindRow, KindRows, with_kinds};
use super::overview::Overview;
use super::text::{List, printable};
use crate::Detection;

const KINDS_SHOWN: usize = 6;
const PATHWAYS_SHOWN: usize = 5;
/// A kind stands out where its odds are this many times the usual ones.
const STANDS_OUT: f64 = 1.5;
/// A pathway is worth naming with this share of the score of the first.
const NOTABLE: f64 = 0.2;

impl Detection {
    /// A heading and some lines for each sign, and for each of the commonest kinds.
    pub(super) fn describe_kinds(&self, overview: &Overview<'_>) -> Vec<List> {
        let Some(details) = with_kinds(&self.network) else {
            return Vec::new();
        };
        let roles = Overview::of_roles(self).ok();
        let (levels, mut lists) =
            (Vec::from_iter([overview].into_iter().chain(&roles)), Vec::new());
        if details.is_signed() {
            let heading =
                |kind: usize, _: &str| ["Who supports whom", "Who opposes whom"][kind].to_owned();
            lists.extend(list_kinds(&levels, |roles| KindRows::by_sign(details, roles), heading));
        }
        if details.kinds().iter().any(|kind| kind.category.is_some()) {
            let heading = |_: usize, name: &str| format!("Where \"{name}\" stands out");
            lists.extend(list_kinds(&levels, |roles| KindRows::new(&self.network, roles), heading));
        }
        lists
    }
}

fn list_kinds(
    levels: &[&Overview<'_>],
    table: impl Fn(&Roles) -> KindRows,
    heading: impl Fn(usize, &str) -> String,
) -> Vec<List> {
    let levels: Vec<_> = levels.iter().map(|&level| (table(&level.groups), level)).collect();
    let Some((totals, _)) = levels.first() else { return Vec::new() };
    let mut kinds: Vec<usize> =
        (0..totals.totals.len()).filter(|&kind| totals.share(kind) > 0.0).collect();
    if kinds.len() < 2 {
        return Vec::new();
    }
    kinds.order_by(|&a, &b| totals.share(b).total_cmp(&totals.share(a)));
    let describe = |kind: usize| {
        let (name, share) = (printable(&totals.totals[kind].name), 100.0 * totals.share(kind));
        let share = if share < 1.0 { "under 1%".to_owned() } else { format!("{share:.0}%") };
        let heading = format!("{} ({share} of all weight is {name})", heading(kind, &name));
        (heading, lines(&levels, kind, &name))
    };
    kinds.into_iter().take(KINDS_SHOWN).map(describe).collect()
}

/// The pathways on which a kind has the majority, or else stands out. The overview may blur those, so the roles are tried next.
fn lines(levels: &[(KindRows, &Overview<'_>)], kind: usize, name: &str) -> Vec<String> {
    for least_share in [0.5, 0.01] {
        for (table, level) in levels {
            let describe = |row: &&KindRow| {
                let share = 100.0 * row.observed / row.of_pathway;
                format!("{}: {share:.0}% {name}", level.pathway_name(row.roles.map(usize::from)))
            };
            let mut leading = standing_out(table, kind, least_share);
            leading.retain(|row| level.is_telling(row.roles.map(usize::from)));
            if !leading.is_empty() {
                return leading.iter().take(PATHWAYS_SHOWN).map(describe).collect();
            }
        }
    }
    vec!["no pathway stands out".to_owned()]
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
    rows.order_by(|a, b| score(b).total_cmp(&score(a)));
    let least_score = rows.first().map_or(0.0, |row| NOTABLE * score(row));
    rows.retain(|row| row.observed > least_share * row.of_pathway && score(row) >= least_score);
    rows
}
