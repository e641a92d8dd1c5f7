#![doc = include_str!("../README.md")]

mod collector;
mod delimited;
mod encoding;
mod error;
mod formats;
mod labels;
pub mod limits;
mod options;
mod read;
mod reading;
mod source;
mod write;

pub use error::ReadError;
pub use labels::NodeTable;
pub use options::{
    Column, Comments, Decimal, Format, Names, Negative, ReadOptions, Separator, Weight,
};
pub use read::{read_bytes, read_edges, read_path};
pub use reading::Reading;
pub use write::csv::{is_guarded, unguard, write_csv};
#[doc(hidden)]
pub use write::folder::replace_file;
pub use write::folder::{Folder, WriteError};
#[cfg(feature = "parquet")]
pub use write::parquet::write_parquet;
pub use write::table::{Cell, Kind, Table};
pub use write::xml::{write_gexf, write_graphml};
