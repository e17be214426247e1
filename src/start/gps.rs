//! Gibbs, Poole and Stockmeyer (1976): merge the level structures at the two ends of a
//! pseudo-diameter into one of small width, and number it level by level.
//!
//! O(edges · log degree). The paper's last step, a reversal, is left to the caller.

use super::Diameter;
use crate::graph::{Graph, Ordering};
use crate::permutation::{identity, rank_by};
use std::cmp::Reverse;

/// The GPS ordering of a connected graph.
pub(crate) fn gps(graph: &Graph, diameter: &Diameter) -> Ordering {
    let mut level = merge_levels(graph, diameter);
    let (near, far) = (diameter.near.root(), diameter.far.root());
    let depth = diameter.far.depth() as u32;
    let root = if graph.degree(far) < graph.degree(near) {
        level.iter_mut().for_each(|level| *level = depth - *level);
        far
    } else {
        near
    };
    graph.ordering(number(graph, &level, depth, root))
}

/// The level of each vertex. Where the two structures agree, it is theirs. Each connected piece
/// of the rest, largest first, follows the structure that keeps the levels it touches narrower.
fn merge_levels(graph: &Graph, Diameter { near, far }: &Diameter) -> Vec<u32> {
    let depth = far.depth() as u32;
    let mut level = near.distance.clone();
    let from_far = |vertex: u32| depth - far.distance[vertex as usize];
    let mut settled: Vec<bool> = graph.vertices().map(|vertex| level[vertex as usize] == from_far(vertex)).collect();
    let mut sizes = vec![0u32; depth as usize + 1];
    graph
        .vertices()
        .filter(|&vertex| settled[vertex as usize])
        .for_each(|vertex| sizes[from_far(vertex) as usize] += 1);

    let mut pieces: Vec<Vec<u32>> =
        graph.vertices().filter_map(|vertex| take_piece(graph, vertex, &mut settled)).collect();
    pieces.sort_by_key(|piece| Reverse(piece.len()));
    let near_wins_ties = near.width() <= far.width();
    for piece in pieces {
        let by_near = widest_with(&mut sizes, piece.iter().map(|&vertex| level[vertex as usize]));
        let by_far = widest_with(&mut sizes, piece.iter().map(|&vertex| from_far(vertex)));
        for vertex in piece {
            if by_far < by_near || (by_far == by_near && !near_wins_ties) {
                level[vertex as usize] = from_far(vertex);
            }
            sizes[level[vertex as usize] as usize] += 1;
        }
    }
    level
}

/// The unsettled vertices connected to `seed`, which are settled from then on.
fn take_piece(graph: &Graph, seed: u32, settled: &mut [bool]) -> Option<Vec<u32>> {
    let mut take = |vertex: u32| !std::mem::replace(&mut settled[vertex as usize], true);
    let mut piece = take(seed).then(|| vec![seed])?;
    let mut head = 0;
    while let Some(&vertex) = piece.get(head) {
        piece.extend(graph.neighbours(vertex).iter().filter(|&&neighbour| take(neighbour)));
        head += 1;
    }
    Some(piece)
}

/// The size that the largest of these levels would have with one more vertex for each mention.
fn widest_with(sizes: &mut [u32], levels: impl Iterator<Item = u32> + Clone) -> u32 {
    let mut widest = 0;
    for level in levels.clone() {
        sizes[level as usize] += 1;
        widest = widest.max(sizes[level as usize]);
    }
    levels.for_each(|level| sizes[level as usize] -= 1);
    widest
}

/// Numbers each level: first the neighbours of numbered vertices, in their order and by rising
/// degree; when those run out, the level's remaining vertex of least degree.
fn number(graph: &Graph, level: &[u32], depth: u32, root: u32) -> Vec<u32> {
    let by_level = rank_by(&identity(graph.len()), level, depth as usize + 1);
    let mut numbered = vec![false; graph.len()];
    let mut order = Vec::with_capacity(graph.len());
    order.push(root);
    numbered[root as usize] = true;
    let (mut previous_start, mut start) = (0, 0);
    for members in by_level.chunk_by(|&a, &b| level[a as usize] == level[b as usize]) {
        let current = level[members[0] as usize];
        let mut spares = None;
        let mut head = previous_start;
        while order.len() < start + members.len() {
            if head == order.len() {
                let spares = spares.get_or_insert_with(|| by_rising_degree(graph, members));
                let spare = spares.find(|&vertex| !numbered[vertex as usize]).expect("the level is not yet full");
                numbered[spare as usize] = true;
                order.push(spare);
            }
            let children = order.len();
            graph.look_ahead(&order[head..], level);
            for &neighbour in graph.neighbours(order[head]) {
                if level[neighbour as usize] == current && !std::mem::replace(&mut numbered[neighbour as usize], true) {
                    order.push(neighbour);
                }
            }
            order[children..].sort_by_key(|&child| graph.degree(child));
            head += 1;
        }
        (previous_start, start) = (start, order.len());
    }
    order
}

fn by_rising_degree(graph: &Graph, vertices: &[u32]) -> std::vec::IntoIter<u32> {
    let mut sorted = vertices.to_vec();
    sorted.sort_by_key(|&vertex| graph.degree(vertex));
    sorted.into_iter()
}
