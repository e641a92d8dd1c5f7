//! What the names of columns mean.

use ttsr_graph::sort::ShortSort;

use super::words::{
    BOUNDS, FILLERS, KINDS, MEASURES, OTHER_PAIRS, PLAIN_PAIRS, Pair, TIMES, TRUSTED_WEIGHTS,
    TWINS, WEIGHTS,
};
use crate::signs::is_sign_name;

/// Only this many columns are looked at, and this much of a name.
const MOST_COLUMNS: usize = 256;
const MOST_LETTERS: usize = 100;
/// One of the first this many pairs of words names an end even without its partner.
const PAIRS_THAT_STAND_ALONE: usize = 4;

/// The lower-case words and numbers of `FromNodeId`, `from_node_id`, `PULocationID` or `gene1`.
fn all_words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().take(MOST_LETTERS).collect();
    let mut spaced = String::new();
    for (at, &c) in letters.iter().enumerate() {
        let before = letters[at.saturating_sub(1)];
        let ends_capitals = before.is_uppercase()
            && letters.get(at + 2).is_some()
            && letters[at + 1].is_lowercase();
        if c.is_uppercase() && (before.is_lowercase() || ends_capitals)
            || c.is_ascii_digit() != before.is_ascii_digit()
        {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
    }
    spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// The same without fillers.
fn words(name: &str) -> Vec<String> {
    let is_end =
        |stem: &&str| PLAIN_PAIRS.iter().any(|pair| pair.0.contains(stem) || pair.1.contains(stem));
    let stem = |word: String| {
        let stems = ["nodeid", "node", "id"].iter().filter_map(|filler| word.strip_suffix(filler));
        stems.into_iter().find(is_end).unwrap_or(&word).to_owned()
    };
    all_words(name).into_iter().filter(|word| !FILLERS.contains(&word.as_str())).map(stem).collect()
}

fn has_any(words: &[String], of: &[&str]) -> bool {
    words.iter().any(|word| of.contains(&word.as_str()))
}

/// A column whose name has a word for one end.
struct End {
    column: usize,
    /// The word's place among the pairs.
    pair: usize,
    /// The name's other words, without and with its fillers.
    rest: Vec<String>,
    fillers: Vec<String>,
    is_bound: bool,
}

fn ends(names: &[impl AsRef<str>], end: usize, pairs: &[Pair], in_compounds: bool) -> Vec<End> {
    let mut found = Vec::new();
    for (column, name) in names.iter().take(MOST_COLUMNS).enumerate() {
        let own = words(name.as_ref());
        for (pair, (sources, targets)) in pairs.iter().enumerate() {
            let Some(rest) = without_end(&own, [sources, targets][end], in_compounds) else {
                continue;
            };
            let fillers = all_words(name.as_ref())
                .into_iter()
                .filter(|word| FILLERS.contains(&word.as_str()));
            found.push(End {
                column,
                pair,
                rest,
                fillers: fillers.collect(),
                is_bound: has_any(&own, &BOUNDS),
            });
        }
    }
    found
}

/// The other words, if just one is a word for the end, or starts with one as `startstation` does.
fn without_end(words: &[String], of_end: &[&str], in_compounds: bool) -> Option<Vec<String>> {
    let (found, rest): (Vec<_>, Vec<_>) =
        words.iter().cloned().partition(|word| of_end.contains(&word.as_str()));
    if !found.is_empty() || !in_compounds {
        return (found.len() == 1).then_some(rest);
    }
    let (first, others) = words.split_first()?;
    let tail =
        of_end.iter().filter_map(|word| first.strip_prefix(word)).min_by_key(|tail| tail.len())?;
    Some([tail.to_owned()].into_iter().chain(others.iter().cloned()).collect())
}

/// Two columns that are named as source and target.
pub(crate) struct Directed {
    pub columns: [usize; 2],
    /// Whether the names differ only in the words for the ends.
    pub is_mirrored: bool,
    /// Whether they have no other words.
    pub is_bare: bool,
    /// Whether they could name the start and the end of a span.
    pub may_be_bounds: bool,
}

/// The likeliest first. Pairs whose other words say that they hold times, measures or kinds are left out.
pub(crate) fn directed_pairs(names: &[impl AsRef<str>]) -> Vec<Directed> {
    let mut found = pairs_among(names, &PLAIN_PAIRS, false);
    let all = [&PLAIN_PAIRS[..], &OTHER_PAIRS].concat();
    let mut others = pairs_among(names, &all, true);
    others
        .retain(|pair| pair.is_mirrored && found.iter().all(|known| known.columns != pair.columns));
    found.extend(others);
    found.order_by_key(|pair| !pair.is_mirrored);
    found
}

/// `is_loose` also looks inside compounds, and then pairs only words that go together.
fn pairs_among(names: &[impl AsRef<str>], pairs: &[Pair], is_loose: bool) -> Vec<Directed> {
    let [sources, targets] = [0, 1].map(|end| ends(names, end, pairs, is_loose));
    let is_attribute = |end: &End| {
        // Zeek calls a port `p`.
        [&TIMES[..], &MEASURES, &KINDS, &WEIGHTS[..TRUSTED_WEIGHTS], &["p"]]
            .iter()
            .any(|words| has_any(&end.rest, words))
    };
    let mut fitting: Vec<(&End, &End)> = sources
        .iter()
        .flat_map(|source| targets.iter().map(move |target| (source, target)))
        .collect();
    fitting.retain(|(source, target)| {
        let go_together = source.pair == target.pair || !is_loose && source.rest == target.rest;
        source.column != target.column
            && go_together
            && !is_attribute(source)
            && !is_attribute(target)
    });
    fitting.order_by_key(|(source, target)| {
        (
            source.rest != target.rest,
            source.pair != target.pair,
            source.rest.len(),
            source.pair,
            source.fillers != target.fillers,
        )
    });
    let describe = |(source, target): (&End, &End)| Directed {
        columns: [source.column, target.column],
        is_mirrored: source.rest == target.rest,
        is_bare: source.rest.is_empty(),
        may_be_bounds: source.is_bound,
    };
    fitting.into_iter().map(describe).collect()
}

/// The columns that the plainest words name as source and target. When `strict`, only names that
/// mirror each other count, since the row may yet turn out to be data.
pub(crate) fn named_ends(names: &[impl AsRef<str>], strict: bool) -> Option<[usize; 2]> {
    let best = pairs_among(names, &PLAIN_PAIRS, false).into_iter().next();
    best.filter(|pair| pair.is_mirrored || !strict).map(|pair| pair.columns)
}

/// The column that is plainly named as this end, whether or not another is named as the other.
pub(crate) fn lone_end(names: &[String], end: usize) -> Option<usize> {
    let found = ends(names, end, &PLAIN_PAIRS[..PAIRS_THAT_STAND_ALONE], false);
    found.iter().find(|end| end.rest.is_empty()).map(|end| end.column)
}

/// Columns whose names differ only as `gene1, gene2` or `Interactor A, Interactor B` do, with no third.
pub(crate) fn twins(names: &[impl AsRef<str>]) -> Vec<[usize; 2]> {
    let all: Vec<Vec<String>> =
        names.iter().take(MOST_COLUMNS).map(|name| all_words(name.as_ref())).collect();
    let mut found = Vec::new();
    for (column, words) in all.iter().enumerate() {
        for (at, word) in words.iter().enumerate() {
            let with = |other: &str| {
                let wanted = words
                    .iter()
                    .enumerate()
                    .map(|(place, own)| if place == at { other } else { own });
                all.iter().position(|words| words.iter().map(String::as_str).eq(wanted.clone()))
            };
            let series =
                TWINS.iter().filter(|series| series[0] == word && with(series[2]).is_none());
            // A tail sends in graph theory, and a head in knowledge graphs, so the left one is taken.
            let in_order = |pair: [usize; 2]| {
                if word == "head" { [pair[0].min(pair[1]), pair[0].max(pair[1])] } else { pair }
            };
            found.extend(series.filter_map(|series| Some(in_order([column, with(series[1])?]))));
        }
    }
    found
}

/// Whether these are names that a program makes up, such as `0, 1, 2`, `V1, V2` or `_c0, _c1`, perhaps after an index.
pub(crate) fn are_placeholders(names: &[impl AsRef<str>]) -> bool {
    const STEMS: [&str; 10] = ["", "v", "x", "c", "col", "column", "field", "var", "f", "unnamed"];
    let names = &names[usize::from(names.first().is_some_and(|name| name.as_ref().is_empty()))..];
    let are_numbered = |stem: &str, first: usize| {
        (first..)
            .zip(names)
            .all(|(number, name)| all_words(name.as_ref()).concat() == format!("{stem}{number}"))
    };
    names.len() >= 2
        && STEMS
            .iter()
            .any(|stem| are_numbered(stem, 0) || !stem.is_empty() && are_numbered(stem, 1))
}

/// The columns that are named as a weight, best first.
pub(crate) fn named_weights(names: &[impl AsRef<str>]) -> Vec<usize> {
    let rank = |(column, name): (usize, &str)| {
        let words = words(name);
        // In a longer name only the plainest words are trusted: "trade value", but not "flow id".
        let is_plain = words.len() == 1 && !name.to_lowercase().ends_with("id");
        let trusted = if is_plain { &WEIGHTS[..] } else { &WEIGHTS[..TRUSTED_WEIGHTS] };
        let rank = trusted.iter().position(|weight| words.iter().any(|word| word == weight))?;
        let is_numbered = words.iter().any(|word| {
            name.contains(&format!("{}{word}", words[0])) && word.parse::<u8>().is_ok()
        });
        (!has_any(&words, &["p", "q"]) && !is_numbered).then_some((words.len() > 1, rank, column))
    };
    let mut ranked: Vec<_> = names.iter().map(AsRef::as_ref).enumerate().filter_map(rank).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|entry| entry.2).collect()
}

