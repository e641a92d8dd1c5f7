//! The one driver that anneals, splits, merges and samples, and the search without levels on top of it.

mod driver;
mod flat;
mod params;
mod samples;
mod settings;
mod state;

pub use driver::Driver;
pub use flat::{Found, search};
pub use params::SearchParams;
pub use samples::{Samples, restore_lost_roles};
pub use settings::{Aim, DriverSettings, check_effort, depth, least_power_steps};
pub use state::{Score, State};
