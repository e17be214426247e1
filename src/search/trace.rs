//! Keeps the convergence trace and the account of each stage, and tells the caller's observer.

use super::budget::Budget;
use crate::bound::LowerBound;
use crate::options::Observer;
use crate::report::{Progress, Stage};
use std::time::Instant;

pub(super) struct Trace<'a> {
    pub started: Instant,
    observer: Option<&'a Observer>,
    /// A value that the result will not exceed, such as the input's own.
    ceiling: Option<u64>,
    pub steps: Vec<Progress>,
    pub stages: Vec<Stage>,
    /// When the last stage ended, and the best value then.
    mark: (Instant, Option<u64>),
}

impl<'a> Trace<'a> {
    pub fn new(started: Instant, observer: Option<&'a Observer>) -> Self {
        Self { started, observer, ceiling: None, steps: Vec::new(), stages: Vec::new(), mark: (started, None) }
    }

    /// Tells the value of the input's own order, if that is in the terms of the search.
    pub fn start_from(&mut self, input: Option<u64>) {
        (self.ceiling, self.mark.1) = (input, input);
    }

    /// Books the time, the work and the gain since the last stage ended to this one.
    pub fn end_stage(&mut self, name: &'static str, budget: &Budget) {
        let work = budget.work_of_search() - self.stages.iter().map(|stage| stage.work).sum::<u64>();
        let now = Instant::now();
        let (then, before) = self.mark;
        let best = self.steps.last().map(|last| last.best).or(before);
        let gain = before.zip(best).map_or(0, |(before, best)| before.saturating_sub(best));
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

    pub fn note(&mut self, width: u32, bound: LowerBound, budget: &Budget) {
        self.record(u64::from(width.max(bound.width())), Some(bound.value), None, budget);
    }

    /// Records a value, and shows no later step as worse than it.
    pub fn lower_to(&mut self, best: u64, budget: &Budget) {
        self.ceiling = Some(self.capped(best));
        self.record(best, None, None, budget);
    }

    fn capped(&self, value: u64) -> u64 {
        self.ceiling.map_or(value, |ceiling| ceiling.min(value))
    }

    /// The observer receives every step. The trace keeps those at which something changed.
    pub fn record(&mut self, best: u64, lower_bound: Option<usize>, mean: Option<f64>, budget: &Budget) {
        // An evolution's trace shows its population, however the input compares.
        let best = if mean.is_some() { best } else { self.capped(best) };
        let progress = Progress { elapsed: self.started.elapsed(), done: budget.progress(), best, lower_bound, mean };
        if let Some(observer) = self.observer {
            observer.notify(&progress);
        }
        if mean.is_some() || self.steps.last().is_none_or(|last| (last.best, last.lower_bound) != (best, lower_bound)) {
            self.steps.push(progress);
        }
    }
}
