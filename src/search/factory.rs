//! The one place that reads which objective the options ask for.

use super::objective::Objective;
use super::objectives::{bandwidth, blocks, border, profile, separate, two_sum};
use crate::options::{Objective as Name, Options};

/// The objective of these options, which have been checked. With `question`, the search ends as soon as it knows
/// whether that bandwidth can be reached.
pub(super) fn objective_of(options: &Options, question: Option<u32>) -> Box<dyn Objective> {
    match (options.objective, options.separate, options.border) {
        (Name::Bandwidth, false, None) => Box::new(bandwidth::Bandwidth { exact: options.exact, question }),
        (Name::Bandwidth, false, Some(most)) => Box::new(border::Bordered { most }),
        (Name::Bandwidth, true, _) => Box::new(separate::Separate),
        (Name::BlockTridiagonal, ..) => Box::new(blocks::BlockTridiagonal),
        (Name::TwoSum, ..) => Box::new(two_sum::TwoSum),
        (Name::Profile, ..) => Box::new(profile::Profile),
    }
}
