//! The search for a small profile: Sloan's algorithm, orders by way of coarser graphs, and exchanges on the best.
//!
//! The profile is a sum, so every component counts, and each gets its share of the work.

use crate::graph::{Graph, Rows, Supervariables};
use crate::metrics::profile;
use crate::options::Refine;
use crate::refine::{exchange, guided_sloan, multilevel};
use crate::search::bounds::Bounds;
use crate::search::budget::Budget;
use crate::search::components::{Component, Components};
use crate::search::objective::Objective;
use crate::search::order::{Found, Order};
use crate::search::problem::{Extent, Problem};
use crate::search::run::Run;
use crate::search::scheduler::{self, Founding, Moves, Opening, Operator, Pace, Scheduler, Solution, Total};
use crate::search::tuning::Tuning;
use crate::start::{Start, best_of_sloan, first_ordering};
use crate::support::meter::Work;

type Task<'a> = scheduler::Task<'a, Member>;
type Outcome = scheduler::Outcome<Member>;

const EXCHANGES: Pace = Pace::new("exchanges", 10.0, 5.0, 1.0);
const MULTILEVEL: Pace = Pace::new("multilevel", 60.0, 75.0, 0.7);
const GUIDED: Pace = Pace::new("guided", 30.0, 50.0, 0.5);
/// A new best order gets this share of its task's work again, for exchanges.
const POLISHING_SHARE: f64 = 0.25;

pub(crate) struct Profile;

fn ranking(extent: Extent) -> [u64; 3] {
    [extent.profile, extent.band_rows, extent.bandwidth]
}

impl Objective for Profile {
    fn name(&self) -> &'static str {
        "profile"
    }

    /// Each order takes hundreds of sweeps, and the search keeps gaining for long, so it gets more work and more
    /// patience.
    fn tuned(&self, tuning: Tuning) -> Tuning {
        Tuning {
            most_work: 1.2 * tuning.most_work,
            most_sweeps: 5.5 * tuning.most_sweeps,
            full_sweep: 0.0,
            patience: 5.0 * tuning.patience,
            ..tuning
        }
    }

    fn search(&self, problem: Problem, mut run: Run, mut budget: Budget) -> Order {
        run.trace.start_from(problem.input_value(ranking));
        let (components, bounds) = minimise(&problem.nodes().graph, &mut run, &mut budget);
        let found = Found::of_components(&problem, ranking, components, bounds);
        Order::new(problem, found, run, budget)
    }
}

fn minimise(graph: &Graph, run: &mut Run, budget: &mut Budget) -> (Components, Bounds) {
    let options = run.options;
    let mut components = Components::new(graph, options.seed, |graph, input, random| match options.start {
        Start::Auto => graph.ordering(best_of_sloan(graph, input, &budget.stop)),
        start => first_ordering(graph, start, input, random, &budget.stop),
    });
    budget.note_overhead(components.starting_work(options.start.sweeps()));
    let mut bounds = Bounds::new(&components);
    // The bound comes first, as after a deadline there would be no time for it.
    if budget.stop.deadline.is_some() {
        budget.note_overhead(bounds.complete(&components, 0, &budget.tuning, &budget.stop));
    }
    // The components of two vertices are not listed, and have a profile of 1 each.
    let pairs = components.spans().filter(|span| span.len() == 2).count() as u64;
    let skylines = components.list.iter_mut().map(|component| Skyline::new(component, options.seed));
    let mut scheduler = Scheduler::new(Total::Sum, skylines);
    run.trace.record(pairs + scheduler.cost() as u64, None, None, budget);
    run.trace.end_stage("start", budget);
    // A gain is worth what it saves in a band as wide as the skyline's mean height.
    while options.refine != Refine::None
        && let Some(operator) = scheduler.next_turn(0.0, scheduler.cost() / graph.len() as f64, budget)
    {
        run.trace.record(pairs + scheduler.cost() as u64, None, None, budget);
        run.trace.end_stage(operator, budget);
    }
    drop(scheduler);
    (components, bounds)
}

/// An order of the supervariables if they are merged, and else of the vertices.
struct Member {
    order: Vec<u32>,
    profile: u64,
}

impl Solution for Member {
    fn cost(&self) -> f64 {
        self.profile as f64
    }

    fn distance(&self, newcomer: &Self) -> f64 {
        self.profile.abs_diff(newcomer.profile) as f64
    }
}

/// The search on one component.
struct Skyline<'a> {
    component: &'a mut Component,
    profile: u64,
    seed: u64,
    /// The members of a supervariable open the same rows, so nothing is lost by keeping them together.
    supervariables: Option<Supervariables>,
    /// The rows are set when the search begins.
    rows: Option<Rows>,
}

