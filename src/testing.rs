//! Seeded inputs for the unit tests.

use crate::graph::Graph;
use crate::permutation::identity;
use crate::support::random::{below, stream};
use rand::RngExt;
use rand::seq::SliceRandom;

pub fn shuffled(len: usize, seed: u64) -> Vec<u32> {
    let mut order = identity(len);
    order.shuffle(&mut stream(seed, 1));
    order
}

/// A random tree, and every other edge with chance `density`.
pub fn connected_graph(len: usize, density: f64, seed: u64) -> Graph {
    let mut random = stream(seed, 0);
    let mut edges = Vec::new();
    for vertex in 1..len as u32 {
        edges.push((vertex, below(&mut random, vertex as usize) as u32));
        edges.extend((0..vertex).filter(|_| random.random_bool(density)).map(|other| (vertex, other)));
    }
    Graph::from_edges(len, edges.into_iter())
}
