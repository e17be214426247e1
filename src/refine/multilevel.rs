//! A small profile by way of coarser graphs, after Safro, Ron and Brandt (2006): order a few clusters, and run the
//! exchanges at each level on the way back. A move on a coarse level takes a whole branch along.
//!
//! A level has about half the vertices of the one before, so even with two attempts at every other level,
//! all take a few times the work of the finest.

use super::exchange::exchange;
use crate::graph::{Graph, Quotient, Rows, halve};
use crate::permutation::identity;
use crate::support::meter::Meter;
use crate::support::random::Random;
use rand::seq::SliceRandom;

/// A graph of at most this many clusters is ordered from a random start.
const COARSEST: usize = 30;
const PASSES: usize = 5;
/// The better of two attempts is kept whenever the graph has become this many times smaller.
const SHRINKING_PER_CHOICE: usize = 3;

/// An order of a connected graph, whose rows are given.
pub(crate) fn multilevel(graph: &Graph, rows: &Rows, random: &mut Random, meter: &mut Meter) -> Vec<u32> {
    attempt(graph, None, rows, graph.len(), random, meter)
}

/// Orders one level by way of the coarser ones. `coarse` holds `graph`, unless that is the finest. The last choice
/// between two attempts was made at `chosen_at` vertices.
fn attempt(
    graph: &Graph,
    coarse: Option<&Quotient>,
    rows: &Rows,
    chosen_at: usize,
    random: &mut Random,
    meter: &mut Meter,
) -> Vec<u32> {
    let halved = (graph.len() > COARSEST && !meter.is_over()).then(|| halve(graph, coarse, random));
    // A graph that hardly shrinks would take as many levels as it has vertices.
    let mut order = match halved.filter(|(clusters, _)| 20 * clusters.count < 19 * graph.len()) {
        Some((clusters, next)) => {
            meter.spend(5 * graph.sweep_work() + 4 * rows.columns.sweep_work());
            let next_rows = rows.clustered(&clusters);
            let chooses = SHRINKING_PER_CHOICE * clusters.count <= chosen_at;
            let chosen_at = if chooses { clusters.count } else { chosen_at };
            let orders = (0..=u8::from(chooses))
                .map(|_| attempt(&next.graph, Some(&next), &next_rows, chosen_at, random, meter));
            clusters.expand(&orders.min_by_key(|order| next_rows.reach(order)).unwrap_or_default())
        }
        None => {
            let mut order = identity(graph.len());
            order.shuffle(random);
            order
        }
    };
    exchange(rows, &mut order, PASSES, meter);
    order
}
