//! From a path to bytes.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::members::{self, Member, Wanted};
use crate::ReadOptions;
use crate::error::{Parsed, Problem};

/// Parts may lie in folders of folders, one for each column that they were partitioned by.
const DEEPEST_PART: usize = 6;

pub(crate) enum Source<'b> {
    File(Cow<'b, [u8]>),
    /// The files of a folder that were chosen.
    Folder(Vec<Member<'b>>),
}

impl Source<'_> {
    /// The name for messages, and the bytes: those of standard input for `-`.
    pub fn load(path: &Path, wanted: Wanted, options: &ReadOptions) -> (String, Parsed<Self>) {
        if path == Path::new("-") {
            let mut bytes = Vec::new();
            let read = std::io::stdin().lock().read_to_end(&mut bytes).map_err(unreadable);
            return ("standard input".to_owned(), read.map(|_| Self::File(bytes.into())));
        }
        let source = if path.is_dir() {
            Self::of_folder(path, wanted, options)
        } else {
            std::fs::read(path).map(|bytes| Self::File(bytes.into())).map_err(unreadable)
        };
        (path.display().to_string(), source)
    }

    fn of_folder(path: &Path, wanted: Wanted, options: &ReadOptions) -> Parsed<Self> {
        if path.join("_delta_log").is_dir() && options.sheet.is_none() {
            return Err(Problem::new(
                "this is a Delta table, whose folder also holds files that it has dropped; export it as plain Parquet or CSV",
            ));
        }
        let mut names = Vec::new();
        list(path, "", &mut names).map_err(unreadable)?;
        let read = |name: &str| std::fs::read(path.join(name)).map_err(unreadable);
        Ok(Self::Folder(members::choose(names, wanted, options, read)?))
    }

    /// In hexadecimal. For a folder, of its chosen files one after another.
    pub fn sha256(&self) -> String {
        let mut hash = Sha256::new();
        match self {
            Self::File(bytes) => hash.update(bytes),
            Self::Folder(members) => members.iter().for_each(|member| hash.update(&member.bytes)),
        }
        hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

/// The files in a folder, and in those below it that are named `COLUMN=VALUE`.
fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        let own = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_file() {
            names.push(format!("{prefix}{own}"));
        } else if path.is_dir() && own.contains('=') && prefix.matches('/').count() < DEEPEST_PART {
            list(&path, &format!("{prefix}{own}/"), names)?;
        }
    }
    Ok(())
}

fn unreadable(error: std::io::Error) -> Problem {
    Problem::new(format!("cannot be read: {error}"))
}
