//! Proven lower bounds on the bandwidth of a connected graph.

mod balls;
mod degeneracy;
mod landmarks;
mod lower_bound;
mod peeling;

pub use lower_bound::{LowerBound, Proof};

use crate::graph::{Graph, Ordering};
use crate::support::meter::{Stop, Work};
use balls::Searched;

/// Fewer landmarks than this prove no more than the local density around them has.
const LEAST_LANDMARKS: usize = 8;
/// A smaller graph soon gets a search from every vertex, whose simpler arguments should name the bound.
const LEAST_VERTICES: usize = 300;

/// Raises `bound` as far as about `work` allows, or until it meets `ordering`. Returns the work done.
pub(crate) fn raise_bound(graph: &Graph, ordering: &Ordering, bound: &mut LowerBound, work: u64, stop: &Stop) -> Work {
    let degrees = graph.vertices().map(|vertex| graph.degree(vertex) as u32);
    bound.raise(degrees.clone().min().unwrap_or(0), Proof::MinimumDegree);
    if bound.width() >= ordering.width || work == 0 || stop.is_due() {
        return Work::serial(graph.len() as u64);
    }
    // The simpler arguments come first, as the first to reach a value gives it its name.
    let mut meter = stop.meter(work);
    let distances = balls::raise_by_balls(graph, ordering, bound, &mut meter);
    // A subgraph of minimum degree d has more than d² arcs.
    let most_degeneracy = degrees.max().unwrap_or(0).min(graph.arc_count().isqrt() as u32);
    if bound.width() < ordering.width.min(most_degeneracy) && !stop.is_due() {
        degeneracy::raise_by_degeneracy(graph, bound);
        meter.spend(graph.sweep_work());
    }
    meter.allow(work);
    match distances.filter(|_| !stop.is_due()) {
        Some(Searched::AllPairs(from)) => peeling::raise_by_peeling(from, ordering.width, bound, &mut meter),
        Some(Searched::Landmarks(from)) if from.len() >= LEAST_LANDMARKS && graph.len() >= LEAST_VERTICES => {
            landmarks::raise_by_landmarks(from, ordering.width, bound, &mut meter)
        }
        _ => {}
    }
    meter.work()
}
