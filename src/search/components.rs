//! A graph as its components, each with its own ordering.

use crate::graph::{Components, Graph, Layout};
use crate::metrics::symmetric_metrics;
use crate::support::random::{Random, stream};
use rayon::prelude::*;
use std::ops::Range;

/// A component of three or more vertices. Smaller ones have nothing to choose.
pub(super) struct Piece {
    component: usize,
    pub graph: Graph,
    pub best: Layout,
}

impl Piece {
    /// A seed of the piece's own, unlike that of its start.
    pub fn seed(&self, seed: u64) -> u64 {
        seed ^ ((self.component as u64 + 1) << 32)
    }
}

pub(super) struct Pieces {
    components: Components,
    pub list: Vec<Piece>,
}

impl Pieces {
    /// Gives each piece the layout `start(graph, the input's order, random)`, in parallel.
    pub fn new(graph: &Graph, seed: u64, start: impl Fn(&Graph, Vec<u32>, &mut Random) -> Layout + Sync) -> Self {
        let (components, renumbered) = Components::of(graph);
        let piece = |(component, graph): (usize, Graph)| {
            let best = start(&graph, components.input_order(component), &mut stream(seed, component as u64));
            Piece { component, graph, best }
        };
        let list = components.subgraphs_above(2, renumbered).into_par_iter().map(piece).collect();
        Self { components, list }
    }

    pub fn component_count(&self) -> usize {
        self.components.len()
    }

    /// Where each component lies in [`Self::into_order`].
    pub fn spans(&self) -> Vec<Range<usize>> {
        (0..self.components.len()).map(|component| self.components.span(component)).collect()
    }

    /// The width of the widest piece.
    pub fn width(&self) -> u32 {
        self.list.iter().map(|piece| piece.best.width).max().unwrap_or(0)
    }

    pub fn sort_widest_first(&mut self) {
        self.list.sort_by_key(|piece| std::cmp::Reverse(piece.best.width));
    }

    /// The ordering of the whole graph: one component after another, each in the direction
    /// of its smaller profile.
    pub fn into_order(mut self) -> Vec<u32> {
        // The caller weighs the two directions of the whole, which settles a lone piece.
        if self.list.len() > 1 {
            self.list.par_iter_mut().for_each(|Piece { graph, best, .. }| {
                let [forward, backward] = symmetric_metrics(graph, &graph.first_rows(&best.order));
                if backward.profile < forward.profile {
                    best.order.reverse();
                }
            });
        }
        for Piece { component, best, .. } in self.list {
            let span = self.components.span(component);
            let vertices = &mut self.components.order[span];
            let placed: Vec<u32> = best.order.iter().map(|&local| vertices[local as usize]).collect();
            vertices.copy_from_slice(&placed);
        }
        self.components.order
    }
}
