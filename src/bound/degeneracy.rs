//! Every subgraph has a first vertex, so B is at least the minimum degree of any subgraph.
//!
//! Removing a vertex of least degree again and again visits the best subgraph. O(edges).
//! A clique of c vertices has minimum degree c − 1, so no clique proves more than this does.

use super::lower_bound::{LowerBound, Proof};
use crate::graph::Graph;
use crate::permutation::{identity, invert, rank_by};
use crate::support::buckets::starts_of;

pub(super) fn raise_by_degeneracy(graph: &Graph, bound: &mut LowerBound) {
    let len = graph.len();
    let mut degree: Vec<u32> = graph.vertices().map(|vertex| graph.degree(vertex) as u32).collect();
    // `order` stays sorted by degree, and the run of degree d begins at `starts[d]`.
    let mut order = rank_by(&identity(len), &degree, len);
    let mut starts = starts_of(degree.iter().map(|&degree| degree as usize), len);
    let mut position = invert(&order);
    for removed in 0..len {
        let vertex = order[removed];
        for &neighbour in graph.neighbours(vertex) {
            if degree[neighbour as usize] > degree[vertex as usize] {
                let start = &mut starts[degree[neighbour as usize] as usize];
                let displaced = order[*start as usize];
                order.swap(*start as usize, position[neighbour as usize] as usize);
                position.swap(displaced as usize, neighbour as usize);
                *start += 1;
                degree[neighbour as usize] -= 1;
            }
        }
    }
    let core = degree.iter().copied().max().unwrap_or(0);
    let is_clique = degree.iter().filter(|&&degree| degree == core).count() == core as usize + 1;
    bound.raise(core, if is_clique { Proof::Clique } else { Proof::Degeneracy });
}
