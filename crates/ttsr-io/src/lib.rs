#![doc = include_str!("../README.md")]

mod collector;
mod conditions;
mod delimited;
mod encoding;
mod error;
mod formats;
mod labels;
pub mod limits;
mod memory;
mod modes;
mod options;
mod packing;
mod pairs;
mod read;
mod reading;
mod second_look;
mod signs;
mod table_mode;
mod text;
mod time;
mod write;

pub use error::ReadError;
#[doc(hidden)]
pub use error::is_unprintable;
pub use labels::{NodeTable, NodeTableOptions};
pub use options::{
    Column, Comments, Condition, DateOrder, Decimal, Format, Names, Negative, ReadOptions,
    Separator, Slices, Split, Weight,
};
pub use pairs::read_pairs;
pub use read::{read_bytes, read_detailed_edges, read_edges, read_path};
pub use reading::Reading;
pub use write::csv::{is_guarded, unguard, write_csv};
#[doc(hidden)]
pub use write::folder::replace_file;
pub use write::folder::{Folder, WriteError};
#[cfg(feature = "parquet")]
pub use write::parquet::write_parquet;
pub use write::table::{Cell, Kind, Table};
pub use write::xml::{write_gexf, write_graphml};
// Shared by the ttsr crates, which are released together. Not part of the public API.
#[doc(hidden)]
pub use {
    delimited::names::name_the_ends, memory::fits_in_memory, modes::find_end, signs::with_sign,
    write::xml::check_xml_name,
};
