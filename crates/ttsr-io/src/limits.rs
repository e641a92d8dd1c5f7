//! What the readers refuse before allocating for it.

/// The longest line of delimited text, Matrix Market or Pajek, in bytes.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// The deepest nesting in GML, GraphML and GEXF.
pub const MAX_NESTING: usize = 256;

/// How many more nodes a file may declare than it has bytes.
pub const MAX_UNLISTED_NODES: usize = 10_000_000;

/// With [`FREE_UNPACKED_BYTES`], this sets how much of a compressed table is held at once: a tenth
/// of so many times the file's size, plus those bytes. The rest is read block by block.
pub const MAX_UNPACK_RATIO: usize = 200;

/// See [`MAX_UNPACK_RATIO`].
pub const FREE_UNPACKED_BYTES: usize = 256 << 20;
