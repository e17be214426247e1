//! The latest position of each unplaced vertex, given the vertices placed at one end.
//!
//! A vertex lies within B of each neighbour, so within d·B of a vertex at distance d. Further, if
//! c of its neighbours are due by position p, the first of them is at p − c + 1 or before.
//! One sweep by rising deadline applies both rules, in O(edges).

use crate::graph::Graph;
use crate::support::meter::{Meter, VERTEX_WORK};
use fixedbitset::FixedBitSet;

const NONE: u32 = u32::MAX;

/// Positions count from the end in question.
pub(super) struct Deadlines<'a> {
    pub graph: &'a Graph,
    pub width: u32,
    /// The first free position.
    pub first: u32,
    pub latest: Vec<u32>,
    /// The unplaced vertices that are due before the last free position, by rising deadline.
    pub urgent: Vec<u32>,
    /// The first deadline by which all free positions are needed. Nothing due later can come next.
    pub first_full: u32,
    /// The (position, vertex) of each placed vertex that sets a deadline. Nothing else about
    /// the order of this end matters any more.
    pub anchors: Vec<(u32, u32)>,
    swept_neighbours: Vec<u32>,
    /// For each deadline a linked list in `nodes` of (vertex, next). A lowered vertex is listed again.
    heads: Vec<u32>,
    nodes: Vec<(u32, u32)>,
}

impl<'a> Deadlines<'a> {
    pub fn new(graph: &'a Graph, width: u32) -> Self {
        let (urgent, anchors, nodes) = Default::default();
        Self {
            graph,
            width,
            first: 0,
            latest: vec![0; graph.len()],
            urgent,
            first_full: 0,
            anchors,
            swept_neighbours: vec![0; graph.len()],
            heads: vec![NONE; graph.len()],
            nodes,
        }
    }

    /// Finds the deadlines when `end` is placed and the positions from there to `last` are free.
    /// Returns false if more vertices are due by some position than fit.
    pub fn sweep(&mut self, end: &[u32], last: u32, placed: &FixedBitSet, meter: &mut Meter) -> bool {
        let first = end.len() as u32;
        let width = self.width;
        self.reset(first, last, meter);
        // No rule lowers a deadline of 0, so placed vertices need no test of their own.
        placed.ones().for_each(|vertex| self.latest[vertex] = 0);
        for position in first.saturating_sub(width)..first.min(last.saturating_sub(width)) {
            let vertex = end[position as usize];
            let listed = self.nodes.len();
            self.bind_neighbours(vertex, position, meter);
            self.anchors.extend((self.nodes.len() > listed).then_some((position, vertex)));
        }
        self.propagate(last, meter)
    }

    /// The same from the deadlines that `depth` placed vertices have left, and with `next` placed after those.
    pub fn resume(&mut self, latest: &[u16], depth: u32, next: Option<u32>, meter: &mut Meter) -> bool {
        let last = self.graph.len() as u32 - 1;
        self.reset(depth + u32::from(next.is_some()), last, meter);
        if let Some(vertex) = next {
            self.latest[vertex as usize] = 0;
            self.bind_neighbours(vertex, depth, meter);
        }
        latest.iter().zip(0..).for_each(|(&deadline, vertex)| self.lower(vertex, deadline.into()));
        meter.spend(2 * latest.len() as u64);
        self.propagate(last, meter)
    }

    fn reset(&mut self, first: u32, last: u32, meter: &mut Meter) {
        (self.first, self.first_full) = (first, last);
        self.latest.fill(last);
        self.swept_neighbours.fill(0);
        self.heads.fill(NONE);
        self.nodes.clear();
        self.urgent.clear();
        self.anchors.clear();
        meter.spend(self.graph.len() as u64 / 2 + u64::from(first));
    }

    fn bind_neighbours(&mut self, vertex: u32, position: u32, meter: &mut Meter) {
        self.graph.neighbours(vertex).iter().for_each(|&neighbour| self.lower(neighbour, position + self.width));
        meter.spend(self.graph.degree(vertex) as u64 + VERTEX_WORK);
    }

    fn propagate(&mut self, last: u32, meter: &mut Meter) -> bool {
        let Self { graph, width, first, .. } = *self;
        for due in first..last {
            while let Some(vertex) = self.pop(due) {
                self.urgent.push(vertex);
                if self.urgent.len() as u32 > due - first + 1 {
                    return false;
                }
                for &neighbour in graph.neighbours(vertex) {
                    let earlier = self.swept_neighbours[neighbour as usize];
                    self.swept_neighbours[neighbour as usize] += 1;
                    self.lower(neighbour, due + width.saturating_sub(earlier));
                }
                meter.spend(2 * graph.degree(vertex) as u64 + VERTEX_WORK);
            }
            if self.urgent.len() as u32 == due - first + 1 {
                self.first_full = self.first_full.min(due);
            }
        }
        true
    }

    #[inline]
    fn lower(&mut self, vertex: u32, deadline: u32) {
        if deadline < self.latest[vertex as usize] {
            self.latest[vertex as usize] = deadline;
            let next = std::mem::replace(&mut self.heads[deadline as usize], self.nodes.len() as u32);
            self.nodes.push((vertex, next));
        }
    }

    #[inline]
    fn pop(&mut self, due: u32) -> Option<u32> {
        loop {
            let (vertex, next) = *self.nodes.get(self.heads[due as usize] as usize)?;
            self.heads[due as usize] = next;
            if self.latest[vertex as usize] == due {
                return Some(vertex);
            }
        }
    }
}
