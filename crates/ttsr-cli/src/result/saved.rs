//! An open result folder, and the rows of its tables.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use csv::StringRecord;
use serde::Deserialize;
use ttsr_graph::Role;
use ttsr_io::{Folder, unguard};

use super::save::SUMMARY;
use crate::{Error, FORMAT_VERSION};

/// An open result folder, of roles or of edge clusters. No writer changes it meanwhile.
pub(crate) struct Saved {
    pub path: PathBuf,
    pub summary: Vec<u8>,
    pub head: Head,
    _lock: Option<File>,
}

/// What every `summary.json` has.
#[derive(Deserialize)]
pub(crate) struct Head {
    pub nodes: usize,
    pub edges: usize,
    guarded_names: Option<usize>,
    pub edge_clusters: Option<usize>,
}

impl Saved {
    pub fn open(path: &Path) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        let fault = |cause: &dyn Display| {
            Error::Load(
                path.join(SUMMARY),
                format!("{cause}; is this a folder that `ttsr detect -o` wrote?"),
            )
        };
        let lock = Folder::lock(path, SUMMARY).map_err(|error| fault(&error))?;
        let summary = std::fs::read(path.join(SUMMARY)).map_err(|error| fault(&error))?;
        let Version { format_version } =
            serde_json::from_slice(&summary).map_err(|error| fault(&error))?;
        if format_version > FORMAT_VERSION {
            return Err(Error::Load(
                path.join(SUMMARY),
                format!(
                    "its format version is {format_version}, and this ttsr reads up to {FORMAT_VERSION}; upgrade ttsr"
                ),
            ));
        }
        let head = serde_json::from_slice(&summary).map_err(|error| unreadable(path, &error))?;
        Ok(Self { path: path.to_owned(), summary, head, _lock: lock })
    }

    /// Calls `visit` with the named columns of each row of a CSV file.
    pub fn each_row<const N: usize>(
        &self,
        file: &str,
        columns: [&str; N],
        mut visit: impl FnMut([&str; N]) -> Result<(), String>,
    ) -> Result<(), Error> {
        let fault = |cause: &dyn Display| Error::Load(self.path.join(file), cause.to_string());
        let mut reader = open_csv(&self.path.join(file)).map_err(|error| fault(&error))?;
        let header = reader.headers().map_err(|error| fault(&error))?;
        let mut positions = [0; N];
        for (position, column) in positions.iter_mut().zip(columns) {
            *position = header
                .iter()
                .position(|name| name == column)
                .ok_or_else(|| fault(&format!("the column {column} is missing")))?;
        }
        let mut record = StringRecord::new();
        while reader.read_record(&mut record).map_err(|error| fault(&error))? {
            let line = record.position().map_or(0, csv::Position::line);
            visit(positions.map(|position| &record[position]))
                .map_err(|cause| fault(&format!("line {line}: {cause}")))?;
        }
        Ok(())
    }

    pub fn has_column(&self, file: &str, column: &str) -> bool {
        let Ok(mut reader) = open_csv(&self.path.join(file)) else { return false };
        reader.headers().is_ok_and(|header| header.iter().any(|name| name == column))
    }

    pub fn name<'a>(&self, field: &'a str) -> &'a str {
        if self.head.guarded_names.is_some() { unguard(field) } else { field }
    }

    /// For a file that does not agree with the others.
    pub fn changed(&self, file: &str, cause: impl Display) -> Error {
        Error::Load(self.path.join(file), format!("{cause}; was it changed?"))
    }
}

/// With the separator that its header has, since a spreadsheet may have saved it again.
fn open_csv(path: &Path) -> std::io::Result<csv::Reader<BufReader<File>>> {
    let mut file = BufReader::new(File::open(path)?);
    if file.fill_buf()?.starts_with(b"sep=") {
        file.skip_until(b'\n')?;
    }
    let separator = file.fill_buf()?.iter().copied().find(|byte| b",;\t".contains(byte));
    Ok(csv::ReaderBuilder::new().delimiter(separator.unwrap_or(b',')).from_reader(file))
}

pub(super) fn unreadable(folder: &Path, error: &serde_json::Error) -> Error {
    let cause = format!("{error}; if a later release wrote this folder, upgrade ttsr");
    Error::Load(folder.join(SUMMARY), cause)
}

pub(super) fn from_one(field: &str) -> Result<Role, String> {
    Ok(number::<Role>(field)?
        .checked_sub(1)
        .ok_or("roles count from 1, as do groups and levels")?)
}

pub(crate) fn number<T: FromStr>(field: &str) -> Result<T, String> {
    // A spreadsheet that saves with semicolons writes decimal commas.
    let number = field.parse().or_else(|_| field.replace(',', ".").parse());
    number.map_err(|_| format!("{field:?} is not the number expected here"))
}
