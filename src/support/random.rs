//! The one random generator: xoshiro256++, whose output is the same on every platform.

use rand::{Rng, SeedableRng};

pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

/// The generator of one numbered task, so that its draws do not depend on which thread runs it.
pub(crate) fn stream(seed: u64, task: u64) -> Random {
    Random::seed_from_u64(Random::seed_from_u64(seed).next_u64().wrapping_add(task))
}

/// Maps the upper half of `bits` evenly to `0..limit`. The lower half stays free for other draws.
pub(crate) fn scale(bits: u64, limit: u32) -> u32 {
    (((bits >> 32) * u64::from(limit)) >> 32) as u32
}

/// A number in `0..limit`.
pub(crate) fn below(random: &mut Random, limit: usize) -> usize {
    scale(random.next_u64(), limit as u32) as usize
}

/// The number at `share` of the way from `first` to `last`, on a logarithmic scale.
pub(crate) fn between((first, last): (f32, f32), share: f32) -> f32 {
    first * libm::powf(last / first, share)
}
