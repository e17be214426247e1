//! The lower bound of a whole graph, which gets a share of the search's work.

use super::budget::Budget;
use super::components::{Component, Components};
use super::tuning::Tuning;
use crate::bound::{LowerBound, raise_bound};
use crate::support::meter::{Stop, Work};

/// The bound gets this share of the search's work, and at least this much: 2 ms, which covers 300 vertices.
const SHARE: f64 = 0.06;
const LEAST_WORK: f64 = 2e6;

pub(super) struct Bounds {
    pub best: LowerBound,
    /// The work that the last attempt was granted; `u64::MAX` if it had no use for more.
    granted: u64,
    sweep_work: u64,
}

impl Bounds {
    pub fn new(components: &Components) -> Self {
        Self { best: LowerBound::of_degree(components.most_degree()), granted: 0, sweep_work: components.sweep_work() }
    }

    /// Raises the bound during a search, where it serves to end the search. It gets a share of the work spent so far.
    pub fn keep_up<'a>(&mut self, components: impl Iterator<Item = &'a Component>, width: u32, budget: &mut Budget) {
        let work = (SHARE * budget.spent() as f64) as u64;
        // A bound that is still a tenth short after a fair attempt will not end the search.
        let is_hopeless = self.granted as f64 > LEAST_WORK && 10 * u64::from(self.best.width()) < 9 * u64::from(width);
        // Each attempt starts anew, so it gets several times the work of the last.
        if !is_hopeless && work >= self.granted.max(self.sweep_work).saturating_mul(4) {
            budget.note_overhead(self.raise(components, work, &budget.stop));
        }
    }

    /// Raises the bound for a caller who reads it, and who is ready to wait for `expected` work.
    pub fn complete(&mut self, components: &Components, expected: u64, tuning: &Tuning, stop: &Stop) -> Work {
        // The strongest bounds need a breadth-first search from every vertex. Where that is out of reach, a few
        // landmarks get most of the way, and a quarter of the share pays for them.
        let widest = components.list.iter().max_by_key(|component| component.best.width);
        let all_pairs = widest.map_or(0.0, |widest| widest.graph.len() as f64 * widest.graph.sweep_work() as f64);
        let share = SHARE * expected as f64;
        let work = if all_pairs <= 2.0 * share { share.max(all_pairs) } else { share / 4.0 };
        let work = work.min(tuning.most_work / 4.0).max(LEAST_WORK) as u64;
        if work > self.granted { self.raise(components.list.iter(), work, stop) } else { Work::default() }
    }

    /// Shares `work` among the components that are wide enough to raise the bound.
    fn raise<'a>(&mut self, components: impl Iterator<Item = &'a Component>, mut work: u64, stop: &Stop) -> Work {
        let mut widest_first: Vec<_> = components.collect();
        widest_first.sort_by_key(|component| std::cmp::Reverse(component.best.width));
        let granted = work;
        let mut is_complete = true;
        let mut done = Work::default();
        for (index, component) in widest_first.iter().enumerate() {
            if component.best.width <= self.best.width() {
                break;
            }
            // The widest component need not have the highest bound, so it leaves some work to the next.
            let has_rival = widest_first.get(index + 1).is_some_and(|next| 2 * next.best.width > component.best.width);
            let share = if has_rival { work / 2 } else { work };
            let spent = raise_bound(&component.graph, &component.best, &mut self.best, share, stop);
            let has_all_roots = component.graph.len() as u64 <= share / component.graph.sweep_work();
            is_complete &= spent.total < share && (has_all_roots || self.best.width() >= component.best.width);
            (work, done) = (work.saturating_sub(spent.total.min(share)), done.then(spent));
        }
        self.granted = if is_complete && !stop.is_due() { u64::MAX } else { granted };
        done
    }
}
