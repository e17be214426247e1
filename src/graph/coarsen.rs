//! Groups a graph's vertices into clusters, so that a search can move whole parts. O(edges) for each way.
//!
//! The profile depends on where a graph is thin, so its clusters follow the strongest ties. The bandwidth depends
//! on distances, so its clusters are round, and are joined by their true distance.

use super::{Graph, Lists};
use crate::permutation::{identity, rank_by};
use crate::support::buckets::starts_of;
use crate::support::random::{Random, below};
use rand::seq::SliceRandom;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const NONE: u32 = u32::MAX;
/// Vertices are visited at random within runs of so many, which keeps to the cache.
const RUN: usize = 4096;
/// A coarse graph joins centres up to so many radii apart. Joining only the clusters that touch would lose the distances.
const REACH: f64 = 3.5;
/// Joining may take this much work, or a sweep. That is enough for a solid.
const JOINING_WORK: u64 = 10_000_000;
/// A coarse graph's weights are rounded so that their mean is about this.
const MEAN_COARSE_WEIGHT: usize = 3;
/// A cluster weighs at most so many mean vertices.
const MOST_WEIGHT: usize = 8;

/// The cluster of each vertex. They are numbered by their first vertex, so neighbours stay near in memory.
pub(crate) struct Clusters {
    pub of: Vec<u32>,
    pub count: usize,
}

