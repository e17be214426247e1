//! When a search ends: once a gain costs more than it is worth, or at a limit of work or time.

use crate::graph::Graph;
use crate::options::{Effort, Objective, Options, Refine};
use crate::support::meter::{Stop, Work};
use crate::support::parallel;
use std::time::{Duration, Instant};

/// A small graph is exhausted sooner: it gets at most this many sweeps for each pair of vertices.
const SWEEPS_PER_PAIR: u64 = 10;

/// An effort does not give up within this much work, which takes too little time to be worth the risk.
const LEAST_WORK: u64 = 6_000_000;
/// A longer time limit could overflow the clock, and is the same to anybody who waits.
const LONGEST_TIME: Duration = Duration::from_secs(100 * 365 * 86_400);
/// LAPACK's LU of a band of width b takes as long as this much work for each row: one times b, for moving
/// the row through memory, and the other times b², for its 4·b² operations.
pub(super) const ROW_COST: (f64, f64) = (16.0, 0.04);
/// Cholesky's time over that.
const CHOLESKY_SHARE: f64 = 0.33;

/// What an effort grants, in units of work. Two cores do about 10⁹ in a second.
struct Grant {
    /// The search goes on while spending as much again is expected to gain this many rows.
    least_gain: f64,
    /// The search ends after the first number of sweeps, kept within these limits of work, but never before the second.
    sweeps: (u64, u64),
    work: (u64, u64),
}

impl Grant {
    fn of(effort: Effort, objective: Objective) -> Self {
        // The profile's steps take longer for their counted work.
        let about_a_second = if objective == Objective::Profile { 1_000_000_000 } else { 1_500_000_000 };
        match effort {
            Effort::Least => Self { least_gain: 0.0, sweeps: (0, 19), work: (0, 0) },
            Effort::Fast => Self { least_gain: 0.006, sweeps: (0, 19), work: (20_000_000, 20_000_000) },
            Effort::Default => Self { least_gain: 0.006, sweeps: (3000, 160), work: (about_a_second, 3_500_000_000) },
            Effort::High => Self { least_gain: 1e-7, sweeps: (0, 2500), work: (15_000_000_000, 15_000_000_000) },
        }
    }
}

/// What a gain of 1 is worth.
#[derive(Clone, Copy)]
enum Worth {
    /// The work so far, over this least gain in rows.
    Patience(f64),
    /// What it saves in factorisations, which have `rows` in all, and `block` of them for each vertex.
    Factorisations { rows: f64, block: f64 },
}

/// The most work that the search can use on a graph this small.
pub(super) fn useful_work(graph: &Graph) -> u64 {
    (graph.len() as u64).pow(2).saturating_mul(SWEEPS_PER_PAIR).saturating_mul(graph.sweep_work())
}

#[derive(Clone, Copy)]
pub(super) enum Loan {
    /// This share of the work, or the time, that is left.
    Share(f64),
    /// As much work as was granted, on top of it. Time cannot be granted twice, so of that it is a share.
    Extra { time_share: f64 },
    /// Just this much work, whatever it gains. Only the deadline can cut it short.
    Trial(u64),
}

pub(super) struct Budget {
    pub stop: Stop,
    worth: Worth,
    /// `None` when only the deadline counts.
    work: Option<u64>,
    /// The part of that which extra loans have added.
    extra: u64,
    spent: Work,
    started: Instant,
}

impl Budget {
    /// The time limit, counted from `started`, if there is one; else the solves or the effort.
    pub fn new(options: &Options, graph: &Graph, started: Instant) -> Self {
        let deadline = options.time_limit.map(|limit| started + limit.min(LONGEST_TIME));
        let grant = Grant::of(if options.solves.is_some() { Effort::High } else { options.effort }, options.objective);
        let sweep = graph.sweep_work();
        let work = (grant.sweeps.0 * sweep).clamp(grant.work.0, grant.work.1).max(grant.sweeps.1 * sweep);
        // The published methods end by their own schedules, and need far more work than a small graph would get.
        let is_scheduled = matches!(options.refine, Refine::DueckJeffs | Refine::Evolve);
        let work = if is_scheduled { work } else { work.min(useful_work(graph)) };
        let block = options.block.unwrap_or(1) as f64;
        let worth = match options.solves {
            _ if deadline.is_some() => Worth::Patience(0.0),
            Some(solves) => {
                let share = if options.cholesky { CHOLESKY_SHARE } else { 1.0 };
                Worth::Factorisations { rows: share * solves as f64 * graph.len() as f64 * block, block }
            }
            None => Worth::Patience(grant.least_gain),
        };
        let stop = Stop { deadline, cancel: options.cancel.clone() };
        Self {
            stop,
            worth,
            work: deadline.is_none().then_some(work),
            extra: 0,
            spent: Work::default(),
            started: Instant::now(),
        }
    }

