//! From a block-tridiagonal partition to a cheaper one.

pub(crate) mod cuts;
pub(crate) mod device;
pub(crate) mod shift;
pub(crate) mod stretch;
pub(crate) mod within;
