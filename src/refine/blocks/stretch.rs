//! Stretch: the squeeze of `refine/squeeze.rs`, for a width that varies.
//!
//! A partition is a function from vertices to levels that changes by at most 1 along an edge. More levels cost less.
//! So a round spreads the vertices over more levels than the edges allow, the large blocks most. It then lowers each
//! value to `min over u of value(u) + distance(u, v)`, ranks the vertices by that, and cuts the new order.
//! Rounds alternate their direction. Lowering one vertex beforehand pulls its whole arm forward.

use super::cuts::{Care, Partition, cut, typical_size};
use super::device::Device;
use crate::graph::{Graph, LowerEnvelope};
use crate::permutation::rank_by;
use crate::refine::squeeze::Cooling;
use crate::support::meter::Meter;
use std::cell::Cell;

/// The last of r rounds stretches by the share `LAST_STRETCH` / r.
const LAST_STRETCH: f64 = 0.6;

/// The range of the levels is cut into this many steps for each vertex.
const STEPS_PER_VERTEX: f64 = 3.0;

/// The work of one round.
pub(crate) fn round_work(graph: &Graph) -> u64 {
    3 * graph.sweep_work()
}

/// The cheapest of `start` and of this many rounds, of which the first stretches by the share `first`.
pub(crate) fn stretch(
    device: &Device,
    start: Partition,
    first: f64,
    rounds: usize,
    mut is_reversed: bool,
    meter: &mut Meter,
) -> Partition {
    let mut best = start.clone();
    let mut last = start;
    for share in Cooling::new(first, LAST_STRETCH, rounds as u64).take(rounds) {
        if meter.stop.is_due() {
            break;
        }
        last = lowered(device, spread(device.graph, &last, share, is_reversed), is_reversed, meter);
        if last.cost < best.cost {
            best = last.clone();
        }
        is_reversed = !is_reversed;
    }
    best
}

/// The levels from distinct `roots`, or else from the vertices that are pinned to that end.
pub(crate) fn from_roots(device: &Device, roots: &[u32], is_reversed: bool, meter: &mut Meter) -> Partition {
    let pins = &device.leads.pins[usize::from(is_reversed)];
    let sources = if pins.is_empty() { roots } else { pins };
    lowered(device, sources.iter().map(|&vertex| (vertex, 0.0)).collect(), is_reversed, meter)
}

/// Moves the vertex at `position` forward by the share `distance` of its way to the start, and all that must follow it.
pub(crate) fn pull(
    device: &Device,
    from: &Partition,
    position: usize,
    distance: f64,
    is_reversed: bool,
    meter: &mut Meter,
) -> Partition {
    let mut values = spread(device.graph, from, 0.0, is_reversed);
    let (vertex, value) = values.remove(position);
    let value = value * (1.0 - distance);
    values.insert(values.partition_point(|other| other.1 < value), (vertex, value));
    lowered(device, values, is_reversed, meter)
}

/// Ranks the vertices by their mean level in two partitions, which again changes by at most 1 along an edge.
pub(crate) fn crossover(device: &Device, mother: &Partition, father: &Partition, meter: &mut Meter) -> Partition {
    let by_vertex = |partition: &Partition| {
        let mut levels = vec![0.0; partition.order.len()];
        for (vertex, level) in spread(device.graph, partition, 0.0, false) {
            levels[vertex as usize] = level - partition.ends.len() as f64 / 2.0;
        }
        levels
    };
    let (own, other) = (by_vertex(mother), by_vertex(father));
    let agreement: f64 = own.iter().zip(&other).map(|(own, other)| own * other).sum();
    let sign = if agreement < 0.0 && !device.has_pins() { -1.0 } else { 1.0 };
    let mean = |vertex: u32| own[vertex as usize] + sign * other[vertex as usize];
    let mut order = mother.order.clone();
    order.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
    meter.spend(2 * round_work(device.graph));
    cut(device, device.pinned(order), Care::Quick)
}

/// Each vertex with its level, rising. The vertices of a block are spread evenly over 1 + `share` levels if it has the
/// typical size, and a smaller one is stretched less.
fn spread(graph: &Graph, partition: &Partition, share: f64, is_reversed: bool) -> Vec<(u32, f64)> {
    let typical = typical_size(partition.cost, graph.rows());
    let mut blocks: Vec<&[u32]> = partition.blocks().collect();
    if is_reversed {
        blocks.reverse();
    }
    let mut values = Vec::with_capacity(partition.order.len());
    let mut level = 0.0;
    for block in blocks {
        let size: f64 = block.iter().map(|&vertex| f64::from(graph.weight(vertex))).sum();
        let step = (1.0 + share * size / typical) / size;
        for index in 0..block.len() {
            let vertex = block[if is_reversed { block.len() - 1 - index } else { index }];
            values.push((vertex, level));
            level += step * f64::from(graph.weight(vertex));
        }
    }
    values
}

/// The partition by the lower envelope of rising `values`. Vertices without one are at infinity.
fn lowered(device: &Device, values: Vec<(u32, f64)>, is_reversed: bool, meter: &mut Meter) -> Partition {
    let graph = device.graph;
    // The levels become whole numbers, in steps so fine that few vertices tie.
    let highest = values.last().map_or(0.0, |last| last.1);
    let step = if highest > 0.0 { (STEPS_PER_VERTEX * graph.len() as f64 / (highest + 1.0)).ceil() } else { 1.0 };
    let infinity = (highest * step) as u32 + graph.len() as u32;
    let mut value = vec![infinity; graph.len()];
    let mut listed = Vec::with_capacity(graph.len());
    for &(vertex, level) in &values {
        value[vertex as usize] = (level * step) as u32;
        listed.push(vertex);
    }
    listed.extend(graph.vertices().filter(|&vertex| value[vertex as usize] == infinity));
    let given: Vec<u32> = listed.iter().map(|&vertex| value[vertex as usize]).collect();

    // Only the lowest member of a group so far can lower the others.
    let group_ceilings = &vec![Cell::new(u32::MAX); device.leads.groups.len()];
    let groups = |vertex: u32, ceiling: u32| {
        let is_lowest =
            move |&group: &usize| ceiling < group_ceilings[group].replace(ceiling.min(group_ceilings[group].get()));
        device.groups_of(vertex).filter(is_lowest).map(|group| &device.leads.groups[group][..])
    };
    let mut envelope = LowerEnvelope::default();
    let by_level = envelope.lower(graph, &mut value, step as u32, &listed, given.into_iter(), groups);
    let mut order = rank_by(by_level, &value, value.iter().max().map_or(0, |&most| most as usize + 1));
    if is_reversed {
        order.reverse();
    }
    meter.spend(round_work(graph));
    cut(device, device.pinned(order), Care::Quick)
}
