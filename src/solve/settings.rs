//! What a caller can choose about a factorisation.

use crate::error::{Error, Failure, Result};
use crate::options::Options;
use crate::permutation::Permutation;
use crate::support::choice::choice;
use crate::support::meter::Cancel;
use std::fmt;
use std::sync::Arc;

choice! {
    /// How the factors are stored.
    Method {
        /// A band, unless sparse factors are clearly faster.
        #[default]
        Auto = "auto",
        /// A variable band, with a border where that pays.
        Band = "band",
        /// Sparse factors, in an order by minimum degree or nested dissection.
        Sparse = "sparse",
    }
}

choice! {
    /// What the solver is doing.
    Step {
        /// Looking for an order.
        #[default]
        Ordering = "ordering",
        /// Computing the factors.
        Factoring = "factoring",
        /// Solving, refining and judging.
        Solving = "solving",
    }
}

/// Which matrix a system has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Operation {
    /// A itself.
    #[default]
    Plain,
    /// Aᵀ.
    Transpose,
    /// Aᴴ.
    Adjoint,
}

/// A callback for [`Settings::watcher`]. It receives the step, and the share of it that is done.
#[derive(Clone)]
pub struct Watcher(Arc<dyn Fn(Step, f64) + Send + Sync>);

impl Watcher {
    /// Wraps a callback.
    pub fn new(callback: impl Fn(Step, f64) + Send + Sync + 'static) -> Self {
        Self(Arc::new(callback))
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Watcher")
    }
}

/// The outcome of the search for an order. With it, stored factors are made again without that search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// Whether the factors are sparse, and not a band.
    pub is_sparse: bool,
    /// The order of the rows. Without one, the search is made again.
    pub rows: Option<Permutation>,
    /// The order of the columns, if it is not that of the rows.
    pub columns: Option<Permutation>,
    /// The number of rows and columns in a band's border.
    pub border: usize,
}

/// How to factor. Start from the default and set what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How the factors are stored.
    pub method: Method,
    /// How many matrices of this pattern will be factored. The more, the longer the search for an order may take.
    /// Above 1, stored zeros keep their place for the values to come.
    pub solves: u64,
    /// Refine and judge each solution. Without this, it is whatever the factors give, as inverse iteration wants it.
    pub check: bool,
    /// Refine until x is right to its last digits. Without this, a small backward error is enough, as it is inside
    /// Newton's method, and the error in x is not estimated.
    pub componentwise: bool,
    /// Factor by Cholesky, and fail with [`Failure::NotDefinite`] unless the matrix is positive definite.
    pub definite: bool,
    /// Factor in this order of the rows and columns, and search for none.
    pub order: Option<Permutation>,
    /// Start from the plan of earlier factors. Unlike `order`, it gives way if it no longer serves.
    pub plan: Option<Plan>,
    /// The number of threads; `None` uses rayon's current pool. It changes no bit of the solution.
    pub threads: Option<usize>,
    /// Receives the progress.
    pub watcher: Option<Watcher>,
    /// Ends the work with [`Failure::Cancelled`].
    pub cancel: Cancel,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            solves: 1,
            check: true,
            componentwise: true,
            definite: false,
            order: None,
            plan: None,
            threads: None,
            watcher: None,
            cancel: Cancel::default(),
        }
    }
}

impl Settings {
    /// Refuses settings that are out of range, or do not fit a matrix of this size.
    pub(super) fn check_for(&self, size: usize) -> Result<()> {
        Options { solves: Some(self.solves), threads: self.threads, ..Options::default() }.check()?;
        let planned = self.plan.iter().flat_map(|plan| plan.rows.iter().chain(&plan.columns));
        self.order.iter().chain(planned).try_for_each(|order| order.require_len(size))?;
        match &self.plan {
            Some(plan) if plan.border > 0 && plan.border >= size => {
                Err(Error::Options("the plan's border does not fit its orders".into()))
            }
            _ => Ok(()),
        }
    }

    /// Tells the watcher, and fails if the caller has cancelled.
    pub(super) fn report(&self, step: Step, done: f64) -> std::result::Result<(), Failure> {
        self.watcher.iter().for_each(|watcher| (watcher.0)(step, done));
        self.require_not_cancelled()
    }

    pub(super) fn require_not_cancelled(&self) -> std::result::Result<(), Failure> {
        if self.cancel.is_cancelled() { Err(Failure::Cancelled) } else { Ok(()) }
    }
}
