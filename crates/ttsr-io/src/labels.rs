use std::collections::HashSet;
use std::path::Path;

use ttsr_graph::Network;

use crate::delimited::{Sheet, columns, header};
use crate::error::{Parsed, Problem, quoted};
use crate::{Column, ReadError, ReadOptions, Reading, encoding, formats, source, unguard};

/// A table with a row for each node, such as a file of labels. Delimited text, xlsx or Parquet.
#[derive(Clone, Debug)]
pub struct NodeTable {
    file: String,
    names: Option<Vec<String>>,
    key: usize,
    width: usize,
    /// One for each name of the network.
    rows: Vec<Option<Vec<String>>>,
}

impl NodeTable {
    /// Reads the table and joins it to a network, by the column that holds most of its names.
    /// The first row is the header unless it names a node.
    ///
    /// # Errors
    /// If the file cannot be read, names no node of the network, or has two rows for one.
    pub fn read(path: impl AsRef<Path>, network: &Network) -> Result<Self, ReadError> {
        let (file, bytes) = source::load(path.as_ref());
        bytes
            .and_then(|bytes| Self::parse(&bytes, &file, network))
            .map_err(|problem| problem.in_file(&file))
    }

    fn parse(bytes: &[u8], file: &str, network: &Network) -> Parsed<Self> {
        let (bytes, mut reading) = (source::unpack(bytes)?.0, Reading::default());
        let mut options = ReadOptions::default();
        let text = match formats::binary_format(&bytes, None)? {
            Some(format) => {
                let text = formats::as_csv(format, &bytes, &options, &mut reading)?;
                options.separator = Some(crate::Separator::Byte(b','));
                text.into()
            }
            None => encoding::decode(&bytes, None, &mut reading)?,
        };
        Self::join(&text, &options, file, network)
            .map_err(|problem| problem.located_in(text.as_bytes()))
    }

    fn join(text: &str, options: &ReadOptions, file: &str, network: &Network) -> Parsed<Self> {
        let sheet = Sheet::open(text, options)?;
        let find = |name: &str| network.find(name).or_else(|| network.find(unguard(name)));
        let mut records = sheet.records(sheet.start).collect::<Parsed<Vec<_>>>()?;
        records.retain(|record| {
            !sheet.is_marked(record.start)
                || !header::reads_as_comment(&text[record.start..record.end])
        });
        let width = records.iter().map(|record| record.fields.len()).max().unwrap_or(0);
        let matches = |column: usize| {
            records
                .iter()
                .filter_map(|record| find(record.field(column)))
                .collect::<HashSet<_>>()
                .len()
        };
        let key = (0..width.min(32))
            .map(|column| (matches(column), column))
            .filter(|best| best.0 > 0)
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        let Some((_, key)) = key else {
            return Err(Problem::new(format!(
                "no column holds the network's node names, such as {}",
                quoted(network.names().next().unwrap_or_default())
            )));
        };
        let top = records.iter().position(|record| find(record.field(key)).is_some()).unwrap_or(0);
        let common = header::common_width(records.iter());
        let header = records[..top].iter().find(|record| {
            record.fields.len() >= common
                && !record.fields.iter().any(|field| crate::delimited::numbers::is_numeric(field))
        });
        let mut rows = vec![None; network.name_count()];
        for record in &records[top..] {
            let Some(node) = find(record.field(key)) else { continue };
            let row: Vec<String> = record.fields.iter().map(|field| field.to_string()).collect();
            if rows[node].as_ref().is_some_and(|earlier| *earlier != row) {
                return Err(Problem::at(
                    record.start,
                    format!("{} has a second, different row; keep one", quoted(record.field(key))),
                ));
            }
            rows[node] = Some(row);
        }
        let names =
            header.map(|header| header.fields.iter().map(|name| name.trim().to_owned()).collect());
        Ok(Self { file: file.to_owned(), names, key, width, rows })
    }

    /// The first column, other than that of the names, with one of these headers in any case.
    pub fn find_column(&self, headers: &[&str]) -> Option<Column> {
        self.other_columns().find(|column| {
            headers.iter().any(|header| self.title(column).eq_ignore_ascii_case(header))
        })
    }

    /// Every column but that of the names.
    pub fn other_columns(&self) -> impl Iterator<Item = Column> + '_ {
        (0..self.width)
            .filter(|&column| column != self.key)
            .map(|column| Column::Position(column + 1))
    }

    /// A column's header, or its position in words.
    pub fn title(&self, column: &Column) -> String {
        match column {
            Column::Name(name) => name.clone(),
            Column::Position(position) => {
                let name =
                    self.names.as_ref().and_then(|names| names.get(position.wrapping_sub(1)));
                name.cloned().unwrap_or_else(|| {
                    format!(
                        "column {position} of {}",
                        Path::new(&self.file).file_name().unwrap_or_default().display()
                    )
                })
            }
        }
    }

    /// A column's value for each name of the network; `None` where it has no row or an empty cell.
    ///
    /// # Errors
    /// If there is no such column.
    pub fn values(&self, column: &Column) -> Result<Vec<Option<&str>>, ReadError> {
        let column = columns::resolve(column, self.names.as_deref(), self.width, "column")
            .map_err(|problem| problem.in_file(&self.file))?;
        Ok(self
            .rows
            .iter()
            .map(|row| {
                row.as_ref()?.get(column).map(String::as_str).filter(|value| !value.is_empty())
            })
            .collect())
    }
}
