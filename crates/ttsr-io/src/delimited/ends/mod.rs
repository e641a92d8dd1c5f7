//! Which two columns are the source and the target. Names and values are weighed together, and
//! where no reading clearly wins, the user is asked.

mod agreement;
mod by_names;
mod by_places;
mod by_values;
mod question;
mod trees;

use std::ops::Range;

use ttsr_graph::sort::ShortSort;

use super::columns::describe;
use super::names;
use super::profile::{KIN, Nature, Profile};
use super::records::Record;
use super::words::is_index_name;
use crate::error::{Parsed, Problem, quoted};
use crate::modes::Naming;

type Pair = [usize; 2];

const MOST_COLUMNS: usize = 64;
/// Words seldom recur by chance, so this much overlap shows that two columns hold the same things.
const SHARED_WORDS: f64 = 0.1;
/// Fewer rows than this cannot overturn the usual reading.
const FEW_ROWS: usize = 5;
/// How many times the kinship of its rival a pair of columns needs to win, and to cast doubt on
/// the first two columns of a file without a header.
const LEAD_TO_WIN: f64 = 2.0;
const LEAD_TO_DOUBT: f64 = 4.0;
/// A column is finer than another if it has this many times its values.
const FINER: usize = 2;
/// Without a header, a table any wider has room for too many readings.
const NARROW: usize = 4;
/// In a tree, at least this share of the parents are children too.
const MOST_PARENTS: f64 = 0.8;
/// Two columns of the same ids have largest values within this ratio.
const ALIKE: f64 = 0.75;
const CANDIDATES_SHOWN: usize = 4;

/// Why no reading wins.
type Doubt = &'static str;

const SEVERAL: Doubt = "several pairs of columns could be the ends";
const THIRD_HOLDS_NODES: Doubt = "column 3 holds node names too";
const OTHERS_FIT_BETTER: Doubt = "other columns share their values more than the first two do";
const NOT_NODES: Doubt = "one of the first two columns holds times or measurements";
const TREE_OR_NUMBERED: Doubt =
    "the first column may number the rows, or hold the children of a tree";
const WIDE: Doubt = "there are many columns and no header";
const UNNAMED: Doubt = "neither the header nor the values show which two columns hold the nodes";
const NOT_NAMED_AS_NODES: Doubt = "the likeliest columns hold numbers that may be measurements";
const NO_EDGES: Doubt = "no value recurs, as in a table of nodes";

pub(super) struct Columns<'s> {
    /// As the header has them, whether or not they mean anything.
    names: Option<&'s [String]>,
    is_named: bool,
    profiles: Vec<Profile<'s>>,
    /// Those that could hold nodes at all.
    open: Vec<usize>,
    rows: usize,
    /// Whether the rows are all that the file has.
    pub is_whole: bool,
    /// Whether blanks part the fields, so that a name may lie in two.
    pub by_blanks: bool,
    /// Whether the first column counts the rows.
    pub has_counter: bool,
}

impl<'s> Columns<'s> {
    pub fn new(
        names: Option<&'s [String]>,
        rows: &[&'s Record<'_>],
        width: usize,
        taken: &[Option<usize>],
    ) -> Self {
        let profiles =
            (0..width.clamp(2, MOST_COLUMNS)).map(|column| Profile::new(rows, column)).collect();
        let is_named = names.is_some_and(|names| !names::are_placeholders(names));
        let mut columns = Self {
            names,
            is_named,
            profiles,
            open: Vec::new(),
            rows: rows.len(),
            is_whole: false,
            by_blanks: false,
            has_counter: false,
        };
        // Long ids may lie in the range of Unix times.
        for column in columns.all() {
            if columns.profiles[column].nature == Nature::Clock && columns.is_named_as_id(column) {
                columns.profiles[column].nature = Nature::Whole;
            }
        }
        columns.open = columns
            .all()
            .filter(|&column| !taken.contains(&Some(column)) && columns.could_hold_nodes(column))
            .collect();
        let spans = names::directed_pairs(columns.header())
            .into_iter()
            .filter(|pair| columns.is_span(pair));
        let bounds: Vec<usize> = spans.flat_map(|pair| pair.columns).collect();
        columns.open.retain(|column| !bounds.contains(column));
        columns
    }

    /// The two columns, of which the user may have given one.
    pub fn ends(&self, given: [Option<usize>; 2]) -> Parsed<Pair> {
        let by_names = self.by_direction();
        let lone =
            |end: usize| names::lone_end(self.header(), end).filter(|_| by_names == Ok(None));
        let known = if given == [None; 2] { [lone(0), lone(1)] } else { given };
        let unnamed = || if self.is_named { self.by_values() } else { self.by_places() };
        let guess = by_names.transpose().unwrap_or_else(|| {
            unnamed()
                .and_then(|pair| if known == [None; 2] { self.confirmed(pair) } else { Ok(pair) })
        });
        let Some(end) = known.iter().position(Option::is_some) else {
            return guess.map_err(|doubt| self.ask(doubt));
        };
        let own = known[end].unwrap_or_default();
        let others: Vec<usize> =
            self.open.iter().copied().filter(|&column| column != own).collect();
        let other = match (guess, &others[..]) {
            (Ok([first, second]), _) if first == own => second,
            (Ok([first, second]), _) if second == own => first,
            // A column called "source" may only say where a row comes from.
            (Ok(pair), _) if given == [None; 2] && self.kinship(pair) >= KIN => return Ok(pair),
            (Ok(pair), _) if given != [None; 2] => pair[1 - end],
            (_, &[only]) => only,
            (guess, _) => return Err(self.ask(guess.err().unwrap_or(UNNAMED))),
        };
        Ok(if end == 0 { [own, other] } else { [other, own] })
    }

