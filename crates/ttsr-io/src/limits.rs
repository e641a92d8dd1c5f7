//! What the readers refuse before allocating for it.

/// The longest line of delimited text, Matrix Market or Pajek, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// The deepest nesting in GML, GraphML and GEXF.
pub const MAX_NESTING: usize = 256;

/// How many more nodes a file may declare than it has bytes.
pub const MAX_UNLISTED_NODES: usize = 10_000_000;

/// How many times larger than the file its unpacked content may be, beyond [`FREE_UNPACKED_BYTES`].
pub const MAX_UNPACK_RATIO: usize = 200;

/// How much any compressed file may unpack to.
pub const FREE_UNPACKED_BYTES: usize = 256 << 20;

pub(crate) fn unpacked_bytes(packed: usize) -> usize {
    packed.saturating_mul(MAX_UNPACK_RATIO).saturating_add(FREE_UNPACKED_BYTES)
}
