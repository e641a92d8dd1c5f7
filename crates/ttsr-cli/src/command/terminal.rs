//! Progress and notes on standard error, results on standard output, and Ctrl-C.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;
use ttsr_graph::{Cancelled, Observer};

use crate::Status;
use crate::result::save::write_json;
use crate::result::text::harmless;

/// The shell's code for a program ended by Ctrl-C.
pub const INTERRUPTED: u8 = 130;
/// Without a terminal, progress is a plain line at most this often.
const LINE_INTERVAL: Duration = Duration::from_secs(3);

static WRITING: AtomicBool = AtomicBool::new(false);
static CANCELLED: AtomicBool = AtomicBool::new(false);

/// A line on standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn say(line: impl Display) {
    _ = writeln!(io::stderr(), "{}", harmless(&line.to_string()));
}

pub struct Terminal {
    bar: ProgressBar,
    status: Mutex<Status>,
    last_line: Option<Mutex<Instant>>,
}

impl Terminal {
    pub fn new(quiet: bool) -> Self {
        let draws = !quiet && io::stderr().is_terminal();
        let bar = ProgressBar::with_draw_target(
            None,
            if draws { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() },
        );
        if draws {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        let shown = bar.clone();
        // Only files being written need tidying up; anything else can stop on the spot.
        _ = ctrlc::set_handler(move || {
            CANCELLED.store(true, SeqCst);
            if !WRITING.load(SeqCst) {
                shown.finish_and_clear();
                say("error: cancelled");
                std::process::exit(INTERRUPTED.into());
            }
        });
        let last_line = (!quiet && !draws).then(|| Mutex::new(Instant::now()));
        Self { bar, status: Mutex::default(), last_line }
    }

    /// From here on, Ctrl-C lets the writer remove what it has staged.
    pub fn start_writing(&self) -> Result<(), crate::Error> {
        WRITING.store(true, SeqCst);
        Ok(self.proceed()?)
    }

    pub fn note(&self, note: impl Display) {
        self.say(format_args!("note: {note}"));
    }

    /// A line on standard error, above the progress.
    pub fn say(&self, line: impl Display) {
        self.bar.suspend(|| say(line));
    }

    pub fn note_guarded(&self, names: usize) {
        if names > 0 {
            let names = crate::result::text::counted(names, "name");
            self.note(format!("{names} that a spreadsheet would run as a formula will start with ' in CSV; --no-formula-guard turns this off"));
        }
    }

    /// Writes the result to standard output: to a file or a pipe as it is, and to a terminal made harmless.
    pub fn print(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> anyhow::Result<()> {
        self.bar.finish_and_clear();
        WRITING.store(false, SeqCst);
        let mut out = io::BufWriter::new(io::stdout());
        if io::stdout().is_terminal() {
            let mut bytes = Vec::new();
            write(&mut bytes)?;
            out.write_all(harmless(&String::from_utf8_lossy(&bytes)).as_bytes())?;
        } else {
            write(&mut out)?;
        }
        Ok(out.flush()?)
    }

    /// Prints `value` as JSON if asked to, and else `text`.
    pub fn print_either(
        &self,
        json: bool,
        value: &impl Serialize,
        text: impl Display + Send,
    ) -> anyhow::Result<()> {
        self.print(|out| if json { write_json(value, out) } else { write!(out, "{text}") })
    }

    fn update(&self, change: impl FnOnce(&mut Status)) {
        let mut status = self.status.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut status);
        let line = status.to_string();
        if line != self.bar.message() {
            self.bar.set_message(line);
        }
    }

    fn line_if_due(&self) {
        let Some(Ok(mut last)) = self.last_line.as_ref().map(Mutex::try_lock) else { return };
        if last.elapsed() >= LINE_INTERVAL {
            *last = Instant::now();
            let count =
                self.bar.length().filter(|&steps| steps > 0).map_or_else(String::new, |steps| {
                    format!(" ({}/{steps})", self.bar.position())
                });
            say(format_args!("[{} s] {}{count}", self.bar.elapsed().as_secs(), self.bar.message()));
        }
    }
}

impl Observer for Terminal {
    fn stage(&self, name: &str, steps: usize) {
        let template = if steps > 0 {
            "{spinner} [{elapsed}] {msg} {bar:24} {pos}/{len}"
        } else {
            "{spinner} [{elapsed}] {msg}"
        };
        self.bar.set_style(
            ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_spinner()),
        );
        self.bar.set_length(steps as u64);
        self.bar.set_position(0);
        self.update(|status| name.clone_into(&mut status.stage));
    }

    fn roles(&self, counts: [usize; 2]) {
        self.update(|status| status.roles = Some(counts));
    }

    fn progress(&self, share: f64) {
        self.update(|status| status.share = Some(share));
    }

    fn step(&self) {
        self.bar.inc(1);
    }

    fn proceed(&self) -> Result<(), Cancelled> {
        self.line_if_due();
        if CANCELLED.load(SeqCst) { Err(Cancelled) } else { Ok(()) }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
