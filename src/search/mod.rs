//! From a pattern and options to an order.
//!
//! An [`objective`] says what is minimised, and supplies the moves that the one [`scheduler`] runs. Most objectives
//! build on [`band`], the search for a narrow band. All draw on one [`budget`].

mod band;
mod bounds;
mod budget;
mod components;
mod factory;
mod objective;
mod objectives {
    pub mod bandwidth;
    pub mod blocks;
    pub mod border;
    pub mod profile;
    pub mod separate;
    pub mod two_sum;
}
mod order;
mod problem;
mod run;
mod scheduler;
mod trace;
mod tuning;

pub use order::Order;

use crate::graph::ComponentMap;
use crate::magnitudes::Magnitudes;
use crate::metrics::PatternGraph;
use crate::options::Options;
use crate::pattern::Pattern;
use crate::report::Survey;
use budget::Budget;
use factory::objective_of;
use problem::Problem;
use run::Run;
use std::time::Instant;
use trace::Trace;
use tuning::Tuning;

pub(crate) fn measure(pattern: &Pattern) -> Survey {
    let matrix = PatternGraph::new(pattern);
    let components = ComponentMap::of(&matrix.graph).0.len();
    Survey::new(&matrix.graph, &matrix.census, components, matrix.input_envelope().metrics())
}

pub(crate) fn quantity(options: &Options) -> &'static str {
    objective_of(options, None).name()
}

/// Orders a pattern. With `question`, the search ends as soon as it knows whether that bandwidth can be reached.
pub(crate) fn order(
    pattern: &Pattern,
    weights: Option<&Magnitudes>,
    options: &Options,
    question: Option<u32>,
) -> Order {
    let started = Instant::now();
    let objective = objective_of(options, question);

    // The graphs of the rows and, if they come in blocks, of the nodes.
    let block = options.block.unwrap_or(1);
    let nodes = (block > 1).then(|| pattern.of_blocks(block));
    let problem = Problem::new(pattern, nodes.as_ref(), weights, options);
    let mut run = Run::new(options, Trace::new(started, options.observer.as_ref()));

    let tuning = if options.solves.is_some() { Tuning::for_solves() } else { Tuning::of(options.effort) };
    let mut budget = Budget::new(options, objective.tuned(tuning), &problem.nodes().graph, started);
    budget.note_overhead(problem.building_work());
    run.trace.end_stage("graph", &budget);
    objective.search(problem, run, budget)
}
