//! Parallel work whose results one thread takes in order, as a writer must.

use crate::error::Result;
use rayon::Yield;
use std::collections::VecDeque;
use std::sync::mpsc;

/// This many results may wait, which keeps the pool busy while the caller writes.
const WAITING_PER_THREAD: usize = 4;

/// Emits `make(0)` to `make(count − 1)` on this thread, while the pool makes the next few.
pub(crate) fn in_order<T: Send>(
    count: usize,
    make: impl Fn(usize) -> T + Sync,
    mut emit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    rayon::in_place_scope_fifo(|scope| {
        let make = &make;
        let mut tasks = (0..count).map(|index| {
            let (sender, receiver) = mpsc::sync_channel(1);
            // Sending fails only after an error, when nothing more is wanted.
            scope.spawn_fifo(move |_| drop(sender.send(make(index))));
            receiver
        });
        let mut pending: VecDeque<_> = tasks.by_ref().take(WAITING_PER_THREAD * rayon::current_num_threads()).collect();
        while let Some(receiver) = pending.pop_front() {
            pending.extend(tasks.next());
            // If this thread belongs to the pool, it may be the only one that can do the work.
            while rayon::yield_now() == Some(Yield::Executed) {}
            // A task that has panicked sends nothing, and the scope passes its panic on.
            let Ok(made) = receiver.recv() else { break };
            emit(made)?;
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_until_an_error_even_to_the_only_thread_of_a_pool() {
        let until_error = || {
            let mut squares = Vec::new();
            let result = in_order(
                100,
                |index| index * index,
                |square| {
                    squares.push(square);
                    if square < 2500 { Ok(()) } else { Err(std::io::Error::other("full").into()) }
                },
            );
            (squares, result.is_err())
        };
        let expected = ((0..=50).map(|index| index * index).collect(), true);
        assert_eq!(until_error(), expected);
        assert_eq!(rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(until_error), expected);
    }
}
