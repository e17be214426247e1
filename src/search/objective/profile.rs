//! The search for a small profile: Sloan's algorithm under many guides, then exchanges.
//!
//! The profile is a sum, so every component counts, and each gets its share of the work.

use crate::graph::{Graph, Levels};
use crate::metrics::profile;
use crate::options::Refine;
use crate::refine::{UNFOLDING, exchange, round_work, squeeze};
use crate::search::account::Account;
use crate::search::bounds::Bounds;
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
const WHOLE_TRIAL_SWEEPS: u64 = SLOAN_SWEEPS + 2 * GUIDE_ROUNDS + TRIAL_SWEEPS;
/// What the first trials, and the first exchanges, are expected to gain.
const HOPED_GAIN: f64 = 0.1;
/// A round takes this share of the work that its kind has had, as each round of exchanges starts with short moves.
const ROUND_SHARE: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// New orderings, each judged after a few exchanges.
    Trials,
    /// Exchanges on the best ordering.
    Exchanges,
}

pub fn minimise(graph: &Graph, run: &mut Run, budget: &mut Budget) -> (Components, Bounds) {
    let options = run.options;
    let mut components = Components::new(graph, options.seed, |graph, input, random| match options.start {
        Start::Auto => graph.ordering(first_order(graph, input, &budget.stop)),
        start => first_ordering(graph, start, input, random, &budget.stop),
    });
    let mut bounds = Bounds::new(&components);
    if budget.stop.deadline.is_some() {
        bounds.complete(&components, 0, &budget.stop);
    }
    // The components of two vertices are not listed, and have a profile of 1 each.
    let pairs = components.spans().filter(|span| span.len() == 2).count() as u64;
    let total = |components: &Components| {
        pairs + components.list.iter().map(|Component { graph, best, .. }| profile(graph, &best.order)).sum::<u64>()
    };
    let (sweep, mut best) = (components.sweep_work() as f64, total(&components));
    let first_sweeps = [(Step::Exchanges, TRIAL_SWEEPS / 3), (Step::Trials, 2 * WHOLE_TRIAL_SWEEPS)];
    let mut accounts =
        first_sweeps.map(|(step, sweeps)| (step, sweeps, Account::new(sweeps as f64 * sweep, HOPED_GAIN)));
    for round in 0.. {
        run.trace.record(best, None, None, budget);
        let remaining = (budget.remaining() as f64 / sweep) as u64;
        let fitting = accounts.iter_mut().filter(|(_, least, _)| *least <= remaining);
        let Some((step, least, account)) = fitting.min_by(|a, b| a.2.price().total_cmp(&b.2.price())) else { break };
        let is_worthwhile = account.price() < budget.worth(best as f64 / graph.len() as f64);
        if !is_worthwhile || options.refine == Refine::None || budget.is_over() {
            break;
        }
        let sweeps = ((ROUND_SHARE * account.spent() / sweep) as u64).clamp(*least, remaining);
        let improve = |component: &mut Component| {
            let seed = component.seed(options.seed).wrapping_add(round << 48);
            improve(component, *step, sweeps, seed, &budget.stop)
        };
        let spent = parallel::map(sweeps * sweep as u64, &mut components.list, improve).into_iter().sum();
        budget.spend(spent);
        let before = std::mem::replace(&mut best, total(&components));
        // A round that ended early had nothing left to do, and is charged in full.
        account.record((spent as f64).max(sweeps as f64 * sweep), before, best);
    }
    (components, bounds)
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
fn improve(component: &mut Component, step: Step, sweeps: u64, seed: u64, stop: &Stop) -> u64 {
    let graph = &component.graph;
    let work = sweeps.saturating_mul(graph.sweep_work()).min(useful_work(graph));
    let trials = if step == Step::Trials { work / (WHOLE_TRIAL_SWEEPS * graph.sweep_work()) } else { 0 };
    let mut meter = stop.meter(if step == Step::Exchanges { work } else { 0 });
    let mut best = component.best.order.clone();
    exchange(graph, &mut best, &mut meter);
    let (mut least, mut spent) = (profile(graph, &best), meter.spent());
    let trial = |number: usize| {
        let mut meter = stop.meter(TRIAL_SWEEPS * graph.sweep_work());
        let mut order = guided_sloan(graph, &mut stream(seed, number as u64), &mut meter);
        exchange(graph, &mut order, &mut meter);
        (profile(graph, &order), order, meter.spent())
    };
    // In batches, so that few orderings are held at once.
    let batch = 4 * parallel::thread_count();
    for first in (0..trials as usize).step_by(batch).take_while(|_| !stop.is_due()) {
        let results = parallel::map(work, first..(first + batch).min(trials as usize), |number| {
            (!stop.is_due()).then(|| trial(number))
        });
        for (profile, order, trial_spent) in results.into_iter().flatten() {
            spent += trial_spent;
            if profile < least {
                (least, best) = (profile, order);
            }
        }
    }
    component.best = graph.ordering(best);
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
