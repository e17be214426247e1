//! The search for a small profile: Sloan's algorithm, orders by way of coarser graphs, and exchanges on the best.
//!
//! The profile is a sum, so every component counts, and each gets its share of the work.

use super::Rules;
use crate::graph::{Graph, Rows, Supervariables};
use crate::metrics::profile;
use crate::options::Refine;
use crate::refine::{exchange, guided_sloan, multilevel};
use crate::search::bounds::Bounds;
use crate::search::budget::{Budget, useful_work};
use crate::search::components::{Component, Components};
use crate::search::order::Found;
use crate::search::problem::{Extent, Problem};
use crate::search::run::Run;
use crate::search::scheduler::account::Account;
use crate::search::tuning::Tuning;
use crate::start::{Start, best_of_sloan, first_ordering};
use crate::support::meter::{Stop, Work};
use crate::support::parallel;
use crate::support::random::stream;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// Exchanges on the best ordering.
    Exchanges,
    /// New orderings by way of coarser graphs.
    Multilevel,
    /// New orderings by Sloan's algorithm, which suits solids without thin places.
    Guided,
}

impl Step {
    fn name(self) -> &'static str {
        match self {
            Self::Exchanges => "exchanges",
            Self::Multilevel => "multilevel",
            Self::Guided => "guided",
        }
    }
}

/// Each step, the sweeps of its shortest round, and what that is expected to gain.
const STEPS: [(Step, u64, f64); 3] =
    [(Step::Exchanges, 10, 0.02), (Step::Multilevel, 150, 0.4), (Step::Guided, 100, 0.3)];

pub(crate) struct Profile;

impl Rules for Profile {
    fn name(&self) -> &'static str {
        "profile"
    }

    fn cost(&self, extent: Extent) -> [u64; 3] {
        [extent.profile, extent.band_rows, extent.bandwidth]
    }

    /// Its orders take hundreds of sweeps each, and keep gaining for long.
    fn tuned(&self, tuning: Tuning) -> Tuning {
        Tuning {
            most_work: 1.2 * tuning.most_work,
            most_sweeps: 6.0 * tuning.most_sweeps,
            patience: 5.0 * tuning.patience,
            ..tuning
        }
    }

    fn search(&self, problem: &Problem, run: &mut Run, budget: &mut Budget) -> Found {
        let (components, bounds) = minimise(&problem.nodes().graph, run, budget);
        Found::of_components(problem, self, components, bounds)
    }
}

/// Starts every component, and then runs rounds of whichever step is the cheapest for its gain.
fn minimise(graph: &Graph, run: &mut Run, budget: &mut Budget) -> (Components, Bounds) {
    let options = run.options;
    let mut components = Components::new(graph, options.seed, |graph, input, random| match options.start {
        Start::Auto => graph.ordering(best_of_sloan(graph, input, &budget.stop)),
        start => first_ordering(graph, start, input, random, &budget.stop),
    });
    let mut bounds = Bounds::new(&components);
    // After a deadline there would be no time for it.
    if budget.stop.deadline.is_some() {
        bounds.complete(&components, 0, &budget.tuning, &budget.stop);
    }
    let (sweep, mut best) = (components.sweep_work() as f64, total_profile(&components));
    let mut accounts = STEPS.map(|(step, sweeps, gain)| (step, sweeps, Account::new(sweeps as f64 * sweep, gain)));
    let mut searches: Vec<Option<Box<Search>>> = components.list.iter().map(|_| None).collect();
    run.trace.record(best, None, None, budget);
    run.trace.end_stage("start", 0);
    for number in 0.. {
        let left = (budget.remaining() as f64 / sweep) as u64;
        let is_stalled = components.list.is_empty() || budget.until_stall() <= 0.0;
        let fitting = accounts.iter_mut().filter(|(_, least, _)| *least <= left);
        let Some((step, least, account)) = fitting.min_by(|a, b| a.2.price().total_cmp(&b.2.price())) else { break };
        let mean_height = best as f64 / graph.len() as f64;
        if account.price() >= budget.worth(mean_height)
            || options.refine == Refine::None
            || is_stalled
            || budget.is_over()
        {
            break;
        }

        // A round is half as long as all earlier ones of its kind.
        let sweeps = ((account.spent() / 2.0 / sweep) as u64).clamp(*least, left);
        let turns: Vec<_> = components.list.iter_mut().zip(&mut searches).collect();
        let works = parallel::map(sweeps * sweep as u64, turns, |(component, search)| {
            let work_of =
                |sweeps: u64| sweeps.saturating_mul(component.graph.sweep_work()).min(useful_work(&component.graph));
            let seed = component.seed(options.seed).wrapping_add(number << 48);
            let round = Round { wanted: work_of(sweeps), most: work_of(left), seed, stop: &budget.stop };
            search.get_or_insert_with(|| Box::new(Search::new(component))).improve(component, *step, &round)
        });
        let work = Work::side_by_side(works);
        budget.spend_work(work);

        let before = std::mem::replace(&mut best, total_profile(&components));
        if best < before {
            budget.note_gain();
        }
        // A round that ended early had nothing left to do, and is charged in full.
        account.record((work.total as f64).max(sweeps as f64 * sweep), before, best);
        run.trace.record(best, None, None, budget);
        run.trace.end_stage(step.name(), work.total);
    }
    (components, bounds)
}

