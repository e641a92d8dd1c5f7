use std::fmt;

/// Why a file could not be read: the file, the place, the cause and, where there is one, the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    file: String,
    place: Place,
    message: String,
}

impl ReadError {
    /// The line or row at fault, from 1.
    pub fn line(&self) -> Option<usize> {
        match self.place {
            Place::Line(number) | Place::Row(number) => Some(number),
            Place::File | Place::Offset(_) => None,
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::Line(line) => write!(f, "{}, line {line}: {}", self.file, self.message),
            Place::Row(row) => write!(f, "{}, row {row}: {}", self.file, self.message),
            Place::File | Place::Offset(_) => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    File,
    /// In the decoded text. Lines are counted only once something is wrong.
    Offset(usize),
    Line(usize),
    #[cfg_attr(not(any(feature = "parquet", feature = "xlsx")), allow(dead_code))]
    Row(usize),
}

/// A [`ReadError`] that does not know its file yet.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub place: Place,
    pub message: String,
}

pub(crate) type Parsed<T> = Result<T, Problem>;

impl Problem {
    pub fn new(message: impl ToString) -> Self {
        Self { place: Place::File, message: message.to_string() }
    }

    pub fn at(offset: usize, message: impl ToString) -> Self {
        Self { place: Place::Offset(offset), message: message.to_string() }
    }

    pub fn located_in(mut self, text: &[u8]) -> Self {
        if let Place::Offset(offset) = self.place {
            self.place = Place::Line(line_at(text, offset));
        }
        self
    }

    pub fn in_file(self, file: &str) -> ReadError {
        ReadError { file: file.to_owned(), place: self.place, message: self.message }
    }
}

pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    let ends = memchr::memchr2_iter(b'\n', b'\r', &text[..offset.min(text.len())]);
    1 + ends.filter(|&at| text[at] == b'\n' || text.get(at + 1) != Some(&b'\n')).count()
}

/// A user's text for a message: quoted, short and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().take(60).collect();
    format!("{short:?}{}", if short.len() < text.len() { "..." } else { "" })
}
