//! The bandwidth, with an exact search if that is asked for.

mod bottleneck;
pub(in crate::search) mod proof;