fn total_profile(components: &Components) -> u64 {
    // The components of two vertices are not listed, and have a profile of 1 each.
    let pairs = components.spans().filter(|span| span.len() == 2).count() as u64;
    pairs + components.list.iter().map(|Component { graph, best, .. }| profile(graph, &best.order)).sum::<u64>()
}

/// One component's part in a round.
struct Round<'a> {
    /// The work that it should take, and the most that it may.
    wanted: u64,
    most: u64,
    seed: u64,
    stop: &'a Stop,
}

/// The search on one component.
struct Search {
    /// Supervariables open the same rows, so nothing is lost by keeping them together. `rows` and `best` are then of their classes.
    supervariables: Option<Supervariables>,
    rows: Rows,
    best: Vec<u32>,
}

impl Search {
    fn new(Component { graph, best, .. }: &Component) -> Self {
        let supervariables = Supervariables::merge(graph);
        let (searched, best) = match &supervariables {
            Some(supervariables) => (&supervariables.graph, supervariables.contract(&best.order).order),
            None => (graph, best.order.clone()),
        };
        Self { rows: Rows::of(searched), best, supervariables }
    }

    /// Returns the work done.
    fn improve(&mut self, component: &mut Component, step: Step, round: &Round) -> Work {
        let mut work = Work::serial(2 * component.graph.sweep_work());
        let (quick, thorough) = match step {
            Step::Exchanges => (round.most, round.wanted),
            _ if self.finds_better(&component.graph, step, round, &mut work) => (work.total / 2, work.total / 8),
            _ => return work,
        };
        // Two whole passes first, or a short round would only ever reach the first columns.
        let mut meter = round.stop.meter(quick.min(round.most.saturating_sub(work.total)));
        exchange(&self.rows, &mut self.best, 2, &mut meter);
        meter.allow(thorough.min(meter.remaining()));
        exchange(&self.rows, &mut self.best, usize::MAX, &mut meter);

        let order = self
            .supervariables
            .as_ref()
            .map_or_else(|| self.best.clone(), |supervariables| supervariables.members(&self.best));
        component.best = component.graph.ordering(order);
        work.then(meter.work())
    }

    /// Makes new orders, two at a time, until `work` is what the round wants, and keeps the best.
    fn finds_better(&mut self, full: &Graph, step: Step, round: &Round, work: &mut Work) -> bool {
        let graph = self.supervariables.as_ref().map_or(full, |supervariables| &supervariables.graph);
        let first = self.rows.reach(&self.best);
        let (mut least, mut made) = (first, 0);
        while work.total < round.wanted && !round.stop.is_due() {
            let trials = parallel::map(round.wanted, [made, made + 1], |number| {
                // A trial that is cut short is wasted, so each of the two may take all that is left.
                let mut meter = round.stop.meter(round.most.saturating_sub(work.total));
                let random = &mut stream(round.seed, number);
                let order = match step {
                    Step::Guided => guided_sloan(graph, &self.rows, &self.best, random, &mut meter),
                    _ => multilevel(graph, &self.rows, random, &mut meter),
                };
                (self.rows.reach(&order), order, Work::serial(meter.spent() + graph.sweep_work()))
            });
            made += 2;
            *work = work.then(Work::side_by_side(trials.iter().map(|(.., work)| *work)));
            for (reach, order, _) in trials {
                if reach < least {
                    (least, self.best) = (reach, order);
                }
            }
        }
        least < first
    }
}
