//! Iterative refinement with residuals of twice the precision (Demmel et al., 2006).
//!
//! Each step solves A·d = b − A·x with the factors, and adds d to x. If the factors get one digit right, the
//! corrections fall like a geometric series, whose rest is the error in x. If they stop falling, the last one tells how
//! large the error is.

use super::kernels::Factored;
use super::residual::Extended;
use super::scalar::Scalar;
use super::scaling::{Norms, Scaled};

/// Refinement goes on while a correction is below this share of the one before, for at most so many steps.
/// These are the values that Demmel et al. recommend for hard systems.
const PROGRESS: f64 = 0.9;
const MOST_STEPS: usize = 100;
/// The first correction can be small by luck, so the second may fall this many times less steeply.
const CAUTION: f64 = 100.0;
/// A stable elimination leaves a backward error of at most this many roundings.
const STABLE: f64 = 32.0;

/// When refinement has done enough.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The error in x is a rounding.
    LastDigits,
    /// The backward error is that of a stable elimination, which mostly takes no correction.
    Stable,
}

/// A scaled matrix with the factors that solve for it. With `is_transposed`, they are the factors of its transpose.
pub(super) struct Equations<'a, T> {
    pub scaled: &'a Scaled<T>,
    pub factors: &'a dyn Factored<T>,
    pub is_transposed: bool,
}

/// The solution for one right-hand side, in the scaled unknowns.
pub(super) struct Refined<T> {
    x: Vec<Extended<T>>,
    norms: Norms,
    pub residual: Vec<T>,
    pub backward_error: f64,
    /// The size of the last correction. The first solution counts as one.
    correction: Norms,
    /// The estimate of ‖x − x*‖ / ‖x‖ in each norm, once a correction has measured it.
    errors: Option<Norms>,
    has_stalled: bool,
}

impl<T: Scalar> Refined<T> {
    pub fn x(&self) -> impl Iterator<Item = T> {
        self.x.iter().map(|value| value.head)
    }

    /// The estimated error in the caller's units. It includes the rounding of x, and cannot be below the backward error.
    pub fn forward_error(&self) -> Option<f64> {
        self.errors.map(|[_, callers]| callers.max(self.backward_error).max(T::EPSILON / 2.0))
    }

    fn has_converged(&self) -> bool {
        self.errors.is_some_and(|errors| errors.iter().all(|&error| error <= T::EPSILON))
    }

    fn is_done(&self, aim: Aim) -> bool {
        let is_stable = self.backward_error <= STABLE * T::EPSILON;
        self.has_stalled
            || self.backward_error.is_infinite()
            || is_stable && (aim == Aim::Stable || self.has_converged())
    }
}

