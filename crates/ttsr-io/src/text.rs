//! Text that is held whole, or that comes in blocks.

use std::borrow::Cow;

use crate::error::{Parsed, Problem};
use crate::memory::{BLOCK_BYTES, check_held};
use crate::packing::{Content, Stream};
use crate::{ReadOptions, Reading, encoding};

/// Blocks of whole records.
pub(crate) trait Blocks {
    fn next(&mut self) -> Parsed<Option<String>>;

    /// Of all blocks, about which share has been handed out.
    fn share_done(&self) -> f64;
}

pub(crate) struct Text<'b> {
    pub head: Cow<'b, str>,
    pub rest: Option<Box<dyn Blocks + 'b>>,
}

impl<'b> Text<'b> {
    pub fn whole(text: impl Into<Cow<'b, str>>) -> Self {
        Self { head: text.into(), rest: None }
    }

    pub fn decode(
        content: &'b mut Content<'_>,
        options: &ReadOptions,
        reading: &mut Reading,
    ) -> Parsed<Self> {
        let label = options.encoding.as_deref();
        if encoding::is_wide(&content.head, label) {
            content.read_whole()?;
        }
        let Some(stream) = content.rest.take() else {
            return encoding::decode(&content.head, label, reading).map(tidied).map(Self::whole);
        };
        let (whole, carried) =
            content.head.split_at(end_of_records(&content.head).unwrap_or(content.head.len()));
        let head = encoding::decode(whole, label, reading)?;
        let rest =
            Decoded { stream, carried: carried.to_vec(), encoding: reading.encoding.clone() };
        Ok(Self { head, rest: Some(Box::new(rest)) })
    }

    /// For a format that cannot be read block by block.
    pub fn into_whole(mut self) -> Parsed<Cow<'b, str>> {
        while let Some(rest) = &mut self.rest {
            check_held(self.head.len() as f64 / rest.share_done())?;
            let Some(block) = rest.next()? else { break };
            self.head.to_mut().push_str(&block);
        }
        Ok(self.head)
    }
}

/// Without a Markdown fence around it, and with line feeds if it has only returns. Lines keep their numbers.
fn tidied(mut text: Cow<'_, str>) -> Cow<'_, str> {
    if !text.contains('\n') && text.contains('\r') {
        text = text.replace('\r', "\n").into();
    }
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    match inside.and_then(|inside| inside.find('\n').map(|start| &inside[start..])) {
        Some(inside) => inside.to_owned().into(),
        None => text,
    }
}

struct Decoded<'b> {
    stream: Stream<'b>,
    /// The start of a record that the last block cut through.
    carried: Vec<u8>,
    encoding: Option<String>,
}

impl Blocks for Decoded<'_> {
    fn next(&mut self) -> Parsed<Option<String>> {
        let mut bytes = std::mem::take(&mut self.carried);
        if self.stream.read(BLOCK_BYTES, &mut bytes)? {
            let end = end_of_records(&bytes)
                .ok_or_else(|| Problem::new("a line is longer than the limit"))?;
            self.carried = bytes.split_off(end);
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        Ok(Some(
            encoding::decode(&bytes, self.encoding.as_deref(), &mut Reading::default())?
                .into_owned(),
        ))
    }

    fn share_done(&self) -> f64 {
        self.stream.share_done()
    }
}

/// The end of one of the last lines, outside quotes unless a stray one hides that.
fn end_of_records(bytes: &[u8]) -> Option<usize> {
    const LINES_TRIED: usize = 1000;
    let quotes = |part: &[u8]| memchr::memchr_iter(b'"', part).count();
    let mut ends = memchr::memchr2_iter(b'\n', b'\r', bytes).rev().map(|at| at + 1).peekable();
    let last = *ends.peek()?;
    let (mut before, mut counted) = (quotes(&bytes[..last]), last);
    let outside_quotes = ends.take(LINES_TRIED).find(|&end| {
        before -= quotes(&bytes[end..counted]);
        counted = end;
        before % 2 == 0
    });
    Some(outside_quotes.unwrap_or(last))
}
