//! The caller's way to end a search early.

use bwreorder::Cancel;
use std::cell::Cell;
use std::ffi::c_void;

type Question = unsafe extern "C" fn(*mut c_void) -> i32;

thread_local! {
    static SHOULD_STOP: Cell<Option<(Question, *mut c_void)>> = const { Cell::new(None) };
}

/// # Safety
/// Until this thread sets another, `should_stop` is null or may be called with `data`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_set_interrupt(should_stop: Option<Question>, data: *mut c_void) {
    SHOULD_STOP.set(should_stop.map(|question| (question, data)));
}

/// Runs `search`, and cancels it when this thread's callback says so.
pub fn watched<T: Send>(cancel: &Cancel, search: impl Fn() -> T + Sync) -> T {
    match SHOULD_STOP.get() {
        // SAFETY: the promise of whoever set it.
        Some((should_stop, data)) => cancel.watch(|| unsafe { should_stop(data) } != 0, search),
        None => search(),
    }
}
