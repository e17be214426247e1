//! Separate orders for rows and columns: narrow the graph of both, rank each side, then repair.

use super::bandwidth;
use crate::graph::Graph;
use crate::metrics::{PatternGraph, band_of};
use crate::options::Refine;
use crate::pattern::Pattern;
use crate::permutation::{identity, invert};
use crate::refine::{TwoOrders, repair_separate};
use crate::search::budget::Budget;
use crate::search::components::Components;
use crate::search::run::Run;
use crate::support::parallel;
use crate::support::random::stream;

/// The share of the remaining budget for the graph of rows and columns. The rest is for repair.
const BIPARTITE_SHARE: f64 = 0.5;
/// Repair runs in this many rounds, and each starts from the best of the one before.
const ROUNDS: usize = 4;

/// Never worse than `shared`, one order for both.
pub fn separate(
    PatternGraph { pattern, .. }: &PatternGraph,
    shared: Vec<u32>,
    run: &mut Run,
    budget: &mut Budget,
) -> TwoOrders {
    let n = pattern.rows as u32;
    let bipartite =
        Graph::from_edges(2 * pattern.rows, pattern.entries().map(|(row, column)| (row as u32, n + column as u32)));
    let mut best =
        [oriented(pattern, shared.clone(), shared), oriented(pattern, identity(pattern.rows), identity(pattern.rows))];
    best.sort_by_key(TwoOrders::band_rows);
    run.trace.record(best[0].band_rows() as u64, None, None, budget);

    let components = budget.with_part(BIPARTITE_SHARE, |budget| {
        bandwidth::narrow(&bipartite, None, &mut Run::silent(run.options), budget).0
    });
    let (rows, columns): (Vec<u32>, Vec<u32>) =
        square_parts_first(components).into_iter().partition(|&vertex| vertex < n);
    best[1] = oriented(pattern, rows, columns.into_iter().map(|vertex| vertex - n).collect());

    for round in 0..=ROUNDS {
        best.sort_by_key(TwoOrders::band_rows);
        run.trace.record(best[0].band_rows() as u64, None, None, budget);
        if round == ROUNDS || run.options.refine == Refine::None || budget.is_over() {
            break;
        }
        if round > 0 {
            best[1] = best[0].clone();
        }
        let work = budget.remaining() / (2 * (ROUNDS - round)) as u64;
        let repair = |task: usize| {
            let mut meter = budget.stop.meter(work);
            let mut random = stream(run.options.seed, (2 * round + task) as u64);
            let repaired = repair_separate(&bipartite, best[task].clone(), &mut random, &mut meter);
            (oriented(pattern, repaired.rows, repaired.columns), meter.spent())
        };
        for (task, (orders, spent)) in parallel::map(work, 0..2, repair).into_iter().enumerate() {
            best[task] = orders;
            budget.spend(spent);
        }
    }
    let [best, _] = best;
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
fn square_parts_first(components: Components) -> Vec<u32> {
    let (spans, order) = (components.spans(), components.into_order());
    let mut parts: Vec<&[u32]> = spans.into_iter().map(|span| &order[span]).collect();
    parts.sort_by_cached_key(|part| {
        let rows = part.iter().filter(|&&vertex| (vertex as usize) < order.len() / 2).count();
        (2 * rows != part.len()).then_some(std::cmp::Reverse(part.len()))
    });
    parts.concat()
}
