//! Squeeze: moves every vertex at once, in O(edges) a round.
//!
//! An ordering of bandwidth t is two things: a function that changes by at most t along an edge,
//! and a permutation. A round replaces the positions x by their lower envelope
//! `min over u of x(u) + t·dist(u, v)`, which is the first, and ranks that to regain the second.
//! Each round first reverses the ordering, so lower and upper envelopes alternate.

use super::squeeze_round::{Rounds, round_work};
use crate::graph::{Graph, Ordering};
use crate::permutation::identity;
use crate::support::meter::{Meter, Work};

/// A first target that lies this share below the bandwidth squeezes hard enough to unfold the graph.
pub(crate) const UNFOLDING: f64 = 0.85;
/// An ordering that has its shape already is squeezed from this share below its bandwidth.
pub(crate) const RESHAPING: f64 = 0.6;
/// In a run of r rounds, the last target lies the share `LAST_SHORTFALL` / r below the bandwidth. So a long run ends by
/// ironing out ripples, which a short one has no time for.
const LAST_SHORTFALL: f64 = 0.6;
/// A run of this many rounds does better to end less gently, unless it has the seams of slabs to heal.
const LONG_RUN: u64 = 16;
const LAST_OF_LONG_RUN: f64 = 1.3;
/// A graph of this many vertices outgrows the cache. For a run of this many rounds, it is renumbered in the start's
/// order.
const LEAST_RENUMBERED: usize = 150_000;
const RENUMBERING_ROUNDS: u64 = 12;

/// The shortfall is the share by which a round's target lies below the bandwidth. It falls by the same factor in each
/// round.
pub(super) struct Cooling {
    shortfall: f64,
    factor: f64,
    rounds: u64,
}

impl Cooling {
    /// There are at least two rounds, one from each end. The last of r has the shortfall `last` / r.
    pub fn new(shortfall: f64, last: f64, rounds: u64) -> Self {
        let rounds = rounds.max(2);
        let factor = libm::pow(last / rounds as f64 / shortfall, 1.0 / (rounds - 1) as f64);
        Self { shortfall, factor, rounds }
    }
}

impl Iterator for Cooling {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.rounds = self.rounds.checked_sub(1)?;
        let next = self.shortfall * self.factor;
        Some(std::mem::replace(&mut self.shortfall, next))
    }
}

/// The narrowest ordering seen in as many rounds as the meter allows.
/// The first target lies the share `shortfall` below the bandwidth.
pub(crate) fn squeeze(graph: &Graph, start: Ordering, shortfall: f64, enough: u32, meter: &mut Meter) -> Ordering {
    squeeze_in_slabs(graph, start, shortfall, enough, 1, meter)
}

/// The squeeze in this many slabs side by side.
pub(crate) fn squeeze_in_slabs(
    graph: &Graph,
    start: Ordering,
    shortfall: f64,
    enough: u32,
    slabs: usize,
    meter: &mut Meter,
) -> Ordering {
    let is_renumbered = graph.len() >= LEAST_RENUMBERED && meter.remaining() >= RENUMBERING_ROUNDS * round_work(graph);
    let renumbered = is_renumbered.then(|| {
        meter.spend_side_by_side([Work::shared(graph.sweep_work())]);
        graph.induced(&start.order)
    });
    let mut rounds = match &renumbered {
        Some(renumbered) => Rounds::new(renumbered, identity(graph.len()), start.width, slabs),
        None => Rounds::new(graph, start.order.clone(), start.width, slabs),
    };
    let count = meter.remaining() / rounds.round_work();
    let last = if slabs == 1 && count >= LONG_RUN { LAST_OF_LONG_RUN } else { LAST_SHORTFALL };
    let mut best = Vec::new();
    let mut least = start.width;
    for shortfall in Cooling::new(shortfall, last, count) {
        if least <= enough.max(1) || meter.is_over() {
            break;
        }
        let width = rounds.run(((f64::from(least) * (1.0 - shortfall)) as u32).clamp(1, least - 1), meter);
        if width <= least {
            least = width;
            best.clone_from(&rounds.order);
        }
    }
    if best.is_empty() {
        return start;
    }
    meter.spend(graph.sweep_work() / 2);
    let mut best = renumbered.as_ref().unwrap_or(graph).ordering(best);
    if is_renumbered {
        best.order.iter_mut().for_each(|vertex| *vertex = start.order[*vertex as usize]);
    }
    std::cmp::min_by_key(best, start, |ordering| ordering.width)
}

/// One round from each end with a given target, which turns the steps of a rough order into slopes.
pub(crate) fn iron(graph: &Graph, order: Vec<u32>, target: u32, meter: &mut Meter) -> Ordering {
    let mut rounds = Rounds::new(graph, order, target, 1);
    rounds.run(target, meter);
    rounds.run(target, meter);
    meter.spend(graph.sweep_work() / 2);
    graph.ordering(rounds.order)
}
