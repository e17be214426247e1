//! What a reordering returns.

use crate::bound::LowerBound;
use crate::error::Result;
use crate::graph::{Census, Graph};
use crate::magnitudes::Magnitudes;
use crate::metrics::{Blocks, Border, Metrics, band_of};
use crate::permutation::{Permutation, identity};
use crate::support::meter::Work;
use std::time::Duration;

/// More dense rows than this are no longer a few that could be treated apart.
const MOST_DENSE_ROWS: usize = 100;

/// The result of [`reorder`](crate::reorder).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reordering {
    /// The order of the rows and, unless `column_permutation` is set, of the columns.
    pub permutation: Permutation,
    /// The columns' own order, if the options asked for one.
    pub column_permutation: Option<Permutation>,
    /// What was gained, and how much more could be.
    pub report: Report,
}

impl Reordering {
    /// The order of the columns, whether it is their own or the rows'.
    pub fn columns(&self) -> &Permutation {
        self.column_permutation.as_ref().unwrap_or(&self.permutation)
    }
}

/// The answer of [`decide`](crate::decide).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The returned ordering is narrow enough.
    Yes,
    /// The returned lower bound rules it out.
    No,
    /// The search was stopped first, or the matrix is too large for it.
    Unknown,
}

/// The figures of one reordering.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The matrix as it came.
    pub input: Survey,
    /// The shape of the reordered matrix.
    pub after: Metrics,
    /// What was minimised, which [`quantity`](crate::quantity) names.
    pub value: u64,
    /// The border and the band before it, if the options allowed one. `after` is still the whole matrix.
    pub border: Option<Border>,
    /// The partition, if that was the objective.
    pub blocks: Option<Blocks>,
    /// The 2-sum, if that was the objective.
    pub two_sum: Option<TwoSum>,
    /// What [`Options::ignore_below`](crate::Options::ignore_below) has left out. All other figures, but the number of
    /// entries, are then those of the entries that count.
    pub ignored: Option<Ignored>,
    /// A proven limit to the bandwidth of the whole matrix. `None` when rows and columns are ordered separately.
    pub lower_bound: Option<LowerBound>,
    /// The few rows, by old index from 0 and densest first, each of which forces
    /// at least half of the bandwidth by its number of entries alone.
    pub dense_rows: Vec<usize>,
    /// The seed that reproduces this result.
    pub seed: u64,
    /// The time taken.
    pub elapsed: Duration,
    /// All the work that was counted, from building the graph to the lower bound.
    pub work: Work,
    /// Each improvement of the result or the bound, and each generation of an evolution.
    pub trace: Vec<Progress>,
    /// Where the time went, by stage, in the order in which each first ran.
    pub stages: Vec<Stage>,
    /// Where the search could not do as the options asked.
    pub warnings: Vec<String>,
}

impl Report {
    /// Whether the bandwidth is proven to be the least possible.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound.is_some_and(|bound| bound.value == self.after.bandwidth)
    }
}

/// Σ wᵢⱼ·(i − j)² over both triangles of W = (|A| + |A|ᵀ) / 2.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TwoSum {
    /// In the matrix's own order.
    pub before: f64,
    /// In the new order.
    pub after: f64,
    /// No order has less (Juvan and Mohar, 1992). It is given only where it is proven, which takes small components.
    pub lower_bound: Option<f64>,
}

/// The entries that were too small to count. Both triangles are counted, however the matrix is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ignored {
    /// How many were left out.
    pub entries: usize,
    /// How many there are in all.
    pub of_entries: usize,
    /// Their Frobenius norm over that of the matrix.
    pub share_of_norm: f64,
    /// The bandwidth of all entries, in the matrix's own order.
    pub full_bandwidth_before: usize,
    /// The same in the new order.
    pub full_bandwidth_after: usize,
}

