//! Signs that stand apart from the weights, and negative weights that may be no signs.

use crate::error::quoted;

/// What a column or an attribute of signs is called.
const NAMES: [&str; 3] = ["sign", "signs", "polarity"];
/// For positive and for negative.
const WORDS: [[&str; 2]; 14] = [
    ["+", "-"],
    ["+", "\u{2212}"],
    ["positive", "negative"],
    ["pos", "neg"],
    ["plus", "minus"],
    ["activation", "inhibition"],
    ["activation", "repression"],
    ["excitatory", "inhibitory"],
    ["trust", "distrust"],
    ["friend", "foe"],
    ["friend", "enemy"],
    ["support", "oppose"],
    ["like", "dislike"],
    ["true", "false"],
];
/// Negative weights are a handful if there are this many rows for each.
const ROWS_PER_NEGATIVE: u64 = 10;

pub(crate) fn is_sign_name(name: &str) -> bool {
    NAMES.iter().any(|known| known.eq_ignore_ascii_case(name.trim()))
}

fn value(cell: &str) -> Option<f64> {
    let cell = cell.trim();
    if let Ok(number) = cell.replace('\u{2212}', "-").parse::<f64>() {
        return Some(number).filter(|number| number.is_finite());
    }
    let place = WORDS.iter().flatten().position(|word| word.eq_ignore_ascii_case(cell));
    place
        .map(|place| [1.0, -1.0][place % 2])
        .or(cell.eq_ignore_ascii_case("neutral").then_some(0.0))
}

/// A weight with the sign in a cell: a number, `+` or `-`, or a word such as `positive`. A negative
/// weight stays negative, and a sign of 0 makes it 0.
///
/// # Errors
/// If the cell holds no sign.
pub fn with_sign(weight: f64, cell: &str) -> Result<f64, String> {
    match value(cell) {
        Some(0.0) => Ok(0.0),
        Some(sign) => Ok(if sign < 0.0 { -weight.abs() } else { weight }),
        None => {
            let fault = if cell.is_empty() { "missing".to_owned() } else { quoted(cell) };
            Err(format!(
                "the sign is {fault}, and not 1 or -1, + or -, or positive or negative; mend the row, leave such rows out with --where, or read the column with --kind"
            ))
        }
    }
}

/// What the cells of one column hold.
#[derive(Default)]
pub(crate) struct SignSurvey {
    has_positive: bool,
    has_negative: bool,
    has_other: bool,
}

impl SignSurvey {
    pub fn add(&mut self, cell: &str) {
        match value(cell) {
            Some(1.0) => self.has_positive = true,
            Some(-1.0) => self.has_negative = true,
            _ => self.has_other = true,
        }
    }

    pub fn of<'c>(cells: impl IntoIterator<Item = &'c str>) -> Self {
        let mut survey = Self::default();
        cells.into_iter().for_each(|cell| survey.add(cell));
        survey
    }

    pub fn has_both_signs(&self) -> bool {
        self.has_positive && self.has_negative
    }

    /// Whether it has both signs and nothing else.
    pub fn is_plain(&self) -> bool {
        self.has_both_signs() && !self.has_other
    }
}

/// The range of the weights of each sign.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extremes {
    negatives: u64,
    /// The sizes of the first negative weight and of the largest positive one.
    first_negative: f64,
    largest: f64,
    negatives_differ: bool,
}

impl Extremes {
    #[inline]
    pub fn add(&mut self, weight: f64) {
        *self = if weight < 0.0 {
            self.joined(Self { negatives: 1, first_negative: -weight, ..Self::default() })
        } else {
            Self { largest: self.largest.max(weight), ..*self }
        };
    }

    pub fn joined(self, other: Self) -> Self {
        let both_have_some = self.negatives > 0 && other.negatives > 0;
        Self {
            negatives: self.negatives + other.negatives,
            first_negative: if self.negatives > 0 { self } else { other }.first_negative,
            largest: self.largest.max(other.largest),
            negatives_differ: self.negatives_differ
                || other.negatives_differ
                || (both_have_some && self.first_negative != other.first_negative),
        }
    }

    /// The note for a network of so many rows whose negative weights were read as signs.
    pub fn note(self, rows: u64) -> String {
        let is_marker = !self.negatives_differ
            && self.negatives * ROWS_PER_NEGATIVE <= rows
            && self.largest != self.first_negative;
        if !is_marker {
            return "some weights are negative, so this is a signed network; --negative drop leaves those rows out, and --negative abs ignores the sign".to_owned();
        }
        let count = match self.negatives {
            1 => "the only negative weight is".to_owned(),
            count => format!("all {count} negative weights are"),
        };
        format!(
            "{count} -{}, which may mark a missing value; it was read as a negative sign, and --negative drop leaves such rows out",
            self.first_negative
        )
    }
}
