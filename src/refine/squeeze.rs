//! Squeeze: moves every vertex at once, in O(edges) a round.
//!
//! An ordering of bandwidth t is two things: a function that changes by at most t along an edge,
//! and a permutation. A round replaces the positions x by their lower envelope
//! `min over u of x(u) + t·dist(u, v)`, which is the first, and ranks that to regain the second.
//! Each round first reverses the ordering, so lower and upper envelopes alternate.

use crate::graph::{Graph, Ordering};
use crate::permutation::{rank_by, rank_with_ends};
use crate::support::meter::Meter;

/// A first target this share below the bandwidth squeezes hard enough to unfold the graph.
pub(crate) const UNFOLDING: f64 = 0.85;
/// An ordering that has its shape already is squeezed from this share below its bandwidth.
pub(crate) const RESHAPING: f64 = 0.6;
/// A shape that was found on a coarse graph is squeezed more gently still, or it would unfold.
pub(crate) const KEEPING_SHAPE: f64 = 0.4;
/// The last target of r rounds lies this share over r below it: a long run ends by ironing out ripples,
/// which a short one has no time for.
const LAST_SHORTFALL: f64 = 0.6;

/// The work of one round.
pub(crate) fn round_work(graph: &Graph) -> u64 {
    3 * graph.sweep_work() / 2
}

/// The narrowest ordering seen in as many rounds as the meter allows.
/// The first target lies the share `shortfall` below the bandwidth.
pub(crate) fn squeeze(graph: &Graph, start: Ordering, mut shortfall: f64, enough: u32, meter: &mut Meter) -> Ordering {
    let rounds = (meter.remaining() / round_work(graph)).max(2);
    let last_shortfall = LAST_SHORTFALL / rounds as f64;
    let cooling = (last_shortfall / shortfall).powf(1.0 / (rounds - 1) as f64);
    let mut order = start.order.clone();
    let mut first = graph.first_rows(&order);
    let rows = graph.rows() as u32;
    let (mut best, mut least) = (start.order.clone(), start.width);
    for _ in 0..rounds {
        if least <= enough.max(1) || meter.is_over() {
            break;
        }
        let target = ((f64::from(least) * (1.0 - shortfall)) as u32).clamp(1, least - 1);
        order.reverse();
        first.iter_mut().zip(0..).for_each(|(row, vertex)| *row = rows - graph.weight(vertex) - *row);
        let envelope = lower_envelope(graph, &order, first, target);
        let mut ends;
        (order, ends) = rank_with_ends(&order, &envelope, rows as usize);
        first = graph.first_rows(&order);
        if graph.is_weighted() {
            ends.iter_mut().for_each(|end| *end = order.get(*end as usize).map_or(rows, |&next| first[next as usize]));
        }
        // Neighbours are at most `target` apart in the envelope, so its fullest such stretch is about the bandwidth.
        let estimate = ends.iter().zip(&ends[target as usize..]).map(|(low, high)| high - low).fold(0, u32::max);
        if estimate <= least {
            least = estimate;
            best.copy_from_slice(&order);
        }
        shortfall *= cooling;
        meter.spend(round_work(graph));
    }
    meter.spend(graph.sweep_work() / 2);
    std::cmp::min_by_key(graph.ordering(best), start, |ordering| ordering.width)
}

/// One round from each end with a given target, which turns the steps of a rough order into slopes.
pub(crate) fn iron(graph: &Graph, mut order: Vec<u32>, target: u32, meter: &mut Meter) -> Ordering {
    for _ in 0..2 {
        order.reverse();
        order = rank_by(&order, &lower_envelope(graph, &order, graph.first_rows(&order), target), graph.rows());
    }
    meter.spend(2 * round_work(graph) + graph.sweep_work() / 2);
    graph.ordering(order)
}

/// Lowers each `value`, a row under `order`, to `min over u of value(u) + step·dist(u, v)`.
fn lower_envelope(graph: &Graph, order: &[u32], mut value: Vec<u32>, step: u32) -> Vec<u32> {
    let rows = order.iter().scan(0, |row, &vertex| Some(std::mem::replace(row, *row + graph.weight(vertex))));
    graph.lower_envelope(&mut value, step, order, rows, |_| None);
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Levels;
    use crate::testing::{connected_graph, shuffled};

    #[test]
    fn the_envelope_is_its_definition() {
        for seed in 0..50 {
            let graph = connected_graph(30, 0.03, seed);
            let order = shuffled(30, seed);
            let position = graph.first_rows(&order);
            let step = 1 + seed as u32 % 7;
            let by_definition = |vertex| {
                let distance = Levels::from(&graph, &[vertex]).distance;
                position.iter().zip(distance).map(|(row, distance)| row + step * distance).min().unwrap()
            };
            let expected: Vec<u32> = graph.vertices().map(by_definition).collect();
            assert_eq!(lower_envelope(&graph, &order, position.clone(), step), expected);
        }
    }
}
