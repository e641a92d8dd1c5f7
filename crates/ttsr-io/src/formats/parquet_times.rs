//! What a Parquet column's times mean. The zone and pandas' periods stand only in the file's metadata.

use std::collections::HashMap;

use base64::Engine;
use chrono::{DateTime, Months, NaiveDate, NaiveDateTime, TimeDelta};
use parquet::basic::{LogicalType, TimeUnit};
use parquet::file::metadata::FileMetaData;
use parquet::record::Field;
use parquet::schema::types::Type;

use crate::time::Zone;

/// How to write the numbers of one column.
#[derive(Clone, Default)]
pub(super) struct Clock {
    /// Whether they are nanoseconds, which the library gives as plain numbers.
    has_nanoseconds: bool,
    /// `None` for times that belong to no zone.
    zone: Option<Zone>,
    /// pandas' code for the length of a period, such as `M`.
    period: Option<String>,
}

/// One for each field.
pub(super) fn clocks(metadata: &FileMetaData) -> Vec<Clock> {
    let value = |key: &str| {
        metadata.key_value_metadata()?.iter().find(|entry| entry.key == key)?.value.as_deref()
    };
    let zones = value("ARROW:schema").and_then(arrow_zones).unwrap_or_default();
    let periods = value("pandas").and_then(pandas_periods).unwrap_or_default();
    let of_field = |field: &Type| {
        let Some(LogicalType::Timestamp(time)) = field.get_basic_info().logical_type_ref() else {
            return Clock { period: periods.get(field.name()).cloned(), ..Clock::default() };
        };
        let own = zones.get(field.name()).and_then(|name| Zone::new(name).ok());
        Clock {
            has_nanoseconds: time.unit == TimeUnit::NANOS,
            zone: time.is_adjusted_to_u_t_c.then_some(own.unwrap_or(Zone::UTC)),
            period: None,
        }
    };
    metadata.schema().get_fields().iter().map(|field| of_field(field)).collect()
}

impl Clock {
    /// `None` for a value that is no time.
    pub fn text(&self, field: &Field) -> Option<String> {
        let (number, time) = match *field {
            Field::TimestampMillis(number) => (number, DateTime::from_timestamp_millis(number)),
            Field::TimestampMicros(number) => (number, DateTime::from_timestamp_micros(number)),
            Field::Long(number) if self.has_nanoseconds => {
                let is_finite = number.unsigned_abs() < i64::MAX as u64;
                (number, is_finite.then(|| DateTime::from_timestamp_nanos(number)))
            }
            Field::Long(number) => {
                return Some(period_start(self.period.as_deref()?, number)?.to_string());
            }
            Field::Date(days) => {
                let date = epoch().checked_add_signed(TimeDelta::days(days.into()));
                return Some(
                    date.map_or_else(|| endless(days.into()), |date| date.date().to_string()),
                );
            }
            _ => return None,
        };
        Some(match (time, self.zone) {
            (Some(time), Some(zone)) => {
                time.with_timezone(&zone.offset_at(time.naive_utc())).to_rfc3339()
            }
            (Some(time), None) => time.naive_utc().to_string(),
            (None, _) => endless(number),
        })
    }
}

/// Databases store infinity as the largest number.
fn endless(number: i64) -> String {
    if number < 0 { "-infinity" } else { "infinity" }.to_owned()
}

fn epoch() -> NaiveDateTime {
    NaiveDate::default().into()
}

/// pandas counts periods from the one that holds 1 January 1970, but its weeks from the one before.
fn period_start(code: &str, count: i64) -> Option<NaiveDateTime> {
    let by_months = |each: i64| {
        let months = Months::new(count.checked_mul(each)?.unsigned_abs().try_into().ok()?);
        if count < 0 {
            epoch().checked_sub_months(months)
        } else {
            epoch().checked_add_months(months)
        }
    };
    let span = match code {
        "Y-DEC" | "A-DEC" => return by_months(12),
        "Q-DEC" => return by_months(3),
        "M" => return by_months(1),
        "W-SUN" => TimeDelta::try_weeks(count)?.checked_sub(&TimeDelta::days(10))?,
        "D" => TimeDelta::try_days(count)?,
        "h" | "H" => TimeDelta::try_hours(count)?,
        "min" | "T" => TimeDelta::try_minutes(count)?,
        _ => return None,
    };
    epoch().checked_add_signed(span)
}

fn pandas_periods(json: &str) -> Option<HashMap<String, String>> {
    let about: serde_json::Value = serde_json::from_str(json).ok()?;
    let period = |column: &serde_json::Value| {
        let code =
            column.get("numpy_type")?.as_str()?.strip_prefix("period[")?.strip_suffix(']')?;
        Some((column.get("field_name")?.as_str()?.to_owned(), code.to_owned()))
    };
    Some(about.get("columns")?.as_array()?.iter().filter_map(period).collect())
}

/// The zone of each column of timestamps, from Arrow's schema: a FlatBuffers message in Base64.
fn arrow_zones(encoded: &str) -> Option<HashMap<String, String>> {
    // The places of the fields in Arrow's tables, and the number of its type for timestamps.
    const MESSAGE_HEADER: usize = 2;
    const SCHEMA_FIELDS: usize = 1;
    const FIELD_NAME: usize = 0;
    const FIELD_TYPE_NUMBER: usize = 2;
    const FIELD_TYPE: usize = 3;
    const TIMESTAMP_ZONE: usize = 1;
    const TIMESTAMP: u8 = 10;
    let bytes = base64::engine::general_purpose::STANDARD.decode(encoded).ok()?;
    // The message follows its length, and in newer files a marker.
    let buffer = FlatBuffer(bytes.get(if bytes.starts_with(&[0xff; 4]) { 8 } else { 4 }..)?);
    let fields = buffer.child(buffer.child(buffer.follow(0)?, MESSAGE_HEADER)?, SCHEMA_FIELDS)?;
    let zone = |field: usize| {
        (*buffer.0.get(buffer.slot(field, FIELD_TYPE_NUMBER)?)? == TIMESTAMP).then_some(())?;
        let zone = buffer.child(buffer.child(field, FIELD_TYPE)?, TIMESTAMP_ZONE)?;
        Some((buffer.text(buffer.child(field, FIELD_NAME)?)?, buffer.text(zone)?))
    };
    let fields = (1..=buffer.word(fields)?).map_while(|at| buffer.follow(fields + 4 * at));
    Some(fields.filter_map(zone).collect())
}

/// Reads just enough of the format to walk a few tables. Positions are in bytes.
struct FlatBuffer<'b>(&'b [u8]);

impl FlatBuffer<'_> {
    fn bytes<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    fn word(&self, at: usize) -> Option<usize> {
        Some(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(self.word(at)?)
    }

    /// Where a table's field stands, if it has it.
    fn slot(&self, table: usize, field: usize) -> Option<usize> {
        let index = table.checked_add_signed(-(i32::from_le_bytes(self.bytes(table)?) as isize))?;
        let half =
            |at: usize| self.bytes(index + at).map(|bytes| usize::from(u16::from_le_bytes(bytes)));
        let entry =
            Some(4 + 2 * field).filter(|&entry| half(0).is_some_and(|size| entry < size))?;
        half(entry).filter(|&offset| offset > 0).map(|offset| table + offset)
    }

    fn child(&self, table: usize, field: usize) -> Option<usize> {
        self.follow(self.slot(table, field)?)
    }

    fn text(&self, at: usize) -> Option<String> {
        let bytes = self.0.get(at + 4..)?.get(..self.word(at)?)?;
        str::from_utf8(bytes).ok().map(str::to_owned)
    }
}
