//! What a fit gives, and its forms: tables, text, the report and the folder.

pub mod annotations;
pub mod assign;
pub mod coupling;
pub mod detection;
#[cfg(feature = "cli")]
pub mod edge_clusters;
pub mod evidence;
pub mod fit;
pub mod levels;
pub mod load;
mod overview;
pub mod pathways;
mod report;
pub mod save;
pub mod summary;
pub mod tables;
pub mod text;
