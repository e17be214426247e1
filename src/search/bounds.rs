//! The lower bound of a whole graph, which gets a share of the search's work.

use super::budget::Budget;
use super::components::Components;
use crate::bound::{LowerBound, raise_bound};
use crate::support::meter::Stop;

/// The share of the work that bounds may take.
const SHARE: f64 = 0.05;
/// A bound that will be read may always take this much, about 2 ms, which covers a graph of 300 vertices.
const LEAST_WORK: u64 = 2_000_000;
/// Bounds take one thread, so they get at most this much, or so many sweeps if that is more.
const MOST_WORK: u64 = 80_000_000;
const MOST_SWEEPS: u64 = 16;
/// A bound that is still below this share of the width after that much work will not end the search.
const NEAR: f64 = 0.9;
/// Each attempt starts anew, so another is made only with this many times the work.
const GROWTH: u64 = 4;

pub(super) struct Bounds {
    pub best: LowerBound,
    /// The work that the last attempt was granted; `u64::MAX` if it had no use for more.
    granted: u64,
}

impl Bounds {
    pub fn new(components: &Components) -> Self {
        Self { best: LowerBound::of_degree(components.most_degree()), granted: 0 }
    }

    /// During a search, where a bound serves to end it: keeps up with the work that has been spent.
    pub fn keep_up(&mut self, components: &Components, budget: &Budget) {
        let work = (SHARE * budget.spent() as f64) as u64;
        let is_hopeless =
            self.granted > LEAST_WORK && f64::from(self.best.width()) < NEAR * f64::from(components.width());
        if !is_hopeless && work >= self.granted.max(components.sweep_work()).saturating_mul(GROWTH) {
            self.raise(components, work, &budget.stop);
        }
    }

    /// For a caller who reads the bound, and is ready to wait for `expected` work.
    pub fn complete(&mut self, components: &Components, expected: u64, stop: &Stop) {
        // The longest searches can spare more.
        let most = MOST_WORK.max(MOST_SWEEPS * components.sweep_work()).max(expected / 100);
        let work = ((SHARE * expected as f64) as u64).clamp(LEAST_WORK, most);
        if work > self.granted {
            self.raise(components, work, stop);
        }
    }

    /// Shares `work` among the components that are wide enough to raise the bound.
    fn raise(&mut self, components: &Components, mut work: u64, stop: &Stop) {
        let mut widest_first: Vec<_> = components.list.iter().collect();
        widest_first.sort_by_key(|component| std::cmp::Reverse(component.best.width));
        let (granted, mut is_complete) = (work, true);
        for (index, component) in widest_first.iter().enumerate() {
            if component.best.width <= self.best.width() {
                break;
            }
            // The widest component need not have the highest bound, so it leaves some work to the next.
            let has_rival = widest_first.get(index + 1).is_some_and(|next| 2 * next.best.width > component.best.width);
            let share = if has_rival { work / 2 } else { work };
            let spent = raise_bound(&component.graph, &component.best, &mut self.best, share, stop);
            (work, is_complete) = (work.saturating_sub(spent), is_complete && spent < share);
        }
        self.granted = if is_complete && !stop.is_due() { u64::MAX } else { granted };
    }
}
