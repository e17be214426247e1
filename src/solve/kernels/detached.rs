//! Lets a caller cancel faer's routines, which cannot be interrupted.

use crate::error::Failure;
use crate::support::meter::Cancel;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// A job that is expected to take fewer nanoseconds than this ends before a user would lose patience.
const BRIEF: f64 = 3e8;
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

/// Runs a long job on a thread of its own. If the caller cancels, that thread is left to finish and its result is dropped.
pub(super) fn cancellable<R: Send + 'static>(
    expected_time: f64,
    cancel: &Cancel,
    job: impl Fn() -> R + Send + Sync + 'static,
) -> Result<R, Failure> {
    if expected_time < BRIEF {
        return Ok(job());
    }
    let (job, (alive, ended)) = (Arc::new(job), channel::<()>());
    let own_job = Arc::clone(&job);
    let work = move || {
        let _alive = alive;
        own_job()
    };
    let Ok(worker) = std::thread::Builder::new().spawn(work) else { return Ok(job()) };
    while ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        if cancel.is_cancelled() {
            return Err(Failure::Cancelled);
        }
    }
    Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}
