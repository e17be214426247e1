//! A small profile by Sloan's algorithm with a better guide than distance. It suits solids without thin places.

use super::exchange::exchange;
use super::squeeze::{RESHAPING, UNFOLDING, squeeze};
use super::squeeze_round::round_work;
use crate::graph::{Graph, Rows};
use crate::start::{SLOAN_SWEEPS, from_random_root, sloan};
use crate::support::meter::Meter;
use crate::support::random::{Random, between};
use rand::RngExt;

/// A guide pulls with a strength between these, in rows of the front for each bandwidth.
const GUIDE_PULLS: (f32, f32) = (0.02, 8.0);
const GUIDE_ROUNDS: u64 = 10;
/// Exchanges in a wide front are slow, and would leave no work for other trials.
const MOST_POLISHING_SWEEPS: u64 = 40;

/// Sloan's algorithm, drawn along a squeezed ordering, which knows the graph's shape better than distance does.
/// Half of the time that is `best`, in either direction, so that a good shape is found again and varied.
pub(crate) fn guided_sloan(
    graph: &Graph,
    rows: &Rows,
    best: &[u32],
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<u32> {
    let work = meter.remaining();
    meter.allow(GUIDE_ROUNDS * round_work(graph));
    let guide = if random.random() {
        let guide = squeeze(graph, graph.ordering(best.to_vec()), RESHAPING, 0, meter);
        if random.random() { guide.reversed() } else { guide }
    } else {
        squeeze(graph, from_random_root(graph, random, meter), UNFOLDING, 0, meter)
    };
    let position = graph.first_rows(&guide.order);
    let pull = between(GUIDE_PULLS, random.random()) / guide.width as f32;
    meter.spend(SLOAN_SWEEPS * graph.sweep_work());
    meter.allow(work.saturating_sub(meter.spent()).min(MOST_POLISHING_SWEEPS * graph.sweep_work()));
    let mut order =
        sloan(graph, guide.order[graph.len() - 1], |vertex| pull * position[vertex as usize] as f32, meter.stop);
    exchange(rows, &mut order, 2, meter);
    order
}
