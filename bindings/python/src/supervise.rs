//! Runs long work without the GIL, and still lets Python end it: by a signal, or from the progress callback.

use bwreorder::{Cancel, Effort, Observer, Options, Refine};
use pyo3::exceptions::PyStopIteration;
use pyo3::prelude::*;
use std::sync::{Arc, OnceLock};

/// A search at a low effort ends before a user could press a key, if the matrix has fewer indices than this.
const MOST_BRIEF_INDICES: usize = 2_000_000;
/// A search for one solve takes a share of the band's factorisation, which is brief up to this many rows.
const MOST_BRIEF_ROWS: usize = 3000;

/// `callback` is called with the seconds, the share done, the best value and the bound.
/// If it raises StopIteration, the search ends with what it has.
pub fn supervise<T: Send>(
    py: Python,
    mut options: Options,
    (rows, indices): (usize, usize),
    callback: Option<Py<PyAny>>,
    search: impl Fn(&Options) -> T + Sync,
) -> PyResult<T> {
    let raised = Arc::new(OnceLock::new());
    options.observer = callback.map(|callback| {
        let raised = Arc::clone(&raised);
        let cancel = options.cancel.clone();
        Observer::new(move |progress| {
            let arguments = (progress.elapsed.as_secs_f64(), progress.done, progress.best, progress.lower_bound);
            if raised.get().is_none()
                && let Err(error) = Python::attach(|py| callback.call1(py, arguments))
            {
                raised.get_or_init(|| error);
                cancel.cancel();
            }
        })
    });
    let is_brief = rows + indices < MOST_BRIEF_INDICES && is_short(&options, rows);
    let result = interruptible(py, &options.cancel, is_brief, || search(&options))?;
    match raised.get() {
        Some(error) if !error.is_instance_of::<PyStopIteration>(py) => Err(error.clone_ref(py)),
        _ => Ok(result),
    }
}

fn is_short(options: &Options, rows: usize) -> bool {
    let is_thrifty = match options.solves {
        Some(solves) => solves == 1 && rows <= MOST_BRIEF_ROWS,
        None => matches!(options.effort, Effort::Least | Effort::Fast),
    };
    options.exact.is_none() && options.time_limit.is_none() && (is_thrifty || options.refine == Refine::None)
}

/// Runs `job` without the GIL. Python sees signals only on its main thread, so unless the job `is_brief`, it runs on
/// another, and this one wakes to look.
pub fn interruptible<T: Send>(py: Python, cancel: &Cancel, is_brief: bool, job: impl Fn() -> T + Sync) -> PyResult<T> {
    py.detach(|| {
        let mut signalled = Ok(());
        let has_signal = || {
            signalled = Python::attach(|py| py.check_signals());
            signalled.is_err()
        };
        let result = if is_brief { job() } else { cancel.watch(has_signal, &job) };
        signalled.map(|()| result)
    })
}
