//! An ordering as a member of the pool: how far two are apart, and their crossover.

use crate::graph::{CoarseGraph, Graph, Ordering};
use crate::permutation::rank_by;
use crate::refine::Shape;
use crate::search::scheduler::Solution;

/// Orderings share a niche if their vertices differ by less than this share of the bandwidth on average.
const NICHE_RADIUS: f64 = 0.2;
/// The distance of two orderings is measured on this many vertices.
const SAMPLE: usize = 500;

/// The mean distance between the places that two orderings give a vertex, and whether it is less with one of them
/// reversed. The places run from 0 to `last`, and one vertex in `stride` is looked at.
pub(super) fn mean_distance<P: Copy + Into<f64>>(own: &[P], other: &[P], last: P, stride: usize) -> (f64, bool) {
    let pairs = || own.iter().zip(other).step_by(stride).map(|(&own, &other)| (own.into(), other.into()));
    let direct: f64 = pairs().map(|(own, other)| (own - other).abs()).sum();
    let reversed: f64 = pairs().map(|(own, other)| (own + other - last.into()).abs()).sum();
    (direct.min(reversed) / pairs().len() as f64, reversed < direct)
}

pub(super) struct Member {
    pub ordering: Ordering,
    first_rows: Vec<u32>,
    last_row: u32,
}

impl Member {
    pub fn new(graph: &Graph, ordering: Ordering) -> Self {
        Self { first_rows: graph.first_rows(&ordering.order), last_row: graph.rows() as u32 - 1, ordering }
    }

    fn mean_distance(&self, other: &Member) -> (f64, bool) {
        let stride = self.first_rows.len().div_ceil(SAMPLE);
        mean_distance(&self.first_rows, &other.first_rows, self.last_row, stride)
    }

    /// Each cluster gets the mean level of its vertices.
    pub fn shape(&self, coarse: &CoarseGraph) -> Shape {
        let mut sums = vec![(0, 0); coarse.clusters.count];
        for (&cluster, &row) in coarse.clusters.of.iter().zip(&self.first_rows) {
            let (sum, count): &mut (u64, u64) = &mut sums[cluster as usize];
            (*sum, *count) = (*sum + u64::from(row), *count + 1);
        }
        let level = |(sum, count): (u64, u64)| (sum / count) as f32 / self.ordering.width as f32;
        Shape::from_levels(coarse, sums.into_iter().map(level).collect())
    }

    /// The vertices ranked by their mean position in both. The mean stretches no edge more than the parents do.
    /// It keeps what they agree on, and leaves the rest undecided.
    pub fn crossover(&self, other: &Member, graph: &Graph) -> Ordering {
        let (_, is_reversed) = self.mean_distance(other);
        let aligned = other.first_rows.iter().map(|&row| if is_reversed { self.last_row - row } else { row });
        let sums: Vec<u32> = self.first_rows.iter().zip(aligned).map(|(own, other)| own + other).collect();
        graph.ordering(rank_by(&self.ordering.order, &sums, 2 * graph.rows()))
    }
}

impl Solution for Member {
    fn cost(&self) -> f64 {
        self.ordering.width.into()
    }

    fn distance(&self, newcomer: &Self) -> f64 {
        self.mean_distance(newcomer).0 / (NICHE_RADIUS * newcomer.cost())
    }
}
