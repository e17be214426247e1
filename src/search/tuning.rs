//! What differs from one effort or objective to another. Other constants stand beside their use.
//!
//! Work is counted in visits to neighbours, of which one core does about 10⁹ in a second. A sweep is one pass over
//! the graph. `benches/stages.py` shows where the work goes.

use crate::options::Effort;
use crate::refine::UNFOLDING;

/// No round has fewer sweeps than this, and every effort grants one.
pub(super) const SHORTEST_ROUND: f64 = 15.0;
/// However small or large the graph, its limit stays within these multiples of `most_work`.
const SMALL_FACTOR: f64 = 0.45;
const LARGE_FACTOR: f64 = 2.25;

#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// A search ends after this much work. A large graph gets `most_sweeps`.
    pub most_work: f64,
    pub most_sweeps: f64,
    /// A graph whose sweep takes less work than this is done sooner. Its limit falls with the root of that work.
    pub full_sweep: f64,
    /// A search has stalled when it has spent this many times the work that it had spent at its last gain.
    pub patience: f64,

    /// The band's first task also tries Cuthill-McKee from this many random roots.
    pub first_roots: usize,
    /// That task squeezes from this share below the width.
    pub first_shortfall: f64,
    /// Each of the band's starts is squeezed for at least this many sweeps.
    pub start_sweeps: f64,
}

const DEFAULT: Tuning = Tuning {
    most_work: 8.5e8,
    most_sweeps: 620.0,
    full_sweep: 5e5,
    patience: 6.0,

    first_roots: 4,
    first_shortfall: UNFOLDING,
    start_sweeps: 7.5,
};

impl Tuning {
    pub fn of(effort: Effort) -> Self {
        match effort {
            Effort::Least => Self { most_work: 0.0, first_roots: 0, ..DEFAULT },
            // This effort has few starts, so each is squeezed harder and longer. With hubs, a start is twice too wide.
            Effort::Fast => Self {
                most_work: 1.5e7,
                most_sweeps: 31.0,
                full_sweep: 0.0,
                first_shortfall: 0.93,
                start_sweeps: 15.0,
                ..DEFAULT
            },
            Effort::Default => DEFAULT,
            Effort::High => Self { most_work: 1.5e10, most_sweeps: 2500.0, full_sweep: 0.0, patience: 50.0, ..DEFAULT },
        }
    }

    /// The tuning for a number of solves. They set their own limit, which can be as low as the least effort's and as
    /// high as the highest's.
    pub fn for_solves() -> Self {
        Self { first_roots: 0, ..Self::of(Effort::High) }
    }

    /// The limit for a graph whose sweep takes this much work.
    pub fn most_work(&self, sweep: f64) -> f64 {
        let size = if sweep < self.full_sweep { sweep / self.full_sweep } else { 1.0 };
        let least = self.most_work * size.sqrt().max(SMALL_FACTOR);
        (self.most_sweeps * sweep).clamp(least, LARGE_FACTOR * self.most_work).max(self.first_work(sweep))
    }

    /// The shortest round, with two sweeps to spare for merging supervariables and for rounding.
    pub fn first_work(&self, sweep: f64) -> f64 {
        (SHORTEST_ROUND + 2.0) * sweep
    }
}
