//! Times that are only labels in an order, such as waves, rounds and seasons.

use chrono::{Month, Weekday};
use ttsr_graph::sort::ShortSort;

/// Winter is missing, since it may begin a year or end it.
const SEASONS: [(&str, u64); 4] = [("spring", 0), ("summer", 1), ("autumn", 2), ("fall", 2)];

/// With one of these words, a larger number is earlier.
const BACKWARDS: [&str; 5] = ["ago", "before", "bc", "bce", "bp"];

/// A label's numbers, and what stands around them.
struct Label {
    frame: String,
    numbers: Vec<u64>,
}

impl Label {
    /// The name of a season counts as a number, and so does that of a month or a weekday alone.
    fn new(text: &str) -> Option<Self> {
        let (mut frame, mut numbers, text) = (String::new(), Vec::new(), text.to_lowercase());
        if let Ok(month) = text.parse::<Month>() {
            return Some(Self {
                frame: "month".into(),
                numbers: vec![month.number_from_month().into()],
            });
        }
        if let Ok(day) = text.parse::<Weekday>() {
            return Some(Self {
                frame: "day".into(),
                numbers: vec![day.number_from_monday().into()],
            });
        }
        let mut rest = text.as_str();
        while let Some(first) = rest.chars().next() {
            let digits = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
            let season = SEASONS.iter().find(|season| rest.starts_with(season.0));
            let (length, number, sign) = match (digits, season) {
                (0, Some(&(name, place))) => (name.len(), Some(place), 's'),
                (0, None) => (first.len_utf8(), None, first),
                _ => (digits, Some(rest[..digits].parse().ok()?), '#'),
            };
            numbers.extend(number);
            frame.push(sign);
            rest = &rest[length..];
        }
        Some(Self { frame, numbers })
    }

    /// As in `2010/2011` or `2010-11`.
    fn spans_two_years(&self) -> bool {
        matches!(self.numbers[..], [first, second] if is_year(first) && [first + 1, (first + 1) % 100].contains(&second))
    }
}

fn is_year(number: u64) -> bool {
    (1000..3000).contains(&number)
}

/// As `2010/11` and `Fall 2019`.
pub(super) fn is_season(cell: &str) -> bool {
    let names_a_season = SEASONS.iter().any(|season| cell.to_lowercase().contains(season.0));
    Label::new(cell).is_some_and(|label| {
        label.spans_two_years() || names_a_season && label.numbers.iter().any(|&own| is_year(own))
    })
}

/// Whether all are like `2010/11`, which might otherwise pass for months.
pub(super) fn are_two_year_spans<'c>(mut cells: impl Iterator<Item = &'c str>) -> bool {
    let is_span = |cell: &str| Label::new(cell).is_some_and(|label| label.spans_two_years());
    let Some(first) = cells.next().filter(|cell| is_span(cell)) else { return false };
    let mut others = cells.filter(|&cell| cell != first).peekable();
    others.peek().is_some() && others.all(is_span)
}

fn runs_backwards(frame: &str) -> bool {
    frame.replace('.', "").split(|c: char| !c.is_alphabetic()).any(|word| BACKWARDS.contains(&word))
}

/// As years of two digits do from 99 to 00.
fn wraps(numbers: impl Iterator<Item = u64>) -> bool {
    let mut numbers: Vec<u64> = numbers.collect();
    numbers.sort_unstable();
    numbers.last().is_some_and(|&last| last < 100)
        && numbers.windows(2).any(|two| two[1] - two[0] > 50)
}

/// Distinct labels in the order of time. `None` unless they differ in one number alone, or in a year and one number.
pub(super) fn in_order<'c>(distinct: &[&'c str]) -> Option<Vec<&'c str>> {
    let labels: Vec<Label> = distinct.iter().map(|text| Label::new(text)).collect::<Option<_>>()?;
    let first = labels.first()?;
    let are_spans = labels.iter().all(Label::spans_two_years);
    let are_alike = labels
        .iter()
        .all(|label| label.frame == first.frame && label.numbers.len() == first.numbers.len());
    let are_worded = are_alike && first.frame.contains(char::is_alphabetic);
    if !are_spans && !are_worded {
        return None;
    }
    let varying: Vec<usize> = (0..first.numbers.len())
        .filter(|&at| labels.iter().any(|label| label.numbers[at] != first.numbers[at]))
        .collect();
    let is_of_years = |at: usize| labels.iter().all(|label| is_year(label.numbers[at]));
    // Many numbers make a date that could not be read, and a minus may be a sign.
    let is_plain = (1..=2).contains(&first.numbers.len()) && !first.frame.starts_with('-');
    let keys = match varying[..] {
        _ if !is_plain => return None,
        [] => [0, 0],
        [only] => [only; 2],
        [one, other] if is_of_years(one) => [one, other],
        [one, other] if is_of_years(other) => [other, one],
        _ => return None,
    };
    if runs_backwards(&first.frame) || wraps(labels.iter().map(|label| label.numbers[keys[0]])) {
        return None;
    }
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.order_by_key(|&at| (keys.map(|key| labels[at].numbers[key]), distinct[at]));
    Some(order.into_iter().map(|at| distinct[at]).collect())
}
