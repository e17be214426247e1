//! The graph of A + Aᵀ, and the bandwidth of its orderings.

mod betweenness;
mod build;
mod coarse;
mod coarsen;
mod components;
mod couplings;
mod envelope;
mod fiedler;
mod levels;
mod rows;
mod supervariables;

pub(crate) use betweenness::{SWEEPS_PER_ROOT, betweenness};
pub(crate) use build::Census;
pub(crate) use coarse::CoarseGraph;
pub(crate) use coarsen::{Clusters, Quotient, halve};
pub(crate) use components::ComponentMap;
pub(crate) use couplings::Couplings;
pub(crate) use envelope::LowerEnvelope;
pub(crate) use levels::Levels;
pub(crate) use rows::Rows;
pub(crate) use supervariables::Supervariables;

use crate::support::meter::VERTEX_WORK;
use crate::support::prefetch::prefetch;
use std::ops::Range;

/// A search spends about as long on this many vertices as one cache miss takes.
const LOOK_AHEAD: usize = 8;
const HUB_FACTOR: usize = 10;

/// An undirected graph without loops or repeated edges, as adjacency lists in one array.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    offsets: Vec<u32>,
    neighbours: Vec<u32>,
    /// How many consecutive rows each vertex stands for, where that is not always 1.
    weights: Option<Vec<u32>>,
}

/// An ordering of a graph, and its bandwidth.
#[derive(Clone, Debug)]
pub(crate) struct Ordering {
    pub width: u32,
    pub order: Vec<u32>,
}

impl Ordering {
    pub fn reversed(&self) -> Self {
        Self { width: self.width, order: self.order.iter().rev().copied().collect() }
    }

    /// Takes `other` if it is no wider: moving along a plateau is how a search leaves it.
    pub fn keep_narrower(&mut self, other: Ordering) {
        if other.width <= self.width {
            *self = other;
        }
    }
}

/// The adjacency lists of some consecutive vertices, as one thread builds them.
#[derive(Default)]
struct Lists {
    ends: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Lists {
    fn end_vertex(&mut self) {
        self.ends.push(self.neighbours.len() as u32);
    }

    fn without(self, vertex: u32) -> Self {
        let mut kept = Self::default();
        let mut start = 0;
        for end in self.ends {
            kept.neighbours.extend(self.neighbours[start..end as usize].iter().filter(|&&other| other != vertex));
            kept.end_vertex();
            start = end as usize;
        }
        kept
    }
}

impl Graph {
    fn from_lists(parts: Vec<Lists>) -> Self {
        let mut offsets = Vec::with_capacity(1 + parts.iter().map(|part| part.ends.len()).sum::<usize>());
        let mut neighbours = Vec::with_capacity(parts.iter().map(|part| part.neighbours.len()).sum());
        offsets.push(0);
        for part in parts {
            offsets.extend(part.ends.iter().map(|end| neighbours.len() as u32 + end));
            neighbours.extend(part.neighbours);
        }
        Self { offsets, neighbours, weights: None }
    }

    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn vertices(&self) -> Range<u32> {
        0..self.len() as u32
    }

    /// Where each vertex's list starts, and all the lists.
    #[cfg(feature = "solve")]
    pub fn arrays(&self) -> (&[u32], &[u32]) {
        (&self.offsets, &self.neighbours)
    }

    /// Twice the number of edges.
    pub fn arc_count(&self) -> usize {
        self.neighbours.len()
    }

    /// Where the arcs that leave `vertex` lie in a table with one element an arc.
    #[inline]
    pub fn arcs(&self, vertex: u32) -> Range<usize> {
        self.offsets[vertex as usize] as usize..self.offsets[vertex as usize + 1] as usize
    }

    #[inline]
    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.arcs(vertex)]
    }

    /// The neighbours, and then the vertex itself.
    #[inline]
    pub fn closed_neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.neighbours(vertex).iter().copied().chain([vertex])
    }

    /// Fetches the lists of the vertices that a loop will soon take from `queue`, which starts at its current one.
    #[inline(always)]
    pub fn look_ahead<T>(&self, queue: &[u32], data: &[T]) {
        if let Some(&far) = queue.get(2 * LOOK_AHEAD) {
            prefetch(&self.offsets, far as usize);
            prefetch(data, far as usize);
            prefetch(&self.neighbours, self.offsets[queue[LOOK_AHEAD] as usize] as usize + 2);
        }
    }

    #[inline]
    pub fn degree(&self, vertex: u32) -> usize {
        self.arcs(vertex).len()
    }

    /// The vertices with ten times the neighbours of the mean one, and at least ten.
    pub fn hubs(&self) -> impl Iterator<Item = u32> {
        let least = HUB_FACTOR.max(HUB_FACTOR * self.arc_count() / self.len().max(1));
        self.vertices().filter(move |&vertex| self.degree(vertex) >= least)
    }

    #[inline]
    pub fn weight(&self, vertex: u32) -> u32 {
        self.weights.as_ref().map_or(1, |weights| weights[vertex as usize])
    }

    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The number of matrix rows that the vertices stand for.
    pub fn rows(&self) -> usize {
        self.weights.as_ref().map_or(self.len(), |weights| weights.iter().sum::<u32>() as usize)
    }

    /// The work of one pass over all vertices and their neighbours.
    pub fn sweep_work(&self) -> u64 {
        self.arc_count() as u64 + VERTEX_WORK * self.len() as u64
    }

    /// The least and the greatest `value` among the neighbours; `(MAX, 0)` if there are none.
    /// It waits on memory, so vector gathers and unchecked indexing gain nothing.
    #[inline]
    pub fn neighbour_range(&self, vertex: u32, value: &[u32]) -> (u32, u32) {
        let values = self.neighbours(vertex).iter().map(|&neighbour| value[neighbour as usize]);
        values.fold((u32::MAX, 0), |(least, greatest), value| (least.min(value), greatest.max(value)))
    }

    /// The first row of each vertex under `order`: its position, if all weights are 1.
    pub fn first_rows(&self, order: &[u32]) -> Vec<u32> {
        let mut first = vec![0; self.len()];
        let mut row = 0;
        for &vertex in order {
            first[vertex as usize] = row;
            row += self.weight(vertex);
        }
        first
    }

    /// max |i − j| over the entries of the matrix whose vertices start at the rows `first`.
    pub fn width(&self, first: &[u32]) -> u32 {
        let reach = |vertex: u32| {
            let own = first[vertex as usize];
            own + self.weight(vertex) - 1 - self.neighbour_range(vertex, first).0.min(own)
        };
        self.vertices().map(reach).max().unwrap_or(0)
    }

    pub fn ordering(&self, order: Vec<u32>) -> Ordering {
        Ordering { width: self.width(&self.first_rows(&order)), order }
    }
}

/// A hash of one vertex. The sum of these is a fingerprint of a set, whatever its order.
pub(crate) fn scramble(vertex: u32) -> u64 {
    let product = (u64::from(vertex) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (product ^ product >> 32).wrapping_mul(product);
    mixed ^ mixed >> 29
}
