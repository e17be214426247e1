//! Keeps the convergence trace and the account of each stage, and tells the caller's observer.

use super::budget::Budget;
use crate::bound::LowerBound;
use crate::options::Observer;
use crate::report::{Progress, Stage};
use std::time::Instant;

pub(super) struct Trace<'a> {
    started: Instant,
    observer: Option<&'a Observer>,
    /// The input's own value, which the result never exceeds.
    ceiling: u64,
    pub steps: Vec<Progress>,
    pub stages: Vec<Stage>,
    /// When the last stage ended, and the best value then.
    mark: (Instant, u64),
}

impl<'a> Trace<'a> {
    pub fn new(started: Instant, observer: Option<&'a Observer>, ceiling: u64) -> Self {
        Self { started, observer, ceiling, steps: Vec::new(), stages: Vec::new(), mark: (started, ceiling) }
    }

    /// Books the time and the gain since the last stage ended to this one.
    pub fn end_stage(&mut self, name: &'static str, work: u64) {
        let (now, (then, before)) = (Instant::now(), self.mark);
        let best = self.steps.last().map_or(before, |last| last.best);
        let gain = if before == u64::MAX { 0 } else { before.saturating_sub(best) };
        self.mark = (now, best);
        match self.stages.iter_mut().find(|stage| stage.name == name) {
            Some(stage) => {
                *stage = Stage {
                    name,
                    elapsed: stage.elapsed + (now - then),
                    work: stage.work + work,
                    gain: stage.gain + gain,
                }
            }
            None => self.stages.push(Stage { name, elapsed: now - then, work, gain }),
        }
    }

    /// The same for a stage that is all the work on `budget` which is not booked yet.
    pub fn end_outer_stage(&mut self, name: &'static str, budget: &Budget) {
        let booked: u64 = self.stages.iter().map(|stage| stage.work).sum();
        self.end_stage(name, budget.spent() - booked);
    }

    pub fn note(&mut self, width: u32, bound: LowerBound, budget: &Budget) {
        self.record(u64::from(width.max(bound.width())), Some(bound.value), None, budget);
    }

    /// Records a value that later steps are not shown to exceed.
    pub fn lower_to(&mut self, best: u64, budget: &Budget) {
        self.ceiling = self.ceiling.min(best);
        self.record(best, None, None, budget);
    }

    /// The observer hears of every step. The trace keeps those at which something changed.
    pub fn record(&mut self, best: u64, lower_bound: Option<usize>, mean: Option<f64>, budget: &Budget) {
        // An evolution's trace shows its population, however the input compares.
        let best = if mean.is_some() { best } else { best.min(self.ceiling) };
        let progress = Progress { elapsed: self.started.elapsed(), done: budget.progress(), best, lower_bound, mean };
        if let Some(observer) = self.observer {
            observer.notify(&progress);
        }
        if mean.is_some() || self.steps.last().is_none_or(|last| (last.best, last.lower_bound) != (best, lower_bound)) {
            self.steps.push(progress);
        }
    }
}
