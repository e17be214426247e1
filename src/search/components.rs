//! A graph as its components, each with its own ordering.

use crate::graph::{ComponentMap, Graph, Ordering};
use crate::metrics::symmetric_metrics;
use crate::support::parallel;
use crate::support::random::{Random, stream};
use std::ops::Range;

/// A component of three or more vertices. Smaller ones have nothing to choose.
pub(super) struct Component {
    number: usize,
    pub graph: Graph,
    pub best: Ordering,
}

impl Component {
    /// A seed of the component's own, unlike that of its start.
    pub fn seed(&self, seed: u64) -> u64 {
        seed ^ ((self.number as u64 + 1) << 32)
    }
}

pub(super) struct Components {
    map: ComponentMap,
    pub list: Vec<Component>,
}

impl Components {
    /// Gives each component the ordering `start(graph, the input's order, random)`, in parallel.
    pub fn new(graph: &Graph, seed: u64, start: impl Fn(&Graph, Vec<u32>, &mut Random) -> Ordering + Sync) -> Self {
        let (map, renumbered) = ComponentMap::of(graph);
        let component = |(number, graph): (usize, Graph)| {
            let best = start(&graph, map.input_order(number), &mut stream(seed, number as u64));
            Component { number, graph, best }
        };
        let list = parallel::map(graph.sweep_work(), map.subgraphs_above(2, renumbered), component);
        Self { map, list }
    }

    pub fn count(&self) -> usize {
        self.map.len()
    }

    /// Where each component lies in [`Self::into_order`].
    pub fn spans(&self) -> Vec<Range<usize>> {
        (0..self.map.len()).map(|component| self.map.span(component)).collect()
    }

    /// The width of the widest component.
    pub fn width(&self) -> u32 {
        self.list.iter().map(|component| component.best.width).max().unwrap_or(0)
    }

    pub fn sort_widest_first(&mut self) {
        self.list.sort_by_key(|component| std::cmp::Reverse(component.best.width));
    }

    /// The ordering of the whole graph: one component after another, each in the direction
    /// of its smaller profile.
    pub fn into_order(mut self) -> Vec<u32> {
        // The caller weighs the two directions of the whole, which settles a lone component.
        if self.list.len() > 1 {
            let work = self.list.iter().map(|component| component.graph.sweep_work()).sum();
            parallel::map(work, &mut self.list, |Component { graph, best, .. }| {
                let [forward, backward] = symmetric_metrics(graph, &graph.first_rows(&best.order));
                if backward.profile < forward.profile {
                    best.order.reverse();
                }
            });
        }
        for Component { number, best, .. } in self.list {
            let span = self.map.span(number);
            let vertices = &mut self.map.order[span];
            let placed: Vec<u32> = best.order.iter().map(|&local| vertices[local as usize]).collect();
            vertices.copy_from_slice(&placed);
        }
        self.map.order
    }
}
