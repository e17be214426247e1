//! The search for a small profile: Sloan's algorithm under many guides, then exchanges.
//!
//! The profile is a sum, so every component counts, and each gets its share of the work.

use super::bandwidth::lower_bound;
use crate::bound::LowerBound;
use crate::graph::{Graph, Levels};
use crate::metrics::profile;
use crate::options::{Options, Refine};
use crate::refine::{UNFOLDING, exchange, round_work, squeeze};
use crate::search::budget::{Budget, useful_work};
use crate::search::components::{Component, Components};
use crate::search::run::Run;
use crate::start::{Diameter, SLOAN_PULL, Start, first_ordering, from_random_root, sloan};
use crate::support::meter::{Meter, Stop};
use crate::support::parallel;
use crate::support::random::{Random, between, stream};
use rand::RngExt;

/// Sloan's algorithm costs about this many sweeps.
const SLOAN_SWEEPS: u64 = 12;
/// A weak pull suits graphs of very uneven degree, where Sloan's own does badly.
const WEAK_PULL: f32 = SLOAN_PULL / 16.0;
/// A guide pulls with a strength between these, in rows of the front for each bandwidth.
const GUIDE_PULLS: (f32, f32) = (0.02, 8.0);
const GUIDE_ROUNDS: u64 = 10;
/// A trial is judged after exchanges worth this many sweeps.
const TRIAL_SWEEPS: u64 = 30;
/// The budget is spent in this many rounds. The last ones only exchange on the best ordering.
const ROUNDS: u64 = 10;
const POLISH_ROUNDS: u64 = 2;

pub fn minimise(graph: &Graph, run: &mut Run, budget: &mut Budget) -> (Components, LowerBound) {
    let options = run.options;
    let mut components = Components::new(graph, options.seed, |graph, input, random| match options.start {
        Start::Auto => graph.ordering(first_order(graph, input, &budget.stop)),
        start => first_ordering(graph, start, input, false, random, &budget.stop),
    });
    let bound = lower_bound(graph, &mut components, budget);
    let all_work: u64 = components.list.iter().map(|component| component.graph.sweep_work()).sum();
    // The components of two vertices are no components, and have a profile of 1 each.
    let pairs = (graph.arc_count() - components.list.iter().map(|component| component.graph.arc_count()).sum::<usize>())
        as u64
        / 2;
    for round in 0..=ROUNDS {
        let total: u64 = components.list.iter().map(|component| profile(&component.graph, &component.best.order)).sum();
        run.trace.record(pairs + total, None, None, budget);
        if round == ROUNDS || options.refine == Refine::None || budget.is_over() {
            break;
        }
        let work = (budget.remaining() / (ROUNDS - round)) as f64 / all_work as f64;
        let improve = |component: &mut Component| {
            let share = ((work * component.graph.sweep_work() as f64) as u64)
                .min(useful_work(options.effort, &component.graph) / ROUNDS);
            improve(component, share, round, options, &budget.stop)
        };
        let spent = parallel::map(budget.remaining(), &mut components.list, improve).into_iter().sum();
        budget.spend(spent);
    }
    (components, bound)
}

/// The best of the input's order and of Sloan's from each end, with his pull and a weak one.
fn first_order(graph: &Graph, input: Vec<u32>, stop: &Stop) -> Vec<u32> {
    let Some(Diameter { near, far }) = Diameter::find(graph, stop) else { return input };
    let settings =
        [(&near, &far, SLOAN_PULL), (&far, &near, SLOAN_PULL), (&near, &far, WEAK_PULL), (&far, &near, WEAK_PULL)];
    let run = |(from, to, pull): (&Levels, &Levels, f32)| {
        (!stop.is_due()).then(|| sloan(graph, from.root(), |vertex| pull * to.distance[vertex as usize] as f32))
    };
    let orders: Vec<Vec<u32>> =
        parallel::map(4 * SLOAN_SWEEPS * graph.sweep_work(), settings, run).into_iter().flatten().collect();
    orders.into_iter().fold(input, |best, order| std::cmp::min_by_key(best, order, |order| profile(graph, order)))
}

/// One round on one component. Returns the work done.
fn improve(component: &mut Component, work: u64, round: u64, options: &Options, stop: &Stop) -> u64 {
    let (graph, seed) = (&component.graph, component.seed(options.seed));
    let trial_work = (SLOAN_SWEEPS + TRIAL_SWEEPS) * graph.sweep_work() + GUIDE_ROUNDS * round_work(graph);
    let trials = if round + POLISH_ROUNDS < ROUNDS { work / trial_work } else { 0 };
    let attempt = |task: u64| {
        let mut meter = stop.meter(if trials == 0 { work } else { TRIAL_SWEEPS * graph.sweep_work() });
        let mut order = match task {
            0 => component.best.order.clone(),
            _ => guided_sloan(graph, &mut stream(seed, round << 32 | task), &mut meter),
        };
        exchange(graph, &mut order, &mut meter);
        ((profile(graph, &order), task, order), meter.spent())
    };
    let attempts = parallel::map(work, 0..trials as usize + 1, |task| (!stop.is_due()).then(|| attempt(task as u64)));
    let Some(((.., order), spent)) = attempts.into_iter().flatten().reduce(|a, b| (a.0.min(b.0), a.1 + b.1)) else {
        return 0;
    };
    component.best = graph.ordering(order);
    spent
}

/// Sloan's algorithm, drawn along a squeezed ordering, which knows the graph's shape better than distance does.
fn guided_sloan(graph: &Graph, random: &mut Random, meter: &mut Meter) -> Vec<u32> {
    let work = meter.remaining();
    meter.allow(GUIDE_ROUNDS * round_work(graph));
    let guide = squeeze(graph, from_random_root(graph, random, meter), UNFOLDING, 0, meter);
    let position = graph.first_rows(&guide.order);
    let pull = between(GUIDE_PULLS, random.random()) / guide.width as f32;
    meter.spend(SLOAN_SWEEPS * graph.sweep_work());
    meter.allow(work);
    sloan(graph, guide.order[graph.len() - 1], |vertex| pull * position[vertex as usize] as f32)
}
