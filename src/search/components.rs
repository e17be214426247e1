//! A graph as its components, each with its own ordering.

use crate::graph::{ComponentMap, Graph, Ordering};
use crate::metrics::Envelope;
use crate::support::meter::Work;
use crate::support::parallel;
use crate::support::random::{Random, stream};
use std::ops::Range;

/// A component of three or more vertices. Smaller ones have nothing to choose.
pub(crate) struct Component {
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
    /// The work of one pass over the listed components.
    sweep_work: u64,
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
        Self { map, sweep_work: list.iter().map(|component| component.graph.sweep_work()).sum(), list }
    }

    /// The work of finding the components, and of giving each a start of this many sweeps.
    pub fn starting_work(&self, sweeps: u64) -> Work {
        let starts = self.list.iter().map(|component| Work::serial(sweeps * component.graph.sweep_work()));
        Work::serial(self.sweep_work).then(Work::side_by_side(starts))
    }

    pub fn count(&self) -> usize {
        self.map.len()
    }

    /// Where each component lies in [`Self::joined`].
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.map.len()).map(|component| self.map.span(component))
    }

    pub fn span(&self, component: &Component) -> Range<usize> {
        self.map.span(component.number)
    }

    /// The graph's vertices, component after component, each in the order in which its own graph numbers them.
    pub fn vertices(&self) -> &[u32] {
        &self.map.order
    }

    pub fn sweep_work(&self) -> u64 {
        self.sweep_work
    }

    pub fn most_degree(&self) -> usize {
        let most = |Component { graph, .. }: &Component| graph.vertices().map(|vertex| graph.degree(vertex)).max();
        self.list.iter().filter_map(most).max().unwrap_or(usize::from(self.count() < self.map.order.len()))
    }

    /// The width of the widest component.
    pub fn width(&self) -> u32 {
        self.list.iter().map(|component| component.best.width).max().unwrap_or(0)
    }

    pub fn sort_widest_first(&mut self) {
        self.list.sort_by_key(|component| std::cmp::Reverse(component.best.width));
    }

    /// The ordering of the whole graph, and its envelope: one component after another, each in the direction
    /// of its smaller profile.
    pub fn joined(&self) -> (Vec<u32>, Envelope) {
        let mut order = self.map.order.clone();
        let mut extents: Vec<(u32, u32)> = Vec::with_capacity(order.len());
        // This is right for the components of one or two vertices, and the others overwrite it.
        self.spans().for_each(|span| extents.resize(span.end, (span.start as u32, span.end as u32 - 1)));
        let measure = |Component { graph, best, .. }: &Component| Envelope::of(graph, &best.order);
        let envelopes = parallel::map(self.sweep_work() / 2, &self.list, measure);
        for (component, mut envelope) in self.list.iter().zip(envelopes) {
            let span = self.map.span(component.number);
            let vertices = &self.map.order[span.clone()];
            let placed = &mut order[span.clone()];
            placed.iter_mut().zip(&component.best.order).for_each(|(old, &local)| *old = vertices[local as usize]);
            if envelope.profiles.1 < envelope.profiles.0 {
                placed.reverse();
                envelope.reverse();
            }
            let shifted =
                envelope.extents().iter().map(|(first, last)| (first + span.start as u32, last + span.start as u32));
            extents[span.clone()].iter_mut().zip(shifted).for_each(|(extent, shifted)| *extent = shifted);
        }
        (order, Envelope::new(extents))
    }
}
