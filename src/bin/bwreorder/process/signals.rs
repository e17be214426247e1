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
#[cfg(unix)]
const WARNINGS: &[i32] = &[SIGUSR1, SIGUSR2, SIGALRM, SIGURG];
/// GNU timeout and a closing terminal deliver one request twice, well within this many milliseconds.
const ECHO: u64 = 500;

static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);
static SEARCH: LazyLock<Cancel> = LazyLock::new(Cancel::default);
static IS_SEARCHING: AtomicBool = AtomicBool::new(false);
/// Until this many milliseconds after the start, a signal is an echo of the one that stopped the search.
static ECHOES_UNTIL: AtomicU64 = AtomicU64::new(0);

/// Where a handler cannot be installed, the signal simply ends the process, which loses no existing file either.
pub fn install() {
    // A handler must not be the first to use these, as that takes a lock.
    LazyLock::force(&STARTED);
    LazyLock::force(&SEARCH);
    install_handlers();
}

fn handle_request(signal: i32) {
    let now = STARTED.elapsed().as_millis() as u64;
    if IS_SEARCHING.load(SeqCst) && ECHOES_UNTIL.compare_exchange(0, now + ECHO, SeqCst, SeqCst).is_ok() {
        SEARCH.cancel();
    } else if now >= ECHOES_UNTIL.load(SeqCst) {
        abort::soon(abort::BY_SIGNAL + signal);
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "a handler that needs no thread")]
fn install_handlers() {
    for &signal in REQUESTS.iter().filter(|&&signal| !is_ignored(signal)) {
        // SAFETY: the handler uses atomics, the clock, unlink, write, sigaction, raise and _exit, all of which are safe in a signal.
        drop(unsafe { signal_hook::low_level::register(signal, move || handle_request(signal)) });
    }
    for &signal in WARNINGS.iter().filter(|&&signal| !is_ignored(signal)) {
        // SAFETY: the handler only stores to an atomic.
        drop(unsafe { signal_hook::low_level::register(signal, || SEARCH.cancel()) });
    }
    // Once this is caught, a file that outgrows `ulimit -f` is an ordinary error.
    drop(signal_hook::flag::register(SIGXFSZ, std::sync::Arc::new(AtomicBool::new(false))));
}

/// The console is asked directly. The C runtime's `signal` forgets its handler after each use, and crashes under Wine.
#[cfg(windows)]
#[allow(unsafe_code, reason = "std has no call for it")]
fn install_handlers() {
    use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};

    extern "system" fn handle(event: u32) -> windows_sys::core::BOOL {
        match event {
            CTRL_C_EVENT | CTRL_BREAK_EVENT => handle_request(SIGINT),
            // The console is closing, and the process would end as soon as this returned.
            _ => {
                abort::soon(abort::BY_SIGNAL + SIGTERM);
                loop {
                    std::thread::park();
                }
            }
        }
        true.into()
    }
    // SAFETY: the handler is a function, which lives as long as the process.
    unsafe { SetConsoleCtrlHandler(Some(handle), true.into()) };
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
