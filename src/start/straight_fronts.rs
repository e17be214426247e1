//! Straight fronts for regular meshes.
//!
//! With corner neighbours, the levels around a vertex are bent, and up to three times as large as a cross-section.
//! But the last of them is a whole side of the mesh, so the way back from there is straight. O(edges).

use super::cuthill_mckee::from_level;
use crate::graph::{ComponentMap, Graph, Levels, Ordering, scramble};
use crate::permutation::identity;
use crate::support::meter::Meter;
use crate::support::random::{Random, below};

/// A root on an edge of a cube has two far sides, so up to this many are tried.
const ROOTS: usize = 3;
/// A last level is taken for a side if it has this share of the largest, which may cover five sides of a cube.
const SIDE_SHARE: f64 = 0.18;
/// The way back is straight if its largest level is at most this many times its mean one.
const STRAIGHT: f64 = 1.1;
/// With face neighbours, a corner has at most this many neighbours, as on the rim of a pipe.
const CORNER_DEGREE: usize = 4;

/// The narrowest of Cuthill-McKee from a root among `ends`, and of the way back from its whole last level.
pub(crate) fn there_and_back(graph: &Graph, ends: &[u32], random: &mut Random, meter: &mut Meter) -> Ordering {
    let mut root = ends[below(random, ends.len())];
    let mut best = None::<Ordering>;
    for _ in 0..ROOTS {
        let (there, levels) = from_level(graph, &[root]);
        let side = &there.order[levels.last_start..];
        let is_side = side.len() as f64 >= SIDE_SHARE * f64::from(levels.largest);
        let (mut back, levels) = from_level(graph, side);
        meter.spend(2 * graph.sweep_work());
        let is_straight =
            is_side && f64::from(levels.largest) * (levels.depth + 1) as f64 <= STRAIGHT * graph.len() as f64;
        if is_straight {
            back.keep_narrower(in_layers(graph, &along_side(graph, side, random, meter)));
            meter.spend(5 * graph.sweep_work());
        }
        // Within a side, vertices have more neighbours than on its edges.
        let (before, after) = side.split_at(below(random, side.len()));
        root = after.iter().chain(before).copied().max_by_key(|&vertex| graph.degree(vertex)).unwrap_or(root);
        best = best.into_iter().chain([there, back]).min_by_key(|ordering| ordering.width);
        if is_straight || !is_side {
            break;
        }
    }
    best.expect("there was a root")
}

/// Cuthill-McKee from the end of a bar with face neighbours, if `corner` lies on an end of fewer than `width` vertices.
///
/// In such a mesh no last level is a side. But step once from the corner along the bar: every vertex comes nearer,
/// except those of the end.
pub(crate) fn along_bar(graph: &Graph, corner: u32, width: u32, meter: &mut Meter) -> Option<Ordering> {
    let neighbours = Some(graph.neighbours(corner)).filter(|neighbours| neighbours.len() <= CORNER_DEGREE)?;
    meter.spend((neighbours.len() as u64 + 2) * graph.sweep_work());
    let Levels { order, distance, .. } = Levels::from(graph, &[corner]);
    let behind = |&neighbour: &u32| {
        let beyond = Levels::from(graph, &[neighbour]).distance;
        order.iter().copied().filter(|&vertex| distance[vertex as usize] < beyond[vertex as usize]).collect::<Vec<_>>()
    };
    let end = neighbours.iter().map(behind).min_by_key(Vec::len).filter(|end| end.len() < width as usize)?;
    Some(from_level(graph, &end).0)
}

/// A side is a regular mesh too, of one dimension less.
fn along_side(graph: &Graph, side: &[u32], random: &mut Random, meter: &mut Meter) -> Vec<u32> {
    let (parts, renumbered) = ComponentMap::of(&graph.induced(side));
    let mut order = identity(side.len());
    // Each step down must make the graph much smaller, or the steps would be many.
    let subgraphs = if 3 * side.len() <= graph.len() { parts.subgraphs_above(2, renumbered) } else { Vec::new() };
    for (part, subgraph) in subgraphs {
        // From a corner, the farthest edge of the side is a short one.
        let corner = subgraph.vertices().min_by_key(|&vertex| subgraph.degree(vertex)).unwrap_or(0);
        let span = parts.span(part);
        let far = Levels::from(&subgraph, &[corner]);
        let local = there_and_back(&subgraph, far.last_level(), random, meter).order;
        order[span.clone()].iter_mut().zip(local).for_each(|(index, local)| *index = span.start as u32 + local);
    }
    order.into_iter().map(|index| side[parts.order[index as usize] as usize]).collect()
}

/// The levels from `first`, each in the order of the one before. A vertex is ranked by the vertex straight behind it,
/// which is the one whose neighbours in its own level are this vertex's parents. If there is none, it is ranked by the
/// mean of its parents.
fn in_layers(graph: &Graph, first: &[u32]) -> Ordering {
    let Levels { mut order, distance, balls } = Levels::from(graph, first);
    let on_level = |vertex: u32, level: u32| {
        let distance = &distance;
        graph.closed_neighbours(vertex).filter(move |&other| distance[other as usize] == level)
    };
    let fingerprint = |vertex, level| on_level(vertex, level).map(scramble).fold(0, u64::wrapping_add);
    let (mut position, mut around, mut part) = (vec![0; graph.len()], vec![0; graph.len()], vec![0u32; graph.len()]);
    for (level, &[start, end]) in (0..).zip(balls.array_windows()) {
        let before = if level == 0 { 0 } else { balls[level as usize - 1] };
        for index in before..start {
            let vertex = order[index as usize];
            (position[vertex as usize], around[vertex as usize]) = (u64::from(index), fingerprint(vertex, level));
        }
        order[start as usize..end as usize].sort_by_cached_key(|&vertex| {
            // Where two fronts meet, one of them is enough to go by.
            let nearest = on_level(vertex, level).map(|parent| part[parent as usize]).min();
            let parents = on_level(vertex, level).filter(|&parent| Some(part[parent as usize]) == nearest);
            let parents = parents.map(scramble).fold(0, u64::wrapping_add);
            let behind = on_level(vertex, level).find(|&parent| around[parent as usize] == parents);
            let add = |(sum, count), parent: u32| (sum + position[parent as usize], count + 1);
            let (sum, count) =
                behind.map_or_else(|| on_level(vertex, level).fold((0, 0), add), |behind| add((0, 0), behind));
            sum / count
        });
        // A ring has two fronts, which are narrower one after the other than mixed.
        let front = &mut order[start as usize..end as usize];
        for (number, &first) in (1..).zip(&*front) {
            let mut stack = vec![first];
            while let Some(vertex) = stack.pop() {
                if part[vertex as usize] == 0 {
                    part[vertex as usize] = number;
                    stack.extend(on_level(vertex, level + 1).filter(|&other| part[other as usize] == 0));
                }
            }
        }
        front.sort_by_key(|&vertex| part[vertex as usize]);
    }
    graph.ordering(order)
}
