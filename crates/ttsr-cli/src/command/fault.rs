//! Turns a panic into a message that says where it happened.

use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, Once, PoisonError};

/// A panic on another thread reaches the caller without its location, so the hook keeps it.
static LATEST: Mutex<String> = Mutex::new(String::new());
static GUARDS: AtomicUsize = AtomicUsize::new(0);

/// The work's result, or the message for its panic. Panics that the work catches itself, as the
/// readers do with those of their libraries, print nothing.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match GUARDS.load(SeqCst) {
            0 => usual(info),
            _ => remember(info),
        }));
    });
    GUARDS.fetch_add(1, SeqCst);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDS.fetch_sub(1, SeqCst);
    outcome.map_err(|_| {
        let cause = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        format!("a fault in ttsr itself, not in your input; please report it: {cause}")
    })
}

fn remember(info: &PanicHookInfo<'_>) {
    let place = info.location().map_or_else(String::new, |place| format!(" (at {place})"));
    *LATEST.lock().unwrap_or_else(PoisonError::into_inner) =
        format!("{}{place}", info.payload_as_str().unwrap_or("no details"));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_on_another_thread_keeps_its_words_and_its_place() {
        let (work, line) = (|| rayon::join(|| (), || panic!("{} is odd", 3)), line!());
        let message = guarded(work).unwrap_err();
        assert!(message.contains(&format!("3 is odd (at {}:{line}:", file!())), "{message}");
        assert_eq!(guarded(|| 1), Ok(1));
    }
}
