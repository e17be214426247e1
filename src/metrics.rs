//! How narrow a matrix is under an ordering.

use crate::graph::{Census, Graph};
use crate::pattern::{Entry, Pattern, Storage};
use crate::permutation::invert;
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

/// A band with a border: the last rows and columns may be full, and the block before them is a band.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Border {
    /// The number of rows, and of columns, in the border. It is 0 where none pays.
    pub rows: usize,
    /// max |i − j| in the leading block.
    pub bandwidth: usize,
    /// The leading block's kl.
    pub lower: usize,
    /// The leading block's ku.
    pub upper: usize,
}

impl Border {
    /// The operations for a matrix of `size` rows: the band's LU, a solve for each column of the border,
    /// the Schur complement and its LU.
    pub fn work(&self, size: usize) -> f64 {
        bordered_work(size as f64, self.bandwidth as f64, self.rows as f64)
    }

    /// The width of a plain band that is about as much work.
    pub(crate) fn plain_width(&self, size: usize) -> u64 {
        (self.work(size) / Self::plain_work(size, 1)).sqrt() as u64
    }

    /// The operations for a band of this width without a border.
    pub fn plain_work(size: usize, bandwidth: usize) -> f64 {
        bordered_work(size as f64, bandwidth as f64, 0.0)
    }
}

/// A block-tridiagonal partition: each block of consecutive rows couples only to the blocks beside it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blocks {
    /// The rows of each block.
    pub sizes: Vec<usize>,
    /// Σ nᵢ³ + Σ nᵢ·nᵢ₊₁·(nᵢ + nᵢ₊₁) over the sizes: inverting each block, and its products with those beside it.
    pub work: u128,
    /// The work of the best cuts through the input's own order.
    pub work_before: u128,
}

impl Blocks {
    pub(crate) fn new(sizes: Vec<usize>, work_before: u128) -> Self {
        Self { work: Self::work_of(&sizes), sizes, work_before }
    }

    pub(crate) fn work_of(sizes: &[usize]) -> u128 {
        let sizes = || sizes.iter().map(|&size| size as u128);
        let products = sizes().zip(sizes().skip(1)).map(|(size, next)| size * next * (size + next));
        sizes().map(|size| size.pow(3)).chain(products).sum()
    }
}

pub(crate) fn bordered_work(size: f64, width: f64, border: f64) -> f64 {
    (size - border) * (4.0 * width * width + 6.0 * width * border + 2.0 * border * border)
        + 2.0 * border * border * border / 3.0
}

/// (kl, ku) of the first `inner` rows and columns, when rows and columns move to these positions.
pub(crate) fn leading_band(pattern: &Pattern, position: &[u32], inner: usize) -> (usize, usize) {
    let moved = pattern.entries().map(|(row, column)| (position[row] as usize, position[column] as usize));
    moved.filter(|&(row, column)| row.max(column) < inner).fold((0, 0), |(lower, upper), (row, column)| {
        (row.saturating_sub(column).max(lower), column.saturating_sub(row).max(upper))
    })
}

/// A pattern with its graph.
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

    /// The envelope in the pattern's own order. Its lists are sorted, so only their ends need be read.
    pub fn input_envelope(&self) -> Envelope {
        let extent = |vertex: u32| match self.graph.neighbours(vertex) {
            [] => (vertex, vertex),
            list => (list[0].min(vertex), list[list.len() - 1].max(vertex)),
        };
        let envelope = Envelope::new(self.graph.vertices().map(extent).collect());
        if self.census.one_sided > 0 { Envelope { band: self.census.band, ..envelope } } else { envelope }
    }

    /// Sets kl and ku in the envelope of the graph under `order`. They differ only if some entry has no mirror.
    pub fn with_sides(&self, envelope: Envelope, order: &[u32]) -> Envelope {
        if self.census.one_sided == 0 {
            return envelope;
        }
        let position = invert(order);
        Envelope { band: band_of(self.pattern, &position, &position), ..envelope }
    }
}

/// How far each row of an ordered matrix reaches. All metrics follow from it, without another look at the entries.
#[derive(Clone, Debug)]
pub(crate) struct Envelope {
    /// The first and the last column of each row of A + Aᵀ, counting the diagonal.
    extents: Vec<(u32, u32)>,
    /// (kl, ku).
    pub band: (usize, usize),
    /// The profile, and that of the reverse ordering.
    pub profiles: (u64, u64),
}

impl Envelope {
    /// The envelope of a symmetric matrix.
    pub fn new(extents: Vec<(u32, u32)>) -> Self {
        let mut width = 0;
        let mut profiles = (0, 0);
        for (row, &(first, last)) in (0..).zip(&extents) {
            width = width.max(row - first);
            profiles = (profiles.0 + u64::from(row - first), profiles.1 + u64::from(last - row));
        }
        Self { extents, band: (width as usize, width as usize), profiles }
    }

    /// The envelope of a graph under `order`.
    pub fn of(graph: &Graph, order: &[u32]) -> Self {
        let position = invert(order);
        let extent = |vertex: u32| {
            let own = position[vertex as usize];
            let (first, last) = graph.neighbour_range(vertex, &position);
            (first.min(own), last.max(own))
        };
        let by_vertex = parallel::map(graph.sweep_work() / 2, graph.vertices(), extent);
        Self::new(order.iter().map(|&vertex| by_vertex[vertex as usize]).collect())
    }

    pub fn extents(&self) -> &[(u32, u32)] {
        &self.extents
    }

    pub fn bandwidth(&self) -> usize {
        self.band.0.max(self.band.1)
    }

    /// Becomes the envelope of the reverse ordering.
    pub fn reverse(&mut self) {
        let end = (self.extents.len() as u32).saturating_sub(1);
        self.extents.reverse();
        self.extents.iter_mut().for_each(|extent| *extent = (end - extent.1, end - extent.0));
        (self.band, self.profiles) = ((self.band.1, self.band.0), (self.profiles.1, self.profiles.0));
    }

    pub fn metrics(&self) -> Metrics {
        let mut entering = vec![0u32; self.extents.len()];
        self.extents.iter().for_each(|&(first, _)| entering[first as usize] += 1);
        let (mut front, mut max_wavefront, mut squares) = (0, 0, 0.0);
        for &count in &entering {
            front += count as usize;
            max_wavefront = max_wavefront.max(front);
            squares += (front as f64).powi(2);
            front -= 1;
        }
        Metrics {
            bandwidth: self.bandwidth(),
            lower: self.band.0,
            upper: self.band.1,
            profile: self.profiles.0,
            max_wavefront,
            rms_wavefront: (squares / entering.len().max(1) as f64).sqrt(),
        }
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

/// The profile of a graph under an ordering. A vertex of weight w stands for w consecutive rows that are all coupled.
pub(crate) fn profile(graph: &Graph, order: &[u32]) -> u64 {
    let first = graph.first_rows(order);
    let of_rows = |vertex: u32| {
        let height = first[vertex as usize].saturating_sub(graph.neighbour_range(vertex, &first).0);
        let rows = u64::from(graph.weight(vertex));
        rows * u64::from(height) + rows * (rows - 1) / 2
    };
    graph.vertices().map(of_rows).sum()
}
