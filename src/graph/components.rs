//! Connected components, each renumbered breadth first so that later passes walk memory in order.

use super::Graph;
use crate::permutation::identity;
use crate::support::parallel;
use crate::support::prefetch::prefetch;
use std::ops::Range;

const UNSEEN: u32 = u32::MAX;
/// In a badly numbered graph every neighbour is a cache miss, so each is fetched this many early.
const LOOK_AHEAD: usize = 32;

pub(crate) struct ComponentMap {
    /// All vertices, component after component, each breadth first from its lowest vertex.
    pub order: Vec<u32>,
    position: Vec<u32>,
    starts: Vec<u32>,
}

impl ComponentMap {
    /// The components, and the graph whose vertex `i` is `order[i]`.
    pub fn of(graph: &Graph) -> (Self, Graph) {
        // One spare slot lets the loop write before it knows whether to keep: it has no branch.
        let mut order = vec![0; graph.len() + 1];
        let mut seen = 0;
        let mut position = vec![UNSEEN; graph.len()];
        let mut starts = vec![0];
        let mut offsets = vec![0];
        let mut neighbours = Vec::with_capacity(graph.arc_count());
        for root in graph.vertices() {
            if position[root as usize] != UNSEEN {
                continue;
            }
            (order[seen], position[root as usize]) = (root, seen as u32);
            seen += 1;
            // Each turn copies the lists of one level, and then renumbers them, which finds the next level.
            while offsets.len() <= seen {
                let first_arc = neighbours.len();
                for head in offsets.len() - 1..seen {
                    graph.look_ahead(&order[head..], &position);
                    neighbours.extend_from_slice(graph.neighbours(order[head]));
                    offsets.push(neighbours.len() as u32);
                }
                for arc in first_arc..neighbours.len() {
                    prefetch(&position, neighbours.get(arc + LOOK_AHEAD).map_or(0, |&later| later as usize));
                    let known = &mut position[neighbours[arc] as usize];
                    let is_new = *known == UNSEEN;
                    order[seen] = neighbours[arc];
                    *known = (seen as u32).min(*known);
                    neighbours[arc] = *known;
                    seen += usize::from(is_new);
                }
            }
            starts.push(seen as u32);
        }
        order.pop();
        (Self { order, position, starts }, Graph { offsets, neighbours, weights: None })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a component lies in `order`.
    pub fn span(&self, component: usize) -> Range<usize> {
        self.starts[component] as usize..self.starts[component + 1] as usize
    }

    /// The components of more than `size` vertices, each as a graph that counts its span from 0.
    pub fn subgraphs_above(&self, size: usize, renumbered: Graph) -> Vec<(usize, Graph)> {
        if self.len() == 1 && renumbered.len() > size {
            return vec![(0, renumbered)];
        }
        let subgraph = |component: usize| {
            let span = self.span(component);
            let offsets = &renumbered.offsets[span.start..=span.end];
            let neighbours = &renumbered.neighbours[offsets[0] as usize..offsets[span.len()] as usize];
            let from_zero = |indices: &[u32], first: u32| indices.iter().map(|index| index - first).collect();
            (
                component,
                Graph {
                    offsets: from_zero(offsets, offsets[0]),
                    neighbours: from_zero(neighbours, span.start as u32),
                    weights: None,
                },
            )
        };
        let large: Vec<usize> = (0..self.len()).filter(|&component| self.span(component).len() > size).collect();
        parallel::map(renumbered.len() as u64, large, subgraph)
    }

    /// The vertices of a component's subgraph in the order that the input gave them.
    pub fn input_order(&self, component: usize) -> Vec<u32> {
        if self.len() == 1 {
            return self.position.clone();
        }
        let vertices = &self.order[self.span(component)];
        let mut order = identity(vertices.len());
        order.sort_unstable_by_key(|&local| vertices[local as usize]);
        order
    }
}
