//! The search from many starts on one component.

mod epochs;
mod phases;
mod plan;
mod pool;

pub(super) use epochs::Epochs;
pub(super) use phases::Allowance;
