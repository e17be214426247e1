//! Iterative refinement, as in LAPACK's `dgbrfs`.

use super::kernels::Factored;
use super::scalar::{Scalar, larger};
use super::scaling::Scaled;

/// A componentwise backward error of this many roundings is all that the residual's own rounding lets one see.
const AIM: f64 = 32.0;
const MOST_STEPS: usize = 10;

/// A scaled matrix with the factors that solve for it. With `is_transposed`, they are the factors of its transpose.
pub(super) struct Equations<'a, T> {
    pub scaled: &'a Scaled<T>,
    pub factors: &'a dyn Factored<T>,
    pub is_transposed: bool,
}

/// Solutions with their residuals r = b − A·x, and the largest backward errors of any equation, in units of ε:
///
/// ```text
/// normwise       |rᵢ| / Nᵢ,                         where Nᵢ = ‖row i‖₁·‖x‖∞ + |bᵢ|
/// componentwise  |rᵢ| / ((|A|·|x| + |b|)ᵢ + ε·Nᵢ)
/// ```
///
/// The second is Oettli and Prager's (1964), with a floor for the rows in which all terms vanish. The first depends on
/// the units of x, and scaling must hide no error. So Nᵢ is the smaller of its values for the scaled unknowns and for
/// the caller's. Both errors are infinite if x is not finite.
pub(super) struct Measured<T> {
    pub x: Vec<T>,
    pub residual: Vec<T>,
    pub normwise: f64,
    pub componentwise: f64,
}

impl<T: Scalar> Equations<'_, T> {
    pub fn size(&self) -> usize {
        self.scaled.matrix.size()
    }

    /// What the factors give, without refinement.
    pub fn substitute(&self, b: &[T]) -> Vec<T> {
        self.factors.solve(b, self.is_transposed)
    }

    /// x + A⁻¹·r.
    pub fn corrected(&self, solution: &Measured<T>) -> Vec<T> {
        self.substitute(&solution.residual)
            .into_iter()
            .zip(&solution.x)
            .map(|(correction, &x)| x + correction)
            .collect()
    }

    /// Corrects x while the componentwise backward error is large and halves in each step.
    /// Without `is_componentwise`, a small normwise error is enough.
    pub fn solve_and_refine(&self, b: &[T], is_componentwise: bool) -> Measured<T> {
        let mut best = self.measure(self.substitute(b), b);
        for _ in 0..MOST_STEPS {
            let error = if is_componentwise { best.componentwise } else { best.normwise };
            if error <= AIM || best.normwise.is_infinite() {
                break;
            }
            let refined = self.measure(self.corrected(&best), b);
            // The normwise error can still fall where a few rows of tiny terms hold the other up.
            let is_falling = refined.normwise < best.normwise / 2.0 && best.normwise > AIM;
            if !(is_falling || refined.componentwise < best.componentwise / 2.0) {
                return if refined.normwise < best.normwise { refined } else { best };
            }
            best = refined;
        }
        best
    }

    pub fn measure(&self, x: Vec<T>, b: &[T]) -> Measured<T> {
        let (matrix, size) = (&self.scaled.matrix, self.size());
        let units: Vec<f64> = self.scaled.columns.iter().map(|scale| scale.abs().recip()).collect();
        // Below this floor, numbers are subnormal and lose their digits.
        let floor = T::SMALLEST_NORMAL / T::EPSILON;
        let (mut residual, mut normwise, mut componentwise) = (Vec::with_capacity(b.len()), 0.0, 0.0);
        for (x, b) in x.chunks(size).zip(b.chunks(size)) {
            let (x_norm, callers_x_norm) = x.iter().zip(&self.scaled.columns).fold((0.0, 0.0), |norms, (x, scale)| {
                (larger(norms.0, x.magnitude()), larger(norms.1, x.magnitude() * scale.abs()))
            });
            for (row, &b) in b.iter().enumerate() {
                let (mut product, mut terms, mut row_norm, mut callers_row_norm) = (T::default(), 0.0, 0.0, 0.0);
                for (column, value) in matrix.row(row) {
                    product += value * x[column];
                    terms += (value * x[column]).magnitude();
                    row_norm += value.magnitude();
                    callers_row_norm += value.magnitude() * units[column];
                }
                let norm = (row_norm * x_norm).min(callers_row_norm * callers_x_norm) + b.magnitude() + floor;
                raise(&mut normwise, (b - product).magnitude(), norm);
                raise(&mut componentwise, (b - product).magnitude(), terms + b.magnitude() + T::EPSILON * norm);
                residual.push(b - product);
            }
        }
        Measured { x, residual, normwise: normwise / T::EPSILON, componentwise: componentwise / T::EPSILON }
    }
}

/// Raises `error` to `residual / scale`, and divides only if that is larger.
#[inline]
fn raise(error: &mut f64, residual: f64, scale: f64) {
    if !residual.is_finite() {
        *error = f64::INFINITY;
    } else if residual > *error * scale {
        *error = residual / scale;
    }
}
