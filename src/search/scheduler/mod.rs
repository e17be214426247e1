//! The search on one component.

pub(super) mod account;
pub(super) mod pool;
pub(super) mod population;
mod round;
