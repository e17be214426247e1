//! How near a scaled matrix is to a singular one. Each figure is worked out when it is first asked for.

use super::csr::Csr;
use super::kernels::Factored;
use super::refinement::{Aim, Equations};
use super::scalar::{Scalar, conjugate, total};
use super::scaling::Scaled;
use crate::support::random;
use rand::Rng;
use std::sync::OnceLock;

/// For random p of size 1 in each entry, ‖A⁻¹p‖₁ is below this share of ‖A⁻¹‖₁ with about this probability.
const RISK: f64 = 1e-6;
/// LAPACK's `dlacn2` takes at most as many steps.
const MOST_ESTIMATE_STEPS: usize = 5;

/// The 1-norm of the solution for one random right-hand side, and its backward error.
#[derive(Clone, Copy)]
pub(super) struct Probe {
    norm: f64,
    pub backward_error: f64,
}

/// A matrix, scaled and factored.
pub(super) struct System<T> {
    /// The matrix as the caller gave it, without its stored zeros.
    pub unscaled: Csr<T>,
    pub scaled: Scaled<T>,
    pub factors: Box<dyn Factored<T>>,
    transposed: OnceLock<Scaled<T>>,
    is_dominant: OnceLock<bool>,
    probe: OnceLock<Probe>,
    rcond: OnceLock<f64>,
}

impl<T: Scalar> System<T> {
    pub fn new(unscaled: Csr<T>, scaled: Scaled<T>, factors: Box<dyn Factored<T>>) -> Self {
        let (transposed, is_dominant, probe, rcond) = Default::default();
        Self { unscaled, scaled, factors, transposed, is_dominant, probe, rcond }
    }

    pub fn equations(&self, is_transposed: bool) -> Equations<'_, T> {
        let scaled = match is_transposed {
            true => self.transposed.get_or_init(|| self.scaled.transposed(&self.unscaled)),
            false => &self.scaled,
        };
        Equations { scaled, factors: &*self.factors, is_transposed }
    }

    /// Dominance by a margin δ bounds the condition of the row-scaled matrix by 2/δ (Varah, 1975).
    pub fn is_proven_regular(&self) -> bool {
        *self.is_dominant.get_or_init(|| self.unscaled.is_dominant(T::EPSILON / RISK))
    }

    pub fn probe(&self) -> Probe {
        *self.probe.get_or_init(|| {
            let equations = self.equations(false);
            let b = random_column(self.unscaled.size());
            if self.factors.is_cholesky() {
                // Cholesky is backward stable whatever the matrix, which spares the residual.
                return Probe { norm: total(&equations.substitute(&b)), backward_error: T::EPSILON };
            }
            let solution = equations.refine_one(&b, Aim::Stable);
            Probe { norm: solution.x().map(T::magnitude).sum(), backward_error: solution.backward_error }
        })
    }

    /// Whether the matrix is singular to working precision, or to that of the factors if it is less.
    pub fn is_singular(&self) -> bool {
        let error = self.probe().backward_error.max(T::EPSILON);
        let is_plainly_regular = self.probe().norm * error < RISK;
        !is_plainly_regular && self.rcond() < error
    }

    /// 1 / (‖A‖₁·‖A⁻¹‖₁).
    pub fn rcond(&self) -> f64 {
        *self.rcond.get_or_init(|| {
            let matrix = &self.scaled.matrix;
            let probed = random_column::<T>(self.unscaled.size());
            let mut column_sums = vec![0.0; matrix.size()];
            for (&column, value) in matrix.structure.columns.iter().zip(matrix.values.iter()) {
                column_sums[column as usize] += value.magnitude();
            }
            let inverse_norms = [self.estimate_inverse_norm(&probed), self.probe().norm / total(&probed)];
            match inverse_norms.iter().all(|norm| norm.is_finite()) {
                true => (column_sums.into_iter().fold(0.0, f64::max) * inverse_norms[0].max(inverse_norms[1])).recip(),
                false => 0.0,
            }
        })
    }

    /// A lower bound on ‖A⁻¹‖₁ that is nearly always close (Hager, 1984; Higham, 1988). It climbs from column to
    /// column of A⁻¹ along the gradient. It starts from the signs of `random`, as a symmetric structure may hide
    /// its weakest mode from a vector of ones.
    fn estimate_inverse_norm(&self, random: &[T]) -> f64 {
        let size = random.len();
        let mut x: Vec<T> = random.iter().map(|value| T::of(value.parts().0.signum() / size as f64)).collect();
        let (mut estimate, mut last_column) = (0.0, None);
        for _ in 0..MOST_ESTIMATE_STEPS {
            let mut y: Vec<T> = self.equations(false).refine_one(&x, Aim::Stable).x().collect();
            let norm: f64 = y.iter().map(|&value| modulus(value)).sum();
            if !norm.is_finite() || norm <= estimate {
                return if norm.is_finite() { estimate } else { f64::INFINITY };
            }
            estimate = norm;
            // The gradient is A⁻ᴴ·sign(y), which is the conjugate of A⁻ᵀ·conj(sign(y)).
            y.iter_mut().for_each(|value| *value = sign(*value));
            conjugate(&mut y);
            let gradient: Vec<T> = self.equations(true).refine_one(&y, Aim::Stable).x().collect();
            let column = (0..size).max_by(|&a, &b| gradient[a].magnitude().total_cmp(&gradient[b].magnitude()));
            if std::mem::replace(&mut last_column, column) == column {
                break;
            }
            x = (0..size).map(|row| T::of(f64::from(u8::from(Some(row) == column)))).collect();
        }
        estimate
    }
}

fn modulus<T: Scalar>(value: T) -> f64 {
    value.parts().0.hypot(value.parts().1)
}

fn sign<T: Scalar>(value: T) -> T {
    if modulus(value) > f64::MIN_POSITIVE { value.scaled(modulus(value).recip(), 1.0) } else { T::of(1.0) }
}

/// A fixed pseudo-random vector, with entries between −1 and 1.
fn random_column<T: Scalar>(size: usize) -> Vec<T> {
    let mut random = random::stream(0, 0);
    (0..size).map(|_| T::of(random.next_u64() as i64 as f64 / i64::MAX as f64)).collect()
}
