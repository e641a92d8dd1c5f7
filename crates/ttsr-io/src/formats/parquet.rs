//! Parquet, in one file or in parts, as comma-separated text.

use std::collections::VecDeque;
use std::fmt::Write;
use std::sync::Arc;

use parquet::basic::{ConvertedType, Type as Physical};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::record::reader::RowIter;
use parquet::schema::types::Type;

use super::parquet_times::{Clock, clocks};
use super::values::without_panic;
use crate::delimited::names::directed_pairs;
use crate::error::{Parsed, Problem};
use crate::memory::{BLOCK_BYTES, check_held, check_rows, held_at_once};
use crate::packing::{Content, other_columns, partitions};
use crate::text::{Blocks, Text};
use crate::write::csv::push_quoted;
use crate::{Format, ReadOptions};

fn damaged(error: parquet::errors::ParquetError) -> Problem {
    Problem::new(format!("it cannot be read as Parquet: {error}"))
}

pub(super) fn as_csv(content: &Content<'_>, options: &ReadOptions) -> Parsed<Text<'static>> {
    without_panic(Format::Parquet, || {
        let others = content.parts.iter().map(|part| (part.name.as_str(), &*part.bytes));
        let files: Vec<(&str, &[u8])> =
            [(if content.is_member { content.name.as_str() } else { "" }, &*content.head)]
                .into_iter()
                .chain(others)
                .collect();
        let parts: VecDeque<Part> = files
            .iter()
            .map(|&(name, bytes)| Part::open(name, bytes, options))
            .collect::<Parsed<_>>()?;
        if let Some(odd) = parts.iter().position(|part| part.header != parts[0].header) {
            return Err(other_columns(files[odd].0, files[0].0));
        }
        let total = parts.iter().map(|part| part.count).sum();
        if options.conditions.is_empty() {
            check_rows(total)?;
        }
        let (mut head, mut rows) = (parts[0].header.clone(), Rows { parts, total, done: 0.0 });
        rows.fill(&mut head, held_at_once(files.iter().map(|file| file.1.len()).sum()))?;
        Ok(Text {
            head: head.into(),
            rest: (!rows.parts.is_empty()).then(|| Box::new(rows) as Box<dyn Blocks>),
        })
    })
}

struct Part {
    header: String,
    rows: RowIter<'static>,
    count: f64,
    /// For each column of the text, the field of a row, or `None` for one that cannot be read; and what its times mean.
    order: Vec<(Option<usize>, Clock)>,
    /// The cells that follow from the folders that it lies in.
    ending: String,
}

impl Part {
    fn open(name: &str, bytes: &[u8], options: &ReadOptions) -> Parsed<Self> {
        let reader =
            SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes)).map_err(damaged)?;
        for group in reader.metadata().row_groups() {
            check_held(
                group
                    .columns()
                    .iter()
                    .map(|chunk| chunk.uncompressed_size().unsigned_abs() as f64)
                    .sum(),
            )?;
        }
        let metadata = reader.metadata().file_metadata();
        let (schema, count) = (metadata.schema(), metadata.num_rows() as f64);
        let fields = schema.get_fields();
        let mut columns: Vec<usize> = (0..fields.len()).collect();
        let pandas =
            metadata.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "pandas");
        let labels = pandas.and_then(|entry| row_labels(entry.value.as_deref()?, fields, options));
        if let Some(index) = labels {
            columns[..=index].rotate_right(1);
        }
        let (mut header, mut ending) = (String::new(), String::new());
        for &column in &columns {
            let name = fields[column].name();
            push_cell(
                &mut header,
                if Some(column) == labels && name.starts_with("__index") { "" } else { name },
            );
        }
        // Some writers keep the column in the file too.
        for (column, value) in
            partitions(name).iter().filter(|own| fields.iter().all(|field| field.name() != own.0))
        {
            push_cell(&mut header, column);
            push_cell(&mut ending, value);
        }
        header.push('\n');
        let place = |&column: &usize| {
            is_readable(&fields[column])
                .then(|| fields[..column].iter().filter(|field| is_readable(field)).count())
        };
        let clocks = clocks(metadata);
        let order = columns.iter().map(|column| (place(column), clocks[*column].clone())).collect();
        let readable = fields.iter().filter(|field| is_readable(field)).cloned().collect();
        let projection = Type::group_type_builder(schema.name())
            .with_fields(readable)
            .build()
            .map_err(damaged)?;
        let rows =
            RowIter::from_file_into(Box::new(reader)).project(Some(projection)).map_err(damaged)?;
        Ok(Self { header, rows, count, order, ending })
    }
}

