//! One search for each thing that can be minimised.

pub(super) mod bandwidth;
mod bottleneck;
pub(super) mod profile;
pub(super) mod proof;
mod published;
pub(super) mod separate;
