//! Keeps the convergence trace, and tells the caller's observer.

use super::budget::Budget;
use crate::bound::LowerBound;
use crate::options::Observer;
use crate::report::Progress;
use std::time::Instant;

pub(super) struct Trace<'a> {
    started: Instant,
    observer: Option<&'a Observer>,
    /// The input's own value, which the result never exceeds.
    ceiling: u64,
    pub steps: Vec<Progress>,
}

impl<'a> Trace<'a> {
    pub fn new(started: Instant, observer: Option<&'a Observer>, ceiling: u64) -> Self {
        Self { started, observer, ceiling, steps: Vec::new() }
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
