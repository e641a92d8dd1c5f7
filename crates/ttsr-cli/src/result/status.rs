//! One line that says how a fit is getting on.

use std::fmt;

use super::text::grouped;

/// What an [`Observer`](crate::Observer) has been told. It prints as a line of progress.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Status {
    /// The name of the stage.
    pub stage: String,
    /// The numbers of roles so far.
    pub roles: Option<[usize; 2]>,
    /// About what share of the fit is done.
    pub share: Option<f64>,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.stage)?;
        let Some(share) = self.share.filter(|&share| share < 1.0) else { return Ok(()) };
        if let Some([senders, receivers]) = self.roles.map(|counts| counts.map(grouped)) {
            write!(f, ", {senders} x {receivers} roles so far")?;
        }
        // An estimate does not deserve a finer step.
        write!(f, ", about {}% done", 5 * (20.0 * share) as usize)
    }
}
