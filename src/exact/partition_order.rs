//! The second phase of Yukumoto et al.: orders one partition, by a dynamic programme over sets.
//!
//! Step i fills slot i of V2 and slot i of V3, which lie B + 1 apart. The conditions follow from that:
//! - the vertex for V2 may have neighbours in V3 only in the slots before i;
//! - V2 from slot i on reaches the last B − i places of V1, and may have no more neighbours there;
//! - V3 up to slot i reaches the first i places of V4, and may have no more neighbours there.
//!
//! They depend only on the set placed so far, so there are at most 4^(B + 1) states.

use crate::graph::Graph;
use crate::support::meter::{Meter, VERTEX_WORK};
use rustc_hash::FxHashSet;

/// The table of dead states stops growing at about 80 MB.
const MOST_DEAD_STATES: usize = 1 << 22;

pub(super) type Set = u64;

pub(super) fn members(set: Set) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(Set::trailing_zeros)
}

/// The neighbours of each vertex, as a set.
pub(super) struct Sets(Vec<Set>);

impl Sets {
    pub fn of(graph: &Graph) -> Self {
        Self(graph.vertices().map(|vertex| graph.neighbours(vertex).iter().map(|&other| 1 << other).sum()).collect())
    }

    pub fn neighbours(&self, set: Set) -> Set {
        members(set).fold(0, |all, vertex| all | self.0[vertex as usize])
    }
}

/// An ordering of bandwidth at most `width` with these blocks in turn, if there is one.
pub(super) fn order_partition(sets: &Sets, blocks: [Set; 4], width: usize, meter: &mut Meter) -> Option<Vec<u32>> {
    let mut programme = Programme { sets, blocks, width, slots: Vec::new(), dead: FxHashSet::default() };
    if !programme.complete(0, meter) {
        return None;
    }
    let (second, third): (Vec<u32>, Vec<u32>) = programme.slots.into_iter().unzip();
    // V1 goes by its last neighbour in V2, and V4 by its first in V3.
    let is_beside = |vertex: u32| move |&other: &u32| sets.neighbours(1 << vertex) >> other & 1 == 1;
    let (mut first, mut fourth): (Vec<u32>, Vec<u32>) = (members(blocks[0]).collect(), members(blocks[3]).collect());
    first.sort_by_key(|&vertex| second.iter().rposition(is_beside(vertex)));
    fourth.sort_by_key(|&vertex| third.iter().position(is_beside(vertex)).unwrap_or(usize::MAX));
    Some([first, second, third, fourth].concat())
}

struct Programme<'a> {
    sets: &'a Sets,
    blocks: [Set; 4],
    width: usize,
    /// The vertices of V2 and V3 in the slots filled so far.
    slots: Vec<(u32, u32)>,
    dead: FxHashSet<Set>,
}

impl Programme<'_> {
    fn complete(&mut self, placed: Set, meter: &mut Meter) -> bool {
        let sets = self.sets;
        let [first, second, third, fourth] = self.blocks;
        let slot = self.slots.len();
        if slot > self.width {
            return true;
        }
        let count_in = |block: Set, set: Set| (sets.neighbours(set) & block).count_ones() as usize;
        meter.spend(VERTEX_WORK * self.width as u64);
        if meter.is_over() || count_in(first, second & !placed) > self.width - slot || self.dead.contains(&placed) {
            return false;
        }
        for left in members(second & !placed).filter(|&left| count_in(third & !placed, 1 << left) == 0) {
            for right in members(third & !placed).filter(|&right| count_in(fourth, third & placed | 1 << right) <= slot)
            {
                self.slots.push((left, right));
                if self.complete(placed | 1 << left | 1 << right, meter) {
                    return true;
                }
                self.slots.pop();
            }
        }
        self.dead.extend((self.dead.len() < MOST_DEAD_STATES).then_some(placed));
        false
    }
}
