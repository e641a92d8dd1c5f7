#![doc = include_str!("../README.md")]

mod adjacency;
mod blocks;
mod builder;
mod convert;
mod edges;
mod error;
mod graph;
mod network;
mod observer;
mod roles;
mod side;

// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod terms;

pub use adjacency::Adjacency;
pub use blocks::BlockTable;
pub use builder::NetworkBuilder;
pub use edges::EdgeList;
pub use error::GraphError;
pub use graph::{Graph, MAX_NODES};
pub use network::Network;
pub use observer::{Cancelled, Observer, Silent};
pub use roles::{MAX_ROLES, Role, Roles};
pub use side::Side;
pub use sprs;
