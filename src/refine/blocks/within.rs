//! The order within each block, which is free: one of small bandwidth.

use super::cuts::Partition;
use crate::graph::Graph;
use crate::permutation::invert;
use crate::support::meter::Stop;

/// Later passes seldom gain.
const PASSES: usize = 4;

/// Sorts block after block by the first neighbour in the block before, as Cuthill and McKee would, and then back
/// by the last neighbour in the block after. Keeps the narrowest order. The first pass runs even after a stop.
pub(crate) fn narrow_within(graph: &Graph, partition: &mut Partition, stop: &Stop) {
    let mut order = partition.order.clone();
    let mut position = invert(&order);
    let mut least = graph.width(&position);
    let starts = [0].iter().chain(&partition.ends);
    let mut spans: Vec<(u32, u32)> = starts.copied().zip(partition.ends.iter().copied()).collect();
    for pass in (0..PASSES).take_while(|&pass| pass == 0 || !stop.is_due()) {
        for &(start, end) in &spans {
            let block = &mut order[start as usize..end as usize];
            // A vertex without a neighbour in that block counts as if it had one, a block's length away.
            block.sort_by_cached_key(|&vertex| {
                let own = position[vertex as usize];
                let (first, last) = graph.neighbour_range(vertex, &position);
                match pass % 2 {
                    0 if first < start => i64::from(first),
                    0 => i64::from(own) - i64::from(end - start),
                    _ if last >= end => i64::from(last),
                    _ => i64::from(own) + i64::from(end - start),
                }
            });
            for (place, &vertex) in (start..).zip(&*block) {
                position[vertex as usize] = place;
            }
        }
        spans.reverse();
        let width = graph.width(&position);
        if width < least {
            least = width;
            partition.order.copy_from_slice(&order);
        }
    }
}
