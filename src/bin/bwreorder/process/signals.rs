//! A request to stop ends a running search and keeps its best ordering. At any other time it aborts.
//! A scheduler's warning only ever ends the search, as there is still time to read and to write.

use super::abort;
use bwreorder::Cancel;
use signal_hook::consts::*;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::time::Instant;

#[cfg(unix)]
const REQUESTS: &[i32] = &[SIGINT, SIGTERM, SIGHUP, SIGXCPU];
/// Ctrl-Break and closing the console arrive as the last of these.
#[cfg(windows)]
const REQUESTS: &[i32] = &[SIGINT, SIGTERM, SIGBREAK];
#[cfg(unix)]
const WARNINGS: &[i32] = &[SIGUSR1, SIGUSR2, SIGALRM, SIGURG];
#[cfg(not(unix))]
const WARNINGS: &[i32] = &[];
/// GNU timeout and a closing terminal deliver one request twice, well within this many milliseconds.
const ECHO: u64 = 500;

static SEARCH: LazyLock<Cancel> = LazyLock::new(Cancel::default);
static IS_SEARCHING: AtomicBool = AtomicBool::new(false);
/// Until this many milliseconds after the start, a signal is an echo of the one that stopped the search.
static ECHOES_UNTIL: AtomicU64 = AtomicU64::new(0);

/// Where a handler cannot be installed, the signal simply ends the process, which loses no existing file either.
#[allow(unsafe_code, reason = "a handler that needs no thread")]
pub fn install() {
    let started = Instant::now();
    for &signal in REQUESTS.iter().filter(|&&signal| !is_ignored(signal)) {
        let search = SEARCH.clone();
        let handle = move || {
            let now = started.elapsed().as_millis() as u64;
            if IS_SEARCHING.load(SeqCst) && ECHOES_UNTIL.compare_exchange(0, now + ECHO, SeqCst, SeqCst).is_ok() {
                search.cancel();
            } else if now >= ECHOES_UNTIL.load(SeqCst) {
                abort::soon(abort::BY_SIGNAL + signal);
            }
        };
        // SAFETY: the handler uses atomics, the clock, unlink, write, sigaction, raise and _exit, all of which are safe in a signal.
        drop(unsafe { signal_hook::low_level::register(signal, handle) });
    }
    for &signal in WARNINGS.iter().filter(|&&signal| !is_ignored(signal)) {
        let search = SEARCH.clone();
        // SAFETY: the handler only stores to an atomic.
        drop(unsafe { signal_hook::low_level::register(signal, move || search.cancel()) });
    }
    // Once this is caught, a file that outgrows `ulimit -f` is an ordinary error.
    #[cfg(unix)]
    drop(signal_hook::flag::register(SIGXFSZ, std::sync::Arc::new(AtomicBool::new(false))));
}

/// Runs the search, which the flag stops.
pub fn searching<T>(search: impl FnOnce(Cancel) -> T) -> T {
    IS_SEARCHING.store(true, SeqCst);
    let result = search(SEARCH.clone());
    IS_SEARCHING.store(false, SeqCst);
    result
}

/// Whether a signal was inherited as ignored, as under `nohup` or a script's `&`.
#[cfg(unix)]
#[allow(unsafe_code, reason = "no safe call asks without changing")]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid sigaction, and without a new action the call only fills the old one in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}