impl Clusters {
    /// From any name below the number of vertices.
    fn named(mut of: Vec<u32>) -> Self {
        let (mut number, mut count) = (vec![NONE; of.len()], 0);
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

    /// The graph of the clusters, each of whose arcs has the combined `value` of the arcs that it stands for.
    fn quotient(&self, graph: &Graph, value: impl Fn(u32, usize) -> u32, combine: fn(u32, u32) -> u32) -> Quotient {
        let members = rank_by(&identity(graph.len()), &self.of, self.count);
        let starts = starts_of(self.of.iter().map(|&cluster| cluster as usize), self.count);
        let (mut lists, mut values, mut weights) = (Lists::default(), Vec::<u32>::new(), Vec::new());
        // Where the arc to each cluster is, if that lies in the current list.
        let mut slot = vec![NONE; self.count];
        for (cluster, &[start, end]) in (0..).zip(starts.array_windows()) {
            let (first, members) = (values.len() as u32, &members[start as usize..end as usize]);
            for (vertex, arc) in members.iter().flat_map(|&vertex| graph.arcs(vertex).map(move |arc| (vertex, arc))) {
                let other = self.of[graph.neighbours[arc] as usize];
                match slot[other as usize] {
                    _ if other == cluster => {}
                    known if (first..NONE).contains(&known) => {
                        values[known as usize] = combine(values[known as usize], value(vertex, arc))
                    }
                    _ => {
                        slot[other as usize] = values.len() as u32;
                        lists.neighbours.push(other);
                        values.push(value(vertex, arc));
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
    let (mut name, mut weight) =
        (vec![NONE; graph.len()], graph.vertices().map(|vertex| graph.weight(vertex)).collect::<Vec<_>>());
    // The leaves of a full cluster have no other neighbour to join, so they join each other.
    let mut last_turned_away = vec![NONE; graph.len()];
    let mut visits = identity(graph.len());
    visits.chunks_mut(RUN).for_each(|run| run.shuffle(random));
    for vertex in visits {
        if name[vertex as usize] != NONE {
            continue;
        }
        let cluster_of = |other: u32| if name[other as usize] == NONE { other } else { name[other as usize] };
        let (own, first) = (weight[vertex as usize], below(random, graph.degree(vertex)));
        let (mut best, mut most) = (NONE, 0.0);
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
    let coarse = clusters.quotient(graph, |_, arc| edges(arc), u32::saturating_add);
    (clusters, coarse)
}

/// A small graph with the distances of a large one.
pub(crate) struct CoarseGraph {
    pub clusters: Clusters,
    /// Two clusters are joined if their centres are at most `reach` apart.
    pub graph: Graph,
    pub reach: u32,
    /// The rows that a weight of 1 stands for. The squeeze and the local search take time for each unit of weight.
    pub unit: u32,
}

impl CoarseGraph {
    /// About what making one takes.
    pub const SWEEPS: u64 = 10;

    /// Of a connected graph, with at least `size` clusters if it has so many vertices.
    /// `None` if nearly all clusters are near each other, as around hubs: joining them would take quadratic time.
    pub fn new(graph: &Graph, size: usize, random: &mut Random) -> Option<Self> {
        let (mut nearest, mut distance) = (vec![0; graph.len()], vec![NONE; graph.len()]);
        let (mut centres, mut queue) = (0, Vec::new());
        let mut add_centre = |centre: u32, distance: &mut [u32]| {
            queue.clear();
            queue.push(centre);
            distance[centre as usize] = 0;
            let mut head = 0;
            while let Some(&vertex) = queue.get(head) {
                (nearest[vertex as usize], head) = (centre, head + 1);
                let next = distance[vertex as usize] + 1;
                for &other in graph.neighbours(vertex) {
                    if distance[other as usize] > next {
                        distance[other as usize] = next;
                        queue.push(other);
                    }
                }
            }
        };
        add_centre(below(random, graph.len()) as u32, &mut distance);
        let mut radius = distance.iter().copied().max().unwrap_or(0);
        while centres < size && radius > 1 {
            radius = (radius * if 8 * centres < size { 4 } else { 7 } / 8).max(1);
            let first = below(random, graph.len()) as u32;
            for vertex in (first..graph.len() as u32).chain(0..first) {
                if distance[vertex as usize] > radius {
                    add_centre(vertex, &mut distance);
                    centres += 1;
                }
            }
        }
        let clusters = Clusters::named(nearest);
        let by_way_of =
            |vertex: u32, arc: usize| distance[vertex as usize] + 1 + distance[graph.neighbours[arc] as usize];
        let reach = ((REACH * f64::from(radius)) as u32).max(2 * radius + 1);
        let unit = (graph.rows() / (MEAN_COARSE_WEIGHT * clusters.count)).max(1) as u32;
        let most_arcs = JOINING_WORK.max(graph.sweep_work()) as usize;
        let mut graph = clusters.quotient(graph, by_way_of, u32::min).joined_within(reach, most_arcs)?;
        graph.weights.iter_mut().flatten().for_each(|weight| *weight = ((*weight + unit / 2) / unit).max(1));
        Some(Self { clusters, graph, reach, unit })
    }
}

impl Quotient {
    /// The graph that joins all vertices at most `reach` apart, if the arcs' values are their lengths.
    /// `None` if that takes a look at more than `most_arcs`.
    fn joined_within(self, reach: u32, mut most_arcs: usize) -> Option<Graph> {
        let (graph, mut lists) = (&self.graph, Lists::default());
        let mut seen_from = vec![NONE; graph.len()];
        for root in graph.vertices() {
            let mut heap = BinaryHeap::from([(Reverse(0), root)]);
            while let Some((Reverse(distance), vertex)) = heap.pop() {
                if std::mem::replace(&mut seen_from[vertex as usize], root) != root {
                    lists.neighbours.extend((vertex != root).then_some(vertex));
                    most_arcs = most_arcs.checked_sub(graph.degree(vertex))?;
                    let onward =
                        graph.arcs(vertex).map(|arc| (Reverse(distance + self.arc_values[arc]), graph.neighbours[arc]));
                    heap.extend(
                        onward.filter(|&(Reverse(far), other)| far <= reach && seen_from[other as usize] != root),
                    );
                }
            }
            lists.end_vertex();
        }
        Some(Graph { weights: self.graph.weights, ..Graph::from_lists(vec![lists]) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::stream;

    #[test]
    fn a_coarse_graph_is_light_however_heavy_its_graph() {
        let path = Graph::from_edges(100_000, (1..100_000).map(|vertex| (vertex - 1, vertex)));
        let CoarseGraph { graph, unit, .. } = CoarseGraph::new(&path, 300, &mut stream(0, 0)).unwrap();
        assert!(graph.len() >= 300 && graph.rows() <= 2 * MEAN_COARSE_WEIGHT * graph.len());
        assert!((graph.rows() * unit as usize).abs_diff(path.len()) < path.len() / 10);
    }

    #[test]
    fn leaves_around_hubs_give_no_huge_coarse_graph() {
        let edges = (1..100_000).map(|vertex| (vertex, if vertex < 10 { vertex - 1 } else { vertex % 10 }));
        let stars = Graph::from_edges(100_000, edges);
        assert!((0..4).all(|seed| CoarseGraph::new(&stars, 300, &mut stream(seed, 0)).is_none()));
    }
}