impl Moves for Skyline<'_> {
    type Solution = Member;
    const OPENING: Opening = Opening { sweeps: 350.0, gain: 0.4 };

    fn graph(&self) -> &Graph {
        &self.component.graph
    }

    fn seed(&self) -> u64 {
        self.seed
    }

    fn cost(&self) -> f64 {
        self.profile as f64
    }

    fn operators(&self, _: &Tuning) -> Vec<Operator<Self>> {
        vec![
            Operator::new(Self::exchanges, EXCHANGES),
            Operator::new(Self::multilevel, MULTILEVEL),
            Operator::new(Self::guided, GUIDED),
        ]
    }

    fn found(&mut self) -> Founding<Member> {
        let Component { graph, best, .. } = &self.component;
        self.supervariables = Supervariables::merge(graph);
        let order = self
            .supervariables
            .as_ref()
            .map_or_else(|| best.order.clone(), |merged| merged.contract(&best.order).order);
        self.rows = Some(Rows::of(self.searched()));
        let founders = vec![self.member(order)];
        let work = Work::serial(2 * self.graph().sweep_work());
        Founding { founders, sweep_work: self.searched().sweep_work(), work }
    }

    fn adopt(&mut self, Outcome { solution, .. }: &Outcome) {
        let order = self
            .supervariables
            .as_ref()
            .map_or_else(|| solution.order.clone(), |merged| merged.members(&solution.order));
        (self.component.best, self.profile) = (self.graph().ordering(order), solution.profile);
    }
}

impl<'a> Skyline<'a> {
    fn new(component: &'a mut Component, seed: u64) -> Self {
        let profile = profile(&component.graph, &component.best.order);
        let seed = component.seed(seed);
        Self { component, profile, seed, supervariables: None, rows: None }
    }

    /// Moves single columns of the best members.
    fn exchanges(&self, task: &mut Task) -> Outcome {
        let order = task.pool.at_rank(task.rank).order.clone();
        self.polished(order, task.meter.remaining(), task)
    }

    /// Makes new orders by way of coarser graphs.
    fn multilevel(&self, task: &mut Task) -> Outcome {
        self.best_trial(task, |task| multilevel(self.searched(), self.rows(), &mut task.random, &mut task.meter))
    }

    /// Makes new orders by Sloan's algorithm, which suits solids without thin places.
    fn guided(&self, task: &mut Task) -> Outcome {
        self.best_trial(task, |task| {
            guided_sloan(self.searched(), self.rows(), &task.pool.leader().order, &mut task.random, &mut task.meter)
        })
    }

    /// The best of as many trials as fit the task's work. A trial that is cut short would be wasted.
    fn best_trial(&self, task: &mut Task, trial: impl Fn(&mut Task) -> Vec<u32>) -> Outcome {
        let work = task.meter.remaining();
        let run_trial = |task: &mut Task| {
            task.meter.allow(task.most_work.saturating_sub(task.meter.spent()));
            let order = trial(task);
            task.meter.spend(self.searched().sweep_work());
            self.member(order)
        };
        let mut best = run_trial(task);
        let mut trials = 1;
        // Another trial begins only if at least half of it fits.
        while task.meter.spent() + task.meter.spent() / (2 * trials) < work && !task.meter.stop.is_due() {
            best = std::cmp::min_by_key(best, run_trial(task), |member| member.profile);
            trials += 1;
        }
        if best.profile >= self.profile {
            return Outcome::refined(best);
        }
        self.polished(best.order, (POLISHING_SHARE * task.meter.spent() as f64) as u64, task)
    }

    /// Two whole passes come first, or a short task would only ever reach the first columns.
    fn polished(&self, mut order: Vec<u32>, work: u64, task: &mut Task) -> Outcome {
        let end = task.meter.spent() + work;
        task.meter.allow(work.max(task.most_work.saturating_sub(task.meter.spent())));
        exchange(self.rows(), &mut order, 2, &mut task.meter);
        task.meter.allow(end.saturating_sub(task.meter.spent()));
        exchange(self.rows(), &mut order, usize::MAX, &mut task.meter);
        task.meter.spend(self.searched().sweep_work());
        Outcome::refined(self.member(order))
    }

    fn member(&self, order: Vec<u32>) -> Member {
        Member { profile: profile(self.searched(), &order), order }
    }

    fn searched(&self) -> &Graph {
        self.supervariables.as_ref().map_or(self.graph(), |supervariables| &supervariables.graph)
    }

    fn rows(&self) -> &Rows {
        self.rows.as_ref().expect("no operator runs before the search is founded")
    }
}