/// The library's rows have no form for intervals.
fn is_readable(field: &Type) -> bool {
    match field {
        Type::GroupType { fields, .. } => fields.iter().all(|inner| is_readable(inner)),
        Type::PrimitiveType { basic_info, .. } => {
            basic_info.converted_type() != ConvertedType::INTERVAL
        }
    }
}

/// pandas stores its index last. It labels the rows of a matrix if all other columns are numbers,
/// and it is text or they are named by numbers.
fn row_labels(pandas: &str, fields: &[Arc<Type>], options: &ReadOptions) -> Option<usize> {
    let about: serde_json::Value = serde_json::from_str(pandas).ok()?;
    let [name] = &about.get("index_columns")?.as_array()?[..] else { return None };
    let index = fields.iter().position(|field| name == field.name())?;
    let is_text =
        |field: &Type| !field.is_primitive() || field.get_physical_type() == Physical::BYTE_ARRAY;
    let others = || fields.iter().filter(|field| name != field.name());
    let names: Vec<&str> = others().map(|field| field.name()).collect();
    let is_labelled =
        is_text(&fields[index]) || names.iter().all(|name| name.parse::<f64>().is_ok());
    let is_matrix =
        is_labelled && !others().any(|field| is_text(field)) && directed_pairs(&names).is_empty();
    let is_asked_for = matches!(options.format, Some(Format::Matrix | Format::TwoMode));
    (is_asked_for || is_matrix && options.source.is_none() && options.target.is_none())
        .then_some(index)
}

struct Rows {
    parts: VecDeque<Part>,
    total: f64,
    done: f64,
}

impl Rows {
    /// Adds rows until the text has this size.
    fn fill(&mut self, text: &mut String, size: usize) -> Parsed<()> {
        while let Some(part) = self.parts.front_mut().filter(|_| text.len() < size) {
            let Some(row) = part.rows.next() else {
                self.parts.pop_front();
                continue;
            };
            let fields = row.map_err(damaged)?.into_columns();
            for (place, clock) in &part.order {
                let field = place.map_or(&Field::Null, |place| &fields[place].1);
                match clock.text(field) {
                    Some(time) => push_cell(text, &time),
                    None => push_field(text, field),
                }
            }
            text.extend([&part.ending, "\n"]);
            self.done += 1.0;
        }
        Ok(())
    }
}

impl Blocks for Rows {
    fn next(&mut self) -> Parsed<Option<String>> {
        let mut text = String::new();
        without_panic(Format::Parquet, || self.fill(&mut text, BLOCK_BYTES))?;
        Ok(Some(text).filter(|text| !text.is_empty()))
    }

    fn share_done(&self) -> f64 {
        self.done / self.total
    }
}

fn push_cell(text: &mut String, cell: &str) {
    push_quoted(text, cell);
    text.push(',');
}

fn push_field(text: &mut String, field: &Field) {
    match field {
        Field::Null => {}
        Field::Str(name) => push_quoted(text, name),
        Field::Bytes(name) => match name.as_utf8() {
            Ok(name) => push_quoted(text, name),
            Err(_) => name.data().iter().for_each(|byte| _ = write!(text, "{byte:02x}")),
        },
        Field::Int(number) => text.push_str(itoa::Buffer::new().format(*number)),
        Field::Long(number) => text.push_str(itoa::Buffer::new().format(*number)),
        Field::Float(number) => _ = write!(text, "{number}"),
        Field::Double(number) => _ = write!(text, "{number}"),
        Field::Decimal(_) => text.push_str(field.to_string().trim_end_matches('.')),
        Field::ListInternal(list) => {
            let item = |item: &Field| match item {
                Field::Null => None,
                Field::Str(name) => Some(name.clone()),
                other => Some(other.to_string()),
            };
            let items: Vec<String> = list.elements().iter().filter_map(item).collect();
            push_quoted(text, &serde_json::Value::from(items).to_string());
        }
        other => push_quoted(text, &other.to_string()),
    }
    text.push(',');
}
