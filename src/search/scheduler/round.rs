//! How a round's work is divided among the steps, and each step's among its tasks.

use crate::search::band::moves::Step;

/// Some tasks of one step, which run side by side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Batch {
    pub step: Step,
    pub tasks: usize,
    pub sweeps_each: f64,
}

/// A step's claim on a round.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub step: Step,
    /// Its weight among the steps.
    pub share: f64,
    /// Its fewest tasks, and the sweeps of the shortest.
    pub tasks: usize,
    pub sweeps_each: f64,
}

/// The batches of a round of `sweeps`, in the order of the claims. The first claim is always met.
pub(super) fn divide(sweeps: f64, mut claims: Vec<Claim>) -> Vec<Batch> {
    let sweeps_per_share = |claims: &[Claim]| sweeps / claims.iter().map(|claim| claim.share).sum::<f64>();
    // While any share is too small for its shortest tasks, the neediest step leaves its own to the others.
    let need = |claim: &Claim| claim.tasks as f64 * claim.sweeps_each / claim.share;
    while let Some(neediest) = (1..claims.len()).max_by(|&a, &b| need(&claims[a]).total_cmp(&need(&claims[b])))
        && claims.iter().any(|claim| need(claim) > sweeps_per_share(&claims))
    {
        claims.remove(neediest);
    }
    let batch = |claim: &Claim| {
        let own = sweeps_per_share(&claims) * claim.share;
        let tasks = task_count(own / claim.sweeps_each, claim.step.lengthening(), claim.tasks);
        Batch { step: claim.step, tasks, sweeps_each: own / tasks as f64 }
    };
    claims.iter().map(batch).collect()
}

/// With work for x of the shortest tasks, each is x^lengthening times as long, and so there are x^(1 − lengthening).
/// Their number is a multiple of `fewest`.
fn task_count(x: f64, lengthening: f64, fewest: usize) -> usize {
    let groups = (x / fewest as f64).powf(1.0 - lengthening);
    fewest * (groups.round() as usize).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_is_shared_out_whole_among_the_steps_that_fit() {
        let claim = |step, share, sweeps_each| Claim { step, share, tasks: 2, sweeps_each };
        let round = |sweeps| divide(sweeps, vec![claim(Step::Scout, 1.0, 9.0), claim(Step::Breed, 3.0, 300.0)]);
        assert_eq!(round(18.0), [Batch { step: Step::Scout, tasks: 2, sweeps_each: 9.0 }]);
        assert_eq!(
            (round(799.0).len(), round(800.0)[1]),
            (1, Batch { step: Step::Breed, tasks: 2, sweeps_each: 300.0 })
        );
        let total: f64 = round(5000.0).iter().map(|batch| batch.tasks as f64 * batch.sweeps_each).sum();
        assert!((total - 5000.0).abs() < 1e-6);
    }

    #[test]
    fn more_work_buys_more_tasks_or_longer_ones() {
        assert_eq!([0.0, 0.5, 1.0].map(|lengthening| task_count(32.0, lengthening, 2)), [32, 8, 2]);
    }
}
