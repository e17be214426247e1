//! Refutes a width by growing all prefixes at once, and merging those that hold the same vertices.
//!
//! A depth-first search meets each set of vertices in hundreds of orders, whose deadlines differ a little.
//! Here they become one prefix, in which each vertex has the latest of its deadlines. Whatever could
//! follow one of the orders can follow that, so an empty layer is a proof. It is a relaxed decision
//! diagram (Andersen, Hadzic, Hooker and Tiedemann, 2007). Exponential time, bounded memory.

use super::candidates::{candidates, previous_twins};
use super::deadlines::Deadlines;
use crate::graph::Graph;
use crate::support::meter::Meter;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// If prefixes survive, the next pass merges only those that also agreed after every this many vertices.
const STRIDES: [u32; 3] = [u32::MAX, 4, 2];
/// The search gives up when one layer takes this much memory.
const MEMORY_PER_LAYER: usize = 100 << 20;
/// What the table and the allocator add to each prefix.
const BYTES_PER_PREFIX: usize = 128;

struct Prefix {
    /// Only prefixes of one family are merged.
    family: usize,
    /// The deadline of each vertex, and 0 for those in the prefix.
    latest: Box<[u16]>,
}

pub(super) struct Layers<'a> {
    graph: &'a Graph,
    width: u32,
    previous_twin: Vec<Option<u32>>,
    deadlines: Deadlines<'a>,
    /// The strides of this pass and of the later ones. There are none once the search has given up.
    strides: &'static [u32],
    /// The prefixes of `depth` vertices that are still to be extended.
    open: Vec<Prefix>,
    depth: u32,
    longer: Vec<Prefix>,
    index_in_longer: FxHashMap<(usize, FixedBitSet), usize>,
}

impl<'a> Layers<'a> {
    pub fn new(graph: &'a Graph, width: u32) -> Self {
        let (open, longer, index_in_longer) = Default::default();
        let previous_twin = previous_twins(graph);
        let deadlines = Deadlines::new(graph, width);
        let mut layers =
            Self { graph, width, previous_twin, deadlines, strides: &[], open, depth: 0, longer, index_in_longer };
        layers.begin_pass(&STRIDES);
        layers
    }

    /// Goes on until the meter runs out, and says whether every prefix has proved dead.
    pub fn refutes(&mut self, meter: &mut Meter) -> bool {
        while !self.strides.is_empty() && !meter.is_over() {
            if (self.depth + self.width) as usize + 1 >= self.graph.len() {
                // No later vertex can set a deadline, so these prefixes have survived.
                self.begin_pass(&self.strides[1..]);
            } else if let Some(prefix) = self.open.pop() {
                self.extend(&prefix, meter);
            } else if self.longer.is_empty() {
                return true;
            } else {
                self.descend();
            }
        }
        false
    }

    fn begin_pass(&mut self, strides: &'static [u32]) {
        let latest = vec![self.graph.len() as u16 - 1; self.graph.len()].into();
        (self.strides, self.open, self.depth) = (strides, vec![Prefix { family: 0, latest }], 0);
        (self.longer, self.index_in_longer) = Default::default();
    }

    fn descend(&mut self) {
        self.depth += 1;
        self.open = std::mem::take(&mut self.longer);
        self.index_in_longer.clear();
        if self.depth.is_multiple_of(self.strides[0]) {
            self.open.iter_mut().enumerate().for_each(|(index, prefix)| prefix.family = index);
        }
    }

    fn extend(&mut self, Prefix { family, latest }: &Prefix, meter: &mut Meter) {
        if !self.deadlines.resume(latest, self.depth, None, meter) {
            return;
        }
        let mut placed = FixedBitSet::with_capacity(latest.len());
        placed.extend((0..latest.len()).filter(|&vertex| latest[vertex] == 0));
        for vertex in candidates(&self.deadlines, &placed, &self.previous_twin, |_| true, meter).ones() {
            // One prefix can have thousands of candidates. A layer that lacks some proves nothing, so the search ends.
            if self.longer.len() * (BYTES_PER_PREFIX + 2 * latest.len()) > MEMORY_PER_LAYER || meter.stop.is_due() {
                return self.begin_pass(&[]);
            }
            if !self.deadlines.resume(latest, self.depth, Some(vertex as u32), meter) {
                continue;
            }
            let mut members = placed.clone();
            members.insert(vertex);
            let found = self.deadlines.latest.iter().map(|&deadline| deadline as u16);
            meter.spend((BYTES_PER_PREFIX + latest.len()) as u64);
            match self.index_in_longer.entry((*family, members)) {
                Entry::Occupied(index) => {
                    let merged = self.longer[*index.get()].latest.iter_mut();
                    merged.zip(found).for_each(|(known, deadline)| *known = deadline.max(*known));
                }
                Entry::Vacant(index) => {
                    index.insert(self.longer.len());
                    self.longer.push(Prefix { family: *family, latest: found.collect() });
                }
            }
        }
    }
}
