//! Runs long work off the interpreter's thread, so that the GIL is free and Ctrl-C is heard.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use ttsr::command::guarded;
use ttsr::{Cancelled, Error, Observer, Status};

use crate::error::value_error;

const POLL: Duration = Duration::from_millis(50);
/// Long enough for a writer to tidy up. A reader cannot be stopped, and ends alone.
const GRACE: Duration = Duration::from_secs(1);

/// A Python function that is called with a line of progress, again and again.
pub type Progress = Option<Py<PyAny>>;

#[derive(Default)]
struct Watch {
    is_interrupted: AtomicBool,
    status: Mutex<Status>,
}

impl Watch {
    fn status(&self) -> MutexGuard<'_, Status> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the interpreter its turn. An exception stops the work.
    fn poll(&self, py: Python<'_>, progress: &Progress) -> PyResult<()> {
        py.check_signals()?;
        let line = self.status().to_string();
        match progress {
            Some(show) if !line.is_empty() => show.call1(py, (line,)).map(drop),
            _ => Ok(()),
        }
    }
}

impl Observer for Watch {
    fn stage(&self, name: &str, _steps: usize) {
        name.clone_into(&mut self.status().stage);
    }

    fn roles(&self, counts: [usize; 2]) {
        self.status().roles = Some(counts);
    }

    fn progress(&self, share: f64) {
        self.status().share = Some(share);
    }

    fn proceed(&self) -> Result<(), Cancelled> {
        if self.is_interrupted.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

/// 0 threads means all.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&dyn Observer) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    run_showing(py, threads, None, work)
}

/// Each call has a pool of its own, since a shared one would not survive `fork`.
pub fn pool(threads: usize) -> PyResult<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(value_error)
}

pub fn run_showing<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    progress: Progress,
    work: impl FnOnce(&dyn Observer) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let pool = pool(threads)?;
    let (watch, (sender, receiver)) = (Arc::new(Watch::default()), channel());
    let observer = Arc::clone(&watch);
    std::thread::Builder::new()
        .spawn(move || _ = sender.send(guarded(|| pool.install(|| work(&*observer)))))?;
    let progress = &progress;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => {
                    return outcome.map_err(PyRuntimeError::new_err)?.map_err(value_error);
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| watch.poll(py, progress))
                    .inspect_err(|_| {
                        watch.is_interrupted.store(true, Relaxed);
                        _ = receiver.recv_timeout(GRACE);
                    })?,
                Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
            }
        }
    })
}
