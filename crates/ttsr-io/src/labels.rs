use std::collections::HashSet;
use std::path::Path;

use ttsr_graph::sort::ShortSort;
use ttsr_graph::{Network, Side};

use crate::delimited::names::is_id;
use crate::delimited::numbers::is_numeric;
use crate::delimited::records::Record;
use crate::delimited::words::{is_index_name, is_key_name};
use crate::delimited::{Origin, Sheet, columns, header};
use crate::error::{Parsed, Problem, quoted};
use crate::modes::{find_end, marked};
use crate::packing::{self, Source, Wanted};
use crate::table_mode::mode_of;
use crate::{Column, ReadError, ReadOptions, Reading, Separator, formats, unguard};

/// The key is looked for among this many columns.
const KEY_COLUMNS: usize = 64;
/// The key that stands for the numbers of the rows.
const ROW_NUMBERS: &str = "row";

/// How to read a [`NodeTable`]. Whatever is left at its default is guessed, and the guess noted.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeTableOptions {
    /// The column that holds the network's names.
    pub key: Option<Column>,
    /// As [`ReadOptions::encoding`].
    pub encoding: Option<String>,
    /// As [`ReadOptions::sheet`].
    pub sheet: Option<String>,
    /// Where the network's sources and targets were found, as a [`Reading`] says. Where the ids of two
    /// modes clash, a column with the name of one of those says whose table this is.
    pub ends: [Option<String>; 2],
}

impl NodeTableOptions {
    /// For the nodes of a network that was read so.
    pub fn for_network(reading: Option<&Reading>) -> Self {
        let ends = reading.map(|reading| [reading.source.clone(), reading.target.clone()]);
        Self { ends: ends.unwrap_or_default(), ..Self::default() }
    }

    fn for_reading(&self) -> ReadOptions {
        ReadOptions {
            encoding: self.encoding.clone(),
            sheet: self.sheet.clone(),
            ..ReadOptions::default()
        }
    }
}

/// A table with a row for each node, such as a file of labels. Delimited text, xlsx or Parquet.
#[derive(Clone, Debug)]
pub struct NodeTable {
    file: String,
    names: Option<Vec<String>>,
    /// `None` if the rows are joined by their numbers.
    key: Option<usize>,
    width: usize,
    /// One for each name of the network.
    rows: Vec<Option<Vec<String>>>,
    /// The key of each row that names no node.
    unmatched: Vec<String>,
    notes: Vec<String>,
}

impl NodeTable {
    /// Reads the table and joins it to a network, by the column that holds its names.
    /// The first row is the header unless it names a node.
    ///
    /// # Errors
    /// If the file cannot be read, names no node of the network, has two rows for one, or has two
    /// columns that could each be the key.
    pub fn read(path: impl AsRef<Path>, network: &Network) -> Result<Self, ReadError> {
        Self::read_with(path, network, &NodeTableOptions::default())
    }

    /// Like [`read`](Self::read), with some guesses overridden.
    pub fn read_with(
        path: impl AsRef<Path>,
        network: &Network,
        given: &NodeTableOptions,
    ) -> Result<Self, ReadError> {
        let (file, source) = Source::load(path.as_ref(), Wanted::Nodes, &given.for_reading());
        Self::of_source(source, &file, network, given)
    }

    /// Like [`read_with`](Self::read_with), for a file in memory. `name` stands for it in messages.
    pub fn read_bytes(
        bytes: &[u8],
        name: &str,
        network: &Network,
        given: &NodeTableOptions,
    ) -> Result<Self, ReadError> {
        Self::of_source(Ok(Source::File(bytes.into())), name, network, given)
    }

    fn of_source(
        source: Parsed<Source<'_>>,
        file: &str,
        network: &Network,
        given: &NodeTableOptions,
    ) -> Result<Self, ReadError> {
        source.and_then(|source| Self::parse(&source, file, network, given)).map_err(|problem| {
            Problem { message: with_own_flags(&problem.message), ..problem }.in_file(file)
        })
    }

    fn parse(
        source: &Source<'_>,
        file: &str,
        network: &Network,
        given: &NodeTableOptions,
    ) -> Parsed<Self> {
        let mut options = given.for_reading();
        let mut reading = Reading { file: file.to_owned(), ..Reading::default() };
        let mut content = packing::open(source, Wanted::Nodes, &options, &mut reading)?;
        let (text, is_binary) =
            formats::table(&mut content, Wanted::Nodes, &options, &mut reading)?;
        options.separator = is_binary.then_some(Separator::Byte(b','));
        let (text, origin) = (text.into_whole()?, Origin::default());
        let joined = Sheet::open(&text, &options, &origin)
            .and_then(|sheet| Self::join(&sheet, file, network, given));
        let mut table = joined.map_err(|problem| problem.located_in(text.as_bytes()))?;
        table.notes.splice(
            ..0,
            reading.notes.iter().map(|note| format!("{file}: {}", with_own_flags(note))),
        );
        Ok(table)
    }