    /// The work that a gain of 1 is worth, in a band or a skyline that is now this wide.
    pub fn worth(&self, width: f64) -> f64 {
        match self.worth {
            Worth::Patience(_) if self.spent.total < LEAST_WORK => f64::INFINITY,
            Worth::Patience(least_gain) => self.spent.total as f64 * width / least_gain,
            Worth::Factorisations { rows, block } => {
                // A gain of 1 saves b times the slope of a row's cost, and b is in rows.
                let (linear, square) = (ROW_COST.0 * block * width, ROW_COST.1 * (block * width).powi(2));
                rows * (linear + 2.0 * square)
            }
        }
    }

    /// Runs `stage` on a budget of its own, and charges what it spends to this one.
    pub fn lend<T>(&mut self, loan: Loan, stage: impl FnOnce(&mut Budget) -> T) -> T {
        let (work, time_share, worth) = match loan {
            Loan::Share(share) => (self.work.map(|_| (self.remaining() as f64 * share) as u64), share, self.worth),
            Loan::Extra { time_share } => (self.work.map(|work| work - self.extra), time_share, self.worth),
            Loan::Trial(work) => (Some(work), 1.0, Worth::Patience(0.0)),
        };
        let started = Instant::now();
        let deadline = self.time_left().map(|left| started + left.mul_f64(time_share));
        let stop = Stop { deadline, cancel: self.stop.cancel.clone() };
        let mut lent = Self { stop, worth, work, extra: 0, spent: Work::default(), started };
        let result = stage(&mut lent);
        self.spend_work(lent.spent);
        if let (Loan::Extra { .. }, Some(work)) = (loan, &mut self.work) {
            *work += lent.spent.total;
            self.extra += lent.spent.total;
        }
        result
    }

    /// Whether the search is weighed against factorisations.
    pub fn counts_solves(&self) -> bool {
        matches!(self.worth, Worth::Factorisations { .. })
    }

    pub fn limit_to(&mut self, work: u64) {
        self.work = Some(self.work.map_or(work, |own| own.min(work)));
    }

    pub fn spend(&mut self, work: u64) {
        self.spend_work(Work::serial(work));
    }

    pub fn spend_work(&mut self, work: Work) {
        self.spent = self.spent.then(work);
    }

    pub fn work(&self) -> Work {
        self.spent
    }

    pub fn spent(&self) -> u64 {
        self.spent.total
    }

    /// The work that is left, which has no limit if only the deadline counts.
    pub fn remaining(&self) -> u64 {
        self.work.map_or(u64::MAX, |work| work.saturating_sub(self.spent.total))
    }

    /// The work that the caller is ready to wait for: an effort's limit, or else what has been spent.
    pub fn expected(&self) -> u64 {
        self.work
            .filter(|_| matches!(self.worth, Worth::Patience(_)))
            .map_or(self.spent.total, |work| work - self.extra)
    }

    fn time_left(&self) -> Option<Duration> {
        self.stop.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The share that is used, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let by_time = self
            .stop
            .deadline
            .map(|end| self.started.elapsed().div_duration_f64(end.saturating_duration_since(self.started)));
        let by_work = self.work.map(|work| self.spent.total as f64 / work as f64);
        [by_time, by_work].into_iter().flatten().fold(0.0, f64::max).min(1.0)
    }

    /// How many tasks a generation needs. Only a timed search, which varies anyway, may ask the machine.
    pub fn least_tasks(&self) -> usize {
        if self.work.is_none() { parallel::thread_count().max(2) } else { 2 }
    }

    pub fn is_over(&self) -> bool {
        self.stop.is_due() || self.remaining() == 0
    }
}
