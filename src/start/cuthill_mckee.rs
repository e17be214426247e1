//! Cuthill and McKee (1969): breadth first from a root, each vertex's new neighbours by rising degree.
//!
//! O(edges · log degree).

use super::diameter::MOST_RESTARTS;
use crate::graph::{Graph, Ordering};
use crate::support::meter::Stop;

/// The Cuthill-McKee ordering of a connected graph from `root`.
pub(crate) fn cuthill_mckee(graph: &Graph, root: u32) -> Ordering {
    from_level(graph, &[root]).0
}

/// The narrowest ordering on the way to a pseudo-peripheral root (George and Liu, 1979): each root is a vertex of
/// least degree in the last level of the one before, until that is no deeper. `None` if it is stopped first.
pub(crate) fn from_periphery(graph: &Graph, stop: &Stop) -> Option<Ordering> {
    // Vertices are numbered breadth first, so the last one is already far out.
    let mut root = graph.len() as u32 - 1;
    let mut depth = 0;
    let mut best = None::<Ordering>;
    for _ in (0..MOST_RESTARTS).take_while(|_| !stop.is_due()) {
        let (ordering, levels) = from_level(graph, &[root]);
        root = *ordering.order[levels.last_start..].iter().min_by_key(|&&vertex| graph.degree(vertex))?;
        best = best.into_iter().chain([ordering]).min_by_key(|ordering| ordering.width);
        if std::mem::replace(&mut depth, levels.depth) >= levels.depth {
            break;
        }
    }
    best
}

pub(super) struct LevelCount {
    pub depth: usize,
    /// Where the last level starts in the order.
    pub last_start: usize,
    /// The size of the largest level.
    pub largest: u32,
}

/// Numbers the graph from `roots`, of which the first must have a neighbour that is not a root.
pub(super) fn from_level(graph: &Graph, roots: &[u32]) -> (Ordering, LevelCount) {
    let mut seen = vec![false; graph.len()];
    // One spare slot lets the loop write before it knows whether to keep: it has no branch.
    let mut order = vec![0; graph.len() + 1];
    order[..roots.len()].copy_from_slice(roots);
    roots.iter().for_each(|&root| seen[root as usize] = true);
    let mut tail = roots.len();
    let mut level = 0..roots.len();
    let mut depth = 0;
    let mut reach = 0;
    let mut largest = roots.len();
    for head in 0..graph.len() {
        if head == level.end {
            (level, depth, largest) = (head..tail, depth + 1, largest.max(tail - head));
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
    (
        if graph.is_weighted() { graph.ordering(order) } else { Ordering { width: reach as u32, order } },
        LevelCount { depth, last_start: level.start, largest: largest as u32 },
    )
}
