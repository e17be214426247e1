//! Groups a graph's vertices into clusters, so that a search can move whole parts. O(edges).
//!
//! The profile depends on where a graph is thin, so its clusters follow the strongest ties.

use super::{Graph, Lists};
use crate::permutation::{identity, rank_by};
use crate::support::buckets::starts_of;
use crate::support::random::{Random, below};
use rand::seq::SliceRandom;

const NONE: u32 = u32::MAX;
/// Vertices are visited at random within runs of this length, which keeps to the cache.
const RUN: usize = 4096;
/// A cluster weighs at most this many times the mean vertex.
const MOST_WEIGHT: usize = 8;

/// The cluster of each vertex.
pub(crate) struct Clusters {
    pub of: Vec<u32>,
    pub count: usize,
}

impl Clusters {
    /// Takes a name for each vertex's cluster, below the number of vertices. The clusters are numbered by their first
    /// vertex, which keeps to the cache.
    fn named(mut of: Vec<u32>) -> Self {
        let mut number = vec![NONE; of.len()];
        let mut count = 0;
        for name in &mut of {
            if number[*name as usize] == NONE {
                (number[*name as usize], count) = (count, count + 1);
            }
            *name = number[*name as usize];
        }
        Self { of, count: count as usize }
    }

    /// The vertices, cluster by cluster in this order.
    pub fn expand(&self, order: &[u32]) -> Vec<u32> {
        let position = crate::permutation::invert(order);
        let keys: Vec<u32> = self.of.iter().map(|&cluster| position[cluster as usize]).collect();
        rank_by(&identity(self.of.len()), &keys, self.count)
    }

    /// The graph of the clusters, each of whose arcs has the sum of the `value` of the arcs that it stands for.
    fn quotient(&self, graph: &Graph, value: impl Fn(usize) -> u32) -> Quotient {
        let members = rank_by(&identity(graph.len()), &self.of, self.count);
        let starts = starts_of(self.of.iter().map(|&cluster| cluster as usize), self.count);
        let mut lists = Lists::default();
        let mut values = Vec::<u32>::new();
        let mut weights = Vec::new();
        // Where the arc to each cluster is, if that lies in the current list.
        let mut slot = vec![NONE; self.count];
        for (cluster, &[start, end]) in (0..).zip(starts.array_windows()) {
            let first = values.len() as u32;
            let members = &members[start as usize..end as usize];
            for arc in members.iter().flat_map(|&vertex| graph.arcs(vertex)) {
                let other = self.of[graph.neighbours[arc] as usize];
                match slot[other as usize] {
                    _ if other == cluster => {}
                    known if (first..NONE).contains(&known) => {
                        values[known as usize] = values[known as usize].saturating_add(value(arc))
                    }
                    _ => {
                        slot[other as usize] = values.len() as u32;
                        lists.neighbours.push(other);
                        values.push(value(arc));
                    }
                }
            }
            lists.end_vertex();
            weights.push(members.iter().map(|&vertex| graph.weight(vertex)).sum());
        }
        Quotient { graph: Graph { weights: Some(weights), ..Graph::from_lists(vec![lists]) }, arc_values: values }
    }
}

/// A graph of clusters, with a number on each arc.
pub(crate) struct Quotient {
    pub graph: Graph,
    arc_values: Vec<u32>,
}

/// About halves a graph: each vertex joins the cluster to which it has the most edges for its weight.
/// An edge to a hub says little, and counts less.
/// `finer` is the outcome of the last such step, if `graph` is not the first.
pub(crate) fn halve(graph: &Graph, finer: Option<&Quotient>, random: &mut Random) -> (Clusters, Quotient) {
    let edges = |arc: usize| finer.map_or(1, |finer| finer.arc_values[arc]);
    let most_weight = (MOST_WEIGHT * graph.rows() / graph.len()) as u32;
    let mut name = vec![NONE; graph.len()];
    let mut weight = graph.vertices().map(|vertex| graph.weight(vertex)).collect::<Vec<_>>();
    // The leaves of a full cluster have no other neighbour to join, so they join each other.
    let mut last_turned_away = vec![NONE; graph.len()];
    let mut visits = identity(graph.len());
    visits.chunks_mut(RUN).for_each(|run| run.shuffle(random));
    for vertex in visits {
        if name[vertex as usize] != NONE {
            continue;
        }
        let cluster_of = |other: u32| if name[other as usize] == NONE { other } else { name[other as usize] };
        let own = weight[vertex as usize];
        let first = below(random, graph.degree(vertex));
        let mut best = NONE;
        let mut most = 0.0;
        let arcs = graph.arcs(vertex);
        for arc in (arcs.start + first..arcs.end).chain(arcs.start..arcs.start + first) {
            let cluster = cluster_of(graph.neighbours[arc]);
            let pull = edges(arc) as f32
                / weight[cluster as usize] as f32
                / (graph.degree(graph.neighbours[arc]) as f32).sqrt();
            if pull > most && own + weight[cluster as usize] <= most_weight {
                (best, most) = (cluster, pull);
            }
        }
        if best == NONE && graph.degree(vertex) > 0 {
            let strongest = graph.arcs(vertex).max_by_key(|&arc| edges(arc)).map_or(0, |arc| graph.neighbours[arc]);
            let sibling = std::mem::replace(&mut last_turned_away[strongest as usize], vertex);
            best = Some(sibling)
                .filter(|&sibling| sibling != NONE)
                .map(cluster_of)
                .filter(|&cluster| own + weight[cluster as usize] <= most_weight)
                .unwrap_or(NONE);
        }
        if best != NONE {
            (name[vertex as usize], name[best as usize]) = (best, best);
            weight[best as usize] += own;
        }
    }
    let clusters =
        Clusters::named((0..).zip(name).map(|(vertex, name)| if name == NONE { vertex } else { name }).collect());
    let coarse = clusters.quotient(graph, edges);
    (clusters, coarse)
}
