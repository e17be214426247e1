//! The outcome of a search, whose report is worked out only if it is asked for.

use super::bounds::Bounds;
use super::budget::Budget;
use super::components::Components;
use super::problem::{Candidate, Extent, Problem, Ranking};
use super::run::Run;
use super::tuning::Tuning;
use crate::graph::{Census, Graph};
use crate::metrics::{Blocks, Border, Envelope};
use crate::permutation::{Permutation, identity};
use crate::report::{Ignored, Progress, Reordering, Report, Stage, Survey, TwoSum, dense_rows};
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
    /// What was minimised, which [`quantity`](crate::quantity) names.
    pub value: u64,
    /// The border and the band before it, if the options allowed one.
    pub border: Option<Border>,
    /// The partition, if that was the objective.
    pub blocks: Option<Blocks>,
    /// The 2-sum, if that was the objective.
    pub two_sum: Option<TwoSum>,
    /// The entries that did not count, if the options ignore any.
    pub ignored: Option<Ignored>,
    unreported: Box<Unreported>,
}

/// The best order that a search has found.
pub(super) struct Found {
    pub best: Candidate,
    /// Its cost.
    pub value: u64,
    pub known: Known,
}

/// What a search already knows of the matrix's components, so that the report need not work it out again.
pub(super) enum Known {
    Nothing,
    Count(usize),
    Bounds(Components, Bounds),
}

impl Found {
    pub fn new(problem: &Problem, ranking: Ranking, best: Candidate, known: Known) -> Self {
        // The nodes' bound says nothing about orderings that part a node, so the rows get their own.
        let known = if problem.block == 1 { known } else { Known::Nothing };
        let [value, ..] = ranking(Extent::of(&best.envelope));
        Self { best, value, known }
    }

    /// Joins the orderings of the components of the nodes' graph.
    pub fn of_components(problem: &Problem, ranking: Ranking, components: Components, bounds: Bounds) -> Self {
        let best = problem.oriented(Candidate::joined(problem.nodes(), &components), ranking);
        Self::new(problem, ranking, best, Known::Bounds(components, bounds))
    }
}

/// All that a report is made from.
struct Unreported {
    graph: Graph,
    census: Census,
    before: Envelope,
    after: Envelope,
    known: Known,
    /// The work that the caller was ready to wait for. The bound gets a share of it.
    expected_work: u64,
    work: Work,
    tuning: Tuning,
    stop: Stop,
    threads: Option<usize>,
    seed: u64,
    elapsed: Duration,
    trace: Vec<Progress>,
    stages: Vec<Stage>,
    warnings: Vec<String>,
}

impl Order {
    /// Makes the result. An objective that has a border, blocks or a 2-sum to report sets them afterwards.
    pub(super) fn new(problem: Problem, found: Found, mut run: Run, mut budget: Budget) -> Self {
        budget.note_overhead(Work::shared(problem.matrix.graph.sweep_work()));
        run.trace.end_stage("finish", &budget);
        let Found { best, value, known } = found;
        Self {
            permutation: Permutation::from_order(best.rows),
            column_permutation: best.columns.map(Permutation::from_order),
            lower: best.envelope.band.0,
            upper: best.envelope.band.1,
            value,
            border: None,
            blocks: None,
            two_sum: None,
            ignored: None,
            unreported: Box::new(Unreported {
                graph: problem.matrix.graph,
                census: problem.matrix.census,
                before: problem.input,
                after: best.envelope,
                known,
                expected_work: budget.expected(),
                work: budget.work(),
                tuning: budget.tuning,
                stop: budget.stop,
                threads: run.options.threads,
                seed: run.options.seed,
                elapsed: run.trace.started.elapsed(),
                trace: run.trace.steps,
                stages: run.trace.stages,
                warnings: run.warnings,
            }),
        }
    }

    /// Says that the search was of a part of a matrix, which has this many `stored` entries in all.
    pub(crate) fn ignoring(mut self, ignored: Ignored, stored: usize) -> Self {
        self.unreported.census.stored = stored;
        Self { ignored: Some(ignored), ..self }
    }

    /// The order of the columns, whether it is their own or the rows'.
    pub fn columns(&self) -> &Permutation {
        self.column_permutation.as_ref().unwrap_or(&self.permutation)
    }

    /// Works out the metrics and the lower bound. The result is that of [`reorder`](crate::reorder).
    pub fn with_report(self) -> Reordering {
        let Self { permutation, column_permutation, value, border, blocks, two_sum, ignored, unreported, .. } = self;
        let report =
            with_threads(unreported.threads, || unreported.report(column_permutation.is_none(), value, border, blocks));
        Reordering { permutation, column_permutation, report: Report { two_sum, ignored, ..report } }
    }
}

impl fmt::Debug for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Order").field("lower", &self.lower).field("upper", &self.upper).finish_non_exhaustive()
    }
}

impl Unreported {
    fn report(mut self, is_shared: bool, value: u64, border: Option<Border>, blocks: Option<Blocks>) -> Report {
        let started = Instant::now();
        let mut work = Work::default();
        let mut complete = |components: Components, mut bounds: Bounds| {
            let bound = is_shared.then(|| {
                work = bounds.complete(&components, self.expected_work, &self.tuning, &self.stop);
                bounds.best
            });
            (components.count(), bound)
        };
        let (count, lower_bound) = match self.known {
            Known::Count(count) => (count, None),
            Known::Bounds(components, bounds) => complete(components, bounds),
            Known::Nothing => {
                let components = Components::new(&self.graph, 0, |graph, _, _| graph.ordering(identity(graph.len())));
                let bounds = Bounds::new(&components);
                complete(components, bounds)
            }
        };
        let after = self.after.metrics();
        let elapsed = self.elapsed + started.elapsed();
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
        self.stages.push(Stage { name: "report", elapsed: started.elapsed(), work: work.total, gain: 0 });
        Report {
            input: Survey::new(&self.graph, &self.census, count, self.before.metrics()),
            after,
            value,
            border,
            blocks,
            two_sum: None,
            ignored: None,
            lower_bound,
            dense_rows: dense_rows(&self.graph, after.bandwidth),
            seed: self.seed,
            elapsed,
            work: self.work.then(work),
            trace: self.trace,
            stages: self.stages,
            warnings: self.warnings,
        }
    }
}
