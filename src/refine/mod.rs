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
mod shape;
mod slab;
mod squeeze;
mod squeeze_round;
pub(crate) mod two_sum;
pub(crate) use squeeze_round::most_slabs;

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
pub(crate) use shape::{ROUND_SWEEPS, Shape};
pub(crate) use squeeze::{RESHAPING, UNFOLDING, iron, squeeze, squeeze_in_slabs};
