//! Cuthill and McKee (1969): breadth first from a root, each vertex's new neighbours by rising degree.
//!
//! O(edges · log degree).

use crate::graph::{Graph, Ordering};

/// The Cuthill-McKee ordering of a connected graph from `root`.
pub(crate) fn cuthill_mckee(graph: &Graph, root: u32) -> Ordering {
    from_level(graph, &[root]).0
}

/// The ordering from `root`, and the one that starts from the whole of its last level.
/// In a regular mesh that level is the far side, so the way back has straight fronts, not bent ones.
pub(crate) fn there_and_back(graph: &Graph, root: u32) -> [Ordering; 2] {
    let (there, last_level) = from_level(graph, &[root]);
    let (back, _) = from_level(graph, &there.order[last_level..]);
    [there, back]
}

/// The ordering, and where its last level starts. The first root must have a neighbour that is none.
fn from_level(graph: &Graph, roots: &[u32]) -> (Ordering, usize) {
    let mut seen = vec![false; graph.len()];
    // One spare slot lets the loop write before it knows whether to keep: it has no branch.
    let mut order = vec![0; graph.len() + 1];
    order[..roots.len()].copy_from_slice(roots);
    roots.iter().for_each(|&root| seen[root as usize] = true);
    let (mut tail, mut level, mut reach) = (roots.len(), 0..roots.len(), 0);
    for head in 0..graph.len() {
        if head == level.end {
            level = head..tail;
        }
        let children = tail;
        graph.look_ahead(&order[head..], &seen);
        for &neighbour in graph.neighbours(order[head]) {
            order[tail] = neighbour;
            tail += usize::from(!std::mem::replace(&mut seen[neighbour as usize], true));
        }
        order[children..tail].sort_by_key(|&child| graph.degree(child));
        // A row's first entry is its parent, so the last child spans the most.
        reach = reach.max(tail - 1 - head);
    }
    order.pop();
    (if graph.is_weighted() { graph.ordering(order) } else { Ordering { width: reach as u32, order } }, level.start)
}
