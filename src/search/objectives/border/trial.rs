//! A set of vertices for the border, judged by a short search on the rest.

use crate::cost::band_row_work;
use crate::graph::Graph;
use crate::metrics::bordered_work;
use crate::options::Options;
use crate::search::band::{Bound, narrow};
use crate::search::budget::{Budget, Loan};
use crate::search::run::Run;

/// A trial is a start and the first round of a search, in sweeps.
pub(super) const TRIAL_SWEEPS: u64 = 26;
/// The sweeps that the subgraph and its start take. The trial's search does not count them.
const START_SWEEPS: u64 = 7;
/// Solving for the border's columns takes one more pass through the band for each of the first few,
/// and this much work for each entry of the border.
const PASSES: f64 = 6.0;
const ENTRY_COST: f64 = 12.0;

#[derive(Clone)]
pub(super) struct Trial {
    /// The vertices outside the border, in their order, and the width of that.
    pub inner: Vec<u32>,
    pub width: u32,
    pub border: Vec<u32>,
    pub cost: f64,
}

pub(super) struct Judge<'a> {
    pub graph: &'a Graph,
    pub seed: u64,
    /// The rows that a vertex stands for.
    pub block: f64,
    /// The border is judged by the time that it takes, which is more than its operations alone suggest.
    pub counts_time: bool,
}

impl Judge<'_> {
    pub fn cost(&self, width: u32, border: usize) -> f64 {
        let [size, width, border] =
            [self.graph.len() as f64, f64::from(width + 1), border as f64].map(|count| count * self.block);
        let (width, work) = (width - 1.0, bordered_work(size, width - 1.0, border));
        if !self.counts_time {
            return work;
        }
        let (moving, operations) = band_row_work(1.0);
        let passes = (moving + border.min(PASSES)) * width + ENTRY_COST * border;
        work + (size - border) * passes * 4.0 / operations
    }

    /// The widest plain band that costs no more.
    pub fn plain_width(&self, cost: f64) -> u32 {
        let bits = (0..30).rev().map(|bit| 1 << bit);
        bits.fold(0, |width, bit| if self.cost(width + bit, 0) <= cost { width + bit } else { width })
    }

    /// The short search, which starts from the order of `inner`.
    pub fn trial(&self, inner: &[u32], border: Vec<u32>, budget: &mut Budget) -> Trial {
        let options = Options { seed: self.seed, ..Options::default() };
        let sweep = self.graph.sweep_work();
        budget.spend(START_SWEEPS * sweep);
        let loan = Loan::Trial((TRIAL_SWEEPS - START_SWEEPS) * sweep);
        budget.lend(loan, |budget| self.search(inner, border, &options, budget))
    }

    pub fn search(&self, inner: &[u32], border: Vec<u32>, options: &Options, budget: &mut Budget) -> Trial {
        let mut run = Run::silent(options);
        let (components, bounds) = narrow(&self.graph.induced(inner), Bound::Unread, &mut run, budget);
        let width = components.width().max(bounds.best.width());
        let inner = components.joined().0.into_iter().map(|local| inner[local as usize]).collect();
        self.judged(inner, width, border)
    }

    pub fn judged(&self, inner: Vec<u32>, width: u32, border: Vec<u32>) -> Trial {
        Trial { inner, width, cost: self.cost(width, border.len()), border }
    }
}
