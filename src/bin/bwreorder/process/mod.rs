//! Living among schedulers, terminals and limits: signals, memory and threads.

pub mod abort;
pub mod memory;
pub mod signals;
pub mod threads;
