//! What can be minimised. Each goal is one module, which owns its name, its cost, its search and its part of the report.

mod bandwidth;
mod blocks;
mod border;
mod profile;
mod separate;

use super::budget::Budget;
use super::order::Found;
use super::problem::{Extent, Problem};
use super::run::Run;
use super::tuning::Tuning;
use crate::options::{Objective, Options};

pub(crate) enum Goal {
    Bandwidth(bandwidth::Bandwidth),
    Blocks(blocks::BlockTridiagonal),
    Border(border::Bordered),
    Profile(profile::Profile),
    Separate(separate::Separate),
}

impl Goal {
    /// The one place that reads what checked options ask for. With `question`, the search ends as soon as it knows
    /// whether that bandwidth can be reached.
    pub fn of(options: &Options, question: Option<u32>) -> Self {
        match (options.objective, options.separate, options.border) {
            (Objective::Bandwidth, false, None) => {
                Self::Bandwidth(bandwidth::Bandwidth { exact: options.exact, question })
            }
            (Objective::Bandwidth, false, Some(most)) => Self::Border(border::Bordered { most }),
            (Objective::Bandwidth, true, _) => Self::Separate(separate::Separate),
            (Objective::BlockTridiagonal, ..) => Self::Blocks(blocks::BlockTridiagonal),
            (Objective::Profile, ..) => Self::Profile(profile::Profile),
        }
    }

    pub fn name(&self) -> &'static str {
        self.rules().name()
    }

    pub(super) fn rules(&self) -> &dyn Rules {
        match self {
            Self::Bandwidth(goal) => goal,
            Self::Blocks(goal) => goal,
            Self::Border(goal) => goal,
            Self::Profile(goal) => goal,
            Self::Separate(goal) => goal,
        }
    }
}

pub(super) trait Rules {
    /// What is minimised, as a progress bar or an axis calls it.
    fn name(&self) -> &'static str;

    /// Its value for an order of this extent, and then what breaks ties.
    fn cost(&self, extent: Extent) -> [u64; 3] {
        [extent.bandwidth, extent.band_rows, extent.profile]
    }

    fn tuned(&self, tuning: Tuning) -> Tuning {
        tuning
    }

    /// The result is never worse than the input's own order.
    fn search(&self, problem: &Problem, run: &mut Run, budget: &mut Budget) -> Found;
}
