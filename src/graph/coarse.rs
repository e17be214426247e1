//! A coarse graph: up to 1,600 clusters that keep the distances of a large graph. O(edges) for each landmark.
//!
//! The clusters hold about equal numbers of vertices. So they are small where the graph is dense, which is where its
//! bandwidth is decided, and they swallow whole chains and hanging trees.
//!
//! Paths from centre to centre would zigzag, by more in a town than on a highway. So the lengths come from a few
//! landmarks instead. With Dₖ(a) the mean distance of the cluster a from the landmark k,
//!
//! ```text
//! length(a, b) = max over k of |Dₖ(a) − Dₖ(b)|
//! ```
//!
//! That is exact along the shortest paths from any landmark, and elsewhere a little short.

use super::{Clusters, Graph, Levels};
use crate::support::buckets::starts_of;
use crate::support::meter::{Meter, Work};
use crate::support::parallel;
use crate::support::random::{Random, below};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// With five landmarks, the narrowest shape of a road network seems 7 % wider than with this many.
const LANDMARKS: usize = 14;

pub(crate) struct CoarseGraph {
    pub clusters: Clusters,
    /// Two clusters are joined if they touch, and each weighs as much as its rows.
    pub graph: Graph,
    lengths: Vec<f32>,
    /// A cluster's rows are spread over this many levels before and after its own.
    pub radii: Vec<f32>,
    /// Dₖ, for each landmark.
    pub landmark_distances: Vec<Vec<f32>>,
}

impl CoarseGraph {
    /// Coarsens a connected graph that has at least `size` vertices. Returns `None` if the search is stopped first.
    pub fn new(fine: &Graph, size: usize, random: &mut Random, meter: &mut Meter) -> Option<Self> {
        let centre = |cluster: usize| (cluster * fine.len() / size + below(random, fine.len() / size)) as u32;
        let centres: Vec<u32> = (0..size).map(centre).collect();
        let (clusters, to_centre) = cells(fine, &centres);
        let by_way_of = |vertex: u32, other: u32| to_centre[vertex as usize] + 1 + to_centre[other as usize];
        let (graph, lengths) = clusters.touching(fine, by_way_of, meter);
        meter.spend(fine.sweep_work());
        let mut coarse = Self { clusters, graph, lengths, radii: Vec::new(), landmark_distances: Vec::new() };

        let landmarks = coarse.far_apart(LANDMARKS);
        let stop = meter.stop;
        let from_landmark = |&landmark: &u32| {
            (!stop.is_due()).then(|| moments(&coarse.clusters, &Levels::from(fine, &[centres[landmark as usize]])))
        };
        let seen = parallel::map(LANDMARKS as u64 * fine.sweep_work(), &landmarks, from_landmark);
        meter.spend_side_by_side(landmarks.iter().map(|_| Work::serial(fine.sweep_work())));
        let (means, variances): (Vec<_>, Vec<_>) = seen.into_iter().collect::<Option<_>>()?;

        // Rows that are spread evenly over ±r have the variance r² / 3, and a single level is ±1/2 thick.
        let variance = |cluster: usize| variances.iter().map(|own| own[cluster]).sum::<f32>() / landmarks.len() as f32;
        coarse.radii = (0..size).map(|cluster| (3.0 * variance(cluster) + 0.25).sqrt()).collect();
        let length =
            |a: u32, b: u32| means.iter().map(|own| (own[a as usize] - own[b as usize]).abs()).fold(0.0, f32::max);
        let graph = &coarse.graph;
        let arcs = graph.vertices().flat_map(|own| graph.neighbours(own).iter().map(move |&other| (own, other)));
        coarse.lengths = arcs.map(|(own, other)| length(own, other)).collect();
        coarse.landmark_distances = means;
        Some(coarse)
    }

    /// Clusters, each of which is the farthest from all before it.
    fn far_apart(&self, count: usize) -> Vec<u32> {
        let lower_at = |cluster: u32, distance: &mut [f32]| {
            distance[cluster as usize] = 0.0;
            self.lower_envelope(distance, &[cluster]);
        };
        let farthest = |distance: &[f32]| {
            self.graph.vertices().max_by(|&a, &b| distance[a as usize].total_cmp(&distance[b as usize])).unwrap_or(0)
        };
        let mut distance = vec![f32::INFINITY; self.graph.len()];
        lower_at(0, &mut distance);
        let mut chosen = vec![farthest(&distance)];
        distance.fill(f32::INFINITY);
        while chosen.len() < count {
            lower_at(chosen[chosen.len() - 1], &mut distance);
            chosen.push(farthest(&distance));
        }
        chosen
    }

    /// Lowers each `level` to `min over listed u of level(u) + distance(u, v)`, by Dijkstra's algorithm.
    /// `listed` is in rising order. Returns the clusters that are listed or lowered, by their new levels.
    pub fn lower_envelope(&self, level: &mut [f32], listed: &[u32]) -> Vec<u32> {
        // No level is negative, so their bits sort as they do.
        let key = |level: f32, cluster: u32| u64::from(level.to_bits()) << 32 | u64::from(cluster);
        let given: Vec<u64> = listed.iter().map(|&cluster| key(level[cluster as usize], cluster)).collect();
        let mut given = given.into_iter().peekable();
        let mut lowered = BinaryHeap::new();
        let mut order = Vec::with_capacity(level.len());
        let mut is_done = vec![false; level.len()];
        loop {
            let is_lowest = |&own: &u64| lowered.peek().is_none_or(|&Reverse(other)| own < other);
            let Some(next) = given.next_if(is_lowest).or_else(|| lowered.pop().map(|Reverse(key)| key)) else {
                return order;
            };
            let cluster = next as u32;
            if std::mem::replace(&mut is_done[cluster as usize], true) {
                continue;
            }
            order.push(cluster);
            let own = level[cluster as usize];
            for (&other, length) in self.graph.neighbours(cluster).iter().zip(&self.lengths[self.graph.arcs(cluster)]) {
                if own + length < level[other as usize] {
                    level[other as usize] = own + length;
                    lowered.push(Reverse(key(own + length, other)));
                }
            }
        }
    }
}

