//! Decides which column holds weights, and how its numbers are written.

use super::Sheet;
use super::columns::{describe, resolve};
use super::header::{Top, counts_rows};
use super::names::{
    are_placeholders, is_id, is_measure, is_plain, is_time, may_name_a_weight, named_weights,
};
use super::numbers::{dictionary_keys, dictionary_value, is_amount, is_numeric, parse, time_kind};
use super::plan::{Plan, Weights};
use super::profile::Profile;
use super::records::{Record, is_dictionary};
use super::words::marker;
use crate::error::{Parsed, Problem, for_shell, quoted};
use crate::time::is_spell_list;
use crate::{Column, Decimal, Reading, Separator, Weight};

const DECIMAL_FIX: &str = "pass --decimal comma or --decimal point";

/// The weight column that the user chose, unless it is a key in dictionaries.
pub(crate) fn given(
    sheet: &Sheet<'_>,
    names: Option<&[String]>,
    width: usize,
    body: &[&Record<'_>],
) -> Parsed<Option<Weights>> {
    let Weight::Column(column) = &sheet.options.weight else { return Ok(None) };
    let decimal = sheet.options.decimal;
    match column {
        Column::Name(key)
            if body.iter().any(|record| {
                is_dictionary(record.field(2)) && dictionary_value(record.field(2), key).is_some()
            }) =>
        {
            Ok(Some(Weights { column: 2, key: Some(key.clone()), decimal: None }))
        }
        _ => {
            let column = resolve(column, names, width, "--weight")?;
            Ok(Some(Weights {
                column,
                key: is_dictionary(body[0].field(column)).then(|| "weight".to_owned()),
                decimal,
            }))
        }
    }
}

pub(crate) fn guess(
    sheet: &Sheet<'_>,
    plan: &Plan<'_>,
    top: &Top,
    body: &[&Record<'_>],
    reading: &mut Reading,
) -> Parsed<Option<Weights>> {
    if is_dictionary(body[0].field(2)) && !plan.is_taken(2) {
        return Ok(in_dictionaries(body, reading));
    }
    let names = plan.names.as_deref().filter(|names| !are_placeholders(names));
    let Some(column) = choose_column(plan, names, top, body, reading) else {
        note_unused_numbers(plan, names, body, reading);
        return Ok(None);
    };
    let mut survey = Survey::default();
    body.iter().for_each(|record| survey.add(record.field(column)));
    // A sample that could mislead is not trusted, so the order of the rows does not matter.
    if survey.numbers < body.len() || survey.times.iter().any(|&count| count > 0) {
        survey = Survey::default();
        each_value(sheet, plan, column, |_, value| survey.add(value))?;
    }
    let place = describe(column, names);
    let is_named_weight = names.is_some_and(|names| names[column].eq_ignore_ascii_case("weight"));
    if survey.numbers + survey.amounts + survey.words == 0 {
        reading.notes.push(format!("{place} is empty, so each row counts 1"));
    } else if survey.words > survey.numbers + survey.amounts && !is_named_weight {
        reading.notes.push(format!("{place} holds text, so it is no weight and each row counts 1"));
    } else if names.is_none()
        && survey.numbers > 0
        && survey.times.iter().any(|&count| 10 * count >= 9 * survey.numbers)
    {
        reading.notes.push(format!("{place} looks like a timestamp, so each row counts 1; pass --weight {} if it is a weight", column + 1));
    } else {
        // Semicolons come from countries where a point groups thousands.
        if sheet.separator == Separator::Byte(b';') && sheet.options.decimal.is_none() {
            let mut marks = DecimalMarks::default();
            each_value(sheet, plan, column, |offset, value| marks.add(offset, value))?;
            if let (None, None, Some((offset, value))) =
                (marks.only_point, marks.only_comma, marks.point_or_thousands)
            {
                return Err(Problem::at(
                    offset,
                    format!("the point in {value} may mark decimals or thousands; {DECIMAL_FIX}"),
                ));
            }
        }
        return Ok(Some(Weights { column, key: None, decimal: sheet.options.decimal }));
    }
    Ok(None)
}

/// NetworkX's dictionaries, by their best key that is named as a weight.
fn in_dictionaries(body: &[&Record<'_>], reading: &mut Reading) -> Option<Weights> {
    let mut keys: Vec<&str> =
        body.iter().flat_map(|record| dictionary_keys(record.field(2))).collect();
    keys.sort_unstable();
    keys.dedup();
    let is_numeric_key = |key: &&str| {
        body.iter()
            .find_map(|record| dictionary_value(record.field(2), key))
            .is_some_and(is_numeric)
    };
    let named = named_weights(&keys)
        .into_iter()
        .map(|at| keys[at])
        .find(|key| *key == "weight" || is_numeric_key(key));
    if let (None, Some(key)) = (named, keys.iter().copied().find(is_numeric_key)) {
        reading.notes.push(format!(
            "no key is named as a weight, so each row counts 1; --weight {} would use that one",
            for_shell(key)
        ));
    }
    Some(Weights { column: 2, key: Some(named.unwrap_or("weight").to_owned()), decimal: None })
}

fn choose_column(
    plan: &Plan<'_>,
    names: Option<&[String]>,
    top: &Top,
    body: &[&Record<'_>],
    reading: &mut Reading,
) -> Option<usize> {
    let next = plan.ends[0].max(plan.ends[1]) + 1;
    let by_place = Some(next).filter(|&next| {
        next < plan.width && !plan.is_taken(next) && (next == 2 || plan.names.is_some())
    });
    let Some(names) = names else { return by_place };
    let mut named = named_weights(names);
    named.retain(|&column| !plan.is_taken(column));
    let has_gaps = |column: usize| body.iter().any(|record| !is_numeric(record.field(column)));
    let is_empty = |column: usize| body.iter().all(|record| record.field(column).is_empty());
    let Some(&best) = named.first() else {
        return by_place.filter(|&column| {
            let has_numbers = body.iter().any(|record| is_numeric(record.field(column)));
            top.is_a_comment && has_numbers && !is_id(&names[column]) && !is_time(&names[column])
        });
    };
    // A longer name such as "Gross weight" is no sure sign, so a column without gaps comes first.
    let yields = is_empty(best) || !is_plain(&names[best]);
    let column = named.iter().copied().find(|&column| yields && !has_gaps(column)).unwrap_or(best);
    if column != best {
        let [passed, taken] = [best, column].map(|column| describe(column, Some(names)));
        reading.notes.push(format!(
            "{passed} has gaps, so the weights are those of {taken}; --weight picks another"
        ));
    }
    Some(column)
}

fn note_unused_numbers(
    plan: &Plan<'_>,
    names: Option<&[String]>,
    body: &[&Record<'_>],
    reading: &mut Reading,
) {
    let mut named = Vec::from(plan.ends.map(|end| Profile::new(body, end)));
    // Without a header, only its values can show that a number is the id of what stands before it.
    let texts = plan.unused().filter(|_| names.is_none()).map(|column| Profile::new(body, column));
    named.extend(texts.filter(|profile| !profile.is_numeric() && profile.distinct() > 1));
    let could_weigh = |&column: &usize| {
        let is_named_otherwise = match names {
            Some(names) => names.get(column).is_none_or(|name| !may_name_a_weight(name)),
            None => column == 0 && counts_rows(body.iter().copied()),
        };
        !is_named_otherwise && Profile::new(body, column).is_like_weights(&named)
    };
    // Whole numbers may still be codes, so a name or a fraction is the surer sign.
    let doubt = |&column: &usize| {
        let name = names.and_then(|names| names.get(column));
        let is_whole = Profile::new(body, column).is_whole();
        let lies_before_the_ends = column < plan.ends[0].min(plan.ends[1]);
        (!name.is_some_and(|name| is_measure(name)), is_whole, lies_before_the_ends)
    };
    if let Some(column) = plan.unused().filter(could_weigh).min_by_key(doubt) {
        let place = describe(column, names);
        reading.notes.push(format!(
            "no column is named as a weight, so each row counts 1; --weight {} would use {place}",
            column + 1
        ));
    }
}

#[derive(Default)]
struct Survey {
    numbers: usize,
    /// Numbers that cannot be read, such as `$5`, and marks for missing ones.
    amounts: usize,
    words: usize,
    times: [usize; 6],
}

impl Survey {
    fn add(&mut self, value: &str) {
        let plain = parse(value, None);
        if plain.is_some() || is_numeric(value) {
            self.numbers += 1;
            plain.and_then(time_kind).into_iter().for_each(|kind| self.times[kind] += 1);
        } else if is_amount(value) || is_spell_list(value) || marker(value).is_some() {
            self.amounts += 1;
        } else {
            self.words += usize::from(!value.is_empty());
        }
    }
}

pub(super) fn each_value(
    sheet: &Sheet<'_>,
    plan: &Plan<'_>,
    column: usize,
    mut visit: impl FnMut(usize, &str),
) -> Parsed<()> {
    let (mut records, mut record) = (sheet.records(plan.data_start), Record::default());
    while records.read(&mut record)? {
        let is_row = !sheet.is_marked(record.start) || plan.could_be_marked_edge(sheet, &record);
        if is_row && plan.filter.keeps(|&column| record.field(column)) {
            visit(record.start, record.field(column));
        }
    }
    Ok(())
}

/// After plain numbers failed: the same column with the decimal mark that its values show.
pub(crate) fn reconsider(
    sheet: &Sheet<'_>,
    plan: &Plan<'_>,
    reading: &mut Reading,
) -> Parsed<Option<Weights>> {
    let Some(weights) =
        plan.weights.as_ref().filter(|weights| weights.key.is_none() && weights.decimal.is_none())
    else {
        return Ok(None);
    };
    let mut marks = DecimalMarks::default();
    each_value(sheet, plan, weights.column, |offset, value| marks.add(offset, value))?;
    Ok(marks.decide(reading)?.map(|decimal| Weights { decimal: Some(decimal), ..weights.clone() }))
}

/// The first value of each kind, with its offset.
#[derive(Default)]
pub(crate) struct DecimalMarks {
    only_point: Option<(usize, String)>,
    only_comma: Option<(usize, String)>,
    either: Option<(usize, String)>,
    point_or_thousands: Option<(usize, String)>,
    any_not_plain: bool,
}

impl DecimalMarks {
    pub fn add(&mut self, offset: usize, value: &str) {
        let (point, comma) =
            (parse(value, Some(Decimal::Point)), parse(value, Some(Decimal::Comma)));
        self.any_not_plain |= parse(value, None).is_none() && point.or(comma).is_some();
        let kind = match (point, comma) {
            (Some(_), None) => &mut self.only_point,
            (None, Some(_)) => &mut self.only_comma,
            (Some(_), Some(_)) if value.contains(',') => &mut self.either,
            (Some(_), Some(_)) if value.contains('.') => &mut self.point_or_thousands,
            _ => return,
        };
        kind.get_or_insert_with(|| (offset, quoted(value)));
    }

    /// `None` if every number is plain.
    pub fn decide(self, reading: &mut Reading) -> Parsed<Option<Decimal>> {
        match (self.only_point, self.only_comma, self.either) {
            _ if !self.any_not_plain => Ok(None),
            (Some(point), Some(comma), _) => Err(Problem::at(
                point.0.max(comma.0),
                format!(
                    "the weights mix decimal marks, as in {} and {}; write them one way",
                    point.1, comma.1
                ),
            )),
            (None, None, Some((offset, value))) => Err(Problem::at(
                offset,
                format!("the comma in {value} may mark decimals or thousands; {DECIMAL_FIX}"),
            )),
            (None, Some((_, value)), _) => {
                reading.notes.push(format!("weights such as {value} were read with a decimal comma; --decimal overrides this"));
                Ok(Some(Decimal::Comma))
            }
            _ => Ok(Some(Decimal::Point)),
        }
    }
}
