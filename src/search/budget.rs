//! When a search ends: once it has stalled, once a gain costs more than it saves, or at a limit of work or time.

use super::tuning::Tuning;
use crate::cost::{CHOLESKY_SHARE, band_row_work};
use crate::graph::Graph;
use crate::options::{Options, Refine};
use crate::support::meter::{Stop, Work};
use crate::support::parallel;
use std::time::{Duration, Instant};

/// A longer time limit could overflow the clock, and is the same to anybody who waits.
const LONGEST_TIME: Duration = Duration::from_secs(100 * 365 * 86_400);
/// Nobody notices this much work, about 10 ms, so no search counts as stalled before it has had several times that.
const UNNOTICED_WORK: f64 = 1.2e7;
/// About what one core does in a second. It stands in for the true rate until that has been measured.
pub(super) const WORK_PER_SECOND: f64 = 1e9;

/// The most work that the search can use on a graph this small: ten sweeps for each pair of vertices, and at
/// least a millisecond's worth.
pub(super) fn useful_work(graph: &Graph) -> u64 {
    (graph.len() as u64).pow(2).saturating_mul(10).saturating_mul(graph.sweep_work()).max(1_000_000)
}

/// What ends a search before its limit.
#[derive(Clone, Copy)]
enum Thrift {
    None,
    /// The search ends when it has stalled. Until its first gain, it counts as having gained after `first_work` units.
    Patience {
        first_work: f64,
    },
    /// The search ends when a gain costs more than it saves in factorisations. These have `rows` in all, and `block`
    /// rows for each vertex. They will never get a band wider than `widest`.
    Factorisations {
        rows: f64,
        block: f64,
        widest: f64,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Loan {
    /// This share of the work, or the time, that is left.
    Share(f64),
    /// As much work as was granted, in addition to that. Time cannot be granted twice, so under a time limit it is this
    /// share of the time.
    Extra { time_share: f64 },
    /// Just this much work, whatever it gains. Only the deadline can cut it short.
    Trial(u64),
}

pub(crate) struct Budget {
    pub stop: Stop,
    pub tuning: Tuning,
    thrift: Thrift,
    /// The limit of work, or `None` when only the deadline counts.
    granted: Option<u64>,
    spent: Work,
    /// The part of the spent work that went to extra loans, and the work that had been spent at the last gain.
    extra: u64,
    spent_at_gain: u64,
    /// The work that counts against no limit.
    overhead: Work,
    /// The work that the lenders of this budget had counted when they lent it.
    earlier: u64,
    started: Instant,
}

impl Budget {
    /// A budget for the time limit, counted from `started`, if there is one, and else for the solves or the effort.
    pub fn new(options: &Options, tuning: Tuning, graph: &Graph, started: Instant) -> Self {
        let deadline = options.time_limit.map(|limit| started + limit.min(LONGEST_TIME));
        let sweep = graph.sweep_work() as f64;
        let block = options.block.unwrap_or(1) as f64;
        // The published methods end by their own schedules, and need far more work than a small graph would get.
        let is_scheduled = matches!(options.refine, Refine::DueckJeffs | Refine::Evolve);
        let work = (tuning.most_work(sweep) as u64).min(if is_scheduled { u64::MAX } else { useful_work(graph) });
        let thrift = match options.solves {
            _ if deadline.is_some() => Thrift::None,
            Some(solves) => {
                let lu_solves = solves as f64 * if options.cholesky { CHOLESKY_SHARE } else { 1.0 };
                Thrift::Factorisations { rows: lu_solves * graph.len() as f64 * block, block, widest: f64::INFINITY }
            }
            None => Thrift::Patience { first_work: tuning.first_work(sweep).max(UNNOTICED_WORK) },
        };
        Self::fresh(
            Stop { deadline, cancel: options.cancel.clone() },
            tuning,
            thrift,
            deadline.is_none().then_some(work),
        )
    }

    /// A budget of just this much work, whatever it gains.
    pub fn for_trial(work: u64, stop: Stop, tuning: Tuning) -> Self {
        Self::fresh(stop, tuning, Thrift::None, Some(work))
    }

    fn fresh(stop: Stop, tuning: Tuning, thrift: Thrift, granted: Option<u64>) -> Self {
        let (spent, started) = (Work::default(), Instant::now());
        Self {
            stop,
            tuning,
            thrift,
            granted,
            spent,
            extra: 0,
            spent_at_gain: 0,
            overhead: Work::default(),
            earlier: 0,
            started,
        }
    }

    /// Runs `stage` on a budget of its own, and charges what it spends to this one.
    pub fn lend<T>(&mut self, loan: Loan, stage: impl FnOnce(&mut Budget) -> T) -> T {
        let (granted, time_share, thrift) = match loan {
            Loan::Share(share) => (self.granted.map(|_| (self.remaining() as f64 * share) as u64), share, self.thrift),
            Loan::Extra { time_share } => (self.granted, time_share, self.thrift),
            Loan::Trial(work) => (Some(work), 1.0, Thrift::None),
        };
        let deadline = self.time_left().map(|left| Instant::now() + left.mul_f64(time_share));
        let mut lent = Self::fresh(Stop { deadline, cancel: self.stop.cancel.clone() }, self.tuning, thrift, granted);
        lent.earlier = self.work_of_search();
        let result = stage(&mut lent);
        self.spend_work(lent.spent);
        self.note_overhead(lent.overhead);
        if let Loan::Extra { .. } = loan {
            self.extra += lent.spent.total;
        }
        result
    }

    pub fn limit_to(&mut self, work: u64) {
        self.granted = Some(self.granted.map_or(work, |own| own.min(work)));
    }

    /// Says that another search has reached this width already, which limits what this one can save.
    pub fn compete_with(&mut self, width: u32) {
        if let Thrift::Factorisations { widest, .. } = &mut self.thrift {
            *widest = width.into();
        }
    }

    pub fn spend(&mut self, work: u64) {
        self.spend_work(Work::serial(work));
    }

    pub fn spend_work(&mut self, work: Work) {
        self.spent = self.spent.then(work);
    }

    /// Says that what was just spent has gained something, which renews the patience.
    pub fn note_gain(&mut self) {
        self.spent_at_gain = self.spent.total;
    }

    /// Counts work that no limit could spare: the graph, the start, the bound and measuring the result.
    pub fn note_overhead(&mut self, work: Work) {
        self.overhead = self.overhead.then(work);
    }

    /// All work, with the overhead.
    pub fn work(&self) -> Work {
        self.spent.then(self.overhead)
    }

    /// All work, with that of this budget's lenders so far.
    pub fn work_of_search(&self) -> u64 {
        self.earlier + self.work().total
    }

    pub fn spent(&self) -> u64 {
        self.spent.total
    }

    /// The work that is left, which has no limit if only the deadline counts.
    pub fn remaining(&self) -> u64 {
        self.granted.map_or(u64::MAX, |granted| granted.saturating_sub(self.spent.total - self.extra))
    }

    /// The work to plan for: until the limit, or until the deadline at the rate so far.
    pub fn outlook(&self) -> f64 {
        match self.time_left() {
            Some(left) if self.is_timed() && self.spent.total > 0 => {
                self.spent.total as f64 * left.div_duration_f64(self.started.elapsed())
            }
            _ => self.remaining() as f64,
        }
    }

    /// The work after which the search counts as stalled, unless it gains meanwhile.
    pub fn until_stall(&self) -> f64 {
        let Thrift::Patience { first_work } = self.thrift else { return f64::INFINITY };
        self.tuning.patience * first_work.max(self.spent_at_gain as f64) - self.spent.total as f64
    }

    /// The work that a gain of 1 is worth, in a band or a skyline that is now this wide. Only solves set a price.
    pub fn worth(&self, width: f64) -> f64 {
        let Thrift::Factorisations { rows, block, widest } = self.thrift else { return f64::INFINITY };
        // Gains are logarithms. So a gain of 1 saves b·dc/db in each row, where c is a row's cost at the bandwidth b.
        let (linear, square) = band_row_work(block * width.min(widest));
        rows * (linear + 2.0 * square)
    }

    pub fn counts_solves(&self) -> bool {
        matches!(self.thrift, Thrift::Factorisations { .. })
    }

    /// Whether only the deadline counts.
    pub fn is_timed(&self) -> bool {
        self.granted.is_none()
    }

    /// The work that the caller is ready to wait for.
    pub fn expected(&self) -> u64 {
        let by_time =
            |end: Instant| (end.saturating_duration_since(self.started).as_secs_f64() * WORK_PER_SECOND) as u64;
        let granted = self.granted.filter(|_| !self.counts_solves());
        granted.into_iter().chain(self.stop.deadline.map(by_time)).min().unwrap_or(self.spent.total)
    }

    fn time_left(&self) -> Option<Duration> {
        self.stop.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The share that is used, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let allowed = self.stop.deadline.map(|end| end.saturating_duration_since(self.started));
        let by_time = allowed.map(|allowed| self.started.elapsed().div_duration_f64(allowed));
        let by_work = self.granted.map(|granted| (self.spent.total - self.extra) as f64 / granted as f64);
        [by_time, by_work].into_iter().flatten().fold(0.0, f64::max).min(1.0)
    }

    /// How many tasks a generation needs. Only a timed search, which varies anyway, may ask the machine.
    pub fn least_tasks(&self) -> usize {
        if self.is_timed() { parallel::thread_count().max(2) } else { 2 }
    }

    pub fn is_over(&self) -> bool {
        self.stop.is_due() || self.remaining() == 0
    }
}
