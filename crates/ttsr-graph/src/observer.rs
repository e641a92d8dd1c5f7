/// Follows long work and may stop it. The libraries print nothing themselves.
///
/// Methods are called from worker threads and should return quickly.
pub trait Observer: Sync {
    /// A stage of `steps` steps begins; `steps` is 0 when the count is not known.
    fn stage(&self, _name: &str, _steps: usize) {}

    /// One step of the current stage is done.
    fn step(&self) {}

    /// The search has this many sender roles and receiver roles so far.
    fn roles(&self, _counts: [usize; 2]) {}

    /// About this share of a fit is done. It never falls, and 1 means that the fit is over.
    fn progress(&self, _share: f64) {}

    /// Polled between passes over the graph. An error stops the work.
    fn proceed(&self) -> Result<(), Cancelled> {
        Ok(())
    }
}

/// An [`Observer`] that shows nothing and never cancels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Silent;

impl Observer for Silent {}

/// The [`Observer`] asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// For work inside a stage: it can be cancelled, but announces nothing.
pub struct Muted<'a>(pub &'a dyn Observer);

impl Observer for Muted<'_> {
    fn proceed(&self) -> Result<(), Cancelled> {
        self.0.proceed()
    }
}
