//! Sloan (1986): number next the vertex that best combines adding few rows to the front with
//! being far from the end. It makes the profile small, not the bandwidth.
//!
//! O(edges · log vertices). Unlike in the paper, any guide can stand in for distance.

use super::diameter::Diameter;
use crate::graph::{Graph, Levels};
use crate::metrics::profile;
use crate::support::meter::Stop;
use crate::support::parallel;
use std::collections::BinaryHeap;

/// Priorities are whole multiples of this fraction of one row added to the front.
const ROW: i64 = 1 << 10;
/// Sloan's own balance: a step towards the end counts half as much as a row.
pub(super) const SLOAN_PULL: f32 = 0.5;
/// A weak pull suits graphs of very uneven degree, where Sloan's own does badly.
const WEAK_PULL: f32 = SLOAN_PULL / 16.0;
const VERTICES_BETWEEN_LOOKS: usize = 256;
/// One run costs about this many sweeps.
pub(crate) const SLOAN_SWEEPS: u64 = 12;

/// The ordering of a connected graph from `root`, drawn to the vertices whose `pull` is high.
/// One unit of `pull` is worth one row of the front. If it is stopped, the rest follows in the graph's own order.
pub(crate) fn sloan(graph: &Graph, root: u32, pull: impl Fn(u32) -> f32, stop: &Stop) -> Vec<u32> {
    // Numbering a vertex brings every row of its closed neighbourhood into the front.
    let initial = |vertex| (pull(vertex) * ROW as f32) as i64 - ROW * (graph.degree(vertex) as i64 + 1);
    let mut priority: Vec<i64> = graph.vertices().map(initial).collect();
    let mut entered = vec![false; graph.len()];
    let mut numbered = vec![false; graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    // Priorities only rise, so a vertex's newest copy in the heap comes out first.
    let mut heap = BinaryHeap::from([(0, root)]);
    let mut raised = Vec::new();
    while order.len() < graph.len()
        && let Some((_, vertex)) = heap.pop()
    {
        if std::mem::replace(&mut numbered[vertex as usize], true) {
            continue;
        }
        order.push(vertex);
        if order.len() % VERTICES_BETWEEN_LOOKS == 0 && stop.is_due() {
            order.extend(graph.vertices().filter(|&vertex| !numbered[vertex as usize]));
            break;
        }
        for row in graph.closed_neighbours(vertex).filter(|&row| !std::mem::replace(&mut entered[row as usize], true)) {
            raised.extend(graph.closed_neighbours(row).filter(|&other| !numbered[other as usize]));
        }
        raised.sort_unstable();
        for mentions in raised.chunk_by(|a, b| a == b) {
            priority[mentions[0] as usize] += ROW * mentions.len() as i64;
            heap.push((priority[mentions[0] as usize], mentions[0]));
        }
        raised.clear();
        // Each hub raises all priorities, and a heap full of their old copies would outgrow the cache.
        if heap.len() > 2 * (graph.len() - order.len()) + VERTICES_BETWEEN_LOOKS {
            heap.retain(|&(own, vertex)| own == priority[vertex as usize] && !numbered[vertex as usize]);
        }
    }
    order
}

/// The best of the input's order and of Sloan's from each end, with his pull and a weak one.
pub(crate) fn best_of_sloan(graph: &Graph, input: Vec<u32>, stop: &Stop) -> Vec<u32> {
    let Some(Diameter { near, far }) = Diameter::find(graph, stop) else { return input };
    let settings =
        [(&near, &far, SLOAN_PULL), (&far, &near, SLOAN_PULL), (&near, &far, WEAK_PULL), (&far, &near, WEAK_PULL)];
    let run = |(from, to, pull): (&Levels, &Levels, f32)| {
        (!stop.is_due()).then(|| sloan(graph, from.root(), |vertex| pull * to.distance[vertex as usize] as f32, stop))
    };
    let found = parallel::map(4 * SLOAN_SWEEPS * graph.sweep_work(), settings, run);
    let orders: Vec<Vec<u32>> = [input].into_iter().chain(found.into_iter().flatten()).collect();
    let measured = parallel::map(2 * graph.sweep_work(), orders, |order| (profile(graph, &order), order));
    measured.into_iter().min_by_key(|(profile, _)| *profile).map(|(_, order)| order).unwrap_or_default()
}
