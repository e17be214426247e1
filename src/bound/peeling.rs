//! The first-vertex argument, applied to the best subset of the vertices.
//!
//! Any set S has a leftmost vertex v, and the members of S within distance d of v (in the whole
//! graph) lie in the d·B positions after it. So remove every vertex that could be leftmost in what
//! remains. Removal only shrinks balls, so its order does not matter; if some set is left, B is
//! too small. This is at least every other bound from degrees or balls. O(n²) and up, metered.

use super::balls::{Distances, width_to_hold};
use super::lower_bound::{LowerBound, Proof};
use crate::support::meter::Meter;

impl Distances {
    fn width_if_leftmost(&self) -> u32 {
        let balls = self.remaining_at.iter().scan(0, |ball, &size| {
            *ball += size;
            Some(*ball)
        });
        width_to_hold(balls, |radius| radius)
    }
}

/// `from[v]` holds the distances from vertex v. Stops when the bound reaches `upper`.
pub(super) fn raise_by_peeling(mut from: Vec<Distances>, upper: u32, bound: &mut LowerBound, meter: &mut Meter) {
    let mut remaining: Vec<usize> = (0..from.len()).collect();
    while !remaining.is_empty() && bound.width() < upper && !meter.is_over() {
        let mut least = u32::MAX;
        let mut index = 0;
        while let Some(&vertex) = remaining.get(index) {
            let width = from[vertex].width_if_leftmost();
            meter.spend(2 * from[vertex].remaining_at.len() as u64);
            least = least.min(width);
            if width > bound.width() {
                index += 1;
                continue;
            }
            remaining.remove(index);
            let distance_to = std::mem::take(&mut from[vertex].to);
            remaining.iter().for_each(|&other| from[other].remaining_at[distance_to[other] as usize] -= 1);
            meter.spend(remaining.len() as u64);
        }
        // This raises the bound only if the pass removed nothing.
        bound.raise(least, Proof::Peeling);
        remaining.reverse();
    }
}
