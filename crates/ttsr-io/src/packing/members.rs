//! Which files of a folder or an archive to read.

use std::borrow::Cow;

use crate::ReadOptions;
use crate::error::{Parsed, Problem, list, quoted};

/// How the names of files start that only describe the data.
const ABOUT: [&str; 7] =
    ["readme", "license", "licence", "meta.", "gprops.", "citation", "changelog"];
const OF_EDGES: [&str; 5] = ["edge", "link", "arcs", "relationship", "out."];
const OF_NODES: [&str; 3] = ["node", "vertices", "label"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Edges,
    Nodes,
}

impl Wanted {
    /// The flag that picks a sheet or a member.
    pub fn flag(self) -> &'static str {
        if self == Self::Edges { "--sheet" } else { "--node-sheet" }
    }

    pub fn noun(self) -> &'static str {
        if self == Self::Edges { "edges" } else { "nodes" }
    }

    /// Whether a file or a sheet is named as holding them.
    pub fn is_named(self, name: &str) -> bool {
        let words = if self == Self::Edges { &OF_EDGES[..] } else { &OF_NODES };
        let name = file_name(name).to_lowercase();
        words.iter().any(|word| {
            if word.ends_with('.') { name.starts_with(word) } else { name.contains(word) }
        })
    }
}

pub(crate) struct Member<'b> {
    /// With the folders that it lies in.
    pub name: String,
    pub bytes: Cow<'b, [u8]>,
    /// Whether it is only the table of nodes that goes with the edges.
    pub is_companion: bool,
}

impl Member<'_> {
    pub fn borrowed(&self) -> Member<'_> {
        Member {
            name: self.name.clone(),
            bytes: Cow::Borrowed(&self.bytes),
            is_companion: self.is_companion,
        }
    }
}

/// Reads the file that was asked for, else the only one, all parts of one table, or the one with
/// the right name. Netzschleuder's `nodes.csv` comes last.
pub(super) fn choose(
    mut names: Vec<String>,
    wanted: Wanted,
    options: &ReadOptions,
    mut read: impl FnMut(&str) -> Parsed<Vec<u8>>,
) -> Parsed<Vec<Member<'static>>> {
    names.sort();
    let is_netzschleuder =
        wanted == Wanted::Edges && names.iter().any(|name| file_name(name) == "gprops.csv");
    let companion =
        names.iter().find(|name| is_netzschleuder && file_name(name) == "nodes.csv").cloned();
    let chosen = match &options.sheet {
        Some(asked) => vec![as_asked(&names, asked)?],
        None => by_names(names, wanted)?,
    };
    let all =
        chosen.into_iter().map(|name| (name, false)).chain(companion.map(|name| (name, true)));
    all.map(|(name, is_companion)| Ok(Member { bytes: read(&name)?.into(), name, is_companion }))
        .collect()
}

fn as_asked(names: &[String], asked: &str) -> Parsed<String> {
    let found = names
        .iter()
        .find(|name| *name == asked)
        .or_else(|| names.iter().find(|name| file_name(name) == asked));
    found.cloned().ok_or_else(|| {
        Problem::new(format!("it holds no file {}, only {}", quoted(asked), list(names)))
    })
}

fn by_names(mut names: Vec<String>, wanted: Wanted) -> Parsed<Vec<String>> {
    names.retain(|name| {
        let own = file_name(name).to_lowercase();
        !own.starts_with(['.', '_'])
            && !name.starts_with("__MACOSX")
            && !ABOUT.iter().any(|start| own.starts_with(start))
    });
    if names.is_empty() {
        return Err(Problem::new("it holds no file with data"));
    }
    if names.len() == 1 || are_parts(&names) {
        return Ok(names);
    }
    let other = if wanted == Wanted::Edges { Wanted::Nodes } else { Wanted::Edges };
    let having = |keep: &dyn Fn(&str) -> bool| {
        names.iter().filter(|name| keep(name)).cloned().collect::<Vec<_>>()
    };
    let guesses = [having(&|name| wanted.is_named(name)), having(&|name| !other.is_named(name))];
    guesses.into_iter().find(|guess| guess.len() == 1).ok_or_else(|| {
        let (noun, flag) = (wanted.noun(), wanted.flag());
        Problem::new(format!(
            "it is unclear which of its files holds the {noun}; pass {flag} with one of {}",
            list(&names)
        ))
    })
}

/// As Spark, Dask, DuckDB and Arrow name them: in a folder for each value, as parts, or Parquet
/// files whose names differ only in a number or a hash.
fn are_parts(names: &[String]) -> bool {
    let stem = |name: &String| name.replace(|c: char| c.is_ascii_hexdigit(), "");
    let is_in_partition =
        |name: &String| name.rsplit_once('/').is_some_and(|parts| parts.0.contains('='));
    names.iter().all(|name| file_name(name).starts_with("part") || is_in_partition(name))
        || names.iter().all(|name| name.ends_with(".parquet") && stem(name) == stem(&names[0]))
}

fn file_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}
