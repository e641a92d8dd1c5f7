#![doc = include_str!("../README.md")]

mod adjacency;
mod arrays;
mod blocks;
mod builder;
mod convert;
mod details;
mod edges;
mod error;
mod graph;
mod hierarchy;
mod limits;
mod network;
mod observer;
mod roles;
mod side;
mod tags;

// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub mod fetch;
#[doc(hidden)]
pub mod kinds;
#[doc(hidden)]
pub mod matching;
#[doc(hidden)]
pub mod observed;
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod random;
#[doc(hidden)]
pub mod residuals;
#[doc(hidden)]
pub mod rows;
#[doc(hidden)]
pub mod sort;
#[doc(hidden)]
pub mod sparse;
#[doc(hidden)]
pub mod terms;

pub use adjacency::Adjacency;
pub use blocks::BlockTable;
pub use builder::NetworkBuilder;
pub use details::{Details, EdgeKind, Presences, Row, Slice};
pub use edges::EdgeList;
pub use error::GraphError;
pub use graph::Graph;
pub use hierarchy::{Hierarchy, OVERVIEW_GROUPS};
pub use limits::{MAX_DENSE_ROLES, MAX_EDGE_KINDS, MAX_NODES, MAX_ROLES, MAX_SLICES, Role};
pub use network::Network;
#[doc(hidden)]
pub use observer::Muted;
pub use observer::{Cancelled, Observer, Silent};
pub use roles::Roles;
pub use side::Side;
pub use sprs;
