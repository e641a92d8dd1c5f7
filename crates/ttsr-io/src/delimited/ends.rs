//! Which two columns are the source and the target. Names and values are weighed together, and
//! where no reading clearly wins, the user is asked.

use std::ops::Range;

use super::columns::describe;
use super::names;
use super::profile::{KIN, Nature, Profile};
use super::records::Record;
use super::words::is_index_name;
use crate::error::{Parsed, Problem, quoted};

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
/// So many columns of mostly empty cells are those of a matrix.
const GRID_COLUMNS: usize = 40;
const CANDIDATES_SHOWN: usize = 4;

/// Why no reading wins.
type Doubt = &'static str;

const SEVERAL: Doubt = "several pairs of columns could be the ends";
const THIRD_HOLDS_NODES: Doubt = "column 3 holds node names too";
const OTHERS_FIT_BETTER: Doubt = "other columns share their values more than the first two do";
const NOT_NODES: Doubt = "one of the first two columns holds times or measurements";
const WIDE: Doubt = "there are many columns and no header";
const UNNAMED: Doubt = "neither the header nor the values show which two columns hold the nodes";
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
        weight: Option<usize>,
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
        columns.open = columns
            .all()
            .filter(|&column| Some(column) != weight && columns.could_hold_nodes(column))
            .collect();
        columns
    }

    /// The two columns, of which the user may have given one.
    pub fn ends(&self, given: [Option<usize>; 2]) -> Parsed<Pair> {
        let by_names = self.by_direction();
        let lone =
            |end: usize| names::lone_end(self.header(), end).filter(|_| by_names == Ok(None));
        let known = if given == [None; 2] { [lone(0), lone(1)] } else { given };
        let guess = by_names
            .transpose()
            .unwrap_or_else(|| if self.is_named { self.by_values() } else { self.by_places() });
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
        !matches!(profile.nature, Nature::Empty | Nature::Date)
            && !is_measure
            && !self.is_index(column)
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
    fn is_coarse(&self, pair: Pair) -> bool {
        let is_finer = |&&column: &&usize| {
            2 * self.profiles[column].distinct() > FINER * self.distinct(pair)
                && self.is_likely(column)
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

    /// The pair that the header names as source and target, if the values allow it.
    fn by_direction(&self) -> Result<Option<Pair>, Doubt> {
        let mut named = names::directed_pairs(self.header());
        named.retain(|pair| {
            self.profiles.len() == 2
                || pair.columns.iter().any(|&column| column >= MOST_COLUMNS)
                || self.allows(pair)
        });
        let Some(best) = named.first() else { return Ok(None) };
        let is_profiled = |pair: Pair| pair.iter().all(|&column| column < MOST_COLUMNS);
        if best.is_bare || !is_profiled(best.columns) {
            return Ok(Some(best.columns));
        }
        let others = named.iter().filter(|pair| pair.is_mirrored).map(|pair| pair.columns);
        let finer = others.filter(|&pair| {
            is_profiled(pair)
                && self.distinct(pair) > FINER * self.distinct(best.columns)
                && self.kinship(pair) >= KIN
        });
        match finer.rev().max_by_key(|&pair| self.distinct(pair)) {
            Some(finest) if self.follows_from(best.columns, finest) => Ok(Some(finest)),
            Some(_) => Err(SEVERAL),
            None => Ok(Some(best.columns)),
        }
    }

    fn allows(&self, pair: &names::Directed) -> bool {
        let [source, target] = pair.columns.map(|column| &self.profiles[column]);
        let is_span = pair.may_be_bounds
            && source.never_exceeds(target)
            && (source.nature == Nature::Clock
                || self.kinship(pair.columns) < KIN && self.has_sharing_words());
        let is_odd = |column: &Profile<'_>| match column.nature {
            Nature::Date => true,
            Nature::Empty | Nature::Fraction => !pair.is_bare,
            _ => false,
        };
        let is_of_numbers_among_words = !pair.is_mirrored
            && source.is_numeric() != target.is_numeric()
            && self.has_sharing_words();
        !is_span && !is_odd(source) && !is_odd(target) && !is_of_numbers_among_words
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

    /// Under a header that gives no direction.
    fn by_values(&self) -> Result<Pair, Doubt> {
        if let [one, other] = self.open[..] {
            let never_recur = self.open.iter().all(|&column| self.profiles[column].is_unique())
                && self.kinship([one, other]) == 0.0;
            let is_about_nodes =
                never_recur && self.is_whole && self.rows >= FEW_ROWS && self.profiles.len() > 2;
            return if is_about_nodes { Err(NO_EDGES) } else { Ok([one, other]) };
        }
        if self.profiles.len() == 2
            && self.name(1).is_none_or(|name| names::named_weights(&[name]).is_empty())
        {
            return Ok([0, 1]);
        }
        let sharing = self.sharing_pairs();
        let mut twins = names::twins(self.header());
        twins.retain(|&pair| {
            let is_open = pair.iter().all(|column| {
                self.open.contains(column) && self.profiles[*column].nature != Nature::Fraction
            });
            is_open
                && !self.is_coarse(pair)
                && (sharing.is_empty()
                    || self.shares_words(pair)
                    || sharing.iter().any(|&words| self.follows_from(words, pair)))
        });
        if let Some(pairs) = [twins, sharing].into_iter().find(|pairs| !pairs.is_empty()) {
            return self.finest(&pairs);
        }
        let likely: Vec<usize> =
            self.open.iter().copied().filter(|&column| self.is_likely(column)).collect();
        let ids: Vec<usize> = likely
            .iter()
            .copied()
            .filter(|&column| self.name(column).is_some_and(names::is_id))
            .collect();
        match (&likely[..], &ids[..]) {
            (&[one, other], _) | (_, &[one, other]) => Ok([one, other]),
            ([] | [_], _) => self.closest_kin(&self.open),
            _ => self.closest_kin(&likely),
        }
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
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairs
    }

    fn closest_kin(&self, columns: &[usize]) -> Result<Pair, Doubt> {
        let pairs = self.kin_among(columns);
        let rival = pairs.get(1).map_or(0.0, |second| second.0);
        pairs
            .first()
            .filter(|best| best.0 >= KIN.max(LEAD_TO_WIN * rival))
            .map(|best| best.1)
            .ok_or(UNNAMED)
    }

    /// Without a header the first two columns are the ends, unless the values speak against that.
    fn by_places(&self) -> Result<Pair, Doubt> {
        let first = usize::from(self.is_index(0));
        let (usual, third) = ([first, first + 1], first + 2);
        if self.profiles.len() <= third {
            return Ok(usual);
        }
        let [source, target, next] = [first, first + 1, third].map(|column| &self.profiles[column]);
        if self.shares_words(usual) {
            let holds_nodes = next.nature == Nature::Text
                && next.share_in(source).max(next.share_in(target)) >= 0.5;
            return if holds_nodes { Err(THIRD_HOLDS_NODES) } else { Ok(usual) };
        }
        match &self.sharing_pairs()[..] {
            [] => {}
            pairs if self.rows >= FEW_ROWS && (pairs.len() == 1 || !self.by_blanks) => {
                return self.finest(pairs);
            }
            pairs => {
                return Err(if pairs[0][1] == third {
                    THIRD_HOLDS_NODES
                } else {
                    OTHERS_FIT_BETTER
                });
            }
        }
        if target.nature == Nature::Text
            && target.is_a_handful()
            && source.is_numeric()
            && self.kin_among(&[first, third]).first().is_some_and(|best| best.0 >= 0.5)
        {
            return Ok([first, third]);
        }
        self.doubt_about(usual).map_or(Ok(usual), Err)
    }

    fn doubt_about(&self, usual: Pair) -> Option<Doubt> {
        let (own, third) = (self.kinship(usual), usual[1] + 1);
        let [source, target, next] =
            [usual[0], usual[1], third].map(|column| &self.profiles[column]);
        let lead = if self.has_counter { 1.0 } else { LEAD_TO_DOUBT };
        let kin = self.kin_among(&self.open);
        let has_rival = kin.iter().any(|&(kinship, pair)| {
            pair != usual && kinship >= KIN && kinship > lead * own && !self.is_coarse(pair)
        });
        let is_list = self.rows >= FEW_ROWS
            && source.is_unique()
            && kin.iter().any(|&(kinship, pair)| pair == [usual[1], third] && kinship >= 0.5);
        let is_odd = |column: &Profile<'_>| {
            matches!(column.nature, Nature::Date | Nature::Fraction | Nature::Empty)
        };
        let starts_with_time = source.nature == Nature::Clock
            && target.nature != Nature::Clock
            && target.nature == next.nature
            && !next.is_like_counts();
        let doubts = [
            (has_rival, OTHERS_FIT_BETTER),
            (is_list, THIRD_HOLDS_NODES),
            ((is_odd(source) || is_odd(target) || starts_with_time) && own < KIN, NOT_NODES),
            (self.profiles.len() > NARROW && next.nature == Nature::Text && own < KIN, WIDE),
        ];
        doubts.into_iter().find(|doubt| doubt.0).map(|doubt| doubt.1)
    }

    /// Shows the likeliest readings, each with flags to paste.
    fn ask(&self, doubt: Doubt) -> Problem {
        let is_grid =
            self.profiles.iter().filter(|column| column.is_mostly_blank()).count() >= GRID_COLUMNS;
        if is_grid {
            return Problem::new(
                "this looks like a matrix with several rows or columns of labels; keep one of each, or pass --source and --target if each row is an edge",
            );
        }
        let mut pairs: Vec<Pair> = pairs_of(&self.open).collect();
        if pairs.is_empty() && self.profiles.len() == 2 {
            return Problem::new(
                "a source and a target column are needed, but one of the two columns is named as a weight; pass --source 1 --target 2 if both hold nodes",
            );
        }
        if pairs.is_empty() {
            pairs.push([0, 1]);
        }
        let merit = |pair: Pair| {
            self.kinship(pair)
                + pair.iter().filter(|&&column| self.is_likely(column)).count() as f64 / 4.0
        };
        pairs.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        let mut message = format!(
            "source and target are unclear: {doubt}. Pass one of these, or the columns that you know to be right:"
        );
        for pair in pairs.into_iter().take(CANDIDATES_SHOWN) {
            let [source, target] = pair.map(|column| describe(column, self.names));
            let is_filled =
                |&row: &usize| pair.iter().all(|&end| !self.profiles[end].values[row].is_empty());
            let row = (0..self.rows).find(is_filled).unwrap_or(0);
            let [from, to] =
                pair.map(|column| quoted(self.profiles[column].values.get(row).unwrap_or(&"")));
            message += &format!(
                "\n  --source {} --target {}   {source} to {target}, as in {from} -> {to}",
                pair[0] + 1,
                pair[1] + 1
            );
        }
        if self.profiles[0].is_unique() && doubt == THIRD_HOLDS_NODES {
            message += "\n  --format adjacency   each line is a source with all its targets";
        } else if self.profiles[0].is_unique() && self.profiles[1..].iter().all(Profile::is_numeric)
        {
            message += "\n  --format matrix   each row sends to the columns";
        }
        Problem::new(message)
    }
}

fn pairs_of(columns: &[usize]) -> impl Iterator<Item = Pair> + '_ {
    (0..columns.len())
        .flat_map(move |at| columns[at + 1..].iter().map(move |&other| [columns[at], other]))
}
