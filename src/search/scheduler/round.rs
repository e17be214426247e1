//! How a round's work is divided among the operators, and each operator's among its tasks.

use super::moves::USUAL_GENERATION;

/// Some tasks of one operator, which run side by side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Batch {
    pub operator: usize,
    pub tasks: usize,
    pub sweeps_each: f64,
}

/// An operator's claim on a round.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    /// The fewest sweeps that are of any use to the operator.
    pub least: Batch,
    pub share: f64,
    pub lengthening: f64,
    pub ample_sweeps: f64,
}

impl Claim {
    /// The sweeps that it needs for each unit of its share.
    fn need(&self) -> f64 {
        self.least.tasks as f64 * self.least.sweeps_each / self.share
    }
}

/// The batches of a round of `sweeps`, in the order of the claims. With `assures_first`, the first claim is always met.
pub(super) fn divide(sweeps: f64, mut claims: Vec<Claim>, assures_first: bool) -> Vec<Batch> {
    let assured = usize::from(assures_first);
    let shares = |claims: &[Claim]| claims.iter().map(|claim| claim.share).sum::<f64>();
    let own = |claims: &[Claim], index: usize| {
        let first = &claims[0];
        let fair = sweeps / shares(claims);
        let taken = if assures_first { (first.share * fair.max(first.need())).min(sweeps) } else { 0.0 };
        if index < assured { taken } else { (sweeps - taken) * claims[index].share / shares(&claims[assured..]) }
    };
    // An operator whose share cannot pay for its shortest tasks sits this round out, and the others get its share.
    while let Some(neediest) = (assured..claims.len()).max_by(|&a, &b| claims[a].need().total_cmp(&claims[b].need()))
        && claims.len() > 1
        && own(&claims, neediest) < claims[neediest].need() * claims[neediest].share
    {
        claims.remove(neediest);
    }
    let batch = |(index, Claim { least, lengthening, ample_sweeps, .. }): (usize, &Claim)| {
        let own = own(&claims, index);
        let tasks = task_count(own / least.sweeps_each, *lengthening, least.tasks);
        let ample = ((own / ample_sweeps) as usize).min(USUAL_GENERATION) / least.tasks * least.tasks;
        let tasks = tasks.max(ample);
        Batch { tasks, sweeps_each: own / tasks as f64, ..*least }
    };
    claims.iter().enumerate().map(batch).collect()
}

/// With work for x of the shortest tasks, each is x^lengthening times as long, and so there are x^(1 − lengthening).
/// Their number is a multiple of `fewest`.
fn task_count(x: f64, lengthening: f64, fewest: usize) -> usize {
    let groups = libm::pow(x / fewest as f64, 1.0 - lengthening);
    fewest * (groups.round() as usize).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_is_shared_out_whole_among_the_operators_that_fit() {
        let pair = |operator, sweeps_each| Batch { operator, tasks: 2, sweeps_each };
        let claim = |least, share| Claim { least, share, lengthening: 0.2, ample_sweeps: f64::INFINITY };
        let round = |sweeps| divide(sweeps, vec![claim(pair(0, 9.0), 1.0), claim(pair(1, 300.0), 3.0)], true);
        assert_eq!(round(18.0), [pair(0, 9.0)]);
        assert_eq!((round(799.0).len(), round(800.0)[1]), (1, pair(1, 300.0)));
        let total: f64 = round(5000.0).iter().map(|batch| batch.tasks as f64 * batch.sweeps_each).sum();
        assert!((total - 5000.0).abs() < 1e-6);
    }

    #[test]
    fn more_work_buys_more_tasks_or_longer_ones() {
        assert_eq!([0.0, 0.5, 1.0].map(|lengthening| task_count(32.0, lengthening, 2)), [32, 8, 2]);
    }
}
