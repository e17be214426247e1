//! Runs the papers' heuristics, which keep their own schedules, on the components that set the bandwidth.

use crate::bound::LowerBound;
use crate::options::Refine;
use crate::refine::{dueck_jeffs, evolve};
use crate::search::budget::{Budget, Loan};
use crate::search::components::Component;
use crate::search::run::Run;
use crate::support::random::stream;

/// Refines the `components`, which are sorted widest first. None is narrowed below the width at which an earlier one
/// ended.
pub(super) fn refine_in_turn(
    components: &mut [Component],
    bound: LowerBound,
    mut enough: u32,
    run: &mut Run,
    budget: &mut Budget,
) {
    let options = run.options;
    let mut waiting_work: u64 = components
        .iter()
        .filter(|component| component.best.width > enough)
        .map(|component| component.graph.sweep_work())
        .sum();
    for index in 0..components.len() {
        let others =
            components.get(index + 1).map_or(0, |next| next.best.width).max(if index > 0 { enough } else { 0 });
        let component = &mut components[index];
        if component.best.width <= enough {
            break;
        }
        let graph = &component.graph;
        let start = component.best.clone();
        let random = &mut stream(component.seed(options.seed), 0);
        component.best = budget.lend(Loan::Share(graph.sweep_work() as f64 / waiting_work as f64), |budget| {
            let mut meter = budget.stop.meter(budget.remaining());
            let best = if options.refine == Refine::Evolve {
                let record =
                    |best: u32, mean| run.trace.record(best.max(others).into(), Some(bound.value), Some(mean), budget);
                evolve(graph, start, enough, &options.evolution, random, &mut meter, record)
            } else {
                let note = |best: u32| run.trace.note(best.max(others), bound, budget);
                dueck_jeffs(graph, start, enough, &options.dueck_jeffs, random, &mut meter, note)
            };
            budget.spend(meter.spent());
            best
        });
        waiting_work -= graph.sweep_work();
        enough = enough.max(component.best.width);
    }
}
