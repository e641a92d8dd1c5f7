//! The times of the rows as text, until all are known.

use super::column::{self, Column, Fault};
use super::slicing::DAY;
use super::spells::{Entry, entries, is_spell_list};
use crate::ReadOptions;
use crate::delimited::words::marker;
use crate::error::{Parsed, Problem, quoted};

/// What a spell's end may be called while it lasts.
const OPEN: [&str; 7] = ["", "*", "inf", "infinity", "present", "ongoing", "now"];

/// Many short texts in one.
#[derive(Clone, Default)]
pub(super) struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, at: usize) -> &str {
        &self.text[at.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[at]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|at| self.get(at))
    }

    /// Returns its place. The rows of a log often repeat the time before.
    fn push(&mut self, cell: &str) -> usize {
        if self.len() == 0 || self.get(self.len() - 1) != cell {
            self.text.push_str(cell);
            self.ends.push(self.text.len());
        }
        self.len() - 1
    }

    fn append(&mut self, other: Self) {
        self.ends.extend(other.ends.iter().map(|end| self.text.len() + end));
        self.text.push_str(&other.text);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Closed,
    ExcludesEnd,
    /// Two times in brackets: a spell, unless other rows list their times so.
    Bracketed,
}

/// The places of its first and its last time. A moment has the same twice, and an open end none.
#[derive(Clone, Copy)]
struct Spell([Option<u32>; 2], Shape);

#[derive(Clone, Default)]
pub(crate) struct Stamps {
    cells: Cells,
    spells: Vec<Spell>,
    lists_moments: bool,
    /// A cell that is known to be at fault, with the cause.
    refused: Option<(String, String)>,
}

/// When a row holds, on the scale of its column. An open end is infinite.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub ends: [f64; 2],
    /// Whether it holds between its ends too.
    pub is_whole: bool,
}

/// All times, on one scale.
pub(crate) struct Times {
    /// For each part, one for each spell.
    pub spans: Vec<Vec<Span>>,
    pub(super) scale: column::Scale,
    pub(super) written: String,
}

impl Stamps {
    pub fn new(options: &ReadOptions) -> Self {
        Self { refused: options.refused_time.clone(), ..Self::default() }
    }

    /// Returns the places of the row's spells.
    pub fn push(
        &mut self,
        offset: usize,
        time: &str,
        until: Option<&str>,
    ) -> Parsed<std::ops::Range<u32>> {
        let (first, time) = (self.spells.len(), time.trim());
        if let Some((_, cause)) = self
            .refused
            .as_ref()
            .filter(|own| own.0 == time || until.is_some_and(|end| own.0 == end.trim()))
        {
            return Err(Problem::at(offset, cause));
        }
        if is_spell_list(time) {
            let fault = || {
                Problem::at(
                    offset,
                    format!(
                        "the times {} are not written like <[2001, 2003]; [2005, 2006]>",
                        quoted(time)
                    ),
                )
            };
            entries(time).ok_or_else(fault)?.into_iter().for_each(|entry| self.push_entry(entry));
        } else if let Some(until) = until {
            self.push_spell([time, until.trim()], Shape::Closed);
        } else if time.is_empty() || marker(time).is_some() {
            return Err(Problem::at(
                offset,
                "the time is missing; mend the row, or leave such rows out with --where",
            ));
        } else {
            let place = Some(self.cells.push(time) as u32);
            self.spells.push(Spell([place; 2], Shape::Closed));
        }
        let too_many = |_| Problem::new("there are too many rows with times");
        u32::try_from(self.cells.len()).map_err(too_many)?;
        Ok(first as u32..u32::try_from(self.spells.len()).map_err(too_many)?)
    }

    fn push_entry(&mut self, Entry { parts, excludes_end }: Entry<'_>) {
        if let [start, end] = parts[..] {
            return self.push_spell(
                [start, end],
                if excludes_end { Shape::ExcludesEnd } else { Shape::Bracketed },
            );
        }
        self.lists_moments = true;
        parts.into_iter().for_each(|moment| self.push_spell([moment; 2], Shape::Closed));
    }

    fn push_spell(&mut self, ends: [&str; 2], shape: Shape) {
        let places = ends.map(|end| (!is_open(end)).then(|| self.cells.push(end) as u32));
        self.spells.push(Spell(places, shape));
    }
}

/// Databases write the first and the last year for no end.
fn is_open(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['-', '+']);
    OPEN.iter().any(|word| word.eq_ignore_ascii_case(bare))
        || marker(cell).is_some()
        || cell == "9999"
        || ["9999-12-31", "99991231", "31/12/9999", "12/31/9999", "31.12.9999", "0001-01-01"]
            .iter()
            .any(|day| cell.starts_with(day))
}

/// `None` if no row has a time.
pub(crate) fn settle(parts: Vec<Stamps>, options: &ReadOptions) -> Result<Option<Times>, Fault> {
    let lists_moments = parts.iter().any(|part| part.lists_moments);
    let (mut cells, mut spells) = (Cells::default(), Vec::new());
    for part in parts {
        spells.push((cells.len(), part.spells));
        cells.append(part.cells);
    }
    if spells.iter().all(|part| part.1.is_empty()) {
        return Ok(None);
    }
    if cells.len() == 0 {
        return Err(Problem::new(
            "no edge has a time at which it starts or ends; leave out --time",
        )
        .into());
    }
    let Column { values, scale, written } = column::read(&cells, options)?;
    let are_whole = values.iter().all(|value| value.fract() == 0.0);
    let span = |first: usize, Spell(places, shape): Spell| {
        let places = places.map(|place| place.map(|place| first + place as usize));
        let start = places[0].map_or(f64::NEG_INFINITY, |place| values[place]);
        let mut end = places[1].map_or(f64::INFINITY, |place| values[place]);
        let is_whole =
            !(shape == Shape::Bracketed && lists_moments && start.is_finite() && end.is_finite());
        // A date alone lasts to the end of its day.
        if matches!(scale, column::Scale::Calendar(_)) && end == start - start.rem_euclid(DAY) {
            end = start;
        }
        if let [Some(from), Some(to)] = places
            && end < start
        {
            return Err(Problem::new(format!(
                "an edge ends at {} before it starts at {}; mend the row, or check --time and --until",
                quoted(cells.get(to)),
                quoted(cells.get(from))
            )));
        }
        if shape == Shape::ExcludesEnd && end.is_finite() {
            end = start.max(if are_whole { end - 1.0 } else { end.next_down() });
        }
        Ok(Span { ends: [start, end], is_whole })
    };
    let of_part = |(first, spells): (usize, Vec<Spell>)| {
        spells.into_iter().map(|spell| span(first, spell)).collect()
    };
    Ok(Some(Times {
        spans: spells.into_iter().map(of_part).collect::<Parsed<_>>()?,
        scale,
        written,
    }))
}
