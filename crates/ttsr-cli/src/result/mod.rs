//! What a fit gives, and its forms: tables, text, the report and the folder.

pub mod annotations;
pub mod assign;
pub mod coupling;
pub mod detection;
mod display;
#[cfg(feature = "cli")]
pub mod edge_clusters;
pub mod evidence;
pub mod fit;
mod groups;
mod kind_text;
pub mod kinds;
pub mod levels;
pub mod load;
mod load_details;
mod overview;
pub mod pathways;
pub mod predictor;
mod report;
pub mod rows;
pub mod save;
pub mod saved;
pub mod search;
pub mod slices;
pub mod status;
pub mod summary;
pub mod tables;
pub mod text;
mod time_text;
pub mod timeline;
