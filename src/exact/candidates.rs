//! Which vertices need be tried at the next position of a partial ordering.

use super::deadlines::Deadlines;
use crate::graph::Graph;
use crate::support::meter::Meter;
use fixedbitset::FixedBitSet;
use std::collections::HashMap;

/// The candidates among the vertices that `may_come_next`, after a sweep that has succeeded.
pub(super) fn candidates(
    deadlines: &Deadlines,
    placed: &FixedBitSet,
    previous_twin: &[Option<u32>],
    may_come_next: impl Fn(usize) -> bool,
    meter: &mut Meter,
) -> FixedBitSet {
    let Deadlines { graph, width, first, .. } = *deadlines;
    meter.spend(graph.sweep_work() / 2);
    // Counting what a candidate would make due within B rules out most of them without a sweep.
    let is_late = |vertex: &&u32| deadlines.latest[**vertex as usize] > first + width;
    let due_soon = deadlines.urgent.partition_point(|vertex| !is_late(&vertex));
    let has_room = |vertex: u32| {
        let newly_due = graph.neighbours(vertex).iter().filter(is_late).count() + usize::from(is_late(&&vertex));
        due_soon + newly_due <= width as usize + 1
    };
    let mut candidates = FixedBitSet::with_capacity(graph.len());
    candidates.extend(placed.zeroes().filter(|&vertex| {
        deadlines.latest[vertex] <= deadlines.first_full
            && may_come_next(vertex)
            && previous_twin[vertex].is_none_or(|twin| placed[twin as usize])
            && has_room(vertex as u32)
    }));
    drop_dominated(&mut candidates, deadlines);
    candidates
}

/// A vertex is harmless if it and all its neighbours are due within B anyway: placing it now
/// sets no new deadline. Two harmless vertices can swap, so only the most urgent need be tried.
/// If nothing at all is more urgent, it can move ahead of any other, and is the only candidate.
fn drop_dominated(candidates: &mut FixedBitSet, deadlines: &Deadlines) {
    let due = |vertex: u32| deadlines.latest[vertex as usize];
    let is_near = |&vertex: &u32| due(vertex) < deadlines.first + deadlines.width;
    let is_harmless = |&vertex: &u32| deadlines.graph.neighbours(vertex).iter().all(is_near);
    let near = deadlines.urgent.iter().copied().take_while(is_near);
    let harmless: Vec<u32> = near.filter(|&vertex| candidates[vertex as usize]).filter(is_harmless).collect();
    let Some((&first, others)) = harmless.split_first() else { return };
    if due(first) == due(deadlines.urgent[0]) {
        candidates.clear();
        candidates.insert(first as usize);
    }
    others.iter().for_each(|&other| candidates.remove(other as usize));
}

/// For each vertex, the one before it with the same neighbours. Twins can be placed in rising order.
pub(super) fn previous_twins(graph: &Graph) -> Vec<Option<u32>> {
    let mut latest_with = HashMap::new();
    let mut previous = |vertex: u32, own: Option<u32>| {
        let mut neighbourhood: Vec<u32> = graph.neighbours(vertex).iter().copied().chain(own).collect();
        neighbourhood.sort_unstable();
        latest_with.insert(neighbourhood, vertex)
    };
    graph.vertices().map(|vertex| previous(vertex, None).or(previous(vertex, Some(vertex)))).collect()
}
