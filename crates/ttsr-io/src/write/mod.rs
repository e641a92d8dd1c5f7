//! Tables, graph files and the folders that hold them.

pub(crate) mod csv;
pub(crate) mod folder;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
pub(crate) mod table;
pub(crate) mod xml;
