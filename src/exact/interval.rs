//! Depth-first search over partial orderings, in parallel, remembering the states it has seen.
//!
//! A fixed number of lanes each run for a turn of counted work. Between turns, an idle lane takes
//! over untried candidates from the shallowest position of a busy one. So the ordering that is
//! found does not depend on the threads. Exponential time, bounded memory.

use super::Verdict;
use super::candidates::previous_twins;
use super::filling::{Ends, Filling};
use crate::bound::Proof;
use crate::graph::Graph;
use crate::support::meter::{Meter, Stop};
use crate::support::parallel;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

const LANES: usize = 8;
/// A lane forgets its states when they take this much memory, which costs only repeated work.
const MEMORY_PER_LANE: usize = 24 << 20;
/// What the table and the allocator add to each key.
const BYTES_PER_STATE: usize = 48;

pub(super) struct Search<'a> {
    lanes: Vec<Lane<'a>>,
    previous_twin: Vec<Option<u32>>,
}

struct Lane<'a> {
    filling: Filling<'a>,
    /// The depth at which this lane's part of the tree starts.
    base: usize,
    /// The candidates left to try at each depth from `base` on.
    untried: Vec<FixedBitSet>,
    seen: FxHashSet<Box<[u16]>>,
    seen_bytes: usize,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph, width: u32, ends: Ends) -> Self {
        let lane = |_| Lane {
            filling: Filling::new(graph, width, ends),
            base: 0,
            untried: Vec::new(),
            seen: FxHashSet::default(),
            seen_bytes: 0,
        };
        let mut lanes: Vec<Lane> = (0..LANES).map(lane).collect();
        let previous_twin = previous_twins(graph);
        lanes[0].untried.push(
            graph.vertices().map(|vertex| vertex as usize).filter(|&vertex| previous_twin[vertex].is_none()).collect(),
        );
        Self { lanes, previous_twin }
    }

    /// Gives each lane `turn` units of work.
    pub fn advance(&mut self, turn: u64, stop: &Stop) -> Option<Verdict> {
        self.share_work();
        let run = |lane: &mut Lane| lane.run(&self.previous_twin, &mut stop.meter(turn));
        match parallel::find_first(LANES as u64 * turn, &mut self.lanes, run) {
            Some(order) => Some(Verdict::Yes(order)),
            None => self.lanes.iter().all(|lane| lane.untried.is_empty()).then_some(Verdict::No(Proof::Exhaustion)),
        }
    }

    fn share_work(&mut self) {
        while let Some(idle) = self.lanes.iter().position(|lane| lane.untried.is_empty()) {
            let offers =
                self.lanes.iter().enumerate().filter_map(|(index, lane)| Some((lane.shallowest_spare()?, index)));
            let Some((depth, busy)) = offers.min() else { return };
            let [idle, busy] = self.lanes.get_disjoint_mut([idle, busy]).expect("an idle lane offers nothing");
            let spare = &mut busy.untried[depth - busy.base];
            let half: FixedBitSet = spare.ones().step_by(2).collect();
            spare.difference_with(&half);
            idle.filling.copy_from(&busy.filling, depth);
            (idle.base, idle.untried) = (depth, vec![half]);
        }
    }
}

impl Lane<'_> {
    /// The least depth at which candidates can be given away without leaving this lane idle.
    fn shallowest_spare(&self) -> Option<usize> {
        let is_spare = |(index, untried): (usize, &FixedBitSet)| {
            untried.count_ones(..) > usize::from(index + 1 == self.untried.len())
        };
        self.untried.iter().enumerate().position(is_spare).map(|index| self.base + index)
    }

    fn run(&mut self, previous_twin: &[Option<u32>], meter: &mut Meter) -> Option<Vec<u32>> {
        while !meter.is_over() {
            let untried = self.untried.last_mut()?;
            let Some(vertex) = untried.minimum() else {
                self.untried.pop();
                continue;
            };
            untried.remove(vertex);
            self.filling.truncate(self.base + self.untried.len() - 1);
            self.filling.push(vertex as u32);
            if let Some(order) = self.filling.order() {
                return Some(order);
            }
            if self.filling.is_viable(meter) && self.is_new(meter) {
                self.untried.push(self.filling.candidates(previous_twin, meter));
            }
        }
        None
    }

    /// A state that was seen before is dead, or is being searched by another lane.
    fn is_new(&mut self, meter: &mut Meter) -> bool {
        if self.seen_bytes > MEMORY_PER_LANE {
            self.seen.clear();
            self.seen_bytes = 0;
        }
        let key = self.filling.key();
        let bytes = size_of_val(&*key) + BYTES_PER_STATE;
        meter.spend(2 * bytes as u64);
        let is_new = self.seen.insert(key);
        self.seen_bytes += bytes * usize::from(is_new);
        is_new
    }
}
