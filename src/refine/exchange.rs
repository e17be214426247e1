//! Lowers the profile by moving one vertex at a time to its best position nearby, as Hager (2002) does.
//!
//! Each row's first entry is in the column of its leader, the earliest vertex of its closed
//! neighbourhood. So the profile is a constant less Σ (rows that v leads) · position(v). Moving a
//! vertex past another changes that by counts at hand, and a look at one more position is O(1).

use crate::graph::Graph;
use crate::permutation::invert;
use crate::support::meter::{Meter, VERTEX_WORK};

/// The first pass looks this many positions each way.
const FIRST_REACH: usize = 16;
/// The reach doubles after a pass that gains less than this share of what all passes have.
const STALLED: f64 = 0.01;

/// Improves `order` until no move at any distance helps or the meter runs out. Returns the gain.
pub(crate) fn exchange(graph: &Graph, order: &mut [u32], meter: &mut Meter) -> u64 {
    let mut state = State::new(graph, order);
    let (mut reach, mut total) = (FIRST_REACH, 0);
    loop {
        let mut gain = 0;
        let as_it_stood = state.order.to_vec();
        for vertex in as_it_stood {
            if meter.is_over() {
                return total + gain;
            }
            gain += state.improve(vertex, reach, meter);
        }
        total += gain;
        if gain == 0 && reach >= graph.len() {
            return total;
        }
        if gain as f64 <= STALLED * total as f64 {
            reach = graph.len().min(2 * reach);
        }
    }
}

struct State<'a> {
    graph: &'a Graph,
    order: &'a mut [u32],
    position: Vec<u32>,
    leader: Vec<u32>,
    /// By position: how many rows the vertex there leads.
    led: Vec<i64>,
    /// By position: how many rows change hands when the moving vertex passes. Zero between moves.
    contested: Vec<i64>,
    /// For each row around the moving vertex, the position of its earliest other vertex.
    rivals: Vec<(u32, u32)>,
}

impl<'a> State<'a> {
    fn new(graph: &'a Graph, order: &'a mut [u32]) -> Self {
        let position = invert(order);
        let first_column = |row: u32| graph.neighbour_range(row, &position).0.min(position[row as usize]) as usize;
        let leader: Vec<u32> = graph.vertices().map(|row| order[first_column(row)]).collect();
        let mut led = vec![0; graph.len()];
        leader.iter().for_each(|&leader| led[position[leader as usize] as usize] += 1);
        Self { graph, order, position, leader, led, contested: vec![0; graph.len()], rivals: Vec::new() }
    }

    /// Makes the best move of `vertex`, and returns its gain. An equal position counts as better,
    /// which keeps the order moving on plateaus.
    fn improve(&mut self, vertex: u32, reach: usize, meter: &mut Meter) -> u64 {
        let from = self.position[vertex as usize] as usize;
        self.find_rivals(vertex, meter);
        self.rivals.iter().for_each(|&(_, rival)| self.contested[rival as usize] += 1);
        let (mut best_gain, mut to) = (0, from);
        let (mut gain, mut own) = (0, self.led[from]);
        for passed in (from.saturating_sub(reach)..from).rev() {
            gain += self.led[passed] - self.contested[passed] - own;
            own += self.contested[passed];
            (best_gain, to) = if gain > best_gain { (gain, passed) } else { (best_gain, to) };
        }
        (gain, own) = (0, self.led[from]);
        for passed in from + 1..self.order.len().min(from + 1 + reach) {
            own -= self.contested[passed];
            gain += own - self.led[passed];
            (best_gain, to) = if gain >= best_gain { (gain, passed) } else { (best_gain, to) };
        }
        self.rivals.iter().for_each(|&(_, rival)| self.contested[rival as usize] = 0);
        meter.spend((2 * reach + 2 * from.abs_diff(to)) as u64 + 2 * VERTEX_WORK);
        if to != from {
            self.relocate(vertex, from, to);
        }
        best_gain as u64
    }

    fn find_rivals(&mut self, vertex: u32, meter: &mut Meter) {
        self.rivals.clear();
        for row in self.graph.closed_neighbours(vertex) {
            let mut rival = self.position[self.leader[row as usize] as usize];
            if self.leader[row as usize] == vertex {
                let others = self.graph.closed_neighbours(row).filter(|&other| other != vertex);
                rival = others.map(|other| self.position[other as usize]).min().expect("the graph is connected");
                meter.spend(self.graph.degree(row) as u64 + VERTEX_WORK);
            }
            self.rivals.push((row, rival));
        }
        meter.spend(4 * self.rivals.len() as u64);
    }

    fn relocate(&mut self, vertex: u32, from: usize, to: usize) {
        for &(row, rival) in &self.rivals {
            let leads = if to < from { to <= rival as usize } else { to < rival as usize };
            let new_leader = if leads { vertex } else { self.order[rival as usize] };
            let old_leader = std::mem::replace(&mut self.leader[row as usize], new_leader);
            self.led[self.position[old_leader as usize] as usize] -= 1;
            self.led[self.position[new_leader as usize] as usize] += 1;
        }
        let span = from.min(to)..=from.max(to);
        let turn = if to < from { from - to } else { 1 };
        self.order[span.clone()].rotate_left(turn);
        self.led[span.clone()].rotate_left(turn);
        span.for_each(|index| self.position[self.order[index] as usize] = index as u32);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::metrics::profile;
    use crate::support::meter::Stop;
    use crate::testing::{connected_graph, shuffled};

    #[test]
    fn the_gain_is_the_true_fall_in_profile() {
        for seed in 0..30 {
            let graph = connected_graph(60, 0.03, seed);
            let mut order = shuffled(60, seed);
            let before = profile(&graph, &order);
            let gain = exchange(&graph, &mut order, &mut Stop::default().meter(u64::MAX));
            assert!(gain > 0);
            assert_eq!(profile(&graph, &order), before - gain);
        }
    }
}
