//! The search on one component: a small pool of solutions, improved in ever longer rounds.
//!
//! A round gives each operator its share, so the search can end after any round, and what the last one gained says
//! whether another is worth its work. A round runs in generations of a few tasks. Each task has its own random stream,
//! and their results are merged in order, so the outcome does not depend on the number of threads.

use super::account::Account;
use super::moves::{Founding, Moves, Operator, Outcome, Task};
use super::pool::{Pool, Solution};
use super::round::{self, Batch, Claim};
use crate::search::budget::{Budget, useful_work};
use crate::search::tuning::{SHORTEST_ROUND, Tuning};
use crate::support::meter::Work;
use crate::support::parallel;
use crate::support::random::stream;
use std::collections::VecDeque;

/// A later round is up to this many times as long as all before it. Slower growth repeats more work.
const GROWTH: f64 = 5.0;
/// A round takes all the work that is left if that is less than this many times its own.
const LAST_ROUND: f64 = 2.5;
/// The first round gains several times what any later one does. So as not to raise false hopes, it is credited with
/// lowering the cost to this share at most.
const FIRST_ROUND_CREDIT: f64 = 0.95;
/// No generation has more tasks.
const MOST_TASKS: usize = 16;
/// The members of a full pool.
const CAPACITY: usize = 32;

/// What a component may spend, as of now.
#[derive(Clone, Copy)]
pub(super) struct Allowance<'a> {
    pub budget: &'a Budget,
    /// The work to plan for, and the work until the search has stalled, both in sweeps over the component.
    pub sweeps: f64,
    pub until_stall: f64,
    /// The sweeps that a gain of 1 is worth.
    pub worth: f64,
    /// A cost below this is of no use.
    pub enough: f64,
}

/// What one generation has done.
pub(super) struct Advance {
    pub operator: &'static str,
    pub has_gained: bool,
    pub work: Work,
}

/// An operator, and the number of tasks that it has run.
struct Record<M: Moves> {
    operator: Operator<M>,
    tasks: usize,
}

pub(super) struct Population<M: Moves> {
    records: Vec<Record<M>>,
    pub pool: Pool<M::Solution>,
    /// The work of one sweep by an operator.
    sweep_work: u64,
    /// The work so far, in sweeps over the whole component, and what it has gained.
    sweeps: f64,
    account: Account,
    /// What is left of the current round, and the cost and the sweeps with which it began.
    round: VecDeque<Batch>,
    round_start: (f64, f64),
    /// Whether the first batch of the round has begun.
    is_prepared: bool,
}

impl<M: Moves> Population<M> {
    pub fn new(moves: &M, tuning: &Tuning) -> Self {
        let record = |operator| Record { operator, tasks: 0 };
        Self {
            records: moves.operators(tuning).into_iter().map(record).collect(),
            pool: Pool::new(),
            sweep_work: 0,
            sweeps: 0.0,
            account: Account::new(M::OPENING.sweeps, M::OPENING.gain),
            round: VecDeque::new(),
            round_start: (0.0, 0.0),
            is_prepared: false,
        }
    }

    pub fn is_between_rounds(&self) -> bool {
        self.round.is_empty()
    }

    /// The length of the next round, in sweeps; `None` if no round fits, or is expected to repay its work.
    pub fn next_round(&self, moves: &M, allowance: &Allowance) -> Option<f64> {
        let wanted = (GROWTH * self.sweeps).max(M::OPENING.sweeps).min(allowance.until_stall);
        let useful = (useful_work(moves.graph()) / moves.graph().sweep_work()) as f64;
        let left = allowance.sweeps.min(useful);
        let fitting = if left < LAST_ROUND * wanted { left } else { wanted };
        if allowance.budget.is_timed() {
            return Some(fitting.max(SHORTEST_ROUND));
        }
        let repaid = if allowance.worth.is_finite() { self.account.expected_gain() * allowance.worth } else { fitting };
        Some(fitting.min(repaid)).filter(|&sweeps| sweeps >= SHORTEST_ROUND.max(self.sweeps / 2.0))
    }

    /// Runs one generation. `new_round` has the sweeps of a round that is to begin.
    pub fn advance(&mut self, moves: &mut M, new_round: Option<f64>, allowance: &Allowance) -> Advance {
        let founding = if self.pool.len() == 0 { self.found(moves) } else { Work::default() };
        if let Some(sweeps) = new_round {
            self.plan_round(moves, sweeps, allowance);
        }
        let preparing = self.prepare(moves, allowance);
        let generation = self.next_generation(allowance);
        let (outcomes, work) = self.run(moves, generation, allowance);
        let work = founding.then(preparing).then(work);
        self.sweeps += work.total as f64 / moves.graph().sweep_work() as f64;

        let record = &mut self.records[generation.operator];
        let cost = moves.cost();
        let pace = record.operator.pace;
        record.tasks += generation.tasks;
        // The last of equals is taken, as moving along a plateau is how a search leaves it.
        let leader = outcomes.iter().rev().min_by(|a, b| a.solution.cost().total_cmp(&b.solution.cost()));
        if let Some(leader) = leader.filter(|leader| leader.solution.cost() <= cost) {
            moves.adopt(leader);
        }
        let has_gained = moves.cost() < cost;
        for outcome in outcomes.into_iter().filter(|outcome| outcome.is_member) {
            self.pool.admit(outcome.solution, outcome.promise, CAPACITY);
        }
        if self.round.is_empty() {
            self.record_round(moves.cost());
        }
        Advance { operator: pace.name, has_gained, work }
    }

