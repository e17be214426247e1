//! A graph whose edges have weights, for the 2-sum. The plain [`Graph`] pays nothing for them.

use super::Graph;
use crate::permutation::invert;
use crate::support::buckets::Groups;
use crate::support::random::Random;
use rand::seq::SliceRandom;

const NONE: u32 = u32::MAX;
/// An edge is strong for a vertex if it has this share of the weight of its heaviest.
const STRONG: f64 = 0.2;
/// Vertices choose their partners in runs of this many, which stay in the cache. Each run is shuffled.
const RUN: usize = 4096;

#[derive(Clone)]
pub(crate) struct Couplings {
    pub graph: Graph,
    /// The weight of each arc, which is positive, and their sum at each vertex.
    weights: Vec<f64>,
    pub totals: Vec<f64>,
}

impl Couplings {
    /// The weights of repeated edges add up, and loops are left out.
    pub fn from_edges(len: usize, edges: impl Iterator<Item = (u32, u32, f64)> + Clone) -> Self {
        let edges = edges.filter(|&(a, b, weight)| a != b && weight > 0.0);
        let arcs =
            Groups::sort(edges.flat_map(|(a, b, weight)| [(a as usize, (b, weight)), (b as usize, (a, weight))]), len);
        Self::merged(len, |vertex| arcs.get(vertex as usize).iter().copied())
    }

    fn merged<Arcs: Iterator<Item = (u32, f64)>>(len: usize, arcs_of: impl Fn(u32) -> Arcs) -> Self {
        let mut offsets = vec![0];
        let mut neighbours = Vec::new();
        let mut weights = Vec::<f64>::new();
        let mut last_arc = vec![usize::MAX; len];
        let mut totals = Vec::with_capacity(len);
        for vertex in 0..len as u32 {
            let first = weights.len();
            for (other, weight) in arcs_of(vertex).filter(|&(other, _)| other != vertex) {
                let arc = &mut last_arc[other as usize];
                if !(first..weights.len()).contains(arc) {
                    *arc = weights.len();
                    neighbours.push(other);
                    weights.push(0.0);
                }
                weights[*arc] += weight;
            }
            offsets.push(weights.len() as u32);
            totals.push(weights[first..].iter().sum());
        }
        Self { graph: Graph { offsets, neighbours, weights: None }, weights, totals }
    }

    /// The couplings of a component, whose vertex i is `vertices[i]`. `local` is the inverse of that.
    pub fn component(&self, vertices: &[u32], local: impl Fn(u32) -> u32 + Copy) -> Self {
        let arcs_of =
            |vertex: u32| self.arcs(vertices[vertex as usize]).map(move |(other, weight)| (local(other), weight));
        Self::merged(vertices.len(), arcs_of)
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    /// Each neighbour, with the weight of the edge to it.
    #[inline]
    pub fn arcs(&self, vertex: u32) -> impl Iterator<Item = (u32, f64)> {
        self.graph.neighbours(vertex).iter().copied().zip(self.weights[self.graph.arcs(vertex)].iter().copied())
    }

    /// Σ w·(i − j)² over the arcs, and so over both triangles.
    pub fn two_sum(&self, order: &[u32]) -> f64 {
        let position = invert(order);
        let of_vertex = |vertex: u32| -> f64 {
            let length = |other: u32| f64::from(position[vertex as usize].abs_diff(position[other as usize]));
            self.arcs(vertex).map(|(other, weight)| weight * length(other) * length(other)).sum()
        };
        self.graph.vertices().map(of_vertex).sum()
    }

    /// A graph of about half the size, and the one or two vertices that each of its own stands for.
    ///
    /// Each vertex takes the free neighbour of its heaviest strong edge. Two that find none are paired if they lean on the same
    /// neighbour. The smaller vertices choose first and are preferred, so that all stay about equally large.
    pub fn halved(&self, random: &mut Random) -> (Self, Vec<[u32; 2]>) {
        let mut turns: Vec<u32> = self.graph.vertices().collect();
        turns.chunks_mut(RUN).for_each(|run| run.shuffle(random));
        let usual = self.graph.rows() / self.len();
        turns.sort_by_key(|&vertex| self.graph.weight(vertex) as usize >= usual);
        let mut partner: Vec<u32> = vec![NONE; self.len()];
        // For each vertex, one that leans on it and has no partner yet.
        let mut waiting = vec![NONE; self.len()];
        let pull = |(other, weight): (u32, f64)| weight / f64::from(self.graph.weight(other));
        let heavier = |a, b| if pull(b) > pull(a) { b } else { a };
        for vertex in turns {
            if partner[vertex as usize] != NONE {
                continue;
            }
            let Some((support, heaviest)) = self.arcs(vertex).reduce(|a, b| if b.1 > a.1 { b } else { a }) else {
                continue;
            };
            let is_free = |other: &u32| partner.get(*other as usize) == Some(&NONE);
            let free = self.arcs(vertex).filter(|(other, weight)| is_free(other) && *weight >= STRONG * heaviest);
            let fellow = || Some(std::mem::replace(&mut waiting[support as usize], vertex)).filter(is_free);
            if let Some(other) = free.reduce(heavier).map(|arc| arc.0).or_else(fellow) {
                partner[vertex as usize] = other;
                partner[other as usize] = vertex;
            }
        }
        (0..).zip(&mut partner).filter(|(_, other)| **other == NONE).for_each(|(vertex, other)| *other = vertex);

        let pairs: Vec<[u32; 2]> =
            self.graph.vertices().map(|vertex| [vertex, partner[vertex as usize]]).filter(|[a, b]| a <= b).collect();
        let mut pair_of = vec![0; self.len()];
        (0..)
            .zip(&pairs)
            .for_each(|(pair, members)| members.iter().for_each(|&member| pair_of[member as usize] = pair));
        let arcs_of = |pair: u32| {
            let [first, second] = pairs[pair as usize];
            let arcs = self.arcs(first).chain(self.arcs(second).filter(move |_| first != second));
            arcs.map(|(other, weight)| (pair_of[other as usize], weight))
        };
        let size = |&[first, second]: &[u32; 2]| {
            self.graph.weight(first) + u32::from(first != second) * self.graph.weight(second)
        };
        let mut coarse = Self::merged(pairs.len(), arcs_of);
        coarse.graph.weights = Some(pairs.iter().map(size).collect());
        (coarse, pairs)
    }
}
