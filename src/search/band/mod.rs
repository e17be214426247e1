//! The search for a narrow band: a start for each component, and then steps for the widest.

pub(super) mod moves;
mod published;

use crate::graph::Graph;
use crate::options::Refine;
use crate::search::bounds::Bounds;
use crate::search::budget::Budget;
use crate::search::components::{Component, Components};
use crate::search::run::Run;
use crate::search::scheduler::population::{Allowance, Population};
use crate::start::{Start, first_ordering, quick_ordering};
use crate::support::meter::Work;
use crate::support::parallel;
use published::refine_in_turn;
use std::collections::BinaryHeap;

/// Starts every component, and refines those that set the bandwidth until it is optimal or the budget ends.
/// A width in `question` also ends the search, by being met or by being out of reach.
pub(super) fn narrow(graph: &Graph, question: Option<u32>, run: &mut Run, budget: &mut Budget) -> (Components, Bounds) {
    let options = run.options;
    let mut components = Components::new(graph, options.seed, |graph, input, random| {
        match (options.start, options.refine) {
            // The population goes on to the other starts, if they are worth their cost.
            (Start::Auto, Refine::Auto) => quick_ordering(graph, input, &budget.stop),
            (start, _) => first_ordering(graph, start, input, random, &budget.stop),
        }
    });
    let mut bounds = Bounds::new(&components);
    let is_published = matches!(options.refine, Refine::DueckJeffs | Refine::Evolve);
    // These need the bound at once; after a deadline there would be no time for it.
    if question.is_some() || is_published || budget.stop.deadline.is_some() && !run.is_trial {
        bounds.complete(&components, budget.expected(), &budget.tuning, &budget.stop);
    }
    run.trace.note(components.width(), bounds.best, budget);
    run.trace.end_stage("start", 0);
    let enough = question.unwrap_or(0);
    match options.refine {
        _ if question.is_some_and(|width| width < bounds.best.width()) => {}
        Refine::None => {}
        Refine::Auto | Refine::Anneal => search_widest(&mut components, &mut bounds, enough, run, budget),
        Refine::DueckJeffs | Refine::Evolve => {
            components.sort_widest_first();
            refine_in_turn(&mut components.list, bounds.best, enough.max(bounds.best.width()), run, budget);
        }
    }
    run.trace.note(components.width(), bounds.best, budget);
    (components, bounds)
}

/// Gives a generation to whichever components are the widest, for as long as narrowing them all is worth its price.
fn search_widest(components: &mut Components, bounds: &mut Bounds, enough: u32, run: &mut Run, budget: &mut Budget) {
    let (explores, seed) = (run.options.refine == Refine::Auto, run.options.seed);
    let mut queue: BinaryHeap<(u32, usize)> =
        components.list.iter().map(|component| component.best.width).zip(0..).collect();
    let mut populations: Vec<Option<Box<Population>>> = components.list.iter().map(|_| None).collect();
    while let Some(&(width, _)) = queue.peek()
        && width > enough.max(bounds.best.width())
        && !budget.is_over()
    {
        let (mut turn, mut turn_work) = (Vec::new(), 0);
        while let Some(&(_, index)) = queue.peek().filter(|next| next.0 == width) {
            queue.pop();
            let component = &components.list[index];
            let new = || Box::new(Population::new(explores, component.seed(seed), &budget.tuning));
            turn.push((index, component, populations[index].take().unwrap_or_else(new)));
            turn_work += component.graph.sweep_work();
        }
        let allowance = Allowance {
            sweeps: budget.outlook() / turn_work as f64,
            until_stall: budget.until_stall() / turn_work as f64,
            cheap: budget.tuning.cheap_work / turn_work as f64,
            worth: budget.worth(width.min(run.known_width).into()) / turn_work as f64,
            is_timed: budget.is_timed(),
            tuning: &budget.tuning,
            enough: enough.max(bounds.best.width()),
            least_tasks: budget.least_tasks(),
            stop: &budget.stop,
        };
        let plans: Option<Vec<f64>> = turn.iter().map(|(.., population)| population.goes_on(&allowance)).collect();
        let Some(plans) = plans else { break };
        let turn: Vec<_> = turn.into_iter().zip(plans).collect();
        let advance = |((index, component, mut population), planned): ((usize, &Component, Box<Population>), f64)| {
            (index, population.advance(&component.graph, &component.best, planned, &allowance), population)
        };
        // A lone population shares out its own tasks.
        let shared_work = if turn.len() > 1 { budget.spent().max(turn_work) } else { 0 };
        let results = parallel::map(shared_work, turn, advance);
        let (step, work) = (results[0].1.step, Work::side_by_side(results.iter().map(|(_, advance, _)| advance.work)));
        budget.spend_work(work);
        for (index, advance, population) in results {
            let component = &mut components.list[index];
            if advance.shapes_differ {
                budget.extend();
            }
            if let Some(narrowest) = advance.narrowest {
                if narrowest.width < width {
                    budget.note_gain();
                }
                component.best = narrowest;
            }
            queue.push((component.best.width, index));
            populations[index] = Some(population);
        }
        let width = queue.peek().map_or(0, |widest| widest.0);
        run.trace.note(width, bounds.best, budget);
        run.trace.end_stage(step, work.total);
        bounds.keep_up(components, budget);
        run.trace.end_stage("bound", 0);
    }
}