impl Ignored {
    /// For the entries below `least` of a matrix that has been put in these orders.
    pub(crate) fn new(all: &Magnitudes, least: f64, rows: &Permutation, columns: &Permutation) -> Result<Self> {
        let sizes = || all.entries().map(|(.., size)| size);
        let small = || sizes().filter(|&size| size < least);
        // Over the largest, no square overflows.
        let largest = sizes().fold(f64::MIN_POSITIVE, f64::max);
        let square = |size: f64| (size / largest) * (size / largest);
        let share = small().map(square).sum::<f64>() / sizes().map(square).sum::<f64>();
        let pattern = all.pattern()?;
        let bandwidth = |rows: &[u32], columns: &[u32]| {
            let (lower, upper) = band_of(&pattern, rows, columns);
            lower.max(upper)
        };
        let own_order = identity(all.rows());
        Ok(Self {
            entries: small().count(),
            of_entries: sizes().count(),
            share_of_norm: if share > 0.0 { share.sqrt() } else { 0.0 },
            full_bandwidth_before: bandwidth(&own_order, &own_order),
            full_bandwidth_after: bandwidth(rows.new_of_old(), columns.new_of_old()),
        })
    }
}

/// A matrix as it is: the result of [`measure`](crate::measure).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Survey {
    /// The number of rows.
    pub rows: usize,
    /// The number of stored entries, without the mirrors that symmetry implies.
    pub entries: usize,
    /// The number of connected components of A + Aᵀ, counting each isolated row.
    pub components: usize,
    /// The number of rows without a diagonal entry.
    pub empty_diagonal: usize,
    /// The share of the entries off the diagonal whose mirror is an entry too.
    pub symmetry: f64,
    /// The number of rows of A + Aᵀ with ten times the entries of the mean row.
    pub hubs: usize,
    /// The number of entries that repeat another's position.
    pub duplicates: usize,
    /// The (row, column), from 0, of the first repeated position.
    pub first_duplicate: Option<(usize, usize)>,
    /// The shape in the matrix's own order.
    pub metrics: Metrics,
}

impl Survey {
    pub(crate) fn new(graph: &Graph, census: &Census, components: usize, metrics: Metrics) -> Self {
        let off_diagonal = graph.arc_count() - census.one_sided;
        Self {
            rows: graph.len(),
            entries: census.stored,
            components,
            empty_diagonal: graph.len() - census.diagonal,
            symmetry: 1.0 - census.one_sided as f64 / off_diagonal.max(1) as f64,
            hubs: graph.hubs().count(),
            duplicates: census.duplicates,
            first_duplicate: census.first_duplicate.map(|entry| (entry.row as usize, entry.column as usize)),
            metrics,
        }
    }
}

/// The state of a search at one moment.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the search began.
    pub elapsed: Duration,
    /// The used share of the current stage's budget, from 0 to 1.
    pub done: f64,
    /// The best value so far of what is minimised: the bandwidth, the profile, the work of the blocks, or 2·kl + ku + 1
    /// for separate orders. With [`Options::block`](crate::Options::block), it is counted in nodes. With a border, it
    /// is the width of a plain band that would take the same work. The 2-sum is counted in billionths of the input's.
    pub best: u64,
    /// The proven limit to `best`, where that is the bandwidth.
    pub lower_bound: Option<usize>,
    /// The mean bandwidth of an evolving population.
    pub mean: Option<f64>,
}

/// All that one stage of a search has taken and gained. The stages and their names may change between releases.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The stage's name, such as "start", "multistart" or "bound".
    pub name: &'static str,
    /// The time taken.
    pub elapsed: Duration,
    /// The counted work, as in [`Report::work`].
    pub work: u64,
    /// By how much it has lowered [`Progress::best`].
    pub gain: u64,
}

/// See [`Report::dense_rows`]. A row with d neighbours forces a bandwidth of d / 2.
pub(crate) fn dense_rows(graph: &Graph, bandwidth: usize) -> Vec<usize> {
    let mut rows: Vec<u32> = graph.hubs().filter(|&vertex| graph.degree(vertex) >= bandwidth).collect();
    rows.sort_by_key(|&vertex| std::cmp::Reverse(graph.degree(vertex)));
    if rows.len() > MOST_DENSE_ROWS { Vec::new() } else { rows.into_iter().map(|row| row as usize).collect() }
}
