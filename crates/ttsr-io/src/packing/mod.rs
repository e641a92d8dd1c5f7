//! From a path to the bytes of one table or graph: folders, archives and compression.

mod archive;
mod compression;
mod foreign;
mod members;
mod parts;
mod source;

use std::borrow::Cow;

use crate::error::{Parsed, Problem};
use crate::{ReadOptions, Reading};
pub(crate) use compression::Stream;
pub(crate) use members::{Member, Wanted};
#[cfg(feature = "parquet")]
pub(crate) use parts::{other_columns, partitions};
pub(crate) use source::Source;

/// A file in an archive in a compressed file is three layers.
const MOST_LAYERS: usize = 4;

/// What is left when all packing is off.
pub(crate) struct Content<'b> {
    /// Of the innermost file.
    pub name: String,
    /// All of it, unless there is a `rest`.
    pub head: Cow<'b, [u8]>,
    pub rest: Option<Stream<'b>>,
    /// If it is a table in several Parquet files: the others.
    pub parts: Vec<Member<'b>>,
    /// The table of nodes that lies beside a table of edges.
    pub nodes: Option<Member<'b>>,
    /// Whether `--sheet` has been spent on a member of an archive.
    pub is_member: bool,
}

pub(crate) fn open<'b>(
    source: &'b Source<'_>,
    wanted: Wanted,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Parsed<Content<'b>> {
    let mut content = Content {
        name: reading.file.clone(),
        head: Cow::Borrowed(&[]),
        rest: None,
        parts: Vec::new(),
        nodes: None,
        is_member: false,
    };
    match source {
        Source::File(bytes) => content.head = Cow::Borrowed(bytes),
        Source::Folder(members) => {
            content.take(members.iter().map(Member::borrowed).collect(), reading)?
        }
    }
    let mut layers = Vec::new();
    while let Some(layer) = content.take_off_a_layer(wanted, options, reading)? {
        layers.push(layer);
        if layers.len() > MOST_LAYERS {
            return Err(Problem::new("it is packed many times over; unpack it first"));
        }
    }
    reading.compression = (!layers.is_empty()).then(|| layers.join(", "));
    foreign::check(&content.head)?;
    Ok(content)
}

impl<'b> Content<'b> {
    fn take_off_a_layer(
        &mut self,
        wanted: Wanted,
        options: &ReadOptions,
        reading: &mut Reading,
    ) -> Parsed<Option<&'static str>> {
        if let Some(kind) = compression::recognise(&self.head) {
            self.read_whole()?;
            match std::mem::take(&mut self.head) {
                Cow::Borrowed(packed) => (self.head, self.rest) = Stream::open(kind, packed)?,
                Cow::Owned(packed) => self.head = compression::unpack(kind, &packed)?.into(),
            }
            return Ok(Some(kind.name()));
        }
        let Some(kind) = archive::recognise(&self.head) else { return Ok(None) };
        self.read_whole()?;
        let Some(members) = archive::extract(kind, &self.head, wanted, options)? else {
            return Ok(None);
        };
        self.take(members, reading)?;
        Ok(Some(kind.name()))
    }

    /// Takes the members that [`members::choose`] has picked.
    fn take(&mut self, mut members: Vec<Member<'b>>, reading: &mut Reading) -> Parsed<()> {
        self.is_member = true;
        self.nodes = members.pop_if(|last| last.is_companion);
        let first = members.remove(0);
        reading.member = Some(match members.len() {
            0 => first.name.clone(),
            others => format!("{} parts", others + 1),
        });
        self.name.clone_from(&first.name);
        if members.is_empty() && !first.name.contains('=') || first.bytes.starts_with(b"PAR1") {
            (self.head, self.parts) = (first.bytes, members);
            return Ok(());
        }
        members.insert(0, first);
        self.head = parts::joined(members)?.into();
        Ok(())
    }

    /// For a format that cannot be read piece by piece.
    pub fn read_whole(&mut self) -> Parsed<()> {
        self.rest.take().map_or(Ok(()), |mut rest| rest.read_to_end(self.head.to_mut()))
    }

    /// Whether its name ends so, before any ending of a compression.
    pub fn has_ending(&self, ending: &str) -> bool {
        let name = self.name.to_lowercase();
        let bare =
            [".gz", ".zst", ".bz2", ".xz"].iter().find_map(|packing| name.strip_suffix(packing));
        bare.unwrap_or(&name).ends_with(ending)
    }
}
