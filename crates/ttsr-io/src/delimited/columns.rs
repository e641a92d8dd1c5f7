//! What column names mean.

use crate::error::{Parsed, Problem, quoted};
use crate::{Column, ReadOptions};

/// Words for the two ends that go together.
const PAIRS: [(&[&str], &[&str]); 15] = [
    (&["source", "src"], &["target", "dst", "dest", "destination", "tgt", "trg", "sink"]),
    (&["from"], &["to"]),
    (&["sender"], &["receiver", "recipient"]),
    (&["origin", "orig"], &["destination", "dest"]),
    (&["citing"], &["cited"]),
    (&["exporter"], &["importer"]),
    (&["pre", "presynaptic"], &["post", "postsynaptic"]),
    (&["follower"], &["followee", "followed"]),
    (&["voter"], &["candidate"]),
    (&["caller"], &["callee"]),
    (&["payer"], &["payee"]),
    (&["parent"], &["child"]),
    (&["ego"], &["alter"]),
    (&["reporter"], &["partner"]),
    (&["regulator", "tf"], &["target"]),
];
/// Words that add nothing to a column's meaning.
const FILLERS: [&str; 7] = ["id", "ids", "node", "vertex", "name", "edge", "total"];
/// Best first.
const WEIGHTS: [&str; 16] = [
    "weight",
    "weights",
    "count",
    "counts",
    "value",
    "w",
    "n",
    "freq",
    "frequency",
    "amount",
    "strength",
    "volume",
    "flow",
    "synapses",
    "cnt",
    "rating",
];
const TIMES: [&str; 7] = ["year", "date", "time", "timestamp", "datetime", "month", "period"];
const ROW_NUMBERS: [&str; 7] = ["", "#", "id", "index", "row", "rowid", "unnamed: 0"];

/// The lower-case words of `FromNodeId`, `from_node_id` or `From node ID`, without fillers.
fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in name.chars().take(100) {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        after_lower = c.is_lowercase();
    }
    let words = spaced
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty() && !FILLERS.contains(word));
    let is_end =
        |stem: &&str| PAIRS.iter().any(|pair| pair.0.contains(stem) || pair.1.contains(stem));
    words
        .map(|word| {
            ["nodeid", "node", "id"]
                .iter()
                .filter_map(|filler| word.strip_suffix(filler))
                .find(is_end)
                .unwrap_or(word)
                .to_owned()
        })
        .collect()
}

/// For each pair of words that the name uses for this end: the pair, and the name's other words.
fn meanings(name: &str, end: usize) -> Vec<(usize, Vec<String>)> {
    let words = words(name);
    let meaning = |(at, pair): (usize, &(&[&str], &[&str]))| {
        let (found, rest): (Vec<_>, Vec<_>) =
            words.iter().cloned().partition(|word| [pair.0, pair.1][end].contains(&word.as_str()));
        (found.len() == 1).then_some((at, rest))
    };
    PAIRS.iter().enumerate().filter_map(meaning).collect()
}

/// The columns that are named as source and target. When `strict`, only names that mirror each
/// other count, since the row may yet turn out to be data.
pub(crate) fn named_ends(names: &[impl AsRef<str>], strict: bool) -> Option<[usize; 2]> {
    let candidates = |end| {
        let columns = names.iter().take(256).enumerate();
        columns
            .flat_map(|(column, name)| {
                meanings(name.as_ref(), end)
                    .into_iter()
                    .map(move |(pair, rest)| (column, pair, rest))
            })
            .collect::<Vec<_>>()
    };
    let (sources, targets) = (candidates(0), candidates(1));
    let pairs =
        sources.iter().flat_map(|source| targets.iter().map(move |target| (source, target)));
    let fits = pairs.filter(|(source, target)| {
        source.0 != target.0 && (source.2 == target.2 || !strict && source.1 == target.1)
    });
    let best = fits.min_by_key(|(source, target)| {
        (source.2 != target.2, source.1 != target.1, source.2.len(), source.1)
    });
    best.map(|(source, target)| [source.0, target.0])
}

/// The first of two neighbouring names such as `gene1, gene2` or `user_a, user_b`, and their stem.
pub(crate) fn numbered_pair(names: &[impl AsRef<str>]) -> Option<(usize, String)> {
    names.windows(2).take(64).enumerate().find_map(|(column, pair)| {
        let [first, second] = [0, 1].map(|at| pair[at].as_ref().to_lowercase());
        let stem = |(one, two)| {
            first
                .strip_suffix(one)
                .filter(|stem| !stem.is_empty() && second.strip_suffix(two) == Some(stem))
        };
        Some((column, [('1', '2'), ('a', 'b')].into_iter().find_map(stem)?.to_owned()))
    })
}

/// Whether these are the names that pandas makes up, `0, 1, 2`, perhaps after an index.
pub(crate) fn are_positions(names: &[impl AsRef<str>]) -> bool {
    let names = &names[usize::from(names.first().is_some_and(|name| name.as_ref().is_empty()))..];
    names.len() >= 2 && names.iter().enumerate().all(|(at, name)| name.as_ref() == at.to_string())
}

