//! The outcome of a search, whose report is worked out only if it is asked for.

use super::bounds::Bounds;
use super::components::Components;
use crate::graph::{Census, Graph};
use crate::metrics::{Border, Envelope};
use crate::permutation::{Permutation, identity};
use crate::report::{Progress, Reordering, Report, Survey, dense_rows};
use crate::support::meter::{Stop, Work};
use crate::support::parallel::with_threads;
use std::fmt;
use std::time::{Duration, Instant};

/// The result of [`order`](crate::order): what a banded solver needs. It holds on to the graph until it is dropped.
pub struct Order {
    /// The order of the rows and, unless `column_permutation` is set, of the columns.
    pub permutation: Permutation,
    /// The columns' own order, if the options asked for one.
    pub column_permutation: Option<Permutation>,
    /// LAPACK's kl in that order.
    pub lower: usize,
    /// LAPACK's ku.
    pub upper: usize,
    /// The border and the band before it, if the options allowed one.
    pub border: Option<Border>,
    pub(super) evidence: Box<Evidence>,
}

/// What a report is made from.
pub(super) struct Evidence {
    pub graph: Graph,
    pub census: Census,
    pub before: Envelope,
    pub after: Envelope,
    pub groundwork: Groundwork,
    /// The work of the search that the caller was ready to wait for, of which the bound gets a share.
    pub expected_work: u64,
    pub work: Work,
    pub stop: Stop,
    pub threads: Option<usize>,
    pub seed: u64,
    pub elapsed: Duration,
    pub trace: Vec<Progress>,
    pub warnings: Vec<String>,
}

/// What the search has learnt of the graph's components.
pub(super) enum Groundwork {
    None,
    Count(usize),
    Bounds(Components, Bounds),
}

impl Order {
    /// The order of the columns, whether it is their own or the rows'.
    pub fn columns(&self) -> &Permutation {
        self.column_permutation.as_ref().unwrap_or(&self.permutation)
    }

    /// Works out the metrics and the lower bound. The result is that of [`reorder`](crate::reorder).
    pub fn with_report(self) -> Reordering {
        let Self { permutation, column_permutation, border, evidence, .. } = self;
        let report = with_threads(evidence.threads, || evidence.report(column_permutation.is_none(), border));
        Reordering { permutation, column_permutation, report }
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Order").field("lower", &self.lower).field("upper", &self.upper).finish_non_exhaustive()
    }
}

impl Evidence {
    fn report(mut self, is_shared: bool, border: Option<Border>) -> Report {
        let started = Instant::now();
        let complete = |components: Components, mut bounds: Bounds| {
            let bound = is_shared.then(|| {
                bounds.complete(&components, self.expected_work, &self.stop);
                bounds.best
            });
            (components.count(), bound)
        };
        let (count, lower_bound) = match self.groundwork {
            Groundwork::Count(count) => (count, None),
            Groundwork::Bounds(components, bounds) => complete(components, bounds),
            Groundwork::None => {
                let components = Components::new(&self.graph, 0, |graph, _, _| graph.ordering(identity(graph.len())));
                let bounds = Bounds::new(&components);
                complete(components, bounds)
            }
        };
        let (after, elapsed) = (self.after.metrics(), self.elapsed + started.elapsed());
        let final_bound = lower_bound.map(|bound| bound.value);
        let is_behind = |last: &&Progress| {
            last.lower_bound.is_some() && last.lower_bound < final_bound && last.best == after.bandwidth as u64
        };
        let last_step = self.trace.last().filter(is_behind).map(|&last| Progress {
            elapsed,
            lower_bound: final_bound,
            mean: None,
            ..last
        });
        self.trace.extend(last_step);
        Report {
            input: Survey::new(&self.graph, &self.census, count, self.before.metrics()),
            after,
            border,
            lower_bound,
            dense_rows: dense_rows(&self.graph, after.bandwidth),
            seed: self.seed,
            elapsed,
            work: self.work,
            trace: self.trace,
            warnings: self.warnings,
        }
    }
}