/// The nearest of the centres to each vertex, and its distance, by one breadth-first search from them all.
fn cells(graph: &Graph, centres: &[u32]) -> (Clusters, Vec<u32>) {
    let mut nearest = vec![0; graph.len()];
    let mut distance = vec![u32::MAX; graph.len()];
    let mut queue = Vec::with_capacity(graph.len());
    for (cluster, &centre) in (0..).zip(centres) {
        (nearest[centre as usize], distance[centre as usize]) = (cluster, 0);
        queue.push(centre);
    }
    for head in 0..graph.len() {
        graph.look_ahead(&queue[head..], &distance);
        let vertex = queue[head] as usize;
        for &other in graph.neighbours(vertex as u32) {
            if distance[other as usize] == u32::MAX {
                (nearest[other as usize], distance[other as usize]) = (nearest[vertex], distance[vertex] + 1);
                queue.push(other);
            }
        }
    }
    (Clusters { of: nearest, count: centres.len() }, distance)
}

/// The mean and the variance of the levels within each cluster.
fn moments(clusters: &Clusters, levels: &Levels) -> (Vec<f32>, Vec<f32>) {
    let mut sums = vec![[0.0f64; 3]; clusters.count];
    for (&cluster, &level) in clusters.of.iter().zip(&levels.distance) {
        let [count, sum, squares] = &mut sums[cluster as usize];
        let level = f64::from(level);
        (*count, *sum, *squares) = (*count + 1.0, *sum + level, *squares + level * level);
    }
    let of_cluster = |[count, sum, squares]: [f64; 3]| {
        let mean = sum / count;
        (mean as f32, (squares / count - mean * mean).max(0.0) as f32)
    };
    sums.into_iter().map(of_cluster).unzip()
}

impl Clusters {
    /// The graph of the clusters that touch, and for each of its arcs the least `length` of an edge between them.
    fn touching(&self, fine: &Graph, length: impl Fn(u32, u32) -> u32 + Sync, meter: &mut Meter) -> (Graph, Vec<f32>) {
        let parts = parallel::parts(fine.sweep_work());
        let borders = parallel::map(fine.sweep_work(), 0..parts, |part| {
            let mut least = FxHashMap::default();
            for vertex in (part * fine.len() / parts) as u32..((part + 1) * fine.len() / parts) as u32 {
                let own = self.of[vertex as usize];
                for &other in fine.neighbours(vertex).iter().filter(|&&other| self.of[other as usize] > own) {
                    let known = least.entry((own, self.of[other as usize])).or_insert(u32::MAX);
                    *known = length(vertex, other).min(*known);
                }
            }
            least
        });
        meter.spend_side_by_side([Work::shared(fine.sweep_work())]);
        let mut arcs: Vec<(u32, u32, u32)> =
            borders.into_iter().flatten().flat_map(|((a, b), length)| [(a, b, length), (b, a, length)]).collect();
        arcs.sort_unstable();
        arcs.dedup_by_key(|&mut (own, other, _)| (own, other));
        let mut weights = vec![0; self.count];
        fine.vertices().for_each(|vertex| weights[self.of[vertex as usize] as usize] += fine.weight(vertex));
        let offsets = starts_of(arcs.iter().map(|arc| arc.0 as usize), self.count);
        let (neighbours, lengths) = arcs.into_iter().map(|(_, other, length)| (other, length as f32)).unzip();
        (Graph { offsets, neighbours, weights: Some(weights) }, lengths)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::meter::Stop;
    use crate::support::random::stream;

    #[test]
    fn the_clusters_of_a_grid_keep_its_distances() {
        const SIDE: u32 = 120;
        let steps =
            |v: u32| [(!v.is_multiple_of(SIDE)).then(|| (v, v - 1)), v.checked_sub(SIDE).map(|above| (v, above))];
        let grid = Graph::from_edges((SIDE * SIDE) as usize, (0..SIDE * SIDE).flat_map(steps).flatten());
        let coarse = CoarseGraph::new(&grid, 400, &mut stream(0, 0), &mut Stop::default().meter(0)).unwrap();
        assert_eq!(coarse.graph.rows(), grid.len());

        let mut sums = vec![[0.0; 3]; 400];
        for (vertex, &cluster) in (0..).zip(&coarse.clusters.of) {
            let [x, y, count] = &mut sums[cluster as usize];
            (*x, *y, *count) = (*x + (vertex % SIDE) as f32, *y + (vertex / SIDE) as f32, *count + 1.0);
        }
        // The corners are among the landmarks, and from them the taxicab distance of any two clusters shows.
        let middle = |cluster: u32| [0, 1].map(|axis| sums[cluster as usize][axis] / sums[cluster as usize][2]);
        let (mut found, mut exact) = (0.0, 0.0);
        for own in coarse.graph.vertices() {
            for (&other, length) in coarse.graph.neighbours(own).iter().zip(&coarse.lengths[coarse.graph.arcs(own)]) {
                let taxicab: f32 = middle(own).iter().zip(middle(other)).map(|(a, b)| (a - b).abs()).sum();
                assert!(*length <= taxicab + 2.0, "{length} for {taxicab}");
                (found, exact) = (found + length, exact + taxicab);
            }
        }
        assert!((found / exact - 1.0f32).abs() < 0.02, "{found} for {exact}");
    }
}