impl<T: Scalar> Equations<'_, T> {
    pub fn size(&self) -> usize {
        self.scaled.matrix.size()
    }

    /// What the factors give, without refinement.
    pub fn substitute(&self, b: &[T]) -> Vec<T> {
        self.factors.solve(b, self.is_transposed)
    }

    /// Solves for right-hand sides that lie one after another. They share the substitutions, and each stops by itself.
    pub fn refine(&self, b: &[T], aim: Aim) -> Vec<Refined<T>> {
        let sides = || b.chunks(self.size());
        let mut solutions: Vec<_> =
            self.substitute(b).chunks(self.size()).zip(sides()).map(|(x, b)| self.measured(x, b)).collect();
        for step in 1..=MOST_STEPS {
            let open: Vec<_> = solutions.iter_mut().zip(sides()).filter(|side| !side.0.is_done(aim)).collect();
            if open.is_empty() {
                break;
            }
            let residuals: Vec<&[T]> = open.iter().map(|(solution, _)| &solution.residual[..]).collect();
            let corrections = self.substitute(&residuals.concat());
            for ((solution, b), correction) in open.into_iter().zip(corrections.chunks(self.size())) {
                self.correct(solution, correction, b, step == MOST_STEPS);
            }
        }
        solutions
    }

    pub fn refine_one(&self, b: &[T], aim: Aim) -> Refined<T> {
        self.refine(b, aim).remove(0)
    }

    fn measured(&self, x: &[T], b: &[T]) -> Refined<T> {
        let norms = self.scaled.norms(x.iter().copied());
        let x: Vec<_> = x.iter().copied().map(Extended::new).collect();
        let mut residual = vec![T::default(); b.len()];
        let backward_error = self.scaled.residual(&x, norms, b, &mut residual);
        Refined { x, norms, residual, backward_error, correction: norms, errors: None, has_stalled: false }
    }

    fn correct(&self, solution: &mut Refined<T>, correction: &[T], b: &[T], is_last: bool) {
        let sizes = self.scaled.norms(correction.iter().copied());
        let ratios = [0, 1].map(|norm| share(sizes[norm], solution.correction[norm]));
        solution.correction = sizes;
        // An unknown that is tiny when scaled can be the caller's largest. It is noise until the others have converged.
        solution.has_stalled = ratios.iter().all(|&ratio| ratio >= PROGRESS || ratio == 0.0);
        if !solution.has_stalled {
            solution.x.iter_mut().zip(correction).for_each(|(x, &correction)| x.add(correction));
            solution.norms = self.scaled.norms(solution.x());
        }
        let is_first = solution.errors.is_none();
        let error = |norm: usize| share(sizes[norm], solution.norms[norm]) * rest_of_series(ratios[norm], is_first);
        solution.errors = Some([0, 1].map(error));
        // The backward error that is reported is that of the rounded x.
        if is_last || solution.has_stalled || solution.has_converged() {
            solution.x.iter_mut().for_each(|x| *x = Extended::new(x.head));
        }
        solution.backward_error = self.scaled.residual(&solution.x, solution.norms, b, &mut solution.residual);
    }
}

/// The error after a correction, as a share of it, if it was this share of the one before. A tiny first correction
/// spares the second. A system that needs more is so hard that the residual's own rounding may end the series, so its
/// error is never taken to be less than its last correction.
fn rest_of_series(ratio: f64, is_first: bool) -> f64 {
    let least = if is_first { (CAUTION * ratio).min(1.0) } else { 1.0 };
    if ratio < PROGRESS { (ratio / (1.0 - ratio)).max(least) } else { 1.0 }
}

/// part / whole, where nothing is no share of anything, and what is undefined is infinite.
fn share(part: f64, whole: f64) -> f64 {
    if part == 0.0 { 0.0 } else { (part / whole).min(f64::INFINITY) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::permutation::Permutation;
    use crate::solve::Csr;
    use crate::solve::kernels::determinant::Product;

    /// Factors of the matrix 3 that miss each solution by this share.
    struct Poor(f64);

    impl Factored<f64> for Poor {
        fn solve(&self, b: &[f64], _: bool) -> Vec<f64> {
            b.iter().map(|b| b / 3.0 * (1.0 - self.0)).collect()
        }
        fn determinant(&self) -> Option<Product> {
            None
        }
        fn name(&self) -> &'static str {
            "poor"
        }
        fn order(&self) -> Permutation {
            Permutation::identity(1)
        }
    }

    fn errors(share: f64) -> (f64, f64) {
        let scaled = &Scaled::by_ones(&Csr::from_entries(1, [(0, 0, 3.0)]).unwrap());
        let solution =
            Equations { scaled, factors: &Poor(share), is_transposed: false }.refine_one(&[21.0], Aim::LastDigits);
        let x = solution.x().next().unwrap();
        ((x - 7.0).abs() / 7.0, solution.forward_error().unwrap())
    }

    #[test]
    fn factors_that_get_a_digit_right_give_all_of_them() {
        for share in [0.0, 1e-9, -1e-3, 0.1, 0.6] {
            let (error, estimate) = errors(share);
            assert!(error <= f64::EPSILON && estimate <= f64::EPSILON, "{share}: {error}, {estimate}");
        }
    }

    #[test]
    fn the_error_that_worse_factors_leave_is_estimated() {
        for share in [0.85, 0.99, -2.0] {
            let (error, estimate) = errors(share);
            assert!(error > 1e-9 && (0.3..3.0).contains(&(estimate / error)), "{share}: {error}, {estimate}");
        }
    }
}
