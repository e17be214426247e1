//! Separate orders for rows and columns: narrow the graph of both, rank each side, then repair.

use super::Rules;
use crate::graph::Graph;
use crate::metrics::{PatternGraph, band_of};
use crate::options::Refine;
use crate::pattern::Pattern;
use crate::permutation::{identity, invert};
use crate::refine::{TwoOrders, search_two_orders};
use crate::search::band::narrow;
use crate::search::budget::{Budget, Loan};
use crate::search::components::Components;
use crate::search::order::{Found, Known};
use crate::search::problem::{Candidate, Extent, Problem};
use crate::search::run::Run;
use crate::search::scheduler::account::Account;
use crate::support::parallel;
use crate::support::random::stream;

/// Under a time limit, each of the two graphs gets this share of the time that is left. Repair gets the rest.
const GRAPH_SHARE: f64 = 0.4;
/// The sweeps of the first round of repair, and what it is expected to gain.
const FIRST_REPAIR: (f64, f64) = (20.0, 0.05);
/// What a gain of 1 from separate orders costs, in sweeps over the graph: a short search, for about a third.
const FIRST_PRICE: f64 = 300.0;

pub(crate) struct Separate;

impl Rules for Separate {
    fn name(&self) -> &'static str {
        "band rows"
    }

    fn cost(&self, extent: Extent) -> [u64; 3] {
        [extent.band_rows, extent.bandwidth, extent.profile]
    }

    fn search(&self, problem: &Problem, run: &mut Run, budget: &mut Budget) -> Found {
        let (orders, components) = minimise(problem.nodes(), run, budget);
        let mut best = problem.oriented(Candidate::measure(problem.nodes(), orders.rows, Some(orders.columns)), self);
        best.columns.get_or_insert_with(|| best.rows.clone());
        Found::new(problem, self, best, Known::Count(components))
    }
}

/// Without a time limit or a number of solves, never worse than the search for one shared order.
fn minimise(matrix: &PatternGraph, run: &mut Run, budget: &mut Budget) -> (TwoOrders, usize) {
    let (pattern, n) = (matrix.pattern, matrix.pattern.rows as u32);
    let mut silent = Run::silent(run.options);
    let price = FIRST_PRICE * matrix.graph.sweep_work() as f64;
    if price > budget.worth(1.0) {
        let (start, _) = budget.lend(Loan::Share(0.0), |budget| narrow(&matrix.graph, None, &mut silent, budget));
        if price > budget.worth(start.width().into()) {
            return shared(matrix, &mut silent, budget);
        }
    }
    let bipartite =
        Graph::from_edges(2 * pattern.rows, pattern.entries().map(|(row, column)| (row as u32, n + column as u32)));
    let (components, _) = budget.lend(Loan::Share(GRAPH_SHARE), |budget| narrow(&bipartite, None, &mut silent, budget));
    let (rows, columns): (Vec<u32>, Vec<u32>) =
        square_parts_first(&components).into_iter().partition(|&vertex| vertex < n);
    let apart = oriented(pattern, rows, columns.into_iter().map(|vertex| vertex - n).collect());
    run.trace.record(apart.band_rows() as u64, None, None, budget);
    run.trace.end_outer_stage("two orders", budget);

    silent.known_width = apart.upper as u32;
    let (shared, components) =
        budget.lend(Loan::Extra { time_share: GRAPH_SHARE }, |budget| shared(matrix, &mut silent, budget));
    run.trace.end_outer_stage("one order", budget);
    let best = repair(pattern, &bipartite, [shared, apart], run, budget);
    run.trace.end_outer_stage("repair", budget);
    (best, components)
}

/// One order for both, and the number of components.
fn shared(matrix: &PatternGraph, run: &mut Run, budget: &mut Budget) -> (TwoOrders, usize) {
    let (components, _) = narrow(&matrix.graph, None, run, budget);
    let orders = [components.joined().0, identity(matrix.pattern.rows)];
    let [found, unmoved] = orders.map(|order| oriented(matrix.pattern, order.clone(), order));
    (std::cmp::min_by_key(found, unmoved, TwoOrders::band_rows), components.count())
}

/// Repairs both at first, and then the best twice, in rounds that double the work.
fn repair(
    pattern: &Pattern,
    bipartite: &Graph,
    mut pair: [TwoOrders; 2],
    run: &mut Run,
    budget: &mut Budget,
) -> TwoOrders {
    let mut account = Account::new(FIRST_REPAIR.0 * bipartite.sweep_work() as f64, FIRST_REPAIR.1);
    pair.sort_by_key(TwoOrders::band_rows);
    budget.note_gain();
    for round in 0.. {
        let before = pair[0].band_rows() as u64;
        run.trace.record(before, None, None, budget);
        let is_worthwhile = account.price() < budget.worth(before as f64 / 3.0) && budget.until_stall() > 0.0;
        if !is_worthwhile || before == 1 || run.options.refine == Refine::None || budget.is_over() {
            break;
        }
        let work = budget.remaining().min(account.spent() as u64);
        let repair = |task: usize| {
            let (mut random, mut meter) =
                (stream(run.options.seed, 2 * round + task as u64), budget.stop.meter(work / 2));
            let start = pair[if round == 0 { task } else { 0 }].clone();
            let repaired = search_two_orders(bipartite, start, &mut random, &mut meter);
            oriented(pattern, repaired.rows, repaired.columns)
        };
        pair = parallel::join(work, || repair(0), || repair(1)).into();
        pair.sort_by_key(TwoOrders::band_rows);
        budget.spend(work);
        if (pair[0].band_rows() as u64) < before {
            budget.note_gain();
        }
        account.record(work as f64, before, pair[0].band_rows() as u64);
    }
    let [best, _] = pair;
    best
}

/// Measures two orders, and reverses both if that makes kl the smaller.
fn oriented(pattern: &Pattern, mut rows: Vec<u32>, mut columns: Vec<u32>) -> TwoOrders {
    let (lower, upper) = band_of(pattern, &invert(&rows), &invert(&columns));
    if lower > upper {
        rows.reverse();
        columns.reverse();
    }
    TwoOrders { rows, columns, lower: lower.min(upper), upper: lower.max(upper) }
}

/// A component with more rows than columns, or fewer, pushes all later ones off the diagonal.
/// So those come last, the largest first.
fn square_parts_first(components: &Components) -> Vec<u32> {
    let (order, _) = components.joined();
    let mut parts: Vec<&[u32]> = components.spans().map(|span| &order[span]).collect();
    parts.sort_by_cached_key(|part| {
        let rows = part.iter().filter(|&&vertex| (vertex as usize) < order.len() / 2).count();
        (2 * rows != part.len()).then_some(std::cmp::Reverse(part.len()))
    });
    parts.concat()
}
