//! The search for a small profile: Sloan's algorithm, orders by way of coarser graphs, and exchanges on the best.
//!
//! The profile is a sum, so every component counts, and each gets its share of the work.

use crate::graph::{Graph, Levels, Ordering, Rows, Twins};
use crate::metrics::profile;
use crate::options::Refine;
use crate::refine::{UNFOLDING, exchange, multilevel, round_work, squeeze};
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
/// A round takes this share of the work that its kind has had.
const ROUND_SHARE: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Exchanges on the best ordering.
    Exchanges,
    /// New orderings by way of coarser graphs.
    Multilevel,
    /// New orderings by Sloan's algorithm, which suits solids without thin places.
    Guided,
}

/// Each step, the sweeps of its shortest round, and what that is expected to gain.
const STEPS: [(Step, u64, f64); 3] =
    [(Step::Exchanges, 10, 0.02), (Step::Multilevel, 150, 0.4), (Step::Guided, 100, 0.3)];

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
    let mut accounts = STEPS.map(|(step, sweeps, gain)| (step, sweeps, Account::new(sweeps as f64 * sweep, gain)));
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
        // Trials that are cut short are wasted, so the first may overdraw the budget.
        let remaining = if account.spent() <= *least as f64 * sweep { remaining.saturating_mul(2) } else { remaining };
        let improve = |component: &mut Component| {
            let seed = component.seed(options.seed).wrapping_add(round << 48);
            improve(component, *step, (sweeps, remaining), seed, &budget.stop)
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

/// One round on one component, of about the first number of sweeps and at most the second. Returns the work done.
fn improve(component: &mut Component, step: Step, sweeps: (u64, u64), seed: u64, stop: &Stop) -> u64 {
    let full = &component.graph;
    let [work, most] =
        [sweeps.0, sweeps.1].map(|sweeps| sweeps.saturating_mul(full.sweep_work()).min(useful_work(full)));
    // Twins open the same rows, so nothing is lost by keeping them together.
    let twins = Twins::merge(full);
    let graph = twins.as_ref().map_or(full, |twins| &twins.graph);
    let mut best =
        twins.as_ref().map_or_else(|| component.best.clone(), |twins| twins.contract(&component.best.order)).order;
    let (rows, mut spent) = (Rows::of(graph), 2 * full.sweep_work());
    let (mut least, mut is_new) = (rows.reach(&best), step == Step::Exchanges);
    for pair in 0.. {
        if step == Step::Exchanges || spent >= work || stop.is_due() {
            break;
        }
        let trial = |number: u64| {
            let (mut meter, random) = (stop.meter(most.saturating_sub(spent) / 2), &mut stream(seed, number));
            let order =
                (if step == Step::Guided { guided_sloan } else { multilevel })(graph, &rows, random, &mut meter);
            (rows.reach(&order), order, meter.spent() + graph.sweep_work())
        };
        let trials = parallel::join(work, || trial(2 * pair), || trial(2 * pair + 1));
        for (reach, order, trial_spent) in [trials.0, trials.1] {
            spent += trial_spent;
            if reach < least {
                (least, best, is_new) = (reach, order, true);
            }
        }
    }
    if is_new {
        // Whole passes first, or a short round would only ever reach the first columns.
        let mut meter = stop.meter(most.saturating_sub(spent));
        exchange(&rows, &mut best, 2, &mut meter);
        meter.allow((if step == Step::Exchanges { work } else { spent / 8 }).min(meter.remaining()));
        exchange(&rows, &mut best, usize::MAX, &mut meter);
        spent += meter.spent();
    }
    let order = twins.as_ref().map_or(best.clone(), |twins| twins.expand(&Ordering { width: 0, order: best }).order);
    component.best = full.ordering(order);
    spent
}

/// Sloan's algorithm, drawn along a squeezed ordering, which knows the graph's shape better than distance does.
fn guided_sloan(graph: &Graph, rows: &Rows, random: &mut Random, meter: &mut Meter) -> Vec<u32> {
    let work = meter.remaining();
    meter.allow(GUIDE_ROUNDS * round_work(graph));
    let guide = squeeze(graph, from_random_root(graph, random, meter), UNFOLDING, 0, meter);
    let position = graph.first_rows(&guide.order);
    let pull = between(GUIDE_PULLS, random.random()) / guide.width as f32;
    meter.spend(SLOAN_SWEEPS * graph.sweep_work());
    meter.allow(work.saturating_sub(meter.spent()));
    let mut order = sloan(graph, guide.order[graph.len() - 1], |vertex| pull * position[vertex as usize] as f32);
    exchange(rows, &mut order, 2, meter);
    order
}
