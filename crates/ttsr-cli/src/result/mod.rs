//! What a fit gives, and its forms: tables, text, the report and the folder.

mod activity;
pub mod annotations;
pub mod assign;
pub mod coupling;
pub mod detection;
pub mod direction;
mod display;
#[cfg(feature = "cli")]
pub mod edge_clusters;
pub mod evidence;
mod findings;
pub mod fit;
mod group_text;
mod groups;
mod kind_text;
pub mod kinds;
pub mod levels;
pub mod load;
mod load_details;
mod method;
mod overview;
mod pathway_text;
pub mod pathways;
pub mod predictor;
mod report;
pub mod rows;
pub mod save;
pub mod saved;
pub mod search;
mod sides;
pub mod slices;
pub mod status;
pub mod summary;
pub mod tables;
pub mod text;
mod time_text;
pub mod timeline;
