//! Starts as many of the wanted threads as the system allows.

use rayon::{ThreadBuilder, ThreadPoolBuilder};
use std::sync::mpsc;

/// Gives rayon its threads. If none can start, the calling thread does all the work.
pub fn start(wanted: Option<usize>) {
    let by_environment = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok().filter(|&count| count > 0);
    let wanted = wanted.or_else(by_environment).or_else(|| Some(bwreorder::cores()));
    // rayon cannot lose a thread once it has counted it, so they start first, and wait for their work.
    let waiting_thread = |_| {
        let (sender, receiver) = mpsc::channel::<ThreadBuilder>();
        std::thread::Builder::new().spawn(move || receiver.recv().map(ThreadBuilder::run).is_ok()).ok().map(|_| sender)
    };
    let threads: Vec<_> = (0..wanted.unwrap_or(1)).map_while(waiting_thread).collect();
    let pool = ThreadPoolBuilder::new().num_threads(threads.len().max(1));
    let pool = if threads.is_empty() { pool.use_current_thread() } else { pool };
    let hand_over =
        |worker: ThreadBuilder| threads[worker.index()].send(worker).map_err(|_| std::io::ErrorKind::BrokenPipe.into());
    pool.spawn_handler(hand_over).build_global().expect("the threads are waiting, and nothing has used rayon yet");
}

pub fn can_start_another() -> bool {
    std::thread::Builder::new().spawn(|| ()).is_ok_and(|thread| thread.join().is_ok())
}
