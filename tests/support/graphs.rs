//! Graphs of known structure, for the tests, the examples and the benchmarks.
#![allow(dead_code, reason = "each of them uses a different part")]

use bwreorder::Pattern;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

pub fn generator(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub fn shuffled_indices(len: usize, seed: u64) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.shuffle(&mut generator(seed));
    indices
}

#[derive(Clone, Debug)]
pub struct Graph {
    pub len: usize,
    pub edges: Vec<(usize, usize)>,
}

impl Graph {
    pub fn new(len: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self { len, edges: edges.into_iter().collect() }
    }

    pub fn path(len: usize) -> Self {
        Self::new(len, (1..len).map(|vertex| (vertex, vertex - 1)))
    }

    pub fn circle(len: usize) -> Self {
        Self::new(len, (0..len).map(|vertex| (vertex, (vertex + 1) % len)))
    }

    pub fn grid(width: usize, height: usize) -> Self {
        let across = (0..width * height).filter(|vertex| vertex % width > 0).map(|vertex| (vertex, vertex - 1));
        Self::new(width * height, across.chain((width..width * height).map(|vertex| (vertex, vertex - width))))
    }

    /// A regular mesh in its natural order, with face or also corner neighbours. The first axis runs slowest,
    /// and one that is closed into a loop is folded in two.
    pub fn lattice(axes: &[(usize, bool)], corners: bool) -> Self {
        axes.iter().fold(Self::new(1, []), |slow, &(len, is_loop)| {
            let place = |index: usize| if is_loop { (2 * index).min(2 * (len - index) - 1) } else { index };
            let line = if is_loop { Self::circle(len) } else { Self::path(len) };
            let along =
                |a: usize, b: usize| line.edges.iter().map(move |&(i, j)| (a * len + place(i), b * len + place(j)));
            let mut edges: Vec<_> = (0..slow.len).flat_map(|a| along(a, a)).collect();
            for &(a, b) in &slow.edges {
                edges.extend((0..len).map(|i| (a * len + i, b * len + i)));
                edges.extend(along(a, b).chain(along(b, a)).filter(|_| corners));
            }
            Self::new(slow.len * len, edges)
        })
    }

    pub fn complete_tree(children: usize, len: usize) -> Self {
        Self::new(len, (1..len).map(|vertex| (vertex, (vertex - 1) / children)))
    }

    /// A hub joined to all other vertices, which form blades of `blade` mutual neighbours.
    pub fn windmill(len: usize, blade: usize) -> Self {
        let within =
            (1..len).flat_map(|vertex| (vertex - (vertex - 1) % blade..vertex).map(move |other| (vertex, other)));
        Self::new(len, (1..len).map(|vertex| (vertex, 0)).chain(within))
    }

    /// `edges` distinct edges at random.
    pub fn random(len: usize, edges: usize, seed: u64) -> Self {
        let mut pairs: Vec<(usize, usize)> = (0..len).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        pairs.shuffle(&mut generator(seed));
        Self::new(len, pairs.into_iter().take(edges))
    }

    /// A path, each vertex of which has up to seven hairs of one or two edges.
    pub fn caterpillar(spine: usize, seed: u64) -> Self {
        let (mut graph, mut random) = (Self::path(spine), generator(seed));
        for root in 0..spine {
            for _ in 0..random.random_range(0..8) {
                let mut tip = root;
                for _ in 0..random.random_range(1..=2) {
                    graph.edges.push((graph.len, std::mem::replace(&mut tip, graph.len)));
                    graph.len += 1;
                }
            }
        }
        graph
    }

    /// Each vertex becomes `unknowns` consecutive ones, coupled as in an elasticity matrix.
    pub fn with_unknowns(&self, unknowns: usize) -> Self {
        let pairs = || (0..unknowns).flat_map(|a| (0..unknowns).map(move |b| (a, b)));
        let within = (0..self.len).flat_map(|node| {
            pairs().filter(|(a, b)| a > b).map(move |(a, b)| (node * unknowns + a, node * unknowns + b))
        });
        let between =
            self.edges.iter().flat_map(|&(u, v)| pairs().map(move |(a, b)| (u * unknowns + a, v * unknowns + b)));
        Self::new(self.len * unknowns, within.chain(between))
    }

    pub fn beside(&self, other: &Graph) -> Self {
        let moved = other.edges.iter().map(|&(a, b)| (self.len + a, self.len + b));
        Self::new(self.len + other.len, self.edges.iter().copied().chain(moved))
    }

    pub fn shuffled(&self, seed: u64) -> Self {
        let label = shuffled_indices(self.len, seed);
        Self::new(self.len, self.edges.iter().map(|&(a, b)| (label[a], label[b])))
    }

    pub fn pattern(&self) -> Pattern {
        Pattern::from_entries(self.len, self.edges.iter().copied()).expect("the edges are in range").symmetric()
    }

    pub fn matrix_market(&self) -> String {
        let header =
            format!("%%MatrixMarket matrix coordinate pattern symmetric\n{0} {0} {1}\n", self.len, self.edges.len());
        self.edges.iter().fold(header, |text, &(a, b)| text + &format!("{} {}\n", a.max(b) + 1, a.min(b) + 1))
    }

    /// The bandwidth when vertex `v` is at `position[v]`.
    pub fn bandwidth(&self, position: &[u32]) -> usize {
        self.edges.iter().map(|&(a, b)| position[a].abs_diff(position[b]) as usize).max().unwrap_or(0)
    }
}

/// A graph of Dueck and Jeffs's Table 1: its name, its true bandwidth, and their GPS and SA columns.
pub type TableRow = (&'static str, Graph, Option<usize>, usize, usize);

/// The graphs of the table that can be rebuilt exactly.
pub fn structured_table() -> Vec<TableRow> {
    vec![
        ("grid5", Graph::grid(5, 5), Some(5), 5, 5),
        ("grid7", Graph::grid(7, 7), Some(7), 7, 7),
        ("grid15", Graph::grid(15, 15), Some(15), 15, 18),
        ("path20", Graph::path(20), Some(1), 1, 2),
        ("path50", Graph::path(50), Some(1), 1, 3),
        ("circle50", Graph::circle(50), Some(2), 2, 3),
        ("ttree13", Graph::complete_tree(3, 13), Some(3), 4, 3),
        ("ttree121", Graph::complete_tree(3, 121), Some(15), 28, 16),
        ("btree31", Graph::complete_tree(2, 31), Some(4), 6, 4),
        ("btree127", Graph::complete_tree(2, 127), Some(11), 18, 12),
        ("btree255", Graph::complete_tree(2, 255), Some(19), 34, 22),
    ]
}
