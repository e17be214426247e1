//! The search on one component: a small population of orderings, and five kinds of step that improve it.
//!
//! A generation is some tasks of the kind whose price is lowest. Each task has its own random stream, and
//! their results are merged in order, so the outcome does not depend on the number of threads.

mod pool;
mod steps;

use super::account::Account;
use crate::graph::{Graph, Ordering, Twins};
use crate::support::meter::{Meter, Stop, Work};
use crate::support::parallel;
use crate::support::random::stream;
use pool::Pool;
use steps::{Step, Task};

/// The pool holds at least this many orderings, and at most this many.
const POOL_SIZES: (usize, usize) = (12, 32);
/// One more member may breed for each so many tasks bred: a short search must narrow down early.
const TASKS_PER_PARENT: usize = 12;
/// A generation grows by two tasks for each so many done, up to this size, and so keeps more threads busy.
const MOST_TASKS: usize = 16;
/// A smaller graph than this is too near its model's size to gain by one.
const LEAST_MODELLED: usize = 3000;
/// Nor does one that is fewer bandwidths long than this, as a model's edge is several of its own.
const LEAST_LENGTH: usize = 4;
const MODEL_TASKS: usize = 4;
/// What a search is still expected to gain if its first generation gains nothing.
const HOPED_GAIN: f64 = 0.01;

/// What a component may spend, as of now.
pub(super) struct Allowance<'a> {
    /// The work that is left, in sweeps over the component.
    pub sweeps: f64,
    /// A narrower ordering than this is of no use.
    pub goal: u32,
    pub least_tasks: usize,
    pub stop: &'a Stop,
}

pub(super) struct Population {
    /// If this is set, members are orderings of its merged graph.
    twins: Option<Twins>,
    pool: Pool,
    records: Vec<Record>,
    account: Account,
    seed: u64,
}

/// What one kind of step has had so far.
struct Record {
    step: Step,
    sweeps: f64,
    tasks: usize,
}

/// The next generation.
struct Plan {
    record: usize,
    tasks: usize,
    /// The work of one sweep over the graph that the tasks search, and of one task.
    sweep_work: f64,
    task_work: u64,
    price: f64,
}

/// The narrowest ordering that a population of its own finds with what is left on the meter.
fn search_alone(graph: &Graph, mut best: Ordering, seed: u64, meter: &mut Meter) -> Ordering {
    let mut population = Population::new(graph, true, seed);
    population.records.retain(|record| matches!(record.step, Step::Scout | Step::Breed));
    while !meter.is_over() {
        let allowance = Allowance {
            sweeps: meter.remaining() as f64 / graph.sweep_work() as f64,
            goal: 0,
            least_tasks: MODEL_TASKS,
            stop: meter.stop,
        };
        let (narrowest, work @ Work { total: 1.., .. }) = population.advance(graph, &best, &allowance) else { break };
        best = narrowest.unwrap_or(best);
        meter.spend_side_by_side([work]);
    }
    best
}

impl Population {
    /// Unless it `explores`, it only anneals and repairs the ordering that it is given.
    pub fn new(graph: &Graph, explores: bool, seed: u64) -> Self {
        let steps = if explores { &Step::ALL[..] } else { &[Step::Breed, Step::Polish] };
        let record = |&step: &Step| Record { step, sweeps: 0.0, tasks: 0 };
        let account = Account::new(steps[0].law().first_sweeps * graph.sweep_work() as f64, HOPED_GAIN);
        Self { twins: None, pool: Pool::default(), records: steps.iter().map(record).collect(), account, seed }
    }

    /// The work that a gain of 1 is expected to take; infinite if no generation fits the allowance.
    pub fn price(&self, full: &Graph, allowance: &Allowance) -> f64 {
        let is_new = self.pool.is_empty();
        self.plan(full, allowance).map_or(f64::INFINITY, |plan| if is_new { plan.price } else { self.account.price() })
    }

    /// The cheapest kind of step that fits.
    fn plan(&self, full: &Graph, allowance: &Allowance) -> Option<Plan> {
        let plan = |(record, Record { step, sweeps, tasks }): (usize, &Record)| {
            let (law, sweep_work) = (step.law(), self.searched_by(*step, full).sweep_work() as f64);
            let age = 1.0 + sweeps / law.first_sweeps;
            let wanted = law.first_sweeps * age.powf(law.lengthening) * sweep_work;
            let least = if parallel::is_worth_sharing(allowance.least_tasks as u64 * wanted as u64) {
                allowance.least_tasks
            } else {
                1
            };
            let fitting = (allowance.sweeps * full.sweep_work() as f64 / wanted) as usize;
            // The first generation is all that a hurried search gets.
            let is_large = self.pool.len() > 1 && parallel::parts(sweep_work as u64) > 1;
            let least = if is_large { law.large_tasks.min(fitting.max(2)) } else { least };
            let tasks = (tasks / MOST_TASKS * 2).min(MOST_TASKS).max(least);
            let task_work = wanted.min(allowance.sweeps * full.sweep_work() as f64 / tasks as f64);
            let price = sweep_work * law.first_sweeps * age.powf(1.0 + law.fading) / law.first_gain;
            let fits = task_work >= law.first_sweeps * sweep_work;
            fits.then_some(Plan { record, tasks, sweep_work, task_work: task_work as u64, price })
        };
        self.records.iter().enumerate().filter_map(plan).min_by(|a, b| a.price.total_cmp(&b.price))
    }

