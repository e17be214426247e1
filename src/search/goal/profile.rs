//! The search for a small profile: Sloan's algorithm, orders by way of coarser graphs, and exchanges on the best.
//!
//! The profile is a sum, so every component counts, and each gets its share of the work.

use super::Rules;
use crate::graph::{Graph, Rows, Twins};
use crate::metrics::profile;
use crate::options::Refine;
use crate::refine::{exchange, guided_sloan, multilevel};
use crate::search::account::Account;
use crate::search::bounds::Bounds;
use crate::search::budget::{Budget, useful_work};
use crate::search::components::{Component, Components};
use crate::search::order::Found;
use crate::search::problem::{Problem, Shape};
use crate::search::run::Run;
use crate::start::{Start, best_of_sloan, first_ordering};
use crate::support::meter::{Stop, Work};
use crate::support::parallel;
use crate::support::random::stream;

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

pub(crate) struct Profile;

impl Rules for Profile {
    fn name(&self) -> &'static str {
        "profile"
    }

    fn cost(&self, shape: Shape) -> [u64; 3] {
        [shape.profile, shape.band_rows, shape.bandwidth]
    }

    fn search(&self, problem: &Problem, run: &mut Run, budget: &mut Budget) -> Found {
        let (components, bounds) = minimise(&problem.nodes().graph, run, budget);
        Found::of_components(problem, self, components, bounds)
    }
}

fn minimise(graph: &Graph, run: &mut Run, budget: &mut Budget) -> (Components, Bounds) {
    let options = run.options;
    let mut components = Components::new(graph, options.seed, |graph, input, random| match options.start {
        Start::Auto => graph.ordering(best_of_sloan(graph, input, &budget.stop)),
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
    let mut searches: Vec<Option<Box<Search>>> = components.list.iter().map(|_| None).collect();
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
        let improve = |(component, search): (&mut Component, &mut Option<Box<Search>>)| {
            let seed = component.seed(options.seed).wrapping_add(round << 48);
            let search = search.get_or_insert_with(|| Box::new(Search::new(component)));
            search.improve(component, *step, (sweeps, remaining), seed, &budget.stop)
        };
        let turns = components.list.iter_mut().zip(&mut searches).collect::<Vec<_>>();
        let work = Work::side_by_side(parallel::map(sweeps * sweep as u64, turns, improve));
        budget.spend_work(work);
        let before = std::mem::replace(&mut best, total(&components));
        // A round that ended early had nothing left to do, and is charged in full.
        account.record((work.total as f64).max(sweeps as f64 * sweep), before, best);
    }
    (components, bounds)
}

/// The search on one component.
struct Search {
    /// Twins open the same rows, so nothing is lost by keeping them together. `rows` and `best` are then of their classes.
    twins: Option<Twins>,
    rows: Rows,
    best: Vec<u32>,
}

impl Search {
    fn new(Component { graph, best, .. }: &Component) -> Self {
        let twins = Twins::merge(graph);
        let (searched, best) = match &twins {
            Some(twins) => (&twins.graph, twins.contract(&best.order).order),
            None => (graph, best.order.clone()),
        };
        Self { rows: Rows::of(searched), best, twins }
    }

    /// One round of about the first number of sweeps, when the second is left. Returns the work done.
    fn improve(&mut self, component: &mut Component, step: Step, sweeps: (u64, u64), seed: u64, stop: &Stop) -> Work {
        let (full, Self { twins, rows, best }) = (&component.graph, self);
        let graph = twins.as_ref().map_or(full, |twins| &twins.graph);
        let [wanted, most] =
            [sweeps.0, sweeps.1].map(|sweeps| sweeps.saturating_mul(full.sweep_work()).min(useful_work(full)));
        let (mut least, mut is_new) = (rows.reach(best), step == Step::Exchanges);
        let mut work = Work::serial(2 * full.sweep_work());
        for pair in 0.. {
            if step == Step::Exchanges || work.total >= wanted || stop.is_due() {
                break;
            }
            // A trial that is cut short is wasted, so each of the two may take all that is left.
            let trial = |number: u64| {
                let (mut meter, random) = (stop.meter(most.saturating_sub(work.total)), &mut stream(seed, number));
                let order = match step {
                    Step::Guided => guided_sloan(graph, rows, best, random, &mut meter),
                    _ => multilevel(graph, rows, random, &mut meter),
                };
                (rows.reach(&order), order, Work::serial(meter.spent() + graph.sweep_work()))
            };
            let trials = parallel::join(wanted, || trial(2 * pair), || trial(2 * pair + 1));
            work = work.then(Work::side_by_side([trials.0.2, trials.1.2]));
            for (reach, order, _) in [trials.0, trials.1] {
                if reach < least {
                    (least, *best, is_new) = (reach, order, true);
                }
            }
        }
        if is_new {
            // Whole passes first, or a short round would only ever reach the first columns.
            let left = most.saturating_sub(work.total);
            let mut meter = stop.meter(if step == Step::Exchanges { left } else { left.min(work.total / 2) });
            exchange(rows, best, 2, &mut meter);
            meter.allow((if step == Step::Exchanges { wanted } else { work.total / 8 }).min(meter.remaining()));
            exchange(rows, best, usize::MAX, &mut meter);
            work = work.then(meter.work());
            component.best = full.ordering(twins.as_ref().map_or_else(|| best.clone(), |twins| twins.members(best)));
        }
        work
    }
}
