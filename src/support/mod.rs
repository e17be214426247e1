//! Small tools that know nothing of matrices.

pub(crate) mod buckets;
pub(crate) mod choice;
pub(crate) mod filter;
#[cfg(feature = "io")]
pub(crate) mod in_order;
pub(crate) mod memory;
pub(crate) mod meter;
pub(crate) mod parallel;
pub(crate) mod prefetch;
pub(crate) mod random;
