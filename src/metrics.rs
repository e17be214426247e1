//! How narrow a matrix is under an ordering.

use crate::graph::{Census, Graph};
use crate::pattern::{Entry, Pattern, Storage};
use crate::permutation::identity;
use crate::support::parallel;

/// The shape of a matrix in one ordering.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Metrics {
    /// max |i − j| over the entries.
    pub bandwidth: usize,
    /// LAPACK's kl: max (i − j).
    pub lower: usize,
    /// LAPACK's ku: max (j − i).
    pub upper: usize,
    /// The sum over rows of the distance from the first entry to the diagonal, in A + Aᵀ.
    pub profile: u64,
    /// The most rows that are active at once in a frontal elimination, the pivot's included.
    pub max_wavefront: usize,
    /// The root mean square of the number of active rows.
    pub rms_wavefront: f64,
}

impl Metrics {
    /// 2·kl + ku + 1: the rows of LAPACK's band storage, with room for pivoting.
    pub fn band_rows(&self) -> usize {
        2 * self.lower + self.upper + 1
    }

    /// About how many operations a banded LU with pivoting takes for each row: 2·kl·(kl + ku) + kl + 1.
    pub fn lu_work_per_row(&self) -> f64 {
        let (lower, upper) = (self.lower as f64, self.upper as f64);
        2.0 * lower * (lower + upper) + lower + 1.0
    }
}

/// A pattern with its graph, which together give all metrics.
pub(crate) struct PatternGraph<'a> {
    pub pattern: &'a Pattern,
    pub graph: Graph,
    pub census: Census,
}

impl<'a> PatternGraph<'a> {
    pub fn new(pattern: &'a Pattern) -> Self {
        let (graph, census) = Graph::from_pattern(pattern);
        Self { pattern, graph, census }
    }

    /// The metrics of the ordering with these positions, and those of its reverse.
    pub fn measure(&self, position: &[u32]) -> [Metrics; 2] {
        self.with_sides(symmetric_metrics(&self.graph, position), position)
    }

    /// The same for the pattern's own order. Its lists are sorted, so only their ends need be read.
    pub fn measure_input(&self) -> [Metrics; 2] {
        let extent = |vertex: u32| match self.graph.neighbours(vertex) {
            [] => (vertex, vertex),
            list => (list[0].min(vertex), list[list.len() - 1].max(vertex)),
        };
        let position = identity(self.graph.len());
        self.with_sides(of_extents(position.len() as u64, &position, extent), &position)
    }

    /// Tells kl from ku, which differ only if some entry has no mirror.
    fn with_sides(&self, [mut forward, mut backward]: [Metrics; 2], position: &[u32]) -> [Metrics; 2] {
        if self.census.one_sided > 0 {
            (forward.lower, forward.upper) = band_of(self.pattern, position, position);
            (backward.upper, backward.lower) = (forward.lower, forward.upper);
        }
        [forward, backward]
    }
}

/// (kl, ku) when rows and columns move to these positions.
pub(crate) fn band_of(pattern: &Pattern, row_position: &[u32], column_position: &[u32]) -> (usize, usize) {
    let widen = |(least, most): (i32, i32), (low, high): (i32, i32)| (least.min(low), most.max(high));
    let offset = |entry: Entry| row_position[entry.row as usize] as i32 - column_position[entry.column as usize] as i32;
    let offsets = |entry: Entry| {
        let own = offset(entry);
        let other = if pattern.mirrored { offset(entry.mirror()) } else { own };
        (own.min(other), own.max(other))
    };
    let (least, most) = match &pattern.storage {
        Storage::Compressed(compressed) => compressed.entries().map(offsets).fold((0, 0), widen),
        Storage::Blocks(blocks) => {
            let of_block = |block: &Vec<Entry>| block.iter().copied().map(offsets).fold((0, 0), widen);
            parallel::map(pattern.stored() as u64, blocks, of_block).into_iter().fold((0, 0), widen)
        }
    };
    (most as usize, -least as usize)
}

/// The profile of a graph under an ordering.
pub(crate) fn profile(graph: &Graph, order: &[u32]) -> u64 {
    let position = graph.first_rows(order);
    graph
        .vertices()
        .map(|vertex| u64::from(position[vertex as usize].saturating_sub(graph.neighbour_range(vertex, &position).0)))
        .sum()
}

/// The metrics of A + Aᵀ under an ordering and under its reverse.
pub(crate) fn symmetric_metrics(graph: &Graph, position: &[u32]) -> [Metrics; 2] {
    let extent = |vertex: u32| {
        let own = position[vertex as usize];
        let (first, last) = graph.neighbour_range(vertex, position);
        (first.min(own), last.max(own))
    };
    of_extents(graph.sweep_work(), position, extent)
}

/// Both directions, from the first and the last position among each vertex and its neighbours.
fn of_extents(work: u64, position: &[u32], extent: impl Fn(u32) -> (u32, u32) + Send + Sync) -> [Metrics; 2] {
    let len = position.len() as u32;
    let extents: Vec<(u32, u32)> = parallel::map(work, 0..len, extent);
    let end = len.saturating_sub(1);
    let rows = || extents.iter().zip(position);
    parallel::join(
        u64::from(len),
        || of_envelope(rows().map(|(extent, &own)| (extent.0, own))),
        || of_envelope(rows().map(|(extent, &own)| (end - extent.1, end - own))),
    )
    .into()
}

/// The metrics of a symmetric matrix, from each row's (first column, diagonal).
fn of_envelope(rows: impl ExactSizeIterator<Item = (u32, u32)>) -> Metrics {
    let mut metrics = Metrics::default();
    let mut entering = vec![0u32; rows.len()];
    for (first, diagonal) in rows {
        metrics.bandwidth = metrics.bandwidth.max((diagonal - first) as usize);
        metrics.profile += u64::from(diagonal - first);
        entering[first as usize] += 1;
    }
    let (mut front, mut squares) = (0, 0.0);
    for &count in &entering {
        front += count as usize;
        metrics.max_wavefront = metrics.max_wavefront.max(front);
        squares += (front as f64).powi(2);
        front -= 1;
    }
    let rms_wavefront = (squares / entering.len().max(1) as f64).sqrt();
    Metrics { lower: metrics.bandwidth, upper: metrics.bandwidth, rms_wavefront, ..metrics }
}
