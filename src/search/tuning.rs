//! The numbers that steer the search, in one table. An effort is a small difference from the default.
//!
//! Work is counted in visits to neighbours, of which two cores do about 1.5·10⁹ in a second. A sweep is one pass over
//! the graph. A gain is the logarithm of the old value over the new, so 0.01 is 1 %.
//! `benches/stages.py` shows where the work goes.

use crate::options::Effort;
use crate::refine::UNFOLDING;

#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// A search ends after this much work. A large graph gets so many sweeps, up to three times that work.
    pub most_work: f64,
    pub most_sweeps: f64,
    /// It ends sooner, as stalled, when it has spent this many times what it had at its last gain.
    pub patience: f64,
    /// Within this much work there is little to save, and the patience counts twice over, and annealing gets a round.
    pub cheap_work: f64,
    /// The lower bound gets this share of the work, and at least so much: 2 ms, which covers 300 vertices.
    pub bound_share: f64,
    pub least_bound_work: f64,

    /// The sweeps of a population's first round, which every effort grants, and what it is expected to gain.
    pub first_round: f64,
    pub first_gain: f64,
    /// A later round is up to this many times as long as all before it. Slower growth repeats more work.
    pub growth: f64,
    /// The first scout takes the narrowest of the start and of Cuthill-McKee from so many other roots.
    pub first_roots: usize,
    /// It squeezes from this share below the width.
    pub first_shortfall: f64,
    pub scout: StepTuning,
    pub shape: StepTuning,
    pub smooth: StepTuning,
    pub breed: StepTuning,
    pub polish: StepTuning,
    /// Repair gains most of what it can in so many sweeps after a squeeze or an annealing.
    pub repair_sweeps: f64,
    /// How often a task starts from a blend of two members.
    pub blend_rate: f64,
    /// How often an annealing starts from a new ordering, and not from the members.
    pub stranger_rate: f64,
    /// One more member may breed for each so many tasks bred: a short search must narrow down early.
    pub tasks_per_parent: usize,
    /// Orderings whose vertices differ by less than this share of the bandwidth on average count as one,
    /// so that copies of the best cannot crowd out other shapes.
    pub kinship: f64,
    /// A model has about this many clusters. Finer ones give no better shapes.
    pub coarse_size: usize,
    /// A model's shape that is this share as wide as all before it triples the limit.
    pub far_better: f64,
}

#[derive(Clone, Copy)]
pub(super) struct StepTuning {
    /// Its weight among the steps of a round.
    pub share: f64,
    /// The shortest task that is of any use.
    pub sweeps: f64,
}

const DEFAULT: Tuning = Tuning {
    most_work: 8.5e8,
    most_sweeps: 550.0,
    patience: 6.0,
    cheap_work: 1.5e8,
    bound_share: 0.06,
    least_bound_work: 2e6,

    first_round: 15.0,
    first_gain: 0.15,
    growth: 5.0,
    first_roots: 4,
    first_shortfall: UNFOLDING,
    scout: StepTuning { share: 12.0, sweeps: 7.5 },
    shape: StepTuning { share: 15.0, sweeps: 28.0 },
    smooth: StepTuning { share: 25.0, sweeps: 10.0 },
    breed: StepTuning { share: 100.0, sweeps: 330.0 },
    polish: StepTuning { share: 6.0, sweeps: 10.0 },
    repair_sweeps: 20.0,
    blend_rate: 0.6,
    stranger_rate: 0.2,
    tasks_per_parent: 12,
    kinship: 0.2,
    coarse_size: 550,
    far_better: 0.85,
};

impl Tuning {
    pub fn of(effort: Effort) -> Self {
        match effort {
            Effort::Least => Self { most_work: 0.0, first_roots: 0, ..DEFAULT },
            // With no time for many scouts, each must go far: around hubs, a start is twice too wide.
            Effort::Fast => Self {
                most_work: 1.5e7,
                most_sweeps: 31.0,
                first_shortfall: 0.93,
                scout: StepTuning { sweeps: 15.0, ..DEFAULT.scout },
                ..DEFAULT
            },
            Effort::Default => DEFAULT,
            Effort::High => Self { most_work: 1.5e10, most_sweeps: 2500.0, patience: 50.0, ..DEFAULT },
        }
    }

    /// Solves set their own limit, which can be as low as the least effort's and as high as the highest's.
    pub fn for_solves() -> Self {
        Self { first_roots: 0, ..Self::of(Effort::High) }
    }

    /// The limit for a graph of this `sweep`.
    pub fn most_work(&self, sweep: f64) -> f64 {
        (self.most_sweeps * sweep).clamp(self.most_work, 3.0 * self.most_work).max(self.first_work(sweep))
    }

    /// The first round, with room for merging supervariables and for rounding.
    pub fn first_work(&self, sweep: f64) -> f64 {
        (self.first_round + 2.0) * sweep
    }
}