/// The best column named as a weight, among those that `free` allows.
pub(crate) fn named_weight(
    names: &[impl AsRef<str>],
    free: impl Fn(usize) -> bool,
) -> Option<usize> {
    let rank = |(column, name): (usize, &str)| {
        let words = words(name);
        // In a longer name only the plainest words are trusted: "trade value", but not "flow id".
        let trusted = if words.len() == 1 && !name.to_lowercase().ends_with("id") {
            &WEIGHTS[..]
        } else {
            &WEIGHTS[..5]
        };
        let rank = trusted.iter().position(|weight| words.iter().any(|word| word == weight))?;
        let is_statistic = words.iter().any(|word| ["p", "q"].contains(&word.as_str()));
        (free(column) && !is_statistic).then_some((words.len() > 1, rank, column))
    };
    names.iter().map(AsRef::as_ref).enumerate().filter_map(rank).min().map(|best| best.2)
}

pub(crate) fn is_known_name(name: &str) -> bool {
    let is_end = |end| meanings(name, end).iter().any(|meaning| meaning.1.is_empty());
    is_end(0) || is_end(1) || (name.len() > 1 && WEIGHTS.contains(&name.to_lowercase().as_str()))
}

/// The position, from 0, of a column that the user named with `flag`.
pub(crate) fn resolve(
    column: &Column,
    names: Option<&[String]>,
    width: usize,
    flag: &str,
) -> Parsed<usize> {
    let by_name = |name: &str| {
        let names = names?;
        names
            .iter()
            .position(|other| other == name)
            .or_else(|| names.iter().position(|other| other.to_lowercase() == name.to_lowercase()))
    };
    match column {
        Column::Position(position) if (1..=width).contains(position) => Ok(position - 1),
        Column::Position(position) => by_name(&position.to_string()).ok_or_else(|| Problem::new(format!("{flag} {position} is past the last column: there are {width}"))),
        Column::Name(name) => by_name(name).ok_or_else(|| match names {
            Some(names) => Problem::new(format!("{flag} {} is not a column; the columns are {}", quoted(name), list(names))),
            None => Problem::new(format!("{flag} {} is not a column, since no header has that name; give its position from 1", quoted(name))),
        }),
    }
}

pub(crate) fn list(names: &[String]) -> String {
    names.iter().take(20).map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

pub(crate) fn describe(column: usize, names: Option<&[String]>) -> String {
    match names.and_then(|names| names.get(column)).filter(|name| !name.is_empty()) {
        Some(name) => format!("column {} ({})", column + 1, quoted(name)),
        None => format!("column {}", column + 1),
    }
}

/// The source and target columns: as given, else as named, else the first that are free.
pub(crate) fn ends(
    options: &ReadOptions,
    names: Option<&[String]>,
    width: usize,
    weight: Option<usize>,
    holds_text: impl Fn(usize) -> bool,
    notes: &mut Vec<String>,
) -> Parsed<[usize; 2]> {
    let given = |column: &Option<Column>, flag| {
        column.as_ref().map(|column| resolve(column, names, width, flag)).transpose()
    };
    let mut ends = [given(&options.source, "--source")?, given(&options.target, "--target")?];
    let names_or_none = names.unwrap_or_default();
    let pair = named_ends(names_or_none, false);
    for end in 0..2 {
        let alone = || {
            names_or_none.iter().position(|name| {
                meanings(name, end).iter().any(|meaning| meaning.0 < 4 && meaning.1.is_empty())
            })
        };
        let named = pair.map_or_else(alone, |pair| Some(pair[end]));
        ends[end] = ends[end]
            .or(named.filter(|&column| !ends.contains(&Some(column)) && weight != Some(column)));
    }
    let weight = weight.or_else(|| {
        named_weight(names_or_none, |column| {
            !ends.contains(&Some(column)) && (width > 2 || column > 0)
        })
    });
    let mut free: Vec<usize> = (0..width.max(2))
        .filter(|&column| !ends.contains(&Some(column)) && weight != Some(column))
        .collect();
    let needed = ends.iter().filter(|end| end.is_none()).count();
    while free.len() > needed
        && names_or_none.get(free[0]).is_some_and(|name| {
            ROW_NUMBERS.contains(&name.to_lowercase().as_str())
                && (name != "id" || free.len() == needed + 1 && weight.is_some())
        })
    {
        free.remove(0);
    }
    let is_time = |column: usize| {
        names_or_none
            .get(column)
            .is_some_and(|name| words(name).iter().any(|word| TIMES.contains(&word.as_str())))
    };
    if free.iter().filter(|&&column| !is_time(column)).count() >= needed {
        free.retain(|&column| !is_time(column));
    }
    if needed > 0 && free.len() > needed && names.is_some_and(|names| !are_positions(names)) {
        let numbered = numbered_pair(names_or_none)
            .map(|pair| vec![pair.0, pair.0 + 1])
            .filter(|pair| needed == 2 && pair.iter().all(|column| free.contains(column)));
        let texts: Vec<usize> = free.iter().copied().filter(|&column| holds_text(column)).collect();
        // One number before two names is an index or an amount; two could as well be ids.
        let after_one_number = texts.len() == needed && texts[0] == free[1];
        if numbered.is_none() {
            notes.push("the header does not say which columns are source and target; check the guess, or pass --source and --target".to_owned());
        }
        free = numbered.unwrap_or(if after_one_number { texts } else { free });
    }
    let mut free = free.into_iter();
    match ends.map(|end| end.or_else(|| free.next())) {
        [Some(source), Some(target)] if source != target => Ok([source, target]),
        [Some(_), Some(_)] => Err(Problem::new("--source and --target name the same column")),
        _ => Err(Problem::new(format!(
            "a source and a target column are needed, but the columns are {}; pass --source and --target",
            list(names_or_none)
        ))),
    }
}