/// Whether the name is one word, apart from fillers.
pub(crate) fn is_plain(name: &str) -> bool {
    words(name).len() == 1
}

pub(crate) fn is_known_name(name: &str) -> bool {
    let is_end =
        |end| ends(&[name], end, &PLAIN_PAIRS, false).iter().any(|end| end.rest.is_empty());
    is_end(0) || is_end(1) || (name.len() > 1 && WEIGHTS.contains(&name.to_lowercase().as_str()))
}

pub(crate) fn is_id(name: &str) -> bool {
    all_words(name).last().is_some_and(|word| word == "id")
}

pub(crate) fn is_parent(name: &str) -> bool {
    has_any(&words(name), &["parent", "manager", "supervisor", "boss", "reports", "reply"])
}

pub(crate) fn is_row_number(name: &str) -> bool {
    has_any(&all_words(name), &["no", "nr", "num", "number", "idx", "row", "line", "record", "seq"])
}

/// Whether it is no more than a word for a target.
pub(crate) fn is_target(name: &str) -> bool {
    lone_end(&[name.to_owned()], 1).is_some()
}

pub(crate) fn is_time(name: &str) -> bool {
    has_any(&words(name), &TIMES)
}

/// Whether a column of numbers with this name measures something.
pub(crate) fn is_measure(name: &str) -> bool {
    !is_id(name)
        && (has_any(&words(name), &MEASURES) || is_time(name) || !named_weights(&[name]).is_empty())
}

pub(crate) fn is_kind(name: &str) -> bool {
    has_any(&words(name), &KINDS)
}

/// Whether nothing in a name says that its numbers are ids, times, kinds or places.
pub(crate) fn may_name_a_weight(name: &str) -> bool {
    const LABELS: [&str; 12] = [
        "id",
        "code",
        "port",
        "age",
        "start",
        "end",
        "lat",
        "latitude",
        "lon",
        "lng",
        "long",
        "longitude",
    ];
    !name.is_empty()
        && !is_time(name)
        && !is_kind(name)
        && !is_sign_name(name)
        && !has_any(&all_words(name), &LABELS)
}

/// Whether two names have a word in common, beyond the fillers.
pub(crate) fn share_a_word(one: &str, other: &str) -> bool {
    let others = words(other);
    words(one).iter().any(|word| word.len() > 1 && others.contains(word))
}

/// Whether these are the names above an edge list.
pub fn name_the_ends(names: &[String]) -> bool {
    directed_pairs(names).iter().any(|pair| pair.is_mirrored)
        || names.len() <= 4 && !twins(names).is_empty()
}
