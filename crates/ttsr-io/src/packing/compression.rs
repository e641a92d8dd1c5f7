//! gzip, zstd, bzip2 and xz.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

use flate2::bufread::GzDecoder;

use crate::error::{Parsed, Problem};
use crate::memory::{BLOCK_BYTES, check_held, held_at_once};

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

pub(super) fn recognise(bytes: &[u8]) -> Option<Compression> {
    match bytes {
        [0x1f, 0x8b, ..] => Some(Compression::Gzip),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Some(Compression::Zstd)
        }
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Some(Compression::Bzip2),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Compression::Xz),
        _ => None,
    }
}

impl Compression {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    fn decoder<'b>(self, packed: Packed<'b>) -> Parsed<Box<dyn Read + 'b>> {
        Ok(match self {
            Self::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(packed)))),
            #[cfg(feature = "zstd")]
            Self::Zstd => {
                /// What `zstd --long=31` needs.
                const WINDOW_BITS: u32 = if usize::BITS > 32 { 31 } else { 30 };
                let mut decoder = zstd::Decoder::with_buffer(packed).map_err(Problem::new)?;
                decoder.window_log_max(WINDOW_BITS).map_err(Problem::new)?;
                Box::new(decoder)
            }
            #[cfg(not(feature = "zstd"))]
            Self::Zstd => return Err(crate::error::missing_feature("zstd", "zstd")),
            #[cfg(feature = "archives")]
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            #[cfg(feature = "archives")]
            Self::Xz => Box::new(lzma_rust2::XzReader::new(packed, true)),
            #[cfg(not(feature = "archives"))]
            Self::Bzip2 | Self::Xz => {
                return Err(crate::error::missing_feature(self.name(), "archives"));
            }
        })
    }
}

pub(super) fn unpack(kind: Compression, packed: &[u8]) -> Parsed<Vec<u8>> {
    let (head, rest) = Stream::open(kind, packed)?;
    let mut bytes = head.into_owned();
    rest.map_or(Ok(()), |mut rest| rest.read_to_end(&mut bytes))?;
    Ok(bytes)
}

/// Content that is still to be unpacked.
pub(crate) struct Stream<'b> {
    kind: Compression,
    decoder: Box<dyn Read + 'b>,
    packed_size: usize,
    packed_read: Rc<Cell<usize>>,
}

impl<'b> Stream<'b> {
    /// As much as is worth holding at once, and the rest if there is any.
    pub(super) fn open(
        kind: Compression,
        packed: &'b [u8],
    ) -> Parsed<(Cow<'b, [u8]>, Option<Self>)> {
        let packed_read = Rc::new(Cell::new(0));
        let decoder = kind.decoder(Packed { bytes: packed, read: Rc::clone(&packed_read) })?;
        let mut stream = Self { kind, decoder, packed_size: packed.len(), packed_read };
        let mut head = Vec::with_capacity(4 * packed.len());
        let has_more = stream.read(held_at_once(packed.len()), &mut head)?;
        Ok((head.into(), has_more.then_some(stream)))
    }

    /// Adds up to `count` bytes, and returns whether there may be more.
    pub fn read(&mut self, count: usize, bytes: &mut Vec<u8>) -> Parsed<bool> {
        let read = self.decoder.by_ref().take(count as u64).read_to_end(bytes);
        let damaged = |error| {
            Problem::new(format!("the {} data is damaged or cut short: {error}", self.kind.name()))
        };
        Ok(read.map_err(damaged)? == count)
    }

    pub fn share_done(&self) -> f64 {
        self.packed_read.get() as f64 / self.packed_size as f64
    }

    /// `bytes` has all that was read before. This stops as soon as the whole is on course to be too much.
    pub fn read_to_end(&mut self, bytes: &mut Vec<u8>) -> Parsed<()> {
        loop {
            check_held(bytes.len() as f64 / self.share_done())?;
            if !self.read(BLOCK_BYTES, bytes)? {
                return Ok(());
            }
        }
    }
}

/// Packed bytes that tell how far they have been read.
struct Packed<'b> {
    bytes: &'b [u8],
    read: Rc<Cell<usize>>,
}

impl Packed<'_> {
    fn rest(&self) -> &[u8] {
        &self.bytes[self.read.get()..]
    }
}

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.rest().read(buffer).inspect(|&count| self.consume(count))
    }
}

impl BufRead for Packed<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.rest())
    }

    fn consume(&mut self, count: usize) {
        self.read.set(self.read.get() + count);
    }
}

/// gzip files one after another. Unlike flate2's own reader, it allows the zeros that tapes and
/// some transfers pad a file with.
struct GzipMembers<'b>(Option<GzDecoder<Packed<'b>>>);

impl Read for GzipMembers<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            match member.read(buffer)? {
                0 if !buffer.is_empty() => {
                    let packed = self.0.take().map(GzDecoder::into_inner);
                    self.0 = packed
                        .filter(|packed| packed.rest().iter().any(|&byte| byte != 0))
                        .map(GzDecoder::new);
                }
                count => return Ok(count),
            }
        }
        Ok(0)
    }
}
