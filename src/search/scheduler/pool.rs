//! The best solutions found so far, kept unlike each other.

use crate::support::random::{Random, below};

pub(crate) trait Solution: Send + Sync {
    fn cost(&self) -> f64;

    /// How far a newcomer is from this member, in niche radii. Below 1 the two compete for one place in the pool,
    /// so that copies of the best cannot crowd out other shapes.
    fn distance(&self, newcomer: &Self) -> f64;
}

struct Member<S> {
    solution: S,
    /// The promise is infinite if the solution came without one.
    promise: f64,
}

/// A pool's members are sorted by rising cost, the newer first among equals.
pub(crate) struct Pool<S> {
    members: Vec<Member<S>>,
}

impl<S: Solution> Pool<S> {
    pub(super) fn new() -> Self {
        Self { members: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn members(&self) -> impl Iterator<Item = &S> {
        self.members.iter().map(|member| &member.solution)
    }

    pub fn leader(&self) -> &S {
        &self.members[0].solution
    }

    /// The member of this rank, or the leader if there are too few.
    pub fn at_rank(&self, rank: usize) -> &S {
        self.members.get(rank).map_or(self.leader(), |member| &member.solution)
    }

    /// The member of this rank by promise, or the last, with its promise.
    pub fn most_promising(&self, rank: usize) -> (&S, f64) {
        let mut members: Vec<&Member<S>> = self.members.iter().collect();
        members.sort_by(|a, b| a.promise.total_cmp(&b.promise));
        let Member { solution, promise } = members[rank.min(members.len() - 1)];
        (solution, if promise.is_finite() { *promise } else { solution.cost() })
    }

    /// The better of two random members `among` the best.
    pub fn pick(&self, among: usize, random: &mut Random) -> &S {
        &self.members[self.tournament(among, random)].solution
    }

    /// A member as above, and any other `among` the best. The pool must have two.
    pub fn pick_pair(&self, among: usize, random: &mut Random) -> [&S; 2] {
        let first = self.tournament(among, random);
        let count = among.min(self.len());
        let second = (first + 1 + below(random, count - 1)) % count;
        [first, second].map(|index| &self.members[index].solution)
    }

    fn tournament(&self, among: usize, random: &mut Random) -> usize {
        let count = among.min(self.len());
        below(random, count).min(below(random, count))
    }

    /// A newcomer competes with the nearest member of its niche if there is one, and else with the worst member.
    pub(super) fn admit(&mut self, solution: S, promise: Option<f64>, capacity: usize) {
        let cost = solution.cost();
        let mut promise = promise.unwrap_or(f64::INFINITY);
        let distances = self.members.iter().map(|member| member.solution.distance(&solution)).enumerate();
        if let Some((index, _)) = distances.filter(|&(_, distance)| distance < 1.0).min_by(|a, b| a.1.total_cmp(&b.1)) {
            let rival = &mut self.members[index];
            promise = promise.min(rival.promise);
            if rival.solution.cost() < cost {
                rival.promise = promise;
                return;
            }
            self.members.remove(index);
        }
        let place = self.members.partition_point(|member| member.solution.cost() < cost);
        self.members.insert(place, Member { solution, promise });
        self.members.truncate(capacity);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A place on a line, and its cost.
    impl Solution for (f64, f64) {
        fn cost(&self) -> f64 {
            self.1
        }

        fn distance(&self, newcomer: &Self) -> f64 {
            (self.0 - newcomer.0).abs()
        }
    }

    #[test]
    fn a_niche_keeps_its_best_member_and_its_best_promise() {
        let mut pool = Pool::new();
        for (solution, promise) in [((0.0, 9.0), 9.0), ((5.0, 8.0), 8.0), ((0.5, 7.0), 20.0), ((5.5, 8.5), 6.0)] {
            pool.admit(solution, Some(promise), 2);
        }
        pool.admit((20.0, 10.0), None, 2);
        assert_eq!((pool.len(), pool.leader(), pool.at_rank(1)), (2, &(0.5, 7.0), &(5.0, 8.0)));
        assert_eq!([0, 1].map(|rank| pool.most_promising(rank)), [(&(5.0, 8.0), 6.0), (&(0.5, 7.0), 9.0)]);
    }
}
