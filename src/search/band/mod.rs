//! The search for a narrow band, on which most objectives build: a start for each component, and then the
//! scheduler's turns for the widest.

mod coarse_moves;
mod member;
mod moves;
mod published;
mod shapes;

use super::bounds::Bounds;
use super::budget::Budget;
use super::components::{Component, Components};
use super::run::Run;
use super::scheduler::{Scheduler, Total};
use crate::graph::Graph;
use crate::options::Refine;
use crate::start::{Start, first_ordering, quick_ordering};
use moves::BandSearch;
use published::refine_in_turn;

/// What the caller wants the lower bound for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bound {
    /// It only serves to end the search.
    Unread,
    Reported,
    /// The search ends as soon as this width is met, or is out of reach.
    Question(u32),
}

/// Starts every component, and refines those that set the bandwidth until it is optimal or the budget ends.
pub(super) fn narrow(graph: &Graph, bound: Bound, run: &mut Run, budget: &mut Budget) -> (Components, Bounds) {
    let options = run.options;
    // The default search begins with one cheap ordering, as its operator `multistart` tries the others later.
    let is_quick = (options.start, options.refine) == (Start::Auto, Refine::Auto);
    let mut components = Components::new(graph, options.seed, |graph, input, random| match is_quick {
        true => quick_ordering(graph, input, &budget.stop),
        false => first_ordering(graph, options.start, input, random, &budget.stop),
    });
    budget.note_overhead(components.starting_work(if is_quick { 1 } else { options.start.sweeps() }));
    let mut bounds = Bounds::new(&components);
    let question = if let Bound::Question(width) = bound { Some(width) } else { None };
    let is_published = matches!(options.refine, Refine::DueckJeffs | Refine::Evolve);
    // These searches need the bound at once. After a deadline there would be no time for it.
    if question.is_some() || is_published || budget.stop.deadline.is_some() && bound == Bound::Reported {
        budget.note_overhead(bounds.complete(&components, budget.expected(), &budget.tuning, &budget.stop));
    }
    run.trace.note(components.width(), bounds.best, budget);
    run.trace.end_stage("start", budget);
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

/// The lower bound is raised between the turns, as it may end the search.
fn search_widest(components: &mut Components, bounds: &mut Bounds, enough: u32, run: &mut Run, budget: &mut Budget) {
    let explores = run.options.refine == Refine::Auto;
    let bands = components.list.iter_mut().map(|component| {
        let seed = component.seed(run.options.seed);
        BandSearch::new(component, explores, seed)
    });
    let mut scheduler = Scheduler::new(Total::Greatest, bands);
    while let Some(operator) = scheduler.next_turn(enough.max(bounds.best.width()).into(), scheduler.cost(), budget) {
        let width = scheduler.cost() as u32;
        run.trace.note(width, bounds.best, budget);
        run.trace.end_stage(operator, budget);
        bounds.keep_up(scheduler.components().map(|band| -> &Component { band.component }), width, budget);
        run.trace.end_stage("bound", budget);
    }
}
