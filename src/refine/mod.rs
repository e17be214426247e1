//! From an ordering to a better one.

mod anneal;
pub(crate) mod blocks;
mod dueck_jeffs;
mod evolve;
mod exchange;
mod guided;
mod local_search;
mod multilevel;
mod pressure;
mod separate;
mod slab;
mod squeeze;

pub use dueck_jeffs::DueckJeffs;
pub use evolve::{Evolution, Selection};

pub(crate) use anneal::anneal;
pub(crate) use dueck_jeffs::dueck_jeffs;
pub(crate) use evolve::evolve;
pub(crate) use exchange::exchange;
pub(crate) use guided::guided_sloan;
pub(crate) use local_search::local_search;
pub(crate) use multilevel::multilevel;
pub(crate) use separate::{TwoOrders, search_two_orders};
pub(crate) use squeeze::{KEEPING_SHAPE, RESHAPING, UNFOLDING, iron, squeeze};
