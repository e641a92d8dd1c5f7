//! Cuts times into slices.

use chrono::{Datelike, NaiveDate};
use rayon::prelude::*;
use ttsr_graph::{MAX_SLICES, Slice};

use super::column::{Scale, calendar, seconds};
use super::stamps::{Span, Times};
use crate::Slices;
use crate::error::{Parsed, Problem};

/// Unless the user says otherwise there are at most this many slices, and by a unit at least so many.
const USUAL_SLICES: [usize; 2] = [4, 50];
/// Where no unit fits.
const EQUAL_SPANS: usize = 20;
const MOST_HALVINGS: u32 = 26;
const HOUR: f64 = 3600.0;
pub(super) const DAY: f64 = 24.0 * HOUR;
/// 1 January 1970 was a Thursday.
const FIRST_MONDAY: f64 = 4.0 * DAY;

/// Numbers the slices of all time.
#[derive(Clone, Copy, PartialEq)]
enum Ruler {
    /// With the step between two times that can be told apart; 0 for fractions.
    Even {
        origin: f64,
        length: f64,
        grain: f64,
    },
    Months(i64),
}

impl Ruler {
    fn of_unit(unit: Slices) -> Self {
        let even = |origin, length| Self::Even { origin, length, grain: 1.0 };
        match unit {
            Slices::Hour => even(0.0, HOUR),
            Slices::Day => even(0.0, DAY),
            Slices::Week => even(FIRST_MONDAY, 7.0 * DAY),
            Slices::Month => Self::Months(1),
            Slices::Quarter => Self::Months(3),
            _ => Self::Months(12),
        }
    }

    /// Whole numbers and whole days are not cut in two.
    fn of_count(times: &[f64], count: usize, is_calendar: bool) -> Self {
        let grains = if is_calendar { [DAY, 1.0] } else { [1.0, 1.0] };
        let grain = grains
            .into_iter()
            .find(|grain| times.iter().all(|time| time % grain == 0.0))
            .unwrap_or(0.0);
        let span = times[times.len() - 1] - times[0];
        let length = if grain > 0.0 {
            ((span + grain) / count as f64).max(grain)
        } else {
            span / count as f64 * (1.0 + 1e-12)
        };
        Self::Even { origin: times[0], length: length.max(f64::MIN_POSITIVE), grain }
    }

    /// With as many whole steps in each slice.
    fn rounded_up(self) -> Self {
        match self {
            Self::Even { origin, length, grain } if grain > 0.0 => {
                Self::Even { origin, length: (length / grain).ceil() * grain, grain }
            }
            _ => self,
        }
    }

    fn number(self, time: f64) -> i64 {
        match self {
            Self::Even { origin, length, .. } => ((time - origin) / length).floor() as i64,
            Self::Months(months) => (12 * i64::from(calendar(time).year())
                + i64::from(calendar(time).month0()))
            .div_euclid(months),
        }
    }

    /// The first and the last time of a slice.
    fn bounds(self, number: i64) -> [f64; 2] {
        match self {
            Self::Even { origin, length, grain } => {
                let [start, next] = [number, number + 1].map(|number| number as f64 * length);
                let on_grain = |time: f64| {
                    if grain > 0.0 { (time / grain - 1e-9).ceil() * grain } else { time }
                };
                [origin + on_grain(start), origin + on_grain(next) - grain]
            }
            Self::Months(months) => {
                let first_day = |month: i64| {
                    NaiveDate::from_ymd_opt(
                        month.div_euclid(12) as i32,
                        month.rem_euclid(12) as u32 + 1,
                        1,
                    )
                };
                let [start, next] = [number, number + 1]
                    .map(|number| seconds(first_day(number * months).unwrap_or_default().into()));
                [start, next - 1.0]
            }
        }
    }

    /// The slices that have any of these sorted times.
    fn filled(self, times: &[f64]) -> Vec<i64> {
        let mut numbers: Vec<i64> = times.iter().map(|&time| self.number(time)).collect();
        numbers.dedup();
        numbers
    }
}

pub(crate) struct Slicing {
    /// For each slice, the first time in the data that lies in it or later.
    starts: Vec<f64>,
    pub slices: Vec<Slice>,
    pub note: String,
}

