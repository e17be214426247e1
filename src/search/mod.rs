//! From a pattern and options to an order.
//!
//! A [`objectives`] says what is minimised, and runs the search for it. Most goals build on [`band`], the search for a
//! narrow band, which gives each wide component a [`scheduler`] of orderings. All draw on one [`budget`].

mod band;
mod bounds;
mod budget;
mod components;
mod objectives;
mod order;
mod problem;
mod run;
mod scheduler;
mod trace;
mod tuning;

pub(crate) use objectives::Goal;
pub use order::Order;

use crate::graph::ComponentMap;
use crate::metrics::PatternGraph;
use crate::options::Options;
use crate::pattern::Pattern;
use crate::report::Survey;
use budget::Budget;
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

pub(crate) fn order(pattern: &Pattern, options: &Options, goal: &Goal) -> Order {
    let (started, goal) = (Instant::now(), goal.rules());

    // The graphs of the rows and, if they come in blocks, of the nodes.
    let block = options.block.unwrap_or(1);
    let nodes = (block > 1).then(|| pattern.of_blocks(block));
    let problem = Problem::new(pattern, nodes.as_ref(), options);

    // The goal's search, which ends by orienting its order and comparing it with the input's.
    let trace = Trace::new(started, options.observer.as_ref(), problem.ceiling(goal));
    let mut run = Run::new(options, trace);
    run.trace.end_stage("graph", 0);
    let tuning = goal.tuned(if options.solves.is_some() { Tuning::for_solves() } else { Tuning::of(options.effort) });
    let mut budget = Budget::new(options, tuning, &problem.nodes().graph, started);
    let found = goal.search(&problem, &mut run, &mut budget);
    run.trace.end_outer_stage("finish", &budget);

    Order::new(problem, found, run, budget, started)
}
