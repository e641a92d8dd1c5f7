//! How much of a file is held at once, and the refusal of what cannot fit.

use std::sync::LazyLock;

use crate::error::{Parsed, Problem};
use crate::limits::{FREE_UNPACKED_BYTES, MAX_UNPACK_RATIO};

/// The size of the pieces in which a table is read that is not held whole.
pub(crate) const BLOCK_BYTES: usize = 16 << 20;
/// Most files unpack to less than a tenth of what the limits allow, and are held whole.
const HELD_PART: usize = 10;
/// Text needs this many times its size, with what is made of it.
const COPIES_OF_TEXT: f64 = 3.0;
/// While the graph is built.
const BYTES_PER_ROW: f64 = 32.0;
/// Where the system does not say.
const ASSUMED_MEMORY: u64 = 64 << 30;

/// The least of the machine's memory, its container's, and the process's address space.
static MEMORY: LazyLock<u64> = LazyLock::new(|| {
    let number = |file: &str, label: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    };
    let limits = [
        number("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10),
        number("/sys/fs/cgroup/memory.max", ""),
        number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        number("/proc/self/limits", "Max address space"),
    ];
    limits.into_iter().flatten().min().unwrap_or(ASSUMED_MEMORY)
});

/// How much of a packed file's content is read before the rest is left to a stream.
pub(crate) fn held_at_once(packed: usize) -> usize {
    packed.saturating_mul(MAX_UNPACK_RATIO).saturating_add(FREE_UNPACKED_BYTES) / HELD_PART
}

pub(crate) fn check_held(bytes: f64) -> Parsed<()> {
    check(COPIES_OF_TEXT * bytes, || format!("about {:.1} GB", bytes / 1e9))
}

pub(crate) fn check_rows(rows: f64) -> Parsed<()> {
    check(BYTES_PER_ROW * rows, || format!("about {:.0} million rows", rows / 1e6))
}

fn check(needed: f64, size: impl Fn() -> String) -> Parsed<()> {
    if fits_in_memory(needed) {
        return Ok(());
    }
    Err(Problem::new(format!(
        "it unpacks to {}, which cannot be read in {:.1} GB of memory; add up repeated pairs first, or use a larger machine",
        size(),
        *MEMORY as f64 / 1e9
    )))
}

/// Whether so many bytes can be held at all.
pub fn fits_in_memory(bytes: f64) -> bool {
    bytes <= *MEMORY as f64
}
