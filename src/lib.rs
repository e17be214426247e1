//! Reorders sparse matrices to a narrow band, and proves how narrow it can get.
//!
//! [`reorder`] takes a [`Pattern`], or any other [`ToPattern`], and returns a [`Permutation`] with a [`Report`].
//!
//! ```
//! use bwreorder::{Options, Pattern};
//!
//! // The path 0 - 3 - 1 - 2.
//! let pattern = Pattern::from_triplets(4, &[3, 3, 2], &[0, 1, 1])?.symmetric();
//! let result = bwreorder::reorder(&pattern, &Options::default())?;
//! assert_eq!(result.report.input.metrics.bandwidth, 3);
//! assert_eq!(result.report.after.bandwidth, 1);
//! assert!(result.report.is_optimal());
//!
//! // A right-hand side goes into the new order, and a solution comes back out of it.
//! let f = result.permutation.apply(&[10, 11, 12, 13])?;
//! assert_eq!(result.permutation.inverse().apply(&f)?, [10, 11, 12, 13]);
//! # Ok::<(), bwreorder::Error>(())
//! ```
//!
//! The features `sprs` and `nalgebra-sparse` add those crates' matrices, `io` adds files, and `solve` a solver.
//! The default feature `cli` builds the command; a library needs none of it.

#[cfg(any(feature = "io", feature = "solve"))]
mod band_array;
mod bound;
mod cost;
mod elements;
mod error;
mod exact;
mod graph;
#[cfg(any(feature = "sprs", feature = "nalgebra-sparse"))]
mod interop;
#[cfg(feature = "io")]
pub mod io;
mod magnitudes;
mod metrics;
mod options;
mod pattern;
mod permutation;
#[cfg(test)]
mod picture_tests;
mod refine;
mod report;
mod search;
#[cfg(feature = "solve")]
pub mod solve;
mod start;
mod support;
#[cfg(test)]
mod testing;
mod to_pattern;

pub use bound::{LowerBound, Proof};
pub use elements::element_order;
pub use error::{Error, Failure, Result};
pub use exact::{Exact, IntegerProgram};
#[cfg(any(feature = "sprs", feature = "nalgebra-sparse"))]
pub use interop::Permute;
pub use magnitudes::Magnitudes;
pub use metrics::{Blocks, Border, Metrics};
pub use options::{Effort, Objective, Observer, Options, Refine};
pub use pattern::{Index, Pattern};
pub use permutation::Permutation;
pub use refine::{DueckJeffs, Evolution, Selection};
pub use report::{Answer, Ignored, Progress, Reordering, Report, Stage, Survey, TwoSum};
pub use search::Order;
#[cfg(feature = "solve")]
pub use solve::{Factors, solve};
pub use start::Start;
pub use support::memory::memory_limit;
pub use support::meter::{Cancel, Work};
pub use support::parallel::cores;
pub use to_pattern::ToPattern;

/// Finds an ordering of small bandwidth, or whatever else `options` ask for.
/// The result is never worse than the matrix's own order.
///
/// Fails if the matrix is not square or the options do not fit it.
pub fn reorder(matrix: &impl ToPattern, options: &Options) -> Result<Reordering> {
    order(matrix, options).map(Order::with_report)
}

/// The same permutation as [`reorder`] gives, without the time for a report.
///
/// ```
/// let path = bwreorder::Pattern::from_triplets(4, &[3, 3, 2], &[0, 1, 1])?.symmetric();
/// let mut options = bwreorder::Options::default();
/// options.solves = Some(1);
/// let order = bwreorder::order(&path, &options)?;
/// assert_eq!((order.lower, order.upper), (1, 1));
/// # Ok::<(), bwreorder::Error>(())
/// ```
pub fn order(matrix: &impl ToPattern, options: &Options) -> Result<Order> {
    run(matrix, options, None)
}

/// Is there an ordering of bandwidth at most `bandwidth`? Also returns the best ordering and the
/// best bound that were found on the way. Without a time limit this can take exponential time.
///
/// ```
/// use bwreorder::{Answer, Options, Pattern};
///
/// let ring = Pattern::from_entries(6, (0..6).map(|row| (row, (row + 1) % 6)))?;
/// assert_eq!(bwreorder::decide(&ring, 1, &Options::default())?.0, Answer::No);
/// assert_eq!(bwreorder::decide(&ring, 2, &Options::default())?.0, Answer::Yes);
/// # Ok::<(), bwreorder::Error>(())
/// ```
pub fn decide(matrix: &impl ToPattern, bandwidth: usize, options: &Options) -> Result<(Answer, Reordering)> {
    let options = Options { exact: options.exact.or(Some(Exact::Auto)), ..options.clone() };
    let best = run(matrix, &options, Some(bandwidth.try_into().unwrap_or(u32::MAX)))?.with_report();
    let answer = match best.report.lower_bound {
        _ if best.report.after.bandwidth <= bandwidth => Answer::Yes,
        Some(bound) if bound.value > bandwidth => Answer::No,
        _ => Answer::Unknown,
    };
    Ok((answer, best))
}

/// Measures a matrix as it is.
pub fn measure(matrix: &impl ToPattern) -> Result<Survey> {
    let pattern = matrix.to_pattern()?;
    pattern::require_memory(pattern.rows(), pattern.stored())?;
    Ok(search::measure(&pattern))
}

/// What `options` minimise, as a progress bar or an axis would call it. It is the name of [`Progress::best`].
pub fn quantity(options: &Options) -> &'static str {
    search::quantity(options)
}

fn run(matrix: &impl ToPattern, options: &Options, question: Option<u32>) -> Result<Order> {
    options.check()?;
    let pattern = matrix.to_pattern()?;
    options.check_rows(pattern.rows())?;
    pattern::require_memory(pattern.rows(), pattern.stored())?;
    let search = |pattern: &Pattern, weights: Option<&Magnitudes>| {
        support::parallel::with_threads(options.threads, || search::order(pattern, weights, options, question))
    };
    let Some(least) = options.ignore_below else {
        let weights = if options.objective == Objective::TwoSum { matrix.to_magnitudes()? } else { None };
        return Ok(search(&pattern, weights.as_deref()));
    };
    let Some(all) = matrix.to_magnitudes()? else {
        return Err(Error::Invalid("a pattern has no values, so no entry can be ignored for its size".into()));
    };
    let kept = all.without_below(least);
    let order = search(&*kept.to_pattern()?, Some(&kept));
    let ignored = Ignored::new(&all, least, &order.permutation, order.columns())?;
    Ok(order.ignoring(ignored, pattern.stored()))
}

#[cfg(all(doctest, feature = "solve"))]
#[doc = include_str!("../docs/bindings.md")]
struct ExamplesInDocs;
