//! Proven lower bounds on the bandwidth of a connected graph.

mod balls;
mod degeneracy;
mod lower_bound;
mod peeling;

pub use lower_bound::{LowerBound, Proof};

use crate::graph::{Graph, Ordering};
use crate::support::meter::Stop;

/// Raises `bound` as far as about `work` allows, or until it meets `ordering`. Returns the work done.
pub(crate) fn raise_bound(graph: &Graph, ordering: &Ordering, bound: &mut LowerBound, work: u64, stop: &Stop) -> u64 {
    let degrees = graph.vertices().map(|vertex| graph.degree(vertex) as u32);
    bound.raise(degrees.clone().min().unwrap_or(0), Proof::MinimumDegree);
    if bound.width() >= ordering.width || work == 0 || stop.is_due() {
        return graph.len() as u64;
    }
    // The simpler arguments come first, as the first to reach a value gives it its name.
    let distances = balls::raise_by_balls(graph, ordering, bound, work, stop);
    if bound.width() < ordering.width.min(degrees.max().unwrap_or(0)) && !stop.is_due() {
        degeneracy::raise_by_degeneracy(graph, bound);
    }
    let mut meter = stop.meter(work);
    if let Some(distances) = distances {
        peeling::raise_by_peeling(distances, ordering.width, bound, &mut meter);
    }
    work.min(graph.sweep_work().saturating_mul(graph.len() as u64)) + meter.spent()
}