    fn found(&mut self, moves: &mut M) -> Work {
        let Founding { founders, sweep_work, work } = moves.found();
        for founder in founders {
            self.pool.admit(founder, Some(moves.cost()), CAPACITY);
        }
        self.sweep_work = sweep_work;
        work
    }

    fn plan_round(&mut self, moves: &M, sweeps: f64, allowance: &Allowance) {
        // The first operator is assured of its tasks, except in a last round, which must keep within the limit.
        let assures_first = self.sweeps == 0.0 || sweeps < allowance.sweeps;
        let sweeps = sweeps * moves.graph().sweep_work() as f64 / self.sweep_work as f64;
        let claim = |(operator, record): (usize, &Record<M>)| {
            let pace = record.operator.pace;
            let least = match pace.is_parallel && parallel::parts(self.sweep_work) > 1 {
                // Such a task uses all threads itself, so one of twice the length runs in place of two.
                true => Batch { operator, tasks: 1, sweeps_each: 2.0 * pace.sweeps },
                false => Batch { operator, tasks: allowance.budget.least_tasks(), sweeps_each: pace.sweeps },
            };
            Claim { least, share: pace.share, lengthening: pace.lengthening, ample_sweeps: pace.ample_sweeps }
        };
        let claims = self.records.iter().enumerate().map(claim);
        self.round = round::divide(sweeps, claims.collect(), assures_first).into();
        self.round_start = (moves.cost(), self.sweeps);
    }

    fn prepare(&mut self, moves: &mut M, allowance: &Allowance) -> Work {
        if std::mem::replace(&mut self.is_prepared, true) {
            return Work::default();
        }
        let batch = &mut self.round[0];
        let Budget { stop, tuning, .. } = allowance.budget;
        let sweep_of_all = batch.tasks as f64 * self.sweep_work as f64;
        let mut meter = stop.meter((batch.sweeps_each * sweep_of_all) as u64);
        (self.records[batch.operator].operator.prepare)(moves, &self.pool, tuning, &mut meter);
        batch.sweeps_each = (batch.sweeps_each - meter.spent() as f64 / sweep_of_all).max(0.0);
        meter.work()
    }

    /// Takes the first tasks off the round.
    fn next_generation(&mut self, allowance: &Allowance) -> Batch {
        let batch = &mut self.round[0];
        let Record { operator, tasks: done } = &self.records[batch.operator];
        let most = (done / MOST_TASKS * 2).clamp(operator.pace.generation, MOST_TASKS);
        let generation = Batch { tasks: batch.tasks.min(most.max(allowance.budget.least_tasks())), ..*batch };
        batch.tasks -= generation.tasks;
        if batch.tasks == 0 {
            self.round.pop_front();
            self.is_prepared = false;
        }
        generation
    }

    fn run(&self, moves: &M, batch: Batch, allowance: &Allowance) -> (Vec<Outcome<M::Solution>>, Work) {
        let Budget { stop, tuning, .. } = allowance.budget;
        let record = &self.records[batch.operator];
        let task_work = (batch.sweeps_each * self.sweep_work as f64) as u64;
        let run = |rank: usize| {
            let number = record.tasks + rank;
            let mut task = Task {
                pool: &self.pool,
                number,
                rank,
                tasks: batch.tasks,
                enough: allowance.enough,
                most_work: (allowance.sweeps * moves.graph().sweep_work() as f64) as u64,
                tuning,
                random: stream(moves.seed(), (number * self.records.len() + batch.operator) as u64),
                meter: stop.meter(task_work),
            };
            let outcome = (!stop.is_due()).then(|| (record.operator.apply)(moves, &mut task));
            (outcome, task.meter.work())
        };
        let (outcomes, works): (Vec<_>, Vec<_>) =
            parallel::map(batch.tasks as u64 * task_work, 0..batch.tasks, run).into_iter().unzip();
        (outcomes.into_iter().flatten().collect(), Work::side_by_side(works))
    }

    fn record_round(&mut self, cost: f64) {
        let (first_cost, first_sweeps) = self.round_start;
        let least_credited = if first_sweeps == 0.0 { (FIRST_ROUND_CREDIT * first_cost).ceil() } else { 0.0 };
        self.account.record(self.sweeps - first_sweeps, first_cost, cost.max(least_credited));
    }
}
