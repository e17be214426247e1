//! Annealing on the blocks themselves: a vertex shifts to the next block, and drags along those that it would leave behind.

use super::cuts::{Partition, block_cost, typical_size};
use super::device::Device;
use crate::permutation::rank_with_ends;
use crate::support::meter::{Meter, VERTEX_WORK};
use crate::support::random::{Random, between};
use rand::RngExt;

/// The first and the last temperature, over the typical size of a block. Evening out two blocks that differ by one
/// row more saves about 10 times that size.
const TEMPERATURES: (f32, f32) = (300.0, 3.0);
/// A move may drag this many vertices.
const MOST_DRAGGED: usize = 12;
/// No vertex with more neighbours is dragged. Each of them would scan its whole list, which takes quadratic time.
const MOST_DRAGGED_DEGREE: usize = 2000;
const VERTICES_BETWEEN_LOOKS: u32 = 1 << 14;

/// The cheapest partition at the end of any sweep, until the meter is over.
pub(crate) fn shift(device: &Device, start: Partition, random: &mut Random, meter: &mut Meter) -> Partition {
    let typical = typical_size(start.cost, device.graph.rows());
    let mut state = State::new(device, &start);
    let mut least = start.cost;
    let mut best_levels = None;
    let (first_spent, allowed) = (meter.spent(), meter.remaining());
    // A sweep over no vertices would never use up the meter.
    while !meter.is_over() && device.graph.len() > 0 {
        let done = (meter.spent() - first_spent) as f32 / allowed as f32;
        let temperature = typical * f64::from(between(TEMPERATURES, done));
        for vertex in device.graph.vertices() {
            meter.spend(state.try_move(vertex, temperature, random));
            if vertex % VERTICES_BETWEEN_LOOKS == 0 && meter.stop.is_due() {
                break;
            }
        }
        // A running sum would gather rounding errors on a large graph.
        let total = state.cost_of(1..state.sizes.len());
        if total < least {
            (least, best_levels) = (total, Some(state.levels.clone()));
        }
    }
    let Some(levels) = best_levels else { return start };
    let (order, mut ends) = rank_with_ends(&start.order, &levels, state.sizes.len());
    ends.retain(|&end| end > 0);
    ends.dedup();
    Partition { order, ends, cost: least }
}

struct State<'a> {
    device: &'a Device<'a>,
    /// The level of each vertex, and the rows of each level. The levels in use are consecutive.
    levels: Vec<u32>,
    sizes: Vec<f64>,
    /// The levels that a vertex may enter. Beyond them lies an empty one at each end.
    open: std::ops::RangeInclusive<u32>,
    /// The vertices of the current move, which have their new levels already.
    moved: Vec<u32>,
}

impl<'a> State<'a> {
    fn new(device: &'a Device, start: &Partition) -> Self {
        let blocks = start.ends.len() as u32;
        let [before, after] = device.leads.pins.each_ref().map(|pins| if pins.is_empty() { blocks + 4 } else { 0 });
        let levels: Vec<u32> = start.levels().into_iter().map(|level| 1 + before + level).collect();
        let mut sizes = vec![0.0; (before + blocks + after + 2) as usize];
        for vertex in device.graph.vertices() {
            sizes[levels[vertex as usize] as usize] += f64::from(device.graph.weight(vertex));
        }
        Self { device, levels, sizes, open: 1..=before + blocks + after, moved: Vec::new() }
    }

    /// What these levels add to the cost.
    fn cost_of(&self, levels: std::ops::Range<usize>) -> f64 {
        levels.map(|level| block_cost(self.sizes[level - 1], self.sizes[level])).sum()
    }

    /// Offers one move to `vertex`, and returns the work done.
    #[inline]
    fn try_move(&mut self, vertex: u32, temperature: f64, random: &mut Random) -> u64 {
        let step = if random.random() { 1 } else { -1 };
        let from = self.levels[vertex as usize];
        let mut work = 0;
        let is_done = self.drag(vertex, step, &mut work) && self.is_accepted(from, step, temperature, random);
        if !is_done {
            for &moved in &self.moved {
                self.levels[moved as usize] = self.levels[moved as usize].wrapping_add_signed(-step);
            }
        }
        work + 2 * VERTEX_WORK
    }

    /// Shifts `vertex` and all that must follow it. False if those are too many, or one of them cannot move.
    fn drag(&mut self, vertex: u32, step: i32, work: &mut u64) -> bool {
        let device = self.device;
        self.moved.clear();
        self.take(vertex, step);
        if !self.open.contains(&self.levels[vertex as usize]) {
            return false;
        }
        let mut head = 0;
        while let Some(&leader) = self.moved.get(head) {
            head += 1;
            if device.is_pinned(leader) {
                return false;
            }
            let behind = self.levels[leader as usize].wrapping_add_signed(-2 * step);
            let groups = device.groups_of(leader).map(|group| &device.leads.groups[group][..]);
            for others in [device.graph.neighbours(leader)].into_iter().chain(groups) {
                *work += VERTEX_WORK;
                for &other in others {
                    *work += 1;
                    if self.levels[other as usize] == behind {
                        if self.moved.len() >= MOST_DRAGGED || device.graph.degree(other) > MOST_DRAGGED_DEGREE {
                            return false;
                        }
                        self.take(other, step);
                    }
                }
            }
        }
        true
    }

    fn take(&mut self, vertex: u32, step: i32) {
        self.levels[vertex as usize] = self.levels[vertex as usize].wrapping_add_signed(step);
        self.moved.push(vertex);
    }

    /// Books the move in the sizes, if it leaves no gap between the levels and passes Metropolis's test.
    fn is_accepted(&mut self, from: u32, step: i32, temperature: f64, random: &mut Random) -> bool {
        // The vertices were taken level by level, so the last came from farthest behind.
        let farthest = self.levels[self.moved[self.moved.len() - 1] as usize].wrapping_add_signed(-step);
        let front = from.wrapping_add_signed(step);
        let (low, high) = (farthest.min(front) as usize, farthest.max(front) as usize);
        let before = self.cost_of(low..high + 2);
        self.book(step, 1.0);
        let rise = self.cost_of(low..high + 2) - before;
        let is_gap = |level: usize| self.sizes[level] == 0.0 && self.sizes[level - 1] * self.sizes[level + 1] > 0.0;
        let is_accepted = !is_gap(farthest as usize)
            && (rise <= 0.0 || rise < 12.0 * temperature && random.random::<f64>() < libm::exp(-rise / temperature));
        if !is_accepted {
            self.book(step, -1.0);
        }
        is_accepted
    }

    fn book(&mut self, step: i32, sign: f64) {
        for &vertex in &self.moved {
            let level = self.levels[vertex as usize];
            let rows = sign * f64::from(self.device.graph.weight(vertex));
            self.sizes[level as usize] += rows;
            self.sizes[level.wrapping_add_signed(-step) as usize] -= rows;
        }
    }
}
