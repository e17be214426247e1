//! The order of the stages that narrow a graph: starts, bounds, and refinement of the widest components.

use super::published::refine_in_turn;
use crate::bound::{LowerBound, raise_bound};
use crate::graph::Graph;
use crate::options::Refine;
use crate::search::budget::Budget;
use crate::search::components::{Component, Components};
use crate::search::population::Allowance;
use crate::search::population::Epochs;
use crate::search::run::Run;
use crate::start::first_ordering;
use crate::support::parallel;
use std::collections::BinaryHeap;

/// The share of the budget that lower bounds may take.
const BOUND_SHARE: f64 = 0.05;
/// Bounds may always take this much, about 2 ms, which covers a graph of 300 vertices.
const LEAST_BOUND_WORK: u64 = 2_000_000;
/// A component is not refined with fewer sweeps than this: not even a short squeeze would fit.
const LEAST_SWEEPS: u64 = 8;
/// With fewer sweeps than this to spend, squeezing one start gains more than comparing many.
const UNHURRIED_SWEEPS: u64 = 32;
/// The same under a time limit, which buys far fewer sweeps of a huge graph than it seems to at first.
const UNHURRIED_TIMED_SWEEPS: u64 = 500;

/// Starts every component, and refines those that set the bandwidth until it is optimal or the budget ends.
/// A width in `question` also ends the search, by being met or by being out of reach.
pub fn narrow(graph: &Graph, question: Option<u32>, run: &mut Run, budget: &mut Budget) -> (Components, LowerBound) {
    let options = run.options;
    let unhurried = if options.time_limit.is_some() { UNHURRIED_TIMED_SWEEPS } else { UNHURRIED_SWEEPS };
    let is_hurried = options.refine == Refine::Auto && budget.remaining() < unhurried * graph.sweep_work();
    let mut components = Components::new(graph, options.seed, |graph, input, random| {
        first_ordering(graph, options.start, input, is_hurried, random, &budget.stop)
    });
    let bound = lower_bound(graph, &mut components, budget);
    run.trace.note(components.width(), bound, budget);
    let goal = bound.width().max(question.unwrap_or(0));
    match options.refine {
        _ if question.is_some_and(|width| width < bound.width()) => {}
        Refine::None => {}
        Refine::Auto | Refine::Anneal => search_widest(&mut components.list, bound, goal, run, budget),
        Refine::DueckJeffs | Refine::Evolve => refine_in_turn(&mut components.list, bound, goal, run, budget),
    }
    run.trace.note(components.width(), bound, budget);
    (components, bound)
}

/// The best bound of the components that are wide enough to raise it.
pub fn lower_bound(graph: &Graph, components: &mut Components, budget: &Budget) -> LowerBound {
    components.sort_widest_first();
    let mut bound = LowerBound::of_degrees(graph);
    let mut work = ((BOUND_SHARE * budget.remaining() as f64) as u64).max(LEAST_BOUND_WORK);
    for (index, component) in components.list.iter().enumerate() {
        if component.best.width <= bound.width() {
            break;
        }
        // The component with the widest start need not have the highest bound, so it leaves some work to the next.
        let has_rival = components.list.get(index + 1).is_some_and(|next| 2 * next.best.width > component.best.width);
        let share = if has_rival { work / 2 } else { work };
        work = work.saturating_sub(raise_bound(&component.graph, &component.best, &mut bound, share, &budget.stop));
    }
    bound
}

/// Gives a generation to whichever components are the widest, again and again.
fn search_widest(components: &mut [Component], bound: LowerBound, goal: u32, run: &mut Run, budget: &mut Budget) {
    let options = run.options;
    let widest = components.iter().map(|component| component.best.width).max().unwrap_or(0);
    // Search rarely halves a width, so narrower components are not expected to need a share.
    let contenders = components.iter().filter(|component| component.best.width > goal.max(widest / 2));
    let contending_work: u64 = contenders.map(|component| component.graph.sweep_work()).sum();
    let mut queue: BinaryHeap<(u32, usize)> =
        components.iter().map(|component| component.best.width).zip(0..).collect();
    let mut searches: Vec<Option<(&mut Component, Epochs)>> = Vec::with_capacity(components.len());
    searches.extend(components.iter_mut().map(|component| {
        let search = Epochs::new(options.refine == Refine::Auto, component.seed(options.seed));
        Some((component, search))
    }));
    while let Some(&(width, _)) = queue.peek()
        && width > goal
        && !budget.is_over()
    {
        let mut turn = Vec::new();
        while let Some(&(_, index)) = queue.peek().filter(|next| next.0 == width) {
            queue.pop();
            turn.extend(searches[index].take().map(|search| (index, search)));
        }
        let (total, remaining, progress) = (budget.total(), budget.remaining(), budget.progress());
        let turn_work: u64 = turn.iter().map(|(_, (component, _))| component.graph.sweep_work()).sum();
        if remaining < LEAST_SWEEPS * turn_work {
            break;
        }
        let work = parallel::map(if turn.len() > 1 { remaining } else { 0 }, &mut turn, |(_, (component, search))| {
            let share =
                |work: u64, among: u64| (work as f64 * component.graph.sweep_work() as f64 / among as f64) as u64;
            let total = share(total, contending_work.max(turn_work));
            let remaining = share(remaining, turn_work).min(total);
            search.advance(
                &component.graph,
                &mut component.best,
                &Allowance { total, remaining, progress, goal, least_tasks: budget.least_tasks(), stop: &budget.stop },
            )
        });
        budget.spend(work.into_iter().sum());
        for (index, search) in turn {
            queue.push((search.0.best.width, index));
            searches[index] = Some(search);
        }
        run.trace.note(queue.peek().map_or(0, |widest| widest.0), bound, budget);
    }
}
