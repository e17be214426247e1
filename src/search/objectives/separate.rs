//! Separate orders for rows and columns: narrow the graph of both, rank each side, and end with a local search.

use crate::graph::Graph;
use crate::metrics::{PatternGraph, band_of};
use crate::options::Refine;
use crate::pattern::Pattern;
use crate::permutation::{identity, invert};
use crate::refine::{TwoOrders, search_two_orders};
use crate::search::band::{Bound, narrow};
use crate::search::budget::{Budget, Loan};
use crate::search::components::Components;
use crate::search::objective::Objective;
use crate::search::order::{Found, Known, Order};
use crate::search::problem::{Candidate, Extent, Problem};
use crate::search::run::Run;
use crate::search::scheduler::{Founding, Moves, Opening, Operator, Outcome, Pace, Scheduler, Solution, Task, Total};
use crate::search::tuning::Tuning;
use crate::support::meter::Work;

/// Under a time limit, each of the two graphs gets this share of the time that is left. The local search gets the rest.
const GRAPH_SHARE: f64 = 0.4;
const LOCAL_SEARCH: Pace = Pace::new("local search", 1.0, 7.5, 1.0);
/// A search for separate orders narrows the band by about a third in 100 sweeps, so a gain of 1 costs this many sweeps.
const FIRST_PRICE: f64 = 300.0;

pub(crate) struct Separate;

impl Objective for Separate {
    fn name(&self) -> &'static str {
        "band rows"
    }

    fn search(&self, problem: Problem, mut run: Run, mut budget: Budget) -> Order {
        let ranking = |extent: Extent| [extent.band_rows, extent.bandwidth, extent.profile];
        run.trace.start_from(problem.input_value(ranking));
        let (orders, components) = minimise(problem.nodes(), &mut run, &mut budget);
        let mut best =
            problem.oriented(Candidate::measure(problem.nodes(), orders.rows, Some(orders.columns)), ranking);
        best.columns.get_or_insert_with(|| best.rows.clone());
        let found = Found::new(&problem, ranking, best, Known::Count(components));
        Order::new(problem, found, run, budget)
    }
}

/// Without a time limit or a number of solves, the result is never worse than that of the search for one shared order.
fn minimise(matrix: &PatternGraph, run: &mut Run, budget: &mut Budget) -> (TwoOrders, usize) {
    let pattern = matrix.pattern;
    let n = matrix.pattern.rows as u32;
    let mut silent = Run::silent(run.options);
    let price = FIRST_PRICE * matrix.graph.sweep_work() as f64;
    if price > budget.worth(1.0) {
        let (start, _) =
            budget.lend(Loan::Share(0.0), |budget| narrow(&matrix.graph, Bound::Unread, &mut silent, budget));
        if price > budget.worth(start.width().into()) {
            return shared(matrix, &mut silent, budget);
        }
    }
    let bipartite =
        Graph::from_edges(2 * pattern.rows, pattern.entries().map(|(row, column)| (row as u32, n + column as u32)));
    let (components, _) =
        budget.lend(Loan::Share(GRAPH_SHARE), |budget| narrow(&bipartite, Bound::Unread, &mut silent, budget));
    let (rows, columns): (Vec<u32>, Vec<u32>) =
        square_parts_first(&components).into_iter().partition(|&vertex| vertex < n);
    let apart = oriented(pattern, rows, columns.into_iter().map(|vertex| vertex - n).collect());
    run.trace.record(apart.band_rows() as u64, None, None, budget);
    run.trace.end_stage("two orders", budget);

    let (shared, components) = budget.lend(Loan::Extra { time_share: GRAPH_SHARE }, |budget| {
        budget.compete_with(apart.upper as u32);
        shared(matrix, &mut silent, budget)
    });
    run.trace.end_stage("one order", budget);
    let mut starts = [shared, apart];
    starts.sort_by_key(TwoOrders::band_rows);
    let [mut best, other] = starts;
    improve(Sides { pattern, bipartite: &bipartite, best: &mut best, other, seed: run.options.seed }, run, budget);
    (best, components)
}

/// One order for both, and the number of components.
fn shared(matrix: &PatternGraph, run: &mut Run, budget: &mut Budget) -> (TwoOrders, usize) {
    let (components, _) = narrow(&matrix.graph, Bound::Unread, run, budget);
    let orders = [components.joined().0, identity(matrix.pattern.rows)];
    let [found, unmoved] = orders.map(|order| oriented(matrix.pattern, order.clone(), order));
    (std::cmp::min_by_key(found, unmoved, TwoOrders::band_rows), components.count())
}

fn improve(sides: Sides, run: &mut Run, budget: &mut Budget) {
    let mut scheduler = Scheduler::new(Total::Greatest, [sides]);
    budget.note_gain();
    run.trace.record(scheduler.cost() as u64, None, None, budget);
    // A band of width b has 3·b + 1 rows.
    while run.options.refine != Refine::None
        && let Some(operator) = scheduler.next_turn(1.0, scheduler.cost() / 3.0, budget)
    {
        run.trace.record(scheduler.cost() as u64, None, None, budget);
        run.trace.end_stage(operator, budget);
    }
}

impl Solution for TwoOrders {
    fn cost(&self) -> f64 {
        self.band_rows() as f64
    }

    /// Only the best member goes on, so all share one niche.
    fn distance(&self, _: &Self) -> f64 {
        0.0
    }
}

/// The local search on both orders. It takes each of the two starts once, and from then on the best.
struct Sides<'a> {
    pattern: &'a Pattern,
    bipartite: &'a Graph,
    best: &'a mut TwoOrders,
    other: TwoOrders,
    seed: u64,
}

impl Moves for Sides<'_> {
    type Solution = TwoOrders;
    const OPENING: Opening = Opening { sweeps: 20.0, gain: 0.05 };

    fn graph(&self) -> &Graph {
        self.bipartite
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn cost(&self) -> f64 {
        self.best.cost()
    }

    fn operators(&self, _: &Tuning) -> Vec<Operator<Self>> {
        let apply = |sides: &Self, task: &mut Task<TwoOrders>| {
            let start = if task.number == 1 { &sides.other } else { task.pool.leader() };
            let found = search_two_orders(sides.bipartite, start.clone(), &mut task.random, &mut task.meter);
            Outcome::refined(oriented(sides.pattern, found.rows, found.columns))
        };
        vec![Operator::new(apply, LOCAL_SEARCH)]
    }

    fn found(&mut self) -> Founding<TwoOrders> {
        Founding { founders: vec![self.best.clone()], sweep_work: self.bipartite.sweep_work(), work: Work::default() }
    }

    fn adopt(&mut self, outcome: &Outcome<TwoOrders>) {
        self.best.clone_from(&outcome.solution);
    }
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