    fn join(
        sheet: &Sheet<'_>,
        file: &str,
        network: &Network,
        NodeTableOptions { key: given, ends, .. }: &NodeTableOptions,
    ) -> Parsed<Self> {
        let given = given.as_ref();
        let all = sheet.records(sheet.start).collect::<Parsed<Vec<_>>>()?;
        let is_comment = |record: &&Record<'_>| {
            sheet.is_marked(record.start) && header::reads_as_comment(sheet.line(record))
        };
        let records: Vec<&Record<'_>> = all.iter().filter(|record| !is_comment(record)).collect();
        let width = records.iter().map(|record| record.fields.len()).max().unwrap_or(0);
        let mode = mode_of(network, ends, &records, width.min(KEY_COLUMNS))?;
        let side = mode.unwrap_or(Side::Sender);
        let find =
            |name: &str| find_end(network, side, name).or_else(|| network.find(unguard(name)));
        let by_numbers = Self::by_row_numbers(file, network, &records);
        if given == Some(&Column::Name(ROW_NUMBERS.to_owned()))
            && let Some(table) = by_numbers
        {
            return Ok(table);
        }
        let nodes: Vec<Vec<Option<usize>>> = (0..width.min(KEY_COLUMNS))
            .map(|column| records.iter().map(|record| find(record.field(column))).collect())
            .collect();
        let counts: Vec<usize> = nodes
            .iter()
            .map(|nodes| nodes.iter().flatten().collect::<HashSet<_>>().len())
            .collect();
        let Some(fullest) = (0..counts.len())
            .rev()
            .max_by_key(|&column| counts[column])
            .filter(|&column| counts[column] > 0)
        else {
            return by_numbers.ok_or_else(|| {
                Problem::new(format!(
                    "no column holds the network's node names, such as {}",
                    quoted(network.names().next().unwrap_or_default())
                ))
            });
        };
        let top = nodes[fullest].iter().position(Option::is_some).unwrap_or(0);
        let names = header_above(&all, &records[..top], &records[top..]);
        let key = match given {
            Some(column) => columns::resolve(column, names.as_deref(), width, "--node-key")?,
            None => choose_key(names.as_deref(), &counts, &nodes)?,
        };
        let is_plain_key = given.is_some()
            || names.as_ref().is_none_or(|names| {
                names.get(key).is_some_and(|name| is_key_name(name) || is_id(name))
            })
            || nodes[key].iter().flatten().count() == counts[key]
                && nodes[key].iter().flatten().is_sorted();
        match by_numbers.filter(|_| !is_plain_key) {
            Some(table) if counts[key] < network.name_count() => return Ok(table),
            Some(_) => {
                return Err(Problem::new(format!(
                    "the nodes' numbers may be those of its rows, or those of {}; pass --node-key {ROW_NUMBERS} or --node-key {}",
                    columns::describe(key, names.as_deref()),
                    key + 1
                )));
            }
            None => {}
        }
        let (mut rows, mut unmatched) = (vec![None; network.name_count()], Vec::new());
        let is_header = |record: &Record<'_>| {
            names.as_ref().is_some_and(|names| names.iter().eq(&record.fields))
        };
        for record in records.into_iter().filter(|record| !is_header(record)) {
            let Some(node) = find(record.field(key)) else {
                unmatched.push(record.field(key).to_owned());
                continue;
            };
            let row: Vec<String> = record.fields.iter().map(|field| field.to_string()).collect();
            if rows[node].as_ref().is_some_and(|earlier| *earlier != row) {
                return Err(Problem::at(
                    record.start,
                    format!("{} has a second, different row; keep one", quoted(record.field(key))),
                ));
            }
            rows[node] = Some(row);
        }
        let place = columns::describe(key, names.as_deref());
        let mut notes = Vec::from_iter(
            given
                .is_none()
                .then(|| format!("{file} was joined on {place}; --node-key picks another")),
        );
        notes.extend(mode.map(|side| {
            let (own, other) = (["sources", "targets"][side], marked(side.opposite(), "ID"));
            format!("the ids in {file} were taken for those of the {own}; write them as {other} if they are not")
        }));
        Ok(Self { file: file.to_owned(), names, key: Some(key), width, rows, unmatched, notes })
    }

    /// As tidygraph and D3 mean it, from 1 or from 0. `None` unless the table has a header, and a row
    /// for each number that names a node.
    fn by_row_numbers(file: &str, network: &Network, records: &[&Record<'_>]) -> Option<Self> {
        let (header, below) = records.split_first()?;
        let first = usize::from(network.find("0").is_none());
        let row = |name: &str| below.get(name.parse::<usize>().ok()?.checked_sub(first)?);
        let cells = |record: &Record<'_>| {
            Vec::from_iter(record.fields.iter().map(|field| field.to_string()))
        };
        let rows: Vec<_> = network
            .names()
            .map(|name| row(name).map(|row| Some(cells(row))))
            .collect::<Option<_>>()?;
        let is_header = !header
            .fields
            .iter()
            .any(|name| is_numeric(name) || name.eq_ignore_ascii_case(ROW_NUMBERS));
        let notes = vec![format!(
            "{file} was joined on the numbers of its rows, from {first}; --node-key picks a column"
        )];
        // A longer table may as well be one of other nodes.
        (is_header && 2 * rows.len() >= below.len()).then(|| Self {
            file: file.to_owned(),
            names: Some(cells(header)),
            key: None,
            width: header.fields.len(),
            rows,
            unmatched: Vec::new(),
            notes,
        })
    }

    /// What was guessed, for the user to see.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// For a table whose every row should count.
    #[doc(hidden)]
    pub fn unmatched_note(&self) -> Option<String> {
        let (first, count) = (quoted(self.unmatched.first()?), self.unmatched.len());
        Some(format!(
            "rows of {} that name no node of the network are left out: there are {count}, such as {first}",
            self.file
        ))
    }

    /// The first column, other than that of the names, with one of these headers in any case.
    pub fn find_column(&self, headers: &[&str]) -> Option<Column> {
        self.other_columns().find(|column| {
            headers.iter().any(|header| self.title(column).eq_ignore_ascii_case(header))
        })
    }

    /// Every column but that of the names, and a data frame's index.
    pub fn other_columns(&self) -> impl Iterator<Item = Column> + '_ {
        (0..self.width)
            .filter(|&column| Some(column) != self.key && !is_index(self.names.as_deref(), column))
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

