//! Whether a solution can be trusted, and what to tell the caller if it cannot.

use super::condition::{System, random_column};
use super::refinement::{Equations, Measured};
use super::scalar::{Scalar, largest};
use super::solution::Doubt;
use crate::error::Failure;

/// A normwise backward error of more roundings than this, after refinement, says that the factors are poor.
const MOST_ROUNDINGS: f64 = 1000.0;
/// There is no solution if the residual is this share of the right-hand side, and a correction that share of x.
const LEAST_MISS: f64 = 1e-3;
const LEAST_CORRECTION: f64 = 0.1;
const CORRECTIONS: usize = 3;
/// A solution with an estimated error of this share of its size has no digit to speak of.
const MOST_ERROR: f64 = 0.01;

/// The doubt about a solution, if any. A stable elimination leaves a small backward error even for a singular matrix.
/// So a large one is blamed on the elimination, and says nothing about the matrix.
pub(super) fn judge<T: Scalar>(solution: &Measured<T>, system: &System<T>) -> Option<Doubt> {
    let unstable = |roundings: f64| Some(Doubt::Unstable { backward_error: roundings * T::EPSILON });
    match () {
        () if solution.normwise > MOST_ROUNDINGS => unstable(solution.normwise),
        () if system.is_proven_regular() => None,
        () if system.probe().normwise > MOST_ROUNDINGS => unstable(system.probe().normwise),
        () => system.is_singular().then(|| Doubt::Singular { rcond: system.rcond() }),
    }
}

/// The slower tests of a solution that is in doubt.
impl<T: Scalar> Equations<'_, T> {
    /// Fails if the doubtful solution is none at all.
    pub fn require_solution(&self, doubt: Doubt, b: &[T], solution: &Measured<T>) -> Result<(), Failure> {
        match doubt {
            _ if solution.normwise.is_infinite() => Err(Failure::Overflow),
            Doubt::Singular { rcond }
                if self
                    .misses(b, solution)
                    .zip(self.keeps_changing(b, solution))
                    .any(|(misses, changes)| misses && changes) =>
            {
                Err(Failure::NoSolution { rcond })
            }
            _ => Ok(()),
        }
    }

    /// For each right-hand side, whether the residual is large beside it.
    fn misses(&self, b: &[T], solution: &Measured<T>) -> impl Iterator<Item = bool> {
        // Each equation counts by its size in the caller's unknowns, or a penalty's right-hand side would hide the rest.
        let (matrix, scales) = (&self.scaled.matrix, &self.scaled.columns);
        let size_of = |row| matrix.row(row).map(|(column, value)| value.magnitude() / scales[column].abs()).sum();
        let sizes: Vec<f64> = (0..self.size()).map(size_of).collect();
        let norm =
            move |values: &[T]| values.iter().zip(&sizes).map(|(value, size)| value.magnitude() / size).sum::<f64>();
        let columns = solution.residual.chunks(self.size()).zip(b.chunks(self.size()));
        columns.map(move |(residual, b)| norm(residual) > LEAST_MISS * norm(b))
    }

    /// For each right-hand side, whether refinement keeps changing x. It settles on a merely slender beam.
    fn keeps_changing(&self, b: &[T], solution: &Measured<T>) -> Vec<bool> {
        let sizes: Vec<f64> = solution.x.chunks(self.size()).map(largest).collect();
        let (mut changes, mut latest) = (vec![false; sizes.len()], None);
        for _ in 0..CORRECTIONS {
            let last: &Measured<T> = latest.as_ref().unwrap_or(solution);
            let x = self.corrected(last);
            for (index, (new, old)) in x.iter().zip(&last.x).enumerate() {
                let side = index / self.size();
                changes[side] |= !(..LEAST_CORRECTION * sizes[side]).contains(&(*new - *old).magnitude());
            }
            latest = Some(self.measure(x, b));
        }
        changes
    }

    /// Whether roundings of the data change x beyond recognition, in the caller's units.
    /// Thorough scaling can make a matrix well conditioned by magnifying unknowns that are all noise.
    pub fn is_sensitive(&self, b: &[T], solution: &Measured<T>) -> bool {
        let (size, random) = (self.size(), random_column::<T>(self.size()));
        let callers_norm = |y: &[T]| {
            y.iter().zip(&self.scaled.columns).map(|(y, scale)| y.magnitude() * scale.abs()).fold(0.0, f64::max)
        };
        solution.x.chunks(size).zip(b.chunks(size)).zip(solution.residual.chunks(size)).any(|((x, b), residual)| {
            let noise = |row: usize| {
                let terms: f64 =
                    self.scaled.matrix.row(row).map(|(column, value)| (value * x[column]).magnitude()).sum();
                random[row].scaled(T::EPSILON * (terms + b[row].magnitude()) + residual[row].magnitude(), 1.0)
            };
            let error = self.substitute(&(0..size).map(noise).collect::<Vec<T>>());
            callers_norm(&error) > MOST_ERROR * callers_norm(x)
        })
    }
}
