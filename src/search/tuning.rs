//! The scheduler's constants, in one table. An effort is a small difference from the default.
//! An operator's own constants stand beside it.
//!
//! Work is counted in visits to neighbours, of which two cores do about 1.5·10⁹ in a second. A sweep is one pass over
//! the graph. `benches/stages.py` shows where the work goes.

use crate::options::Effort;
use crate::refine::UNFOLDING;

#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// A search ends after this much work. A large graph gets `most_sweeps`, up to `large_factor` times that work.
    pub most_work: f64,
    pub most_sweeps: f64,
    pub large_factor: f64,
    /// A search has stalled when it has spent this many times the work that it had spent at its last gain.
    pub patience: f64,
    /// The lower bound gets this share of the work, and at least this much: 2 ms, which covers 300 vertices.
    pub bound_share: f64,
    pub least_bound_work: f64,

    /// No round has fewer sweeps than this, and every effort grants one.
    pub shortest_round: f64,
    /// A later round is up to this many times as long as all before it. Slower growth repeats more work.
    pub growth: f64,
    /// A round takes all the work that is left if that is less than this many times its own.
    pub last_round: f64,
    /// The first round gains several times what any later one does. So as not to raise false hopes, it is credited
    /// with lowering the cost to this share at most.
    pub first_round_credit: f64,

    /// The band's first task also tries Cuthill-McKee from this many random roots.
    pub first_roots: usize,
    /// That task squeezes from this share below the width.
    pub first_shortfall: f64,
    /// Each of the band's starts is squeezed for at least this many sweeps.
    pub start_sweeps: f64,
}

const DEFAULT: Tuning = Tuning {
    most_work: 8.5e8,
    most_sweeps: 550.0,
    large_factor: 2.25,
    patience: 6.0,
    bound_share: 0.06,
    least_bound_work: 2e6,

    shortest_round: 15.0,
    growth: 5.0,
    last_round: 2.5,
    first_round_credit: 0.95,

    first_roots: 4,
    first_shortfall: UNFOLDING,
    start_sweeps: 7.5,
};

impl Tuning {
    pub fn of(effort: Effort) -> Self {
        match effort {
            Effort::Least => Self { most_work: 0.0, first_roots: 0, ..DEFAULT },
            // With no time for many starts, each must go far: around hubs, a start is twice too wide.
            Effort::Fast => {
                Self { most_work: 1.5e7, most_sweeps: 31.0, first_shortfall: 0.93, start_sweeps: 15.0, ..DEFAULT }
            }
            Effort::Default => DEFAULT,
            Effort::High => Self { most_work: 1.5e10, most_sweeps: 2500.0, patience: 50.0, ..DEFAULT },
        }
    }

    /// The tuning for a number of solves. They set their own limit, which can be as low as the least effort's and as
    /// high as the highest's.
    pub fn for_solves() -> Self {
        Self { first_roots: 0, ..Self::of(Effort::High) }
    }

    /// The limit for a graph whose sweep takes this much work.
    pub fn most_work(&self, sweep: f64) -> f64 {
        (self.most_sweeps * sweep).clamp(self.most_work, self.large_factor * self.most_work).max(self.first_work(sweep))
    }

    /// The shortest round, with two sweeps to spare for merging supervariables and for rounding.
    pub fn first_work(&self, sweep: f64) -> f64 {
        (self.shortest_round + 2.0) * sweep
    }
}
