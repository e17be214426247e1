//! A partial ordering that grows from its ends, and the test of whether it can still be completed.
//!
//! As in SageMath's solver, the placed vertices confine each other vertex to an interval of
//! positions, and a greedy matching tells whether the intervals can all be served.

use super::candidates::candidates;
use super::deadlines::Deadlines;
use crate::graph::Graph;
use crate::support::meter::Meter;
use fixedbitset::FixedBitSet;

/// Which positions are filled in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ends {
    /// 0, 1, 2, …
    Left,
    /// 0, n − 1, 1, n − 2, …
    Both,
}

pub(super) struct Filling<'a> {
    graph: &'a Graph,
    ends: Ends,
    /// The vertices at the left end and at the right end, each from the outside in.
    sides: [Vec<u32>; 2],
    placed: FixedBitSet,
    deadlines: [Deadlines<'a>; 2],
    taken_positions: FixedBitSet,
}

impl<'a> Filling<'a> {
    pub fn new(graph: &'a Graph, width: u32, ends: Ends) -> Self {
        let empty = FixedBitSet::with_capacity(graph.len());
        let deadlines = [(); 2].map(|()| Deadlines::new(graph, width));
        Self { graph, ends, sides: Default::default(), placed: empty.clone(), deadlines, taken_positions: empty }
    }

    pub fn depth(&self) -> usize {
        self.sides[0].len() + self.sides[1].len()
    }

    fn side_at(&self, depth: usize) -> usize {
        if self.ends == Ends::Both { depth % 2 } else { 0 }
    }

    pub fn push(&mut self, vertex: u32) {
        self.sides[self.side_at(self.depth())].push(vertex);
        self.placed.insert(vertex as usize);
    }

    pub fn truncate(&mut self, depth: usize) {
        while self.depth() > depth {
            let vertex = self.sides[self.side_at(self.depth() - 1)].pop().expect("that side was filled last");
            self.placed.remove(vertex as usize);
        }
    }

    /// Starts again with the first `depth` vertices of another filling.
    pub fn copy_from(&mut self, other: &Filling, depth: usize) {
        self.sides.clone_from(&other.sides);
        self.placed.clone_from(&other.placed);
        self.truncate(depth);
    }

    /// The ordering, once every vertex is placed.
    pub fn order(&self) -> Option<Vec<u32>> {
        (self.depth() == self.graph.len())
            .then(|| self.sides[0].iter().chain(self.sides[1].iter().rev()).copied().collect())
    }

    /// The last free position, counted from `side`.
    fn last_free(&self, side: usize) -> u32 {
        (self.graph.len() - 1 - self.sides[1 - side].len()) as u32
    }

    /// The first position, counted from `side`, that the other end leaves to `vertex`.
    fn earliest(&self, side: usize, vertex: usize) -> u32 {
        if self.ends == Ends::Left { 0 } else { self.graph.len() as u32 - 1 - self.deadlines[1 - side].latest[vertex] }
    }

    /// Whether the unplaced vertices can each be given a position in their interval.
    pub fn is_viable(&mut self, meter: &mut Meter) -> bool {
        // The side that has just grown is the likelier to fail.
        let ends = self.ends;
        let grown = self.side_at(self.depth() + 1);
        let mut sweep = |side: usize| {
            let last = self.last_free(side);
            self.deadlines[side].sweep(&self.sides[side], last, &self.placed, meter)
        };
        match ends {
            Ends::Left => sweep(0),
            Ends::Both => sweep(grown) && sweep(1 - grown) && self.intervals_match(),
        }
    }

    /// By rising deadline, each vertex takes the first free position of its interval.
    fn intervals_match(&mut self) -> bool {
        let mut taken = std::mem::take(&mut self.taken_positions);
        taken.clear();
        let left = &self.deadlines[0];
        let last = self.last_free(0);
        let relaxed = self.placed.zeroes().filter(|&vertex| left.latest[vertex] == last);
        let matched = left.urgent.iter().map(|&vertex| vertex as usize).chain(relaxed).all(|vertex| {
            let position = first_zero_from(&taken, self.earliest(0, vertex) as usize);
            position <= left.latest[vertex] as usize && !taken.put(position)
        });
        self.taken_positions = taken;
        matched
    }

    /// The vertices that could take the next position, after [`Self::is_viable`] has said yes.
    pub fn candidates(&self, previous_twin: &[Option<u32>], meter: &mut Meter) -> FixedBitSet {
        let side = self.side_at(self.depth());
        let position = self.sides[side].len() as u32;
        // Of an ordering and its reverse, only the one whose first vertex is below its last is tried.
        let least = if side == 1 && position == 0 { self.sides[0][0] as usize } else { 0 };
        let may_come_next = |vertex| vertex >= least && self.earliest(side, vertex) <= position;
        candidates(&self.deadlines[side], &self.placed, previous_twin, may_come_next, meter)
    }

    /// A key that holds all that the rest of the search depends on. Call it after [`Self::is_viable`] has said yes.
    pub fn key(&self) -> Box<[u16]> {
        let members = self
            .placed
            .as_slice()
            .iter()
            .flat_map(|&word| (0..usize::BITS / 16).map(move |part| (word >> (16 * part)) as u16));
        let anchors = self
            .deadlines
            .iter()
            .flat_map(|side| side.anchors.iter().flat_map(|&(position, vertex)| [position as u16, vertex as u16]));
        members.chain([self.deadlines[0].anchors.len() as u16]).chain(anchors).collect()
    }
}

fn first_zero_from(set: &FixedBitSet, start: usize) -> usize {
    let bits = usize::BITS as usize;
    let mut skipped = (1 << (start % bits)) - 1;
    for (index, word) in set.as_slice().iter().enumerate().skip(start / bits) {
        if word | skipped != usize::MAX {
            return index * bits + (word | skipped).trailing_ones() as usize;
        }
        skipped = 0;
    }
    usize::MAX
}
