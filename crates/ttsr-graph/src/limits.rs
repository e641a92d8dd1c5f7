//! How large a graph and its roles may be.

/// The most nodes that a graph holds.
pub const MAX_NODES: usize = i32::MAX as usize;

/// A role's number. The libraries count from 0; files and summaries count from 1.
pub type Role = u16;

/// The most roles on one side.
pub const MAX_ROLES: usize = 16_384;

/// The most roles on one side for a method that fills the whole table of role pairs.
pub const MAX_DENSE_ROLES: usize = 2048;

/// The most kinds of edges that a network holds.
pub const MAX_EDGE_KINDS: usize = 1000;

/// The most slices of time that a network holds.
pub const MAX_SLICES: usize = 10_000;
