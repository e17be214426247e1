//! Peeling on a graph that is too large for the distances of all pairs.
//!
//! A vertex v at the distance a from a landmark has the landmark's ball of radius d within the distance a + d. So v
//! cannot be the leftmost of a set S if that ball holds more than (a + d)·B + 1 members of S. Each landmark thus guards
//! the vertices within some reach. Those that none guards are removed, which shortens the reaches. If some set is
//! left, B is too small. O(landmarks · vertices), after one search from each landmark.

use super::lower_bound::{LowerBound, Proof};
use crate::support::meter::Meter;

const NONE: u32 = u32::MAX;
/// The width is raised in steps of one part in this many.
const STEPS: u32 = 400;

struct Landmark {
    /// How many remaining vertices lie at each distance.
    remaining_at: Vec<u32>,
    /// It guards the vertices that are nearer than this.
    reach: u16,
    /// For each distance, the first of a list of the vertices that rely on this landmark.
    guarded: Vec<u32>,
}

impl Landmark {
    fn reach_at(&self, width: u32) -> u16 {
        let (mut ball, mut most) = (0, 0);
        for (radius, &size) in (0..).zip(&self.remaining_at) {
            ball += i64::from(size);
            most = i64::max(most, ball - 1 - radius * i64::from(width));
        }
        (most as u64).div_ceil(width.into()).min(self.guarded.len() as u64) as u16
    }
}

struct Peeling {
    landmarks: Vec<Landmark>,
    /// For each vertex, its distance from each landmark.
    distances: Vec<u16>,
    /// The next vertex in the same list.
    next: Vec<u32>,
    remaining: usize,
}

/// `from[l]` holds the distances from landmark l, where `u16::MAX` stands for any that is too far to count.
/// Stops when the bound reaches `upper`.
pub(super) fn raise_by_landmarks(from: Vec<Vec<u16>>, upper: u32, bound: &mut LowerBound, meter: &mut Meter) {
    let mut peeling = Peeling::new(from);
    let mut unguarded: Vec<u32> = (0..peeling.remaining as u32).collect();
    while peeling.remaining > 0 && bound.width() < upper && !meter.stop.is_due() {
        let width = (bound.width() + bound.width() / STEPS).clamp(1, upper - 1);
        peeling.shorten_reaches(width, &mut unguarded, meter);
        if unguarded.is_empty() {
            bound.raise(width + 1, Proof::Peeling);
        }
        meter.spend((unguarded.len() * peeling.landmarks.len()) as u64);
        let reaches: Vec<u16> = peeling.landmarks.iter().map(|landmark| landmark.reach).collect();
        unguarded.drain(..).for_each(|vertex| peeling.guard_or_remove(vertex, &reaches));
    }
}

impl Peeling {
    fn new(from: Vec<Vec<u16>>) -> Self {
        let landmark = |distances: &Vec<u16>| {
            let counted = || distances.iter().filter(|&&distance| distance < u16::MAX);
            let mut remaining_at = vec![0; counted().max().map_or(0, |&depth| usize::from(depth) + 1)];
            counted().for_each(|&distance| remaining_at[usize::from(distance)] += 1);
            Landmark { reach: remaining_at.len() as u16, guarded: vec![NONE; remaining_at.len()], remaining_at }
        };
        let vertices = from.first().map_or(0, Vec::len);
        let mut distances = Vec::with_capacity(vertices * from.len());
        (0..vertices).for_each(|vertex| distances.extend(from.iter().map(|own| own[vertex])));
        Self {
            landmarks: from.iter().map(landmark).collect(),
            distances,
            next: vec![NONE; vertices],
            remaining: vertices,
        }
    }

    /// Adds the vertices that are now out of their landmark's reach to `unguarded`.
    fn shorten_reaches(&mut self, width: u32, unguarded: &mut Vec<u32>, meter: &mut Meter) {
        for landmark in self.landmarks.iter_mut().filter(|landmark| landmark.reach > 0) {
            // The balls beyond the last remaining vertex add nothing.
            while landmark.remaining_at.pop_if(|size| *size == 0).is_some() {}
            meter.spend(landmark.remaining_at.len() as u64);
            let reach = landmark.reach_at(width);
            for list in &mut landmark.guarded[usize::from(reach)..usize::from(landmark.reach)] {
                while *list != NONE {
                    unguarded.push(*list);
                    *list = self.next[*list as usize];
                }
            }
            landmark.reach = reach;
        }
    }

    /// Gives the vertex to the landmark that has it farthest within its reach.
    fn guard_or_remove(&mut self, vertex: u32, reaches: &[u16]) {
        let distances = &self.distances[vertex as usize * reaches.len()..][..reaches.len()];
        let margins = || reaches.iter().zip(distances).map(|(reach, &distance)| reach.saturating_sub(distance));
        let widest = margins().fold(0, u16::max);
        if widest > 0 {
            let guard = margins().position(|margin| margin == widest).expect("one of them is the widest");
            let list = &mut self.landmarks[guard].guarded[usize::from(distances[guard])];
            self.next[vertex as usize] = std::mem::replace(list, vertex);
            return;
        }
        self.remaining -= 1;
        for (landmark, &distance) in self.landmarks.iter_mut().zip(distances) {
            landmark.remaining_at.get_mut(usize::from(distance)).into_iter().for_each(|size| *size -= 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Graph, Levels};
    use crate::support::meter::Stop;
    use crate::support::random::{below, stream};

    /// The same argument, straight from its definition.
    fn refutes(from: &[Vec<u16>], width: usize) -> bool {
        let mut set: Vec<usize> = (0..from[0].len()).collect();
        loop {
            let is_guarded = |vertex: &usize| {
                from.iter().any(|own| {
                    let ball = |radius| set.iter().filter(|&&other| own[other] <= radius).count();
                    (0..40).any(|radius| ball(radius) > usize::from(own[*vertex] + radius) * width + 1)
                })
            };
            let kept: Vec<usize> = set.iter().copied().filter(is_guarded).collect();
            if kept.len() == set.len() {
                return !kept.is_empty();
            }
            set = kept;
        }
    }

    #[test]
    fn the_bound_is_the_least_width_that_leaves_no_set() {
        let random = &mut stream(1, 0);
        for size in 3..40u32 {
            let edges: Vec<_> =
                (1..2 * size).map(|at| (at % size, below(random, (at % size).max(1) as usize) as u32)).collect();
            let graph = Graph::from_edges(size as usize, edges.into_iter());
            let distances =
                |root| Levels::from(&graph, &[root]).distance.iter().map(|&distance| distance as u16).collect();
            let from: Vec<Vec<u16>> = (0..size).step_by(4).map(distances).collect();
            let mut bound = LowerBound::of_degree(1);
            raise_by_landmarks(from.clone(), size, &mut bound, &mut Stop::default().meter(0));
            assert_eq!(Some(bound.value), (1..).find(|&width| !refutes(&from, width)), "{size}");
        }
    }
}
