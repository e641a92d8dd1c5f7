//! The paper's experiments, and the ablation that it leaves for later.

mod experiment;
mod layout;
mod networks;
mod outcome;
mod plan;
mod planted;
mod published;
mod real;

pub use experiment::{Experiment, Part, Variant};
pub use layout::{as_csv, as_text};
pub use outcome::{Figure, Outcome};
pub use plan::{Detector, Plan};

use ttsr_graph::sort::ShortSort;

use crate::EvalError;

impl Plan<'_> {
    /// Runs the experiments. A missing network is reported, and the rest still run.
    pub fn run(&self) -> Result<Outcome, EvalError> {
        let mut outcome = Outcome::default();
        planted::run(self, &mut outcome)?;
        real::run(self, &mut outcome)?;
        outcome.figures.order_by_key(|figure| figure.table as usize);
        Ok(outcome)
    }
}
