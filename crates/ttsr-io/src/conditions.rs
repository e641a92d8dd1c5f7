//! Which rows `--where` lets through.

use crate::Condition;

/// Conditions, each with its column as the reader knows it.
pub(crate) struct Filter<'o, K>(pub Vec<(K, &'o Condition)>);

impl<K: PartialEq> Filter<'_, K> {
    /// Several wanted values of one column are alternatives. All else must hold together.
    pub fn keeps<'v>(&self, value_of: impl Fn(&K) -> &'v str) -> bool {
        let has_value =
            |(key, condition): &(K, &Condition)| is_same(value_of(key), &condition.value);
        self.0.iter().all(|own| {
            let mut alternatives =
                self.0.iter().filter(|other| other.0 == own.0 && other.1.is_wanted);
            if own.1.is_wanted { alternatives.any(has_value) } else { !has_value(own) }
        })
    }
}

fn is_same(cell: &str, value: &str) -> bool {
    // Long ids and padded ones are text: only a decimal point makes numbers compare as numbers.
    let as_number = |text: &str| text.parse::<f64>().ok();
    cell == value
        || (cell.contains('.') || value.contains('.'))
            && as_number(cell).is_some_and(|number| Some(number) == as_number(value))
}