    fn all(&self) -> Range<usize> {
        0..self.profiles.len()
    }

    fn header(&self) -> &[String] {
        self.names.filter(|_| self.is_named).unwrap_or_default()
    }

    fn name(&self, column: usize) -> Option<&str> {
        self.header().get(column).map(String::as_str)
    }

    fn is_index(&self, column: usize) -> bool {
        column == 0
            && self.profiles.len() > 2
            && self.names.is_some_and(|names| is_index_name(&names[0]))
            && self.profiles[0].is_unique()
    }

    fn could_hold_nodes(&self, column: usize) -> bool {
        let profile = &self.profiles[column];
        let is_measure = profile.is_numeric() && self.name(column).is_some_and(names::is_measure);
        let is_flag = profile.is_flag() && self.is_wide();
        let has_no_names = matches!(profile.nature, Nature::Empty | Nature::Date);
        !(has_no_names || is_measure || is_flag || self.is_index(column))
    }

    /// Endpoints recur, and are no times, measurements or handful of words.
    fn is_likely(&self, column: usize) -> bool {
        let profile = &self.profiles[column];
        let is_named_otherwise =
            self.name(column).is_some_and(|name| names::is_kind(name) || names::is_time(name));
        matches!(profile.nature, Nature::Text | Nature::Whole)
            && !profile.is_unique()
            && !profile.is_a_handful()
            && !is_named_otherwise
    }

    fn kinship(&self, [one, other]: Pair) -> f64 {
        self.profiles[one].kinship(&self.profiles[other])
    }

    fn distinct(&self, pair: Pair) -> usize {
        self.profiles[pair[0]].distinct() + self.profiles[pair[1]].distinct()
    }

    fn shares_words(&self, pair: Pair) -> bool {
        let [one, other] = pair.map(|column| &self.profiles[column]);
        one.nature == Nature::Text
            && other.nature == Nature::Text
            && one.overlap(other) >= SHARED_WORDS
    }

    /// Whether the pair only describes the ends, as their countries do, since two columns are finer.
    /// Counts are finer too, so numbers must be named as ids or give the pair's values.
    fn is_coarse(&self, pair: Pair) -> bool {
        let is_finer = |&&column: &&usize| {
            let own = &self.profiles[column];
            let gives = |&end: &usize| self.profiles[end].follows_from(own);
            2 * own.distinct() > FINER * self.distinct(pair)
                && self.is_likely(column)
                && (!own.is_numeric()
                    || !self.shares_words(pair)
                    || self.name(column).is_some_and(names::is_id)
                    || pair.iter().any(gives))
        };
        self.open.iter().filter(is_finer).count() >= 2
    }

    /// Whether one pair's values give the other's, end by end.
    fn follows_from(&self, pair: Pair, other: Pair) -> bool {
        (0..2).all(|end| {
            !other.contains(&pair[end])
                && self.profiles[pair[end]].follows_from(&self.profiles[other[end]])
        })
    }

    fn has_sharing_words(&self) -> bool {
        pairs_of(&self.open).any(|pair| self.shares_words(pair))
    }

    /// The pairs that hold the same words, and do not merely describe the ends.
    fn sharing_pairs(&self) -> Vec<Pair> {
        pairs_of(&self.open)
            .filter(|&pair| self.shares_words(pair) && !self.is_coarse(pair))
            .collect()
    }

    /// The first of the finest pairs, if all others follow from it.
    fn finest(&self, pairs: &[Pair]) -> Result<Pair, Doubt> {
        let gives_all = |&&pair: &&Pair| {
            pairs.iter().all(|&other| other == pair || self.follows_from(other, pair))
        };
        pairs.iter().find(gives_all).copied().ok_or(SEVERAL)
    }

    /// The pairs of whole numbers that could be ids, those that share the most first.
    fn kin_among(&self, columns: &[usize]) -> Vec<(f64, Pair)> {
        let could_be_ids = |&column: &usize| {
            self.profiles[column].nature == Nature::Whole && !self.profiles[column].is_like_counts()
        };
        let mut pairs: Vec<_> = pairs_of(columns)
            .filter(|pair| pair.iter().all(could_be_ids))
            .map(|pair| (self.kinship(pair), pair))
            .collect();
        pairs.order_by(|a, b| b.0.total_cmp(&a.0));
        pairs
    }
}

fn pairs_of(columns: &[usize]) -> impl Iterator<Item = Pair> + '_ {
    (0..columns.len())
        .flat_map(move |at| columns[at + 1..].iter().map(move |&other| [columns[at], other]))
}
