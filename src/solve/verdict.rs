//! Whether a refined solution can be trusted, and what to tell the caller if it cannot.

use super::condition::System;
use super::refinement::{Equations, Refined};
use super::scalar::{Scalar, largest};
use super::solution::{Doubt, Solution};

/// A backward error of more roundings than this, after refinement, says that the factors are poor.
const MOST_ROUNDINGS: f64 = 1000.0;
/// There is no solution if the residual is this share of the right-hand side, and a correction that share of x.
const LEAST_MISS: f64 = 1e-3;
const LEAST_CHANGE: f64 = 0.1;
const CORRECTIONS: usize = 3;

/// The doubt about a solution, if any.
///
/// Refinement alone cannot tell that a matrix is singular, as it can settle on one of many solutions. And poor factors
/// say nothing about the matrix, so a large backward error is blamed on them first.
pub(super) fn judge<T: Scalar>(solution: &Solution<T>, system: &System<T>) -> Option<Doubt> {
    let unstable = |backward_error: f64| {
        (backward_error > MOST_ROUNDINGS * T::EPSILON).then_some(Doubt::Unstable { backward_error })
    };
    let singular = || system.is_singular().then(|| Doubt::Singular { rcond: system.rcond() });
    let about_matrix = || match system.is_proven_regular() {
        true => None,
        false => unstable(system.probe().backward_error).or_else(singular),
    };
    let inaccurate = solution.forward_error.filter(|&error| error > T::EPSILON.sqrt());
    unstable(solution.backward_error?)
        .or_else(about_matrix)
        .or(inaccurate.map(|forward_error| Doubt::Inaccurate { forward_error }))
}

/// Whether x is no solution at all: roundings decide its leading digit, as they do not on a merely slender beam, and
/// the residual is large beside the right-hand side, as it is not for a free body in balance.
pub(super) fn is_no_solution<T: Scalar>(equations: &Equations<T>, b: &[T], solution: &Refined<T>) -> bool {
    // Each equation counts by its size in the caller's unknowns, or a penalty's right-hand side would hide the rest.
    let norm = |values: &[T]| -> f64 {
        values.iter().zip(&equations.scaled.row_norms).map(|(value, [_, size])| value.magnitude() / size).sum()
    };
    norm(&solution.residual) > LEAST_MISS * norm(b) && roundings_decide(equations, b)
}

/// Whether x keeps changing under refinement in working precision. Each residual of that is one of a matrix whose
/// entries are a rounding away.
fn roundings_decide<T: Scalar>(equations: &Equations<T>, b: &[T]) -> bool {
    let mut x = equations.substitute(b);
    (0..CORRECTIONS).any(|_| {
        let product =
            |row| equations.scaled.matrix.row(row).fold(T::default(), |sum, (column, value)| sum + value * x[column]);
        let residual: Vec<T> = b.iter().enumerate().map(|(row, &b)| b - product(row)).collect();
        let correction = equations.substitute(&residual);
        let is_large = largest(&correction) > LEAST_CHANGE * largest(&x);
        x.iter_mut().zip(correction).for_each(|(x, correction)| *x += correction);
        is_large
    })
}
