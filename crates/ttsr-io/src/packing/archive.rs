//! zip and tar.

use super::members::{Member, Wanted};
use crate::ReadOptions;
use crate::error::Parsed;

#[derive(Clone, Copy)]
pub(super) enum Archive {
    Zip,
    Tar,
}

impl Archive {
    pub fn name(self) -> &'static str {
        match self {
            Self::Zip => "zip",
            Self::Tar => "tar",
        }
    }
}

pub(super) fn recognise(bytes: &[u8]) -> Option<Archive> {
    const TAR_MARK: std::ops::Range<usize> = 257..263;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
        return Some(Archive::Zip);
    }
    matches!(bytes.get(TAR_MARK)?, b"ustar\0" | b"ustar ")
        .then_some(Archive::Tar)
        .filter(|_| bytes[..TAR_MARK.start].contains(&0))
}

/// The members to read. `None` for a zip that is a workbook.
#[cfg(not(feature = "archives"))]
pub(super) fn extract(
    kind: Archive,
    _: &[u8],
    _: Wanted,
    _: &ReadOptions,
) -> Parsed<Option<Vec<Member<'static>>>> {
    match kind {
        Archive::Zip if cfg!(feature = "xlsx") => Ok(None),
        _ => Err(crate::error::missing_feature(kind.name(), "archives")),
    }
}

#[cfg(feature = "archives")]
pub(super) use extraction::extract;

#[cfg(feature = "archives")]
mod extraction {
    use std::collections::BTreeMap;
    use std::fmt::Display;
    use std::io::{Cursor, Read};

    use super::{Archive, Member, Parsed, ReadOptions, Wanted};
    use crate::error::Problem;
    use crate::memory::check_held;
    use crate::packing::{foreign, members};

    /// The members to read. `None` for a zip that is a workbook.
    pub(in crate::packing) fn extract(
        kind: Archive,
        bytes: &[u8],
        wanted: Wanted,
        options: &ReadOptions,
    ) -> Parsed<Option<Vec<Member<'static>>>> {
        match kind {
            Archive::Zip => from_zip(bytes, wanted, options),
            Archive::Tar => from_tar(bytes, wanted, options).map(Some),
        }
    }

    fn damaged(error: impl Display) -> Problem {
        Problem::new(format!("the archive or workbook is damaged, cut short or locked: {error}"))
    }

    fn from_zip(
        bytes: &[u8],
        wanted: Wanted,
        options: &ReadOptions,
    ) -> Parsed<Option<Vec<Member<'static>>>> {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut places = BTreeMap::new();
        for place in 0..zip.len() {
            let file = zip.by_index_raw(place).map_err(damaged)?;
            if file.is_file() {
                places.insert(String::from_utf8_lossy(file.name_raw()).into_owned(), place);
            }
        }
        if places.contains_key("[Content_Types].xml") || places.contains_key("content.xml") {
            return Ok(None);
        }
        let names: Vec<String> = places.keys().cloned().collect();
        foreign::check_members(&names)?;
        let mut held = 0;
        let read = |name: &str| {
            let (file, mut content) = (zip.by_index(places[name]).map_err(damaged)?, Vec::new());
            if !zip::SUPPORTED_COMPRESSION_METHODS.contains(&file.compression()) {
                return Err(Problem::new(format!(
                    "{name} is packed with a compression that is not read; unpack it first"
                )));
            }
            let size = file.size();
            held = size.saturating_add(held);
            check_held(held as f64)?;
            // One byte more lets the reader reach the end, where it checks the sum.
            file.take(size + 1).read_to_end(&mut content).map_err(damaged)?;
            if content.len() as u64 == size {
                Ok(content)
            } else {
                Err(damaged("a file is not of its stated size"))
            }
        };
        members::choose(names, wanted, options, read).map(Some)
    }

    fn from_tar(
        bytes: &[u8],
        wanted: Wanted,
        options: &ReadOptions,
    ) -> Parsed<Vec<Member<'static>>> {
        let mut places = BTreeMap::new();
        for entry in tar::Archive::new(bytes).entries().map_err(damaged)? {
            let entry = entry.map_err(damaged)?;
            if entry.header().entry_type().is_file() {
                let (name, start) = (
                    String::from_utf8_lossy(&entry.path_bytes()).into_owned(),
                    entry.raw_file_position() as usize,
                );
                places.insert(name, start..start.saturating_add(entry.size() as usize));
            }
        }
        let read = |name: &str| {
            bytes
                .get(places[name].clone())
                .map(<[u8]>::to_vec)
                .ok_or_else(|| damaged("it ends inside a file"))
        };
        members::choose(places.keys().cloned().collect(), wanted, options, read)
    }
}
