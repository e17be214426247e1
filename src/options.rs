//! What a caller can choose.

use crate::error::{Error, Result, require};
use crate::exact::Exact;
use crate::refine::{DueckJeffs, Evolution};
use crate::report::Progress;
use crate::start::Start;
use crate::support::choice::choice;
use crate::support::meter::Cancel;
use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

const MOST_THREADS: usize = 1024;

choice! {
    /// A budget of counted work, so that the result does not depend on the machine's speed.
    Effort {
        /// For pipelines in which reading the matrix should dominate.
        Fast = "fast",
        /// Up to about a second, or a few on a large matrix, and less once it has stopped gaining.
        #[default]
        Default = "default",
        /// About ten seconds.
        High = "high",
        /// Two or three times the cost of reverse Cuthill-McKee.
        Least = "least",
    }
}

choice! {
    /// How the first ordering is improved.
    Refine {
        /// The whole search: many starts, the squeeze, annealing, crossover and local search.
        #[default]
        Auto = "auto",
        /// Not at all.
        None = "none",
        /// Annealing and local search from the first ordering, without other starts.
        Anneal = "anneal",
        /// Dueck and Jeffs's annealing, as published. See [`DueckJeffs`].
        DueckJeffs = "dueck-jeffs",
        /// Saeed, Rehman and Patel's evolutionary algorithm, as published. See [`Evolution`].
        Evolve = "evolve",
    }
}

choice! {
    /// What is minimised.
    Objective {
        /// max |i − j|, for banded solvers.
        #[default]
        Bandwidth = "bandwidth",
        /// The profile, for skyline and frontal solvers. The bandwidth may grow.
        Profile = "profile",
        /// The work of a block-tridiagonal solver. See [`Blocks`](crate::Blocks).
        BlockTridiagonal = "block-tridiagonal",
        /// Σ wᵢⱼ·(i − j)² for W = (|A| + |A|ᵀ) / 2, which brings the large entries near the diagonal.
        /// See [`Magnitudes`](crate::Magnitudes). A pattern has ones.
        TwoSum = "two-sum",
    }
}

/// A callback for [`Options::observer`]. It is called between steps, from one thread at a time.
///
/// ```
/// use bwreorder::{Observer, Options};
///
/// let mut options = Options::default();
/// let cancel = options.cancel.clone();
/// options.observer = Some(Observer::new(move |progress| {
///     if progress.best <= 100 {
///         cancel.cancel(); // Narrow enough.
///     }
/// }));
/// ```
#[derive(Clone)]
pub struct Observer(Arc<dyn Fn(&Progress) + Send + Sync>);

impl Observer {
    /// Wraps a callback.
    pub fn new(callback: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self(Arc::new(callback))
    }

    pub(crate) fn notify(&self, progress: &Progress) {
        (self.0)(progress);
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Observer")
    }
}

/// How to reorder. Start from the default and set what you need.
///
/// ```
/// let mut options = bwreorder::Options::default();
/// options.effort = bwreorder::Effort::Fast;
/// options.start = "gps".parse()?;
/// # Ok::<(), bwreorder::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How much to search, unless there is a number of solves or a time limit.
    pub effort: Effort,
    /// In place of `effort`: search only while that saves more than it costs, over this many factorisations
    /// of the pattern. Both are counted, not timed, so the result is reproducible.
    pub solves: Option<u64>,
    /// The factorisations of `solves` are Cholesky's. They take about half of LU's time, so the search ends sooner.
    pub cholesky: bool,
    /// Search for this long, or until the result is proven optimal. Results then vary from run to run.
    pub time_limit: Option<Duration>,
    /// The first ordering.
    pub start: Start,
    /// How it is improved.
    pub refine: Refine,
    /// Go on to prove the optimum. Only the time limit and cancellation end that early.
    pub exact: Option<Exact>,
    /// What is minimised.
    pub objective: Objective,
    /// Entries of a smaller size do not count. The matrix must have values, as [`Magnitudes`](crate::Magnitudes) has.
    pub ignore_below: Option<f64>,
    /// Give rows and columns their own permutations, and minimise 2·kl + ku + 1.
    pub separate: bool,
    /// Move at most this many rows and columns to the end, if a band with that border is less work to factor.
    /// `usize::MAX` sets no limit.
    pub border: Option<usize>,
    /// Keep each node's consecutive unknowns, this many, together and in order.
    pub block: Option<usize>,
    /// With [`Objective::BlockTridiagonal`]: sets of rows, from 0, each of which is all coupled, as by a lead's
    /// self-energy, and so lies in two neighbouring blocks.
    pub couple: Vec<Vec<usize>>,
    /// With that objective: rows that lie in the first block.
    pub first: Vec<usize>,
    /// With that objective: rows that lie in the last block.
    pub last: Vec<usize>,
    /// The parameters of [`Refine::DueckJeffs`].
    pub dueck_jeffs: DueckJeffs,
    /// The parameters of [`Refine::Evolve`].
    pub evolution: Evolution,
    /// The same seed gives the same result.
    pub seed: u64,
    /// The number of threads; `None` uses rayon's current pool. It does not change the result.
    pub threads: Option<usize>,
    /// Receives the search's progress.
    pub observer: Option<Observer>,
    /// Stops the search early.
    pub cancel: Cancel,
}

