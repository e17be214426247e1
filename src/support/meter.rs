//! Counted work, and the two things that can cut it short: a deadline and cancellation.
//!
//! One unit of work is about one visit to a neighbour. Stages count units, not seconds,
//! so that their results do not depend on the machine or its load.

use super::parallel::parts;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

/// What it costs to turn to a vertex, in visits to neighbours: mostly a mispredicted branch.
pub(crate) const VERTEX_WORK: u64 = 10;
/// The clock is read once in this much work, about 0.1 ms.
const WORK_BETWEEN_LOOKS: u64 = 1 << 16;
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

/// Stops a search from another thread or a signal handler. The best ordering so far is returned.
///
/// Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Asks every search that holds this flag to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Lowers the flag again, so that factors which hold it can be used after an interruption.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// The flag itself, for other crates' routines.
    #[cfg(feature = "solve")]
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.0)
    }

    /// Runs `job` on another thread, while this one asks `should_cancel` about 20 times a second.
    /// That is for a host, such as Python or Octave, that sees Ctrl-C only on its own thread.
    pub fn watch<T: Send>(&self, mut should_cancel: impl FnMut() -> bool, job: impl Fn() -> T + Sync) -> T {
        let (alive, ended) = channel::<()>();
        std::thread::scope(|scope| {
            let work = || {
                let _alive = alive;
                job()
            };
            let Ok(worker) = std::thread::Builder::new().spawn_scoped(scope, work) else { return job() };
            while !self.is_cancelled() && ended.recv_timeout(WATCH_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if should_cancel() {
                    self.cancel();
                }
            }
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    pub deadline: Option<Instant>,
    pub cancel: Cancel,
}

impl Stop {
    pub fn is_due(&self) -> bool {
        self.cancel.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn meter(&self, limit: u64) -> Meter<'_> {
        Meter { stop: self, limit, spent: 0, overlapped: 0, next_look: 0, stopped: false }
    }
}

/// Counted work. The total over the critical path is how many threads it could keep busy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// All the work, in units of about one visit to a neighbour.
    pub total: u64,
    /// The work of the longest chain of steps, each of which has to wait for the one before.
    pub critical_path: u64,
}

impl Work {
    pub(crate) fn serial(total: u64) -> Self {
        Self { total, critical_path: total }
    }

    /// The work of one step that is split into its [`parts`].
    pub(crate) fn shared(total: u64) -> Self {
        Self { total, critical_path: total.div_ceil(parts(total) as u64) }
    }

    pub(crate) fn side_by_side(parts: impl IntoIterator<Item = Self>) -> Self {
        let add = |all: Self, part: Self| Self {
            total: all.total + part.total,
            critical_path: all.critical_path.max(part.critical_path),
        };
        parts.into_iter().fold(Self::default(), add)
    }

    /// The work of this step followed by `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        Self { total: self.total + next.total, critical_path: self.critical_path + next.critical_path }
    }
}

/// The work that one stage on one thread may still do.
pub(crate) struct Meter<'a> {
    pub stop: &'a Stop,
    limit: u64,
    spent: u64,
    /// The part of the spent work that lay beside the critical path.
    overlapped: u64,
    next_look: u64,
    stopped: bool,
}

impl Meter<'_> {
    pub fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    pub fn spend_side_by_side(&mut self, parts: impl IntoIterator<Item = Work>) {
        let work = Work::side_by_side(parts);
        self.spent += work.total;
        self.overlapped += work.total - work.critical_path;
    }

    pub fn work(&self) -> Work {
        Work { total: self.spent, critical_path: self.spent - self.overlapped }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Sets the limit to `work` beyond what is spent, for the next stage.
    pub fn allow(&mut self, work: u64) {
        self.limit = self.spent.saturating_add(work);
    }

    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub fn is_over(&mut self) -> bool {
        if self.spent >= self.next_look {
            self.next_look = self.spent + WORK_BETWEEN_LOOKS;
            self.stopped = self.stop.is_due();
        }
        self.stopped || self.spent >= self.limit
    }
}
