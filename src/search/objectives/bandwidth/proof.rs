//! Closes the gap between the best ordering and the lower bound with exact searches.

use super::bottleneck::bottleneck;
use crate::bound::LowerBound;
use crate::exact::{self, Exact, MOST_VERTICES, Verdict};
use crate::graph::{ComponentMap, Graph};
use crate::search::band::{Bound, narrow};
use crate::search::bounds::Bounds;
use crate::search::budget::{Budget, Loan, WORK_PER_SECOND, useful_work};
use crate::search::components::Components;
use crate::search::run::Run;

/// With an exact search to follow, the share of a time limit that the heuristics may use.
const HEURISTIC_TIME_SHARE: f64 = 0.3;
/// The heuristics' share if the exact search will have to pass over a component.
const UNPROVABLE_TIME_SHARE: f64 = 0.9;

/// The heuristics, and then the exact search.
pub fn narrow_and_prove(
    graph: &Graph,
    method: Exact,
    question: Option<u32>,
    run: &mut Run,
    budget: &mut Budget,
) -> (Components, Bounds) {
    let share = match run.options.time_limit {
        None => 1.0,
        Some(_) if exceeds_exact_search(graph) => UNPROVABLE_TIME_SHARE,
        // A good order comes before a proof, so a short limit goes to the heuristics first.
        Some(limit) => {
            let seconds = budget.tuning.most_sweeps * graph.sweep_work() as f64 / WORK_PER_SECOND;
            (seconds / limit.as_secs_f64().max(1e-9)).clamp(HEURISTIC_TIME_SHARE, 1.0)
        }
    };
    let ((mut components, mut bounds), expected) = budget.lend(Loan::Share(share), |budget| {
        // The exact search only needs a good upper bound, which a small graph yields at once.
        budget.limit_to(useful_work(graph) / 4);
        (narrow(graph, question.map_or(Bound::Reported, Bound::Question), run, budget), budget.expected())
    });
    budget.note_overhead(bounds.complete(&components, expected, &budget.tuning, &budget.stop));
    budget.lend(Loan::Extra { time_share: 1.0 }, |budget| {
        prove(&mut components, &mut bounds.best, question, method, run, budget);
    });
    run.trace.end_stage("exact", budget);
    (components, bounds)
}

fn exceeds_exact_search(graph: &Graph) -> bool {
    let (components, _) = ComponentMap::of(graph);
    (0..components.len()).any(|component| components.span(component).len() > MOST_VERTICES)
}

/// Asks about each width from the bound upward: every no is a better bound, so an early stop loses
/// nothing, and the first yes is optimal. With `question`, asks about that width alone.
fn prove(
    components: &mut Components,
    bound: &mut LowerBound,
    question: Option<u32>,
    method: Exact,
    run: &mut Run,
    budget: &mut Budget,
) {
    components.sort_widest_first();
    let stop = budget.stop.clone();
    let mut was_handed_over = false;
    // The widest component that stays as it is, and the widest that is still to come.
    let mut settled = 0;
    for index in 0..components.list.len() {
        let waiting = components.list.get(index + 1).map_or(0, |component| component.best.width);
        let component = &mut components.list[index];
        while let Some(width) = Some(question.unwrap_or(bound.width()))
            .filter(|width| (bound.width()..component.best.width).contains(width))
        {
            if component.graph.len() > MOST_VERTICES {
                let size = component.graph.len();
                run.warnings.push(format!("a component of {size} rows is above the exact search's limit of {MOST_VERTICES}, and was left unproven"));
                break;
            }
            if !exact::applies(method, &component.graph, width) && !std::mem::replace(&mut was_handed_over, true) {
                let size = component.graph.len();
                run.warnings.push(format!("{method} needs n/4 <= B < n/3 and n <= 64, so the general search took over for n = {size}, B = {width}"));
            }
            let hard_part = || bottleneck(&component.graph, &component.best, width, run.options.seed, budget);
            match exact::decide(&component.graph, width, method, hard_part, &stop) {
                Some(Verdict::Yes(order)) => component.best = component.graph.ordering(order),
                Some(Verdict::No(proof)) => bound.raise(width + 1, proof),
                None => return,
            }
            run.trace.note(component.best.width.max(settled).max(waiting), *bound, budget);
        }
        settled = settled.max(component.best.width);
    }
}
