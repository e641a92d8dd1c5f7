use std::io;
use std::sync::Arc;

use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::table::{Cell, Kind, Table};

const GROUP_ROWS: usize = 1 << 19;

/// Writes a table as Parquet. Names are strings, exactly as they are; empty cells are null.
///
/// # Errors
/// If writing fails.
pub fn write_parquet(table: &dyn Table, out: &mut (dyn io::Write + Send)) -> io::Result<()> {
    let columns = table.columns();
    let declare = |&(name, kind): &(&str, Kind)| match kind {
        Kind::Text => format!("optional binary {name} (STRING);"),
        Kind::Integer => format!("optional int64 {name};"),
        Kind::Real => format!("optional double {name};"),
    };
    let schema = parse_message_type(&format!(
        "message table {{ {} }}",
        columns.iter().map(declare).collect::<String>()
    ))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties))?;
    for first in (0..table.row_count()).step_by(GROUP_ROWS) {
        let mut group = writer.next_row_group()?;
        for (column, &(_, kind)) in columns.iter().enumerate() {
            let (mut present, mut texts, mut integers, mut reals) =
                (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            table.rows(first..table.row_count().min(first + GROUP_ROWS), &mut |cells| {
                present.push(i16::from(cells[column] != Cell::Empty));
                match cells[column] {
                    Cell::Text(text) => texts.push(ByteArray::from(text)),
                    Cell::Integer(number) => integers.push(number as i64),
                    Cell::Real(number) => reals.push(number),
                    Cell::Empty => {}
                }
            });
            let Some(mut values) = group.next_column()? else { break };
            match kind {
                Kind::Text => {
                    values.typed::<ByteArrayType>().write_batch(&texts, Some(&present), None)?
                }
                Kind::Integer => {
                    values.typed::<Int64Type>().write_batch(&integers, Some(&present), None)?
                }
                Kind::Real => {
                    values.typed::<DoubleType>().write_batch(&reals, Some(&present), None)?
                }
            };
            values.close()?;
        }
        group.close()?;
    }
    writer.close()?;
    Ok(())
}