impl Options {
    /// Refuses options that contradict each other or are out of range. Every search does this
    /// first; call it yourself to fail before reading a large matrix.
    pub fn check(&self) -> Result<()> {
        let Self { dueck_jeffs, evolution, .. } = self;
        let is_profile = self.objective == Objective::Profile;
        let is_blocks = self.objective == Objective::BlockTridiagonal;
        let is_two_sum = self.objective == Objective::TwoSum;
        let faults = [
            (is_two_sum && self.exact.is_some(), "the objective two-sum cannot go with exact"),
            (is_two_sum && self.separate, "the objective two-sum cannot go with separate"),
            (is_two_sum && self.border.is_some(), "the objective two-sum cannot go with a border"),
            (is_two_sum && self.block.is_some_and(|block| block > 1), "the objective two-sum cannot go with block"),
            (is_two_sum && self.solves.is_some(), "the objective two-sum cannot go with solves, which prices a band"),
            (
                is_two_sum && !matches!(self.refine, Refine::Auto | Refine::None),
                "with the objective two-sum, refine must be auto or none",
            ),
            (
                self.ignore_below.is_some_and(|least| !(least >= 0.0 && least.is_finite())),
                "the size below which entries are ignored must be a finite number from 0",
            ),
            (
                is_blocks && (self.exact.is_some() || self.separate || self.border.is_some()),
                "the block-tridiagonal objective takes no exact search, separate orders or border",
            ),
            (
                !is_blocks && self.row_lists().any(|(_, rows)| !rows.is_empty()),
                "couple, first and last need the block-tridiagonal objective",
            ),
            (
                self.exact.is_some() && (is_profile || self.separate || self.block.is_some_and(|block| block > 1)),
                "an exact search is for the plain bandwidth: it takes no profile objective, separate orders or blocks",
            ),
            (is_profile && self.separate, "separate orders minimise the band, so they take no profile objective"),
            (
                (is_profile || is_blocks) && !matches!(self.refine, Refine::Auto | Refine::None),
                "with the block-tridiagonal or the profile objective, refine must be auto or none",
            ),
            (
                self.border.is_some() && self.exact.is_some(),
                "a border cannot go with exact, which proves the plain bandwidth",
            ),
            (
                self.border.is_some() && self.separate,
                "a border cannot go with separate, as it takes rows and columns alike",
            ),
            (self.border.is_some() && is_profile, "a border cannot go with the objective profile, as it is for a band"),
            (self.solves == Some(0), "the number of solves must be at least 1"),
            (self.block == Some(0), "a block needs at least one row"),
            (
                self.threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)),
                "the number of threads must be from 1 to 1024",
            ),
            (
                !(dueck_jeffs.temperature > 0.0 && dueck_jeffs.temperature.is_finite()),
                "the first temperature must be positive",
            ),
            (!(0.0..1.0).contains(&dueck_jeffs.cooling), "the cooling factor must be from 0 to below 1"),
            (dueck_jeffs.weights[0] == 0, "the weight of the bandwidth must be positive"),
            (evolution.population == 0 || evolution.offspring == 0, "an evolution needs a population and offspring"),
            (!(0.0..=1.0).contains(&evolution.mutation_rate), "the mutation rate must be from 0 to 1"),
        ];
        faults.into_iter().find(|fault| fault.0).map_or(Ok(()), |(_, message)| Err(Error::Options(message.into())))
    }

    /// Refuses options that do not fit a matrix of this many rows.
    pub(crate) fn check_rows(&self, rows: usize) -> Result<()> {
        let block = self.block.unwrap_or(1);
        require!(rows.is_multiple_of(block), "{rows} rows cannot be split into blocks of {block}");
        for (name, list) in self.row_lists() {
            let highest = list.iter().max();
            require!(
                highest.is_none_or(|&row| row < rows),
                "{name} has the row {}, counted from 0, but the matrix has {rows} rows",
                highest.unwrap_or(&0)
            );
        }
        let nodes = |list: &[usize]| list.iter().map(|row| row / block).collect::<HashSet<_>>();
        let first = nodes(&self.first);
        let last = nodes(&self.last);
        let count = rows / block;
        let cause = match () {
            () if count <= 1 => return Ok(()),
            () if !first.is_disjoint(&last) => "first and last share a row or a node",
            () if first.len().max(last.len()) == count => "first or last holds every row or node",
            () => return Ok(()),
        };
        Err(Error::Invalid(format!("{cause}, which leaves only one block")))
    }

    fn row_lists(&self) -> impl Iterator<Item = (&'static str, &Vec<usize>)> {
        self.couple.iter().map(|rows| ("couple", rows)).chain([("first", &self.first), ("last", &self.last)])
    }
}
