//! The share of a fit's work that is done.
//!
//! How far a search goes depends on what it finds, so this is an estimate. Each step says what share
//! of the remaining work it expects to be, and nears that share pass by pass.

use std::sync::{Mutex, PoisonError};

use ttsr_graph::{Cancelled, Observer};

struct Progress {
    /// The shares at the start and at the end of the present step.
    span: [f64; 2],
    usual_passes: f64,
    passes: f64,
    /// The share that steps near for now. The rest is kept for later work.
    limit: f64,
}

/// Passes all on to an observer, and tells it the progress.
pub struct Gauge<'a> {
    observer: &'a dyn Observer,
    progress: Mutex<Progress>,
}

impl<'a> Gauge<'a> {
    /// With nothing done.
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self {
            observer,
            progress: Mutex::new(Progress {
                span: [0.0; 2],
                usual_passes: 0.0,
                passes: 0.0,
                limit: 1.0,
            }),
        }
    }

    /// The next steps together are this share of the whole. It must not fall below what is done.
    pub fn limit(&self, share: f64) {
        self.update(|progress| progress.limit = share);
    }

    /// A step begins that is about this share of what is left, and polls about this often.
    pub fn expect(&self, share: f64, usual_passes: usize) {
        self.update(|progress| {
            let done = progress.span[1];
            progress.span = [done, done + share * (progress.limit - done)];
            (progress.usual_passes, progress.passes) = (usual_passes as f64, 0.0);
        });
    }

    /// The fit is over, with these numbers of roles.
    pub fn finish(&self, counts: [usize; 2]) {
        self.observer.roles(counts);
        self.observer.progress(1.0);
    }

    /// The lock is held while the share is reported, so that shares come in order.
    fn update(&self, change: impl FnOnce(&mut Progress)) {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut progress);
        let Progress { span: [start, end], usual_passes, passes, .. } = *progress;
        self.observer
            .progress(start + (end - start) * (passes / (passes + usual_passes / 2.0 + 1.0)));
    }
}

impl Observer for Gauge<'_> {
    fn stage(&self, name: &str, steps: usize) {
        self.observer.stage(name, steps);
    }

    fn step(&self) {
        self.observer.step();
    }

    fn roles(&self, counts: [usize; 2]) {
        self.observer.roles(counts);
    }

    fn proceed(&self) -> Result<(), Cancelled> {
        self.update(|progress| progress.passes += 1.0);
        self.observer.proceed()
    }
}
