//! From a pattern and options to a reordering: which search runs, and what is reported.

mod budget;
mod components;
mod direction;
mod objective;
mod population;
mod run;
mod trace;

use crate::bound::LowerBound;
use crate::graph::{ComponentMap, Graph};
use crate::metrics::PatternGraph;
use crate::options::{Objective, Options};
use crate::pattern::Pattern;
use crate::permutation::{Permutation, identity};
use crate::report::{Reordering, Report, Survey, dense_rows};
use budget::Budget;
use components::Components;
use direction::{Orders, Scored};
use objective::{bandwidth, profile, proof, separate};
use run::Run;
use std::time::Instant;
use trace::Trace;

/// With `--separate` and a time limit, the share of the time for the shared order that it must beat.
const SHARED_TIME_SHARE: f64 = 0.3;

pub(crate) fn measure(pattern: &Pattern) -> Survey {
    let matrix = PatternGraph::new(pattern);
    Survey::new(&matrix, ComponentMap::of(&matrix.graph).0.len(), matrix.measure_input()[0])
}

/// With `question`, the search ends as soon as it knows whether that bandwidth can be reached.
pub(crate) fn reorder(pattern: &Pattern, options: &Options, question: Option<u32>) -> Reordering {
    let started = Instant::now();
    let matrix = PatternGraph::new(pattern);
    let input = matrix.measure_input();
    let block = options.block.filter(|&block| block > 1);
    let ceiling = match options.objective {
        _ if block.is_some() => u64::MAX,
        _ if options.separate => input[0].band_rows() as u64,
        Objective::Bandwidth => input[0].bandwidth as u64,
        Objective::Profile => input[0].profile,
    };
    let mut run = Run { options, trace: Trace::new(started, options.observer.as_ref(), ceiling), warnings: Vec::new() };
    let (best, components, bound) = match block {
        None => {
            let (orders, components, bound) = search(&matrix, question, &mut run, started);
            (direction::best_direction(&matrix, orders, input, options.objective), components, bound)
        }
        Some(block) => {
            // The nodes' bound says nothing about orderings that part a node, so the rows get their own.
            let (components, bound) = bound_alone(&matrix.graph, options, started);
            let nodes = pattern.of_blocks(block);
            let (orders, ..) = search(&PatternGraph::new(&nodes), None, &mut run, started);
            (direction::best_in_blocks(&matrix, orders, block, input[0], options.objective), components, bound)
        }
    };
    let Scored { orders: Orders { rows, columns }, metrics: after } = best;
    let report = Report {
        input: Survey::new(&matrix, components, input[0]),
        after,
        lower_bound: (!options.separate).then_some(bound),
        dense_rows: dense_rows(&matrix.graph, after.bandwidth),
        seed: options.seed,
        elapsed: started.elapsed(),
        trace: run.trace.steps,
        warnings: run.warnings,
    };
    let columns = options.separate.then(|| columns.unwrap_or_else(|| rows.clone()));
    Reordering {
        permutation: Permutation::from_order(rows),
        column_permutation: columns.map(Permutation::from_order),
        report,
    }
}

/// The orders found, the number of components, and a bound on the bandwidth of a shared order.
fn search(
    matrix: &PatternGraph,
    question: Option<u32>,
    run: &mut Run,
    started: Instant,
) -> (Orders, usize, LowerBound) {
    let (graph, options) = (&matrix.graph, run.options);
    let mut budget = Budget::new(options, graph, started);
    let (components, bound) = match options.objective {
        // Without a time limit this is the very search that runs without `separate`.
        _ if options.separate => {
            let share = if options.time_limit.is_some() { SHARED_TIME_SHARE } else { 1.0 };
            bandwidth::narrow(graph, None, &mut Run::silent(options), &mut budget.part(share))
        }
        Objective::Bandwidth => proof::minimise(graph, question, run, &mut budget),
        Objective::Profile => profile::minimise(graph, run, &mut budget),
    };
    let count = components.count();
    let mut orders = Orders { rows: components.into_order(), columns: None };
    if options.separate {
        let found = separate::separate(matrix, orders.rows, run, &mut budget.part(1.0));
        orders = Orders { rows: found.rows, columns: Some(found.columns) };
    }
    (orders, count, bound)
}

fn bound_alone(graph: &Graph, options: &Options, started: Instant) -> (usize, LowerBound) {
    let mut components = Components::new(graph, options.seed, |graph, _, _| graph.ordering(identity(graph.len())));
    (components.count(), bandwidth::lower_bound(graph, &mut components, &Budget::new(options, graph, started)))
}
