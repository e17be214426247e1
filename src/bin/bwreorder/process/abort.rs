//! Ends the process at once, and leaves no unfinished file. Nothing here allocates or takes a lock on that way,
//! as it is called from signal handlers and from the allocator.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

/// More than any run has outputs.
const MOST_TEMPORARIES: usize = 32;
/// An exit status above this stands for a signal, whose number is the difference.
pub const BY_SIGNAL: i32 = 128;
const FREE: i32 = 0;
const DEFERRING: i32 = -1;
const ABORTING: i32 = -2;

static TEMPORARIES: [OnceLock<SystemName>; MOST_TEMPORARIES] = [const { OnceLock::new() }; MOST_TEMPORARIES];
/// One of the three above, or the status of an abort that is being deferred.
static STATE: AtomicI32 = AtomicI32::new(FREE);

/// A path as the system takes it, with a NUL at its end: in bytes, or on Windows in UTF-16.
#[derive(Clone)]
struct SystemName(#[cfg(unix)] Vec<u8>, #[cfg(windows)] Vec<u16>);

#[allow(unsafe_code, reason = "std's calls may allocate")]
impl SystemName {
    #[cfg(unix)]
    fn of(path: &Path) -> Self {
        Self([path.as_os_str().as_encoded_bytes(), &[0]].concat())
    }

    #[cfg(windows)]
    fn of(path: &Path) -> Self {
        Self(std::os::windows::ffi::OsStrExt::encode_wide(path.as_os_str()).chain([0]).collect())
    }

    fn remove(&self) {
        // SAFETY: in both calls, the pointer is to a string that ends in NUL.
        #[cfg(unix)]
        let _ = unsafe { libc::unlink(self.0.as_ptr().cast()) };
        #[cfg(windows)]
        let _ = unsafe { windows_sys::Win32::Storage::FileSystem::DeleteFileW(self.0.as_ptr()) };
    }
}

/// Registers a file that an abort is to remove.
pub fn remove_on_abort(path: &Path) {
    let name = SystemName::of(path);
    // The first slot that is free takes it.
    TEMPORARIES.iter().any(|slot| slot.set(name.clone()).is_ok());
}

/// Runs a short step that a signal must not cut in two.
pub fn deferred<T>(step: impl FnOnce() -> T) -> T {
    while STATE.compare_exchange(FREE, DEFERRING, SeqCst, SeqCst).is_err() {
        // Another thread is ending the process.
        std::thread::park();
    }
    let result = step();
    match STATE.swap(FREE, SeqCst) {
        DEFERRING => result,
        status => now(status, b""),
    }
}

/// Aborts, after any deferred step.
pub fn soon(status: i32) {
    let next = |state| Some(if state == FREE || state == ABORTING { ABORTING } else { status });
    if STATE.try_update(SeqCst, SeqCst, next) == Ok(FREE) {
        now(status, b"");
    }
}

#[allow(unsafe_code, reason = "std's calls may allocate or lock")]
pub fn now(status: i32, message: &[u8]) -> ! {
    TEMPORARIES.iter().filter_map(OnceLock::get).for_each(SystemName::remove);
    // SAFETY: the pointer and the length are those of one slice.
    unsafe { libc::write(2, message.as_ptr().cast(), message.len() as _) };
    // A shell ends its loop only if the command has died of the signal, and not if it exits with the same status.
    if status > BY_SIGNAL {
        // The C runtime of Windows would exit with 3, which is the "no" of `decide`.
        #[cfg(windows)]
        signal_hook::low_level::exit(windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT);
        #[cfg(unix)]
        drop(signal_hook::low_level::emulate_default_handler(status - BY_SIGNAL));
    }
    signal_hook::low_level::exit(status)
}
