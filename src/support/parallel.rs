//! Runs tasks side by side when there is work enough to pay for threads, and else on the calling thread.
//!
//! The search reaches rayon through here alone, so a small matrix never starts a thread.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::LazyLock;
use std::thread::JoinHandle;

/// Less work than this, about half a millisecond, is done before other threads would have started on it.
const LEAST_SHARED_WORK: u64 = 500_000;
/// Long lists are split into about this many runs, and short ones into single tasks.
const MOST_RUNS: usize = 64;
/// With two tasks side by side, this keeps a workstation busy.
const MOST_PARTS: usize = 12;

thread_local! {
    /// Set on the calling thread for as long as [`with_threads`] runs.
    static TEAM: RefCell<Option<Rc<Team>>> = const { RefCell::new(None) };
}

/// Threads that start on first use, and have ended when this is dropped.
struct Team {
    size: usize,
    pool: OnceCell<Option<ThreadPool>>,
    workers: RefCell<Vec<JoinHandle<()>>>,
}

impl Team {
    /// The pool, or `None` if the calling thread is to work alone, as when the system refuses a thread.
    fn pool(&self) -> Option<&ThreadPool> {
        let spawn = |worker: rayon::ThreadBuilder| {
            self.workers.borrow_mut().push(std::thread::Builder::new().spawn(|| worker.run())?);
            Ok(())
        };
        let start = || ThreadPoolBuilder::new().num_threads(self.size).spawn_handler(spawn).build().ok();
        self.pool.get_or_init(|| (self.size > 1).then(start).flatten()).as_ref()
    }
}

impl Drop for Team {
    fn drop(&mut self) {
        self.pool.take();
        // A task's panic has reached the caller already, so a worker has nothing to report.
        self.workers.get_mut().drain(..).for_each(|worker| drop(worker.join()));
    }
}

/// Gives `job` this many threads of its own, or with `None` rayon's current pool.
/// Its own threads end with it, so the process may then fork, or unload the library.
pub(crate) fn with_threads<T>(threads: Option<usize>, job: impl FnOnce() -> T) -> T {
    struct Restore(Option<Rc<Team>>);
    impl Drop for Restore {
        fn drop(&mut self) {
            TEAM.replace(self.0.take());
        }
    }
    let team = threads.map(|size| Rc::new(Team { size, pool: OnceCell::new(), workers: RefCell::default() }));
    let _outer = Restore(TEAM.replace(team));
    job()
}

/// The cores that this process may use. As [`Options::threads`](crate::Options::threads), they give a search threads
/// of its own, which end with it.
pub fn cores() -> usize {
    /// Asking the system reads several files, which takes longer than ordering a small matrix.
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// How many tasks can run at once.
pub(crate) fn thread_count() -> usize {
    TEAM.with_borrow(|team| team.as_ref().map_or_else(rayon::current_num_threads, |team| team.size))
}

/// Whether tasks that take `work` together would run side by side.
pub(crate) fn is_worth_sharing(work: u64) -> bool {
    work >= LEAST_SHARED_WORK
}

/// Into how many parts one step of this much work is split. That does not depend on the number of threads.
pub(crate) fn parts(work: u64) -> usize {
    if 2 * work < 3 * LEAST_SHARED_WORK { 1 } else { MOST_PARTS }
}

/// Runs `job`, and tells it whether it may use rayon.
fn dispatch<T: Send>(work: u64, job: impl FnOnce(bool) -> T + Send) -> T {
    let is_worthwhile = is_worth_sharing(work);
    let Some(team) = TEAM.with_borrow(Option::clone) else {
        return job(is_worthwhile || rayon::current_thread_index().is_some());
    };
    match is_worthwhile.then(|| team.pool()).flatten() {
        Some(pool) => pool.install(|| job(true)),
        None => job(false),
    }
}

/// Runs `job` on one of the threads, if its `work` pays for them. Its many short steps then start at no cost.
#[cfg(feature = "solve")]
pub(crate) fn among_threads<T: Send>(work: u64, job: impl FnOnce() -> T + Send) -> T {
    dispatch(work, |_| job())
}

/// The results of two tasks that take about `work` together.
pub(crate) fn join<A: Send, B: Send>(
    work: u64,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    dispatch(work, |is_shared| if is_shared { rayon::join(first, second) } else { (first(), second()) })
}

/// A list that can be walked in turn or side by side: a range, a vector or a slice.
pub(crate) trait Items<T>:
    IntoIterator<Item = T> + IntoParallelIterator<Item = T, Iter: IndexedParallelIterator> + Send
{
}
impl<T, L> Items<T> for L where
    L: IntoIterator<Item = T> + IntoParallelIterator<Item = T, Iter: IndexedParallelIterator> + Send
{
}

/// The result of `task` for each item, in order. All take about `work` together.
pub(crate) fn map<T: Send, R: Send>(work: u64, items: impl Items<T>, task: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    dispatch(work, |is_shared| match is_shared {
        true => in_runs(items).map(task).collect(),
        false => items.into_iter().map(task).collect(),
    })
}

/// The first result of `task`, in the order of the items. Later items may be left out.
pub(crate) fn find_first<T: Send, R: Send>(
    work: u64,
    items: impl Items<T>,
    task: impl Fn(T) -> Option<R> + Send + Sync,
) -> Option<R> {
    dispatch(work, |is_shared| match is_shared {
        true => in_runs(items).find_map_first(task),
        false => items.into_iter().find_map(task),
    })
}

fn in_runs<T: Send>(items: impl Items<T>) -> impl IndexedParallelIterator<Item = T> {
    let items = items.into_par_iter();
    let run = items.len().div_ceil(MOST_RUNS).max(1);
    items.with_min_len(run.div_ceil(2)).with_max_len(run)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::thread::current;

    #[test]
    fn only_work_that_pays_for_them_starts_threads() {
        let stays_here = |threads, work| {
            with_threads(Some(threads), || map(work, 0..4, |_| current().id()).contains(&current().id()))
        };
        assert!(stays_here(2, LEAST_SHARED_WORK - 1) && stays_here(1, u64::MAX));
        assert!(!stays_here(2, LEAST_SHARED_WORK));
    }
}