impl Slicing {
    pub fn new(all: &Times, asked: Option<Slices>) -> Parsed<Self> {
        let spans = || all.spans.iter().flatten();
        let lasts = spans().any(|span| span.is_whole && span.ends[0] < span.ends[1]);
        let ends =
            spans().flat_map(|span| &span.ends[..1 + usize::from(span.ends[0] < span.ends[1])]);
        let mut times: Vec<f64> = ends.copied().filter(|time| time.is_finite()).collect();
        times.par_sort_unstable_by(f64::total_cmp);
        times.dedup();
        let is_calendar = matches!(all.scale, Scale::Calendar(_));
        let are_years = all.scale == Scale::Numbers
            && times.iter().all(|&time| time.fract() == 0.0 && (1000.0..3000.0).contains(&time));
        let is_each_a_slice = !lasts
            && asked.map_or(times.len() <= USUAL_SLICES[1], |asked| {
                asked == Slices::Count(times.len())
            });
        let (ruler, mut what) = match asked {
            _ if is_each_a_slice => {
                let bounds = times.iter().map(|&time| [time; 2]).collect();
                return Ok(Self::with(times, bounds, all, "one for each time"));
            }
            Some(Slices::Count(count)) => {
                let ruler = Ruler::of_count(&times, count, is_calendar);
                let about = if ruler == ruler.rounded_up() { "" } else { "about " };
                (ruler, format!("of {about}equal length"))
            }
            Some(Slices::Year) if are_years => {
                (Ruler::of_count(&times, MAX_SLICES, false), "of a year".to_owned())
            }
            Some(_) if !is_calendar => {
                return Err(Problem::new(format!(
                    "the times are {}, so they have no calendar; pass --slices with a number, or --time-format to read them as dates",
                    all.written
                )));
            }
            Some(unit) => by_unit(unit),
            None if lasts => ruler_of_spells(&times, spans().map(|span| span.ends[0]), is_calendar),
            None => usual_ruler(&times, is_calendar),
        };
        let mut numbers = ruler.filled(&times);
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        // A pause is news, but a stray date would leave the usual slices mostly empty.
        if asked.is_some() || lasts || last.abs_diff(first) < 2 * numbers.len() as u64 {
            if last.abs_diff(first) >= MAX_SLICES as u64 {
                return Err(Problem::new(format!(
                    "that would make more than {MAX_SLICES} slices; pass --slices with a longer unit"
                )));
            }
            numbers = (first..=last).collect();
        } else {
            what += ", without those that have no edges";
        }
        if lasts {
            what += "; an edge's weight counts again in each slice that it touches";
        }
        let start =
            |&number: &i64| times[times.partition_point(|&time| ruler.number(time) < number)];
        let bounds = numbers.iter().map(|&number| ruler.bounds(number)).collect();
        Ok(Self::with(numbers.iter().map(start).collect(), bounds, all, &what))
    }

    fn with(starts: Vec<f64>, bounds: Vec<[f64; 2]>, all: &Times, what: &str) -> Self {
        let are_days = bounds.iter().all(|[start, _]| start % DAY == 0.0);
        let name = |time: f64| match &all.scale {
            Scale::Numbers => time.to_string(),
            Scale::Calendar(formats) => {
                calendar(time).format(formats[usize::from(!are_days)]).to_string()
            }
            Scale::Labels(labels) => labels[(time as usize).min(labels.len() - 1)].clone(),
        };
        let slices: Vec<Slice> =
            bounds.iter().map(|&[start, end]| Slice::new(name(start), name(end))).collect();
        let written = &all.written;
        let note = format!(
            "the times were read as {written} and cut into {} slice{}, {what}",
            slices.len(),
            if slices.len() == 1 { "" } else { "s" }
        );
        Self { starts, slices, note }
    }

    /// Those that a row counts in.
    pub fn slices_of(&self, span: Span) -> impl ExactSizeIterator<Item = u32> + use<> {
        let [first, last] = span.ends.map(|time| self.slice_of(time));
        (first..last + 1).step_by(if span.is_whole { 1 } else { (last - first).max(1) as usize })
    }

    fn slice_of(&self, time: f64) -> u32 {
        self.starts.partition_point(|&start| start <= time).saturating_sub(1) as u32
    }
}

fn by_unit(unit: Slices) -> (Ruler, String) {
    let name = Slices::UNITS.iter().find(|known| known.1 == unit).map_or("", |known| known.0);
    (Ruler::of_unit(unit), format!("one for each {name}"))
}

/// The shortest unit that gives few enough slices.
fn usual_ruler(times: &[f64], is_calendar: bool) -> (Ruler, String) {
    let fits = |unit: &Slices| {
        (USUAL_SLICES[0]..=USUAL_SLICES[1]).contains(&Ruler::of_unit(*unit).filled(times).len())
    };
    let mut units = Slices::UNITS.into_iter().map(|unit| unit.1).filter(|_| is_calendar);
    units
        .find(fits)
        .map_or_else(|| (equal_spans(times, is_calendar), "of equal length".to_owned()), by_unit)
}

/// Edges that last fill every slice from the first to the last. No unit is finer than the one in which they start.
fn ruler_of_spells(
    times: &[f64],
    starts: impl Iterator<Item = f64> + Clone,
    is_calendar: bool,
) -> (Ruler, String) {
    let is_few = |ruler: Ruler| {
        ruler.number(times[times.len() - 1]) - ruler.number(times[0]) < USUAL_SLICES[1] as i64
    };
    let units = Slices::UNITS.map(|unit| unit.1);
    let begins_all = |&unit: &Slices| {
        let ruler = Ruler::of_unit(unit);
        starts
            .clone()
            .all(|start| start.is_infinite() || ruler.bounds(ruler.number(start))[0] == start)
    };
    if is_calendar {
        let finest = units.iter().rposition(begins_all).unwrap_or(0);
        if let Some(&unit) = units[finest..].iter().find(|&&unit| is_few(Ruler::of_unit(unit))) {
            return by_unit(unit);
        }
    }
    let by_steps = Ruler::of_count(times, MAX_SLICES, is_calendar);
    let ruler = if is_few(by_steps) {
        by_steps
    } else {
        Ruler::of_count(times, EQUAL_SPANS, is_calendar).rounded_up()
    };
    (ruler, "of equal length".to_owned())
}

/// A stray time would leave all others in one span, so spans are halved until enough are filled.
fn equal_spans(times: &[f64], is_calendar: bool) -> Ruler {
    let ruler =
        |halvings: u32| Ruler::of_count(times, EQUAL_SPANS << halvings, is_calendar).rounded_up();
    let is_filled = |ruler: &Ruler| 2 * ruler.filled(times).len() > EQUAL_SPANS;
    (0..MOST_HALVINGS).map(ruler).find(is_filled).unwrap_or_else(|| ruler(0))
}