    /// Twins stay together except in polishing, where parting them is often worth a row or two.
    fn searched_by<'a>(&'a self, step: Step, full: &'a Graph) -> &'a Graph {
        self.twins.as_ref().filter(|_| step != Step::Polish).map_or(full, |twins| &twins.graph)
    }

    /// Runs one generation. Returns an ordering to take the place of `best`, if it found one, and the work done.
    pub fn advance(&mut self, full: &Graph, best: &Ordering, allowance: &Allowance) -> (Option<Ordering>, Work) {
        let founding = Work::serial(if self.pool.is_empty() { self.found(full, best) } else { 0 });
        let Some(plan) = self.plan(full, allowance) else { return (None, founding) };
        let step = self.records[plan.record].step;
        let is_pooled = self.twins.is_none() || step != Step::Polish;
        let (orderings, works): (Vec<_>, Vec<Work>) = self.run(&plan, full, best, allowance).into_iter().unzip();
        let work = Work::side_by_side(works);

        // The last of equals, as moving along a plateau is how a search leaves it.
        let leader = orderings.iter().rev().min_by_key(|ordering| ordering.width);
        let reached = leader.map_or(u32::MAX, |leader| leader.width);
        let narrowest = leader.filter(|_| reached <= best.width).map(|leader| match &self.twins {
            Some(twins) if is_pooled => twins.expand(leader),
            _ => leader.clone(),
        });
        let record = &mut self.records[plan.record];
        record.tasks += plan.tasks;
        record.sweeps += work.total as f64 / plan.sweep_work;
        self.account.record(work.total as f64, best.width.into(), reached.into());
        if is_pooled {
            orderings
                .into_iter()
                .for_each(|ordering| self.admit(full, ordering, matches!(step, Step::Scout | Step::Shape)));
        }
        (narrowest, founding.then(work))
    }

    /// Merges twins, and makes `best` the first member. Returns the work done.
    fn found(&mut self, full: &Graph, best: &Ordering) -> u64 {
        self.twins = Twins::merge(full);
        let has_shape = full.len() >= LEAST_MODELLED && full.rows() >= LEAST_LENGTH * best.width as usize;
        self.records.retain(|record| has_shape || record.step != Step::Shape);
        let founder = self.twins.as_ref().map_or_else(|| best.clone(), |twins| twins.contract(&best.order));
        self.admit(full, founder, true);
        if self.twins.is_some() { full.sweep_work() } else { 0 }
    }

    fn admit(&mut self, full: &Graph, ordering: Ordering, is_scout: bool) {
        let capacity = self.parents().max(POOL_SIZES.0);
        self.pool.admit(self.twins.as_ref().map_or(full, |twins| &twins.graph), ordering, is_scout, capacity);
    }

    fn parents(&self) -> usize {
        let bred = self.records.iter().find(|record| record.step == Step::Breed).map_or(0, |record| record.tasks);
        (2 + bred / TASKS_PER_PARENT).min(POOL_SIZES.1)
    }

    /// The result and the work of each task.
    fn run(&mut self, plan: &Plan, full: &Graph, best: &Ordering, allowance: &Allowance) -> Vec<(Ordering, Work)> {
        let Record { step, tasks: first, .. } = self.records[plan.record];
        let scouts = self.pool.take_scouts(if step == Step::Smooth { plan.tasks } else { 0 });
        let graph = self.searched_by(step, full);
        let run = |rank: usize| {
            let number = first + rank;
            let mut task = Task {
                graph,
                pool: &self.pool,
                best,
                twins: self.twins.as_ref(),
                scout: scouts.get(rank),
                parents: self.parents(),
                number,
                rank,
                goal: allowance.goal,
                search: search_alone,
                random: stream(self.seed, (number * Step::ALL.len() + plan.record) as u64),
                meter: allowance.stop.meter(plan.task_work),
            };
            (!allowance.stop.is_due())
                .then(|| (task.run(step), task.meter.work().then(Work::serial(graph.len() as u64))))
        };
        parallel::map(plan.tasks as u64 * plan.task_work, 0..plan.tasks, run).into_iter().flatten().collect()
    }
}
