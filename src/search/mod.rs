//! From a pattern and options to an order: which search runs, and what it leaves for the report.

mod account;
mod bounds;
mod budget;
mod components;
mod goal;
mod narrow;
mod order;
mod population;
mod problem;
mod published;
mod run;
mod trace;

pub use order::Order;

use crate::graph::ComponentMap;
use crate::metrics::PatternGraph;
use crate::options::{Objective, Options};
use crate::pattern::Pattern;
use crate::permutation::Permutation;
use crate::report::Survey;
use budget::Budget;
use goal::bandwidth::proof;
use goal::border::Trial;
use goal::{border, profile, separate};
use order::{Evidence, Groundwork};
use problem::{Candidate, best_direction, best_in_blocks, ranks, with_border};
use run::Run;
use std::time::Instant;
use trace::Trace;

pub(crate) fn measure(pattern: &Pattern) -> Survey {
    let matrix = PatternGraph::new(pattern);
    let components = ComponentMap::of(&matrix.graph).0.len();
    Survey::new(&matrix.graph, &matrix.census, components, matrix.input_envelope().metrics())
}

/// With `question`, the search ends as soon as it knows whether that bandwidth can be reached.
pub(crate) fn order(pattern: &Pattern, options: &Options, question: Option<u32>) -> Order {
    let started = Instant::now();
    let matrix = PatternGraph::new(pattern);
    let input = matrix.input_envelope();
    let block = options.block.filter(|&block| block > 1);
    let ceiling = if block.is_some() { u64::MAX } else { ranks(&input, options)[0][0] };
    let mut run = Run::new(options, Trace::new(started, options.observer.as_ref(), ceiling));
    let nodes = block.map(|block| pattern.of_blocks(block));
    let nodes = nodes.as_ref().map(PatternGraph::new);
    let searched = nodes.as_ref().unwrap_or(&matrix);
    let mut budget = Budget::new(options, &searched.graph, started);
    let (found, groundwork, bordered) = search(searched, question, &mut run, &mut budget);
    let (best, groundwork) = match block {
        None => (best_direction(found, &input, options), groundwork),
        // The nodes' bound says nothing about orderings that part a node, so the rows get their own.
        Some(block) => (best_in_blocks(&matrix, found, block as u32, &input, options), Groundwork::None),
    };
    let (best, border) = match options.border {
        None => (best, None),
        Some(_) => with_border(&matrix, best, bordered, block.unwrap_or(1) as u32),
    };
    let columns = options.separate.then(|| best.columns.unwrap_or_else(|| best.rows.clone()));
    Order {
        permutation: Permutation::from_order(best.rows),
        column_permutation: columns.map(Permutation::from_order),
        lower: best.envelope.band.0,
        upper: best.envelope.band.1,
        border,
        evidence: Box::new(Evidence {
            graph: matrix.graph,
            census: matrix.census,
            before: input,
            after: best.envelope,
            groundwork,
            expected_work: budget.expected(),
            work: budget.work(),
            stop: budget.stop,
            threads: options.threads,
            seed: options.seed,
            elapsed: started.elapsed(),
            trace: run.trace.steps,
            warnings: run.warnings,
        }),
    }
}

/// The order without a border, what its search has learnt, and the order with a border if one seems to pay.
fn search(
    matrix: &PatternGraph,
    question: Option<u32>,
    run: &mut Run,
    budget: &mut Budget,
) -> (Candidate, Groundwork, Option<Trial>) {
    let (plain, bordered) = match (run.options.objective, run.options.border) {
        _ if run.options.separate => {
            let (orders, count) = separate::minimise(matrix, run, budget);
            return (Candidate::measure(matrix, orders.rows, Some(orders.columns)), Groundwork::Count(count), None);
        }
        (_, Some(most)) => border::minimise(&matrix.graph, most, run, budget),
        (Objective::Bandwidth, None) => (Some(proof::minimise(&matrix.graph, question, run, budget)), None),
        (Objective::Profile, None) => (Some(profile::minimise(&matrix.graph, run, budget)), None),
    };
    let Some((components, bounds)) = plain else {
        return (Candidate::unmoved(&matrix.input_envelope()), Groundwork::None, bordered);
    };
    let (rows, envelope) = components.joined();
    let envelope = matrix.with_sides(envelope, &rows);
    (Candidate { rows, columns: None, envelope }, Groundwork::Bounds(components, bounds), bordered)
}
