//! Runs long work off the interpreter's thread, so that the GIL is free and Ctrl-C is heard.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use ttsr::{Cancelled, Error, Observer};

use crate::error::value_error;

#[derive(Default)]
struct Interrupt(AtomicBool);

impl Observer for Interrupt {
    fn proceed(&self) -> Result<(), Cancelled> {
        if self.0.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }
}

/// Each call has a pool of its own, since a shared one would not survive `fork`. 0 threads means all.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&dyn Observer) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(value_error)?;
    let (interrupt, (sender, receiver)) = (Arc::new(Interrupt::default()), channel());
    let observer = Arc::clone(&interrupt);
    std::thread::Builder::new()
        .spawn(move || _ = sender.send(pool.install(|| work(&*observer))))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(Duration::from_millis(50)) {
                Ok(result) => return result.map_err(value_error),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "a fault in ttsr itself; please report it",
                    ));
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                    .inspect_err(|_| {
                        interrupt.0.store(true, Relaxed);
                        // Long enough for a writer to tidy up. A reader cannot be stopped, and ends alone.
                        _ = receiver.recv_timeout(Duration::from_secs(1));
                    })?,
            }
        }
    })
}
