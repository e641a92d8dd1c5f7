use std::fmt::Write;

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use crate::error::{Parsed, Problem};
use crate::limits::unpacked_bytes;
use crate::source::too_much_unpacked;
use crate::write::csv::push_quoted;

pub(crate) fn as_csv(bytes: &[u8]) -> Parsed<String> {
    let damaged = |error| Problem::new(format!("it cannot be read as Parquet: {error}"));
    let reader =
        SerializedFileReader::new(bytes::Bytes::copy_from_slice(bytes)).map_err(damaged)?;
    let limit = unpacked_bytes(bytes.len());
    let chunks = reader.metadata().row_groups().iter().flat_map(|group| group.columns());
    if chunks.map(|chunk| chunk.uncompressed_size().unsigned_abs()).fold(0, u64::saturating_add)
        > limit as u64
    {
        return Err(too_much_unpacked());
    }
    let mut text = String::new();
    for field in reader.metadata().file_metadata().schema().get_fields() {
        push_quoted(&mut text, field.name());
        text.push(',');
    }
    for row in reader.get_row_iter(None).map_err(damaged)? {
        text.push('\n');
        for (_, field) in row.map_err(damaged)?.get_column_iter() {
            match field {
                Field::Null => {}
                Field::Str(name) => push_quoted(&mut text, name),
                Field::Bytes(name) => match name.as_utf8() {
                    Ok(name) => push_quoted(&mut text, name),
                    Err(_) => name.data().iter().for_each(|byte| _ = write!(text, "{byte:02x}")),
                },
                Field::Int(number) => text.push_str(itoa::Buffer::new().format(*number)),
                Field::Long(number) => text.push_str(itoa::Buffer::new().format(*number)),
                Field::Float(number) => _ = write!(text, "{number}"),
                Field::Double(number) => _ = write!(text, "{number}"),
                Field::Decimal(_) => text.push_str(field.to_string().trim_end_matches('.')),
                other => push_quoted(&mut text, &other.to_string()),
            }
            text.push(',');
        }
        if text.len() > limit {
            return Err(too_much_unpacked());
        }
    }
    Ok(text)
}
