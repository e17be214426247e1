//! Sloan (1986): number next the vertex that best combines adding few rows to the front with
//! being far from the end. It makes the profile small, not the bandwidth.
//!
//! O(edges · log vertices). Unlike in the paper, any guide can stand in for distance.

use crate::graph::Graph;
use std::collections::BinaryHeap;

/// Priorities are whole multiples of this fraction of one row added to the front.
const ROW: i64 = 1 << 10;
/// Sloan's own balance: a step towards the end counts half as much as a row.
pub(crate) const SLOAN_PULL: f32 = 0.5;

/// The ordering of a connected graph from `root`, drawn to the vertices whose `pull` is high.
/// One unit of `pull` is worth one row of the front.
pub(crate) fn sloan(graph: &Graph, root: u32, pull: impl Fn(u32) -> f32) -> Vec<u32> {
    // Numbering a vertex brings every row of its closed neighbourhood into the front.
    let initial = |vertex| (pull(vertex) * ROW as f32) as i64 - ROW * (graph.degree(vertex) as i64 + 1);
    let mut priority: Vec<i64> = graph.vertices().map(initial).collect();
    let mut entered = vec![false; graph.len()];
    let mut numbered = vec![false; graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    // Priorities only rise, so a vertex's newest copy in the heap comes out first.
    let mut heap = BinaryHeap::from([(0, root)]);
    let mut raised = Vec::new();
    while let Some((_, vertex)) = heap.pop() {
        if std::mem::replace(&mut numbered[vertex as usize], true) {
            continue;
        }
        order.push(vertex);
        for row in graph.closed_neighbours(vertex).filter(|&row| !std::mem::replace(&mut entered[row as usize], true)) {
            raised.extend(graph.closed_neighbours(row).filter(|&other| !numbered[other as usize]));
        }
        raised.sort_unstable();
        for mentions in raised.chunk_by(|a, b| a == b) {
            priority[mentions[0] as usize] += ROW * mentions.len() as i64;
            heap.push((priority[mentions[0] as usize], mentions[0]));
        }
        raised.clear();
    }
    order
}