fn with_own_flags(message: &str) -> String {
    message.replace("--encoding", "--node-encoding").replace("--sheet", "--node-sheet")
}

/// The first full row of words above the data, or else a comment of the data's width.
fn header_above(
    all: &[Record<'_>],
    above: &[&Record<'_>],
    data: &[&Record<'_>],
) -> Option<Vec<String>> {
    let common = header::common_width(data.iter().copied());
    let is_words = |record: &Record<'_>| !record.fields.iter().any(|field| is_numeric(field));
    let in_comment = || {
        let last = all.iter().take_while(|record| record.start < data[0].start).last();
        last.filter(|last| {
            last.fields.len() == common && is_key_name(last.field(0).trim_start_matches(['#', '%']))
        })
    };
    // R leaves out the name of its column of row names.
    let header = above
        .iter()
        .copied()
        .find(|record| record.fields.len() + 1 >= common.max(3) && is_words(record))
        .or_else(in_comment)?;
    let unnamed = std::iter::repeat_n(String::new(), common.saturating_sub(header.fields.len()));
    let names =
        header.fields.iter().map(|name| name.strip_prefix("# ").unwrap_or(name).trim().to_owned());
    Some(unnamed.chain(names).collect())
}

fn is_index(names: Option<&[String]>, column: usize) -> bool {
    column == 0 && names.is_some_and(|names| is_index_name(&names[0]) && names.len() > 2)
}

/// Row numbers match numeric names by chance, so they are the key only if no other column could be.
fn choose_key(
    names: Option<&[String]>,
    counts: &[usize],
    nodes: &[Vec<Option<usize>>],
) -> Parsed<usize> {
    let most = counts.iter().copied().max().unwrap_or(0);
    let is_named = |column: usize| {
        names.and_then(|names| names.get(column)).is_some_and(|name| is_key_name(name))
    };
    let is_unique = |column: usize| nodes[column].iter().flatten().count() == counts[column];
    let could_be = |&column: &usize| {
        counts[column] == most
            || is_named(column) && is_unique(column) && 2 * counts[column] >= most
    };
    let counts_rows = |column: usize| nodes[column].iter().flatten().is_sorted();
    let rank = |column: usize| {
        (
            !(is_index(names, column) && counts_rows(column)),
            is_named(column),
            is_unique(column),
            counts[column],
        )
    };
    let mut columns: Vec<usize> = (0..counts.len()).filter(could_be).collect();
    columns.order_by_key(|&column| std::cmp::Reverse(rank(column)));
    match columns[..] {
        [first, second, ..]
            if rank(first) == rank(second)
                && nodes[first] != nodes[second]
                && (names.is_some() || counts_rows(first)) =>
        {
            let [one, other] = [first, second].map(|column| {
                format!("--node-key {} for {}", column + 1, columns::describe(column, names))
            });
            Err(Problem::new(format!(
                "two columns could hold the network's node names; pass {one}, or {other}"
            )))
        }
        _ => Ok(columns[0]),
    }
}
