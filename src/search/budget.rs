//! How much searching is left: counted work, or time converted to work at the measured rate.

use crate::graph::Graph;
use crate::options::{Effort, Options, Refine};
use crate::support::meter::Stop;
use crate::support::parallel;
use std::time::{Duration, Instant};

/// Fast effort: enough sweeps for two short squeezes.
const FAST_SWEEPS: u64 = 40;
/// Fast effort may always do this much, about 5 ms on two cores.
const FAST_LEAST_WORK: u64 = 8_000_000;
/// Beyond this much, fast effort falls to two squeezes of three rounds.
const FAST_MOST_WORK: u64 = 100_000_000;
const FAST_LEAST_SWEEPS: u64 = 14;
/// Default effort: about 0.5 s on two cores.
const DEFAULT_WORK: u64 = 900_000_000;
/// Default effort on a huge matrix: six short squeezes, two long ones and a repair.
const DEFAULT_LEAST_SWEEPS: u64 = 160;
/// High effort is this many times the default.
const HIGH_FACTOR: u64 = 16;
/// A small graph is exhausted sooner: it gets at most this many sweeps for each pair of vertices.
const SWEEPS_PER_PAIR: u64 = 10;
/// The work of one thread in a second, assumed until some has been timed.
const NOMINAL_RATE: f64 = 6e8;
/// A rate is trusted once it has been measured over this much work.
const TIMED_WORK: u64 = 20_000_000;

/// The work that `effort` grants a graph of any size.
fn work_for(effort: Effort, graph: &Graph) -> u64 {
    let default = DEFAULT_WORK.max(DEFAULT_LEAST_SWEEPS * graph.sweep_work());
    match effort {
        Effort::Fast => (FAST_SWEEPS * graph.sweep_work())
            .clamp(FAST_LEAST_WORK, FAST_MOST_WORK)
            .max(FAST_LEAST_SWEEPS * graph.sweep_work()),
        Effort::Default => default,
        Effort::High => HIGH_FACTOR * default,
    }
}

/// The most work that the search can use on a graph this small.
pub(super) fn useful_work(effort: Effort, graph: &Graph) -> u64 {
    let factor = if effort == Effort::High { HIGH_FACTOR } else { 1 };
    (graph.len() as u64).pow(2).saturating_mul(factor * SWEEPS_PER_PAIR).saturating_mul(graph.sweep_work())
}

pub(super) struct Budget {
    pub stop: Stop,
    /// `None` when only the deadline counts.
    work: Option<u64>,
    spent: u64,
    started: Instant,
}

impl Budget {
    /// The time limit, counted from `started`, if there is one; else the effort's work.
    pub fn new(options: &Options, graph: &Graph, started: Instant) -> Self {
        let work = match options.refine {
            // These end by their own schedules, and need far more work than a small graph would get.
            Refine::DueckJeffs | Refine::Evolve => work_for(options.effort, graph),
            _ => work_for(options.effort, graph).min(useful_work(options.effort, graph)),
        };
        let deadline = options.time_limit.and_then(|limit| started.checked_add(limit));
        let stop = Stop { deadline, cancel: options.cancel.clone() };
        Self { stop, work: deadline.is_none().then_some(work), spent: 0, started: Instant::now() }
    }

    /// A fresh budget with a share of what is left.
    pub fn part(&self, share: f64) -> Self {
        let started = Instant::now();
        let deadline = self.time_left().map(|left| started + left.mul_f64(share));
        let work = self.work.map(|_| (self.remaining() as f64 * share) as u64);
        Self { stop: Stop { deadline, cancel: self.stop.cancel.clone() }, work, spent: 0, started }
    }

    /// Runs `stage` on a part, and counts what it spends.
    pub fn with_part<T>(&mut self, share: f64, stage: impl FnOnce(&mut Budget) -> T) -> T {
        let mut part = self.part(share);
        let result = stage(&mut part);
        self.spent += part.spent;
        result
    }

    pub fn limit_to(&mut self, work: u64) {
        self.work = Some(self.work.map_or(work, |own| own.min(work)));
    }

    /// The work that is left, unless only the deadline counts.
    pub fn counted_work(&self) -> Option<u64> {
        self.work.map(|work| work.saturating_sub(self.spent))
    }

    pub fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    fn time_left(&self) -> Option<Duration> {
        self.stop.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The work that is left, or that is expected to fit before the deadline.
    pub fn remaining(&self) -> u64 {
        let in_time = self.time_left().map(|left| {
            let measured = (self.spent >= TIMED_WORK).then(|| self.spent as f64 / self.started.elapsed().as_secs_f64());
            (left.as_secs_f64() * measured.unwrap_or(NOMINAL_RATE * parallel::thread_count() as f64)) as u64
        });
        [in_time, self.counted_work()].into_iter().flatten().min().unwrap_or(0)
    }

    pub fn total(&self) -> u64 {
        self.spent.saturating_add(self.remaining())
    }

    /// The share that is used, from 0 to 1.
    pub fn progress(&self) -> f64 {
        let by_time = self
            .stop
            .deadline
            .map(|end| self.started.elapsed().div_duration_f64(end.saturating_duration_since(self.started)));
        let by_work = self.work.map(|work| self.spent as f64 / work as f64);
        [by_time, by_work].into_iter().flatten().fold(0.0, f64::max).min(1.0)
    }

    /// How many tasks a generation needs. Only a timed search, which varies anyway, may ask the machine.
    pub fn least_tasks(&self) -> usize {
        if self.stop.deadline.is_some() { parallel::thread_count().max(2) } else { 2 }
    }

    pub fn is_over(&self) -> bool {
        self.stop.is_due() || self.work.is_some_and(|work| self.spent >= work)
    }
}
