//! Dueck and Jeffs (1995): simulated annealing by random swaps, on the bandwidth itself.
//!
//! A move costs the change in bandwidth or, if that stays, the weighted change in the numbers of
//! edges of the three greatest lengths. A table of those numbers makes a move O(degree).
//!
//! Departures: two misprints in the paper's pseudocode are mended (the best ordering is kept when
//! it gets narrower, and the cost counts down from the bandwidth). And the paper's frozen test never
//! fires on a graph with many free swaps, so a step too cold to accept any rise also counts as frozen.

use crate::graph::{Graph, Ordering};
use crate::permutation::invert;
use crate::support::meter::{Meter, VERTEX_WORK};
use crate::support::random::{Random, below};
use rand::RngExt;

/// A rise that costs this many temperatures is accepted once in 10¹³ tries.
const NEVER: f64 = 30.0;

/// The parameters of [`Refine::DueckJeffs`](crate::Refine::DueckJeffs). The defaults are the paper's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DueckJeffs {
    /// The first temperature: 1.
    pub temperature: f64,
    /// The factor from one temperature to the next: 0.95.
    pub cooling: f64,
    /// A step ends after this many accepted moves for each edge: 4.
    pub moves_per_edge: u32,
    /// A step is frozen after this many attempts for each of those moves: 80.
    pub attempts_per_move: u32,
    /// The run ends after more than this many frozen steps in a row: 50.
    pub most_frozen: u32,
    /// The weights of the bandwidth, and of the edges of the three greatest lengths: 125, 25, 5, 1.
    pub weights: [u32; 4],
}

impl Default for DueckJeffs {
    fn default() -> Self {
        Self {
            temperature: 1.0,
            cooling: 0.95,
            moves_per_edge: 4,
            attempts_per_move: 80,
            most_frozen: 50,
            weights: [125, 25, 5, 1],
        }
    }
}

/// The narrowest ordering of one run. `after_step` receives its width at each temperature.
pub(crate) fn dueck_jeffs(
    graph: &Graph,
    start: Ordering,
    enough: u32,
    settings: &DueckJeffs,
    random: &mut Random,
    meter: &mut Meter,
    mut after_step: impl FnMut(u32),
) -> Ordering {
    let mut labels = Labels::new(graph, &start);
    let mut best = start;
    let most_moves = u64::from(settings.moves_per_edge) * graph.arc_count() as u64 / 2;
    let most_attempts = most_moves.saturating_mul(settings.attempts_per_move.into());
    let least_rise = 1.0 / f64::from(settings.weights[0]);
    let mut temperature = settings.temperature;
    let mut frozen = 0;
    while frozen <= settings.most_frozen {
        let (mut moves, mut attempts) = (0, 0);
        while moves <= most_moves && attempts <= most_attempts {
            if best.width <= enough || meter.is_over() {
                return best;
            }
            attempts += 1;
            let first = below(random, graph.len());
            let pair = [first, (first + 1 + below(random, graph.len() - 1)) % graph.len()].map(|vertex| vertex as u32);
            meter.spend(3 * (graph.degree(pair[0]) + graph.degree(pair[1])) as u64 + 2 * VERTEX_WORK);
            let tolerance = -temperature * libm::log(random.random());
            moves += u64::from(labels.try_swap(pair, &settings.weights, tolerance));
            if labels.width < best.width {
                best = Ordering { width: labels.width, order: invert(&labels.position) };
                meter.spend(graph.len() as u64);
            }
        }
        temperature *= settings.cooling;
        frozen = if attempts > most_attempts || NEVER * temperature < least_rise { frozen + 1 } else { 0 };
        after_step(best.width);
    }
    best
}

struct Labels<'a> {
    graph: &'a Graph,
    position: Vec<u32>,
    /// The number of edges of each length.
    edges_of_length: Vec<i64>,
    width: u32,
}

impl<'a> Labels<'a> {
    fn new(graph: &'a Graph, ordering: &Ordering) -> Self {
        let position = invert(&ordering.order);
        let mut edges_of_length = vec![0; graph.len()];
        for vertex in graph.vertices() {
            let earlier = graph
                .neighbours(vertex)
                .iter()
                .filter_map(|&other| position[vertex as usize].checked_sub(position[other as usize]));
            earlier.for_each(|length| edges_of_length[length as usize] += 1);
        }
        Self { graph, position, edges_of_length, width: ordering.width }
    }

    /// Makes the swap if it costs at most `tolerance`.
    fn try_swap(&mut self, pair: [u32; 2], weights: &[u32; 4], tolerance: f64) -> bool {
        let old_width = self.width;
        let old_crowding = self.crowding(weights);
        self.swap(pair);
        let cost = if self.width == old_width {
            (self.crowding(weights) - old_crowding) as f64 / f64::from(weights[0])
        } else {
            f64::from(self.width) - f64::from(old_width)
        };
        if cost > tolerance {
            // Knowing the width spares the search for it, which could be long.
            self.exchange(pair);
            self.width = old_width;
        }
        cost <= tolerance
    }

    fn crowding(&self, weights: &[u32; 4]) -> i64 {
        self.edges_of_length[..=self.width as usize]
            .iter()
            .rev()
            .zip(&weights[1..])
            .map(|(edges, &weight)| edges * i64::from(weight))
            .sum()
    }

    fn swap(&mut self, pair: [u32; 2]) {
        self.exchange(pair);
        while self.edges_of_length[self.width as usize] == 0 {
            self.width -= 1;
        }
    }

    /// Swaps two labels, and leaves `width` at the bandwidth or above.
    fn exchange(&mut self, [a, b]: [u32; 2]) {
        for (vertex, partner) in [(a, b), (b, a)] {
            let (from, to) = (self.position[vertex as usize], self.position[partner as usize]);
            for &other in self.graph.neighbours(vertex).iter().filter(|&&other| other != partner) {
                let anchor = self.position[other as usize];
                self.edges_of_length[anchor.abs_diff(from) as usize] -= 1;
                self.edges_of_length[anchor.abs_diff(to) as usize] += 1;
                self.width = self.width.max(anchor.abs_diff(to));
            }
        }
        self.position.swap(a as usize, b as usize);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::stream;
    use crate::testing::{connected_graph, shuffled};

    #[test]
    fn the_incremental_state_matches_a_recount() {
        let graph = connected_graph(25, 0.1, 1);
        let mut labels = Labels::new(&graph, &graph.ordering(shuffled(25, 1)));
        let mut random = stream(0, 0);
        for step in 0..2000 {
            let pair = [step % 25, (step + 1 + below(&mut random, 24) as u32) % 25];
            labels.try_swap(pair, &DueckJeffs::default().weights, 0.3);
            let recount = Labels::new(&graph, &graph.ordering(invert(&labels.position)));
            assert_eq!((labels.width, &labels.edges_of_length), (recount.width, &recount.edges_of_length));
        }
    }
}
