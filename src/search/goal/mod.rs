//! One search for each thing that can be minimised.

pub(super) mod bandwidth;
pub mod border;
pub mod profile;
pub(super) mod separate;
