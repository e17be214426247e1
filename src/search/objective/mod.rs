//! One search for each thing that can be minimised.

pub(super) mod bandwidth;
pub mod border;
mod bottleneck;
pub mod profile;
pub(super) mod proof;
mod published;
pub(super) mod separate;
