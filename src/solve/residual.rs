//! Residuals b − A·x in twice the precision, and the backward error that they show.

use super::kernels::dense::vectorised;
use super::scalar::{Scalar, larger};
use super::scaling::{Norms, Scaled};

/// A number of twice the precision: its rounded value, and what the rounding has left out.
#[derive(Clone, Copy, Default)]
pub(super) struct Extended<T> {
    pub head: T,
    pub tail: T,
}

impl<T: Scalar> Extended<T> {
    pub fn new(head: T) -> Self {
        Self { head, tail: T::default() }
    }

    /// Exact if the head is the larger term, as it is once refinement converges (Dekker, 1971).
    #[inline(always)]
    pub fn add(&mut self, term: T) {
        let term = self.tail + term;
        let head = self.head + term;
        *self = Self { head, tail: term - (head - self.head) };
    }
}

/// A real sum that keeps the rounding error of each step (Ogita, Rump and Oishi, 2005).
struct Sum {
    rounded: f64,
    error: f64,
}

impl Sum {
    /// Adds factor · (head + tail).
    #[inline(always)]
    fn add_product(&mut self, factor: f64, head: f64, tail: f64) {
        let product = factor * head;
        let product_error = factor.mul_add(tail, factor.mul_add(head, -product));
        let rounded = self.rounded + product;
        let added = rounded - self.rounded;
        self.error += (self.rounded - (rounded - added)) + (product - added) + product_error;
        self.rounded = rounded;
    }
}

impl<T: Scalar> Scaled<T> {
    /// The ∞-norms of x. Both are infinite unless all values are finite.
    pub fn norms(&self, x: impl Iterator<Item = T>) -> Norms {
        let mut norms = [0.0; 2];
        let mut is_finite = true;
        for (value, scale) in x.zip(&self.columns) {
            norms = [larger(norms[0], value.magnitude()), larger(norms[1], value.magnitude() * scale.abs())];
            is_finite &= value.has_finite_parts();
        }
        if is_finite { norms } else { [f64::INFINITY; 2] }
    }

    /// Writes r = b − A·x for an x of these `norms`, and returns the largest backward error of any equation:
    ///
    /// ```text
    /// |rᵢ| / (‖row i‖₁·‖x‖∞ + |bᵢ|)
    /// ```
    ///
    /// That depends on the units of x, and scaling must hide no error. So it is the larger of its values for the scaled
    /// unknowns and for the caller's. It is infinite if the residual is not finite.
    pub fn residual(&self, x: &[Extended<T>], norms: Norms, b: &[T], residual: &mut [T]) -> f64 {
        // Below this floor, numbers are subnormal and lose their digits.
        let floor = T::SMALLEST_NORMAL / T::EPSILON;
        vectorised(
            #[inline(always)]
            || {
                let mut error = 0.0;
                for (row, (&b, residual)) in b.iter().zip(residual).enumerate() {
                    *residual = self.row_residual(row, x, b);
                    let [scaled, callers] = self.row_norms[row];
                    let size = (scaled * norms[0]).min(callers * norms[1]) + b.magnitude() + floor;
                    if !residual.has_finite_parts() {
                        return f64::INFINITY;
                    } else if residual.magnitude() > error * size {
                        error = residual.magnitude() / size;
                    }
                }
                error
            },
        )
    }

    #[inline(always)]
    fn row_residual(&self, row: usize, x: &[Extended<T>], b: T) -> T {
        let mut real = Sum { rounded: b.parts().0, error: 0.0 };
        let mut imaginary = Sum { rounded: b.parts().1, error: 0.0 };
        for (column, value) in self.matrix.row(row) {
            let [value, head, tail] = [value.parts(), x[column].head.parts(), x[column].tail.parts()];
            real.add_product(-value.0, head.0, tail.0);
            if T::IS_COMPLEX {
                real.add_product(value.1, head.1, tail.1);
                imaginary.add_product(-value.0, head.1, tail.1);
                imaginary.add_product(-value.1, head.0, tail.0);
            }
        }
        T::from_parts(real.rounded + real.error, imaginary.rounded + imaginary.error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{Complex64, Csr};
    use crate::support::random::stream;
    use rand::RngExt;

    /// Whole numbers of 48 bits have products that 128 bits hold exactly, and a double does not.
    #[test]
    fn a_residual_that_cancels_is_exact() {
        let mut random = stream(1, 0);
        let mut draw = || [0, 1].map(|_| random.random_range(-1i128 << 48..1 << 48));
        let complex = |[real, imaginary]: [i128; 2]| Complex64::new(real as f64, imaginary as f64);
        for _ in 0..200 {
            let (row, x) = ([draw(), draw(), draw()], [draw(), draw(), draw()]);
            let terms = row.iter().zip(&x).map(|(a, x)| [a[0] * x[0] - a[1] * x[1], a[0] * x[1] + a[1] * x[0]]);
            let product = terms.fold([0, 0], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
            let b = complex(product);
            let matrix = Csr::from_entries(3, (0..3).map(|column| (0, column, complex(row[column])))).unwrap();
            let found = Scaled::by_ones(&matrix).row_residual(0, &x.map(|x| Extended::new(complex(x))), b);
            assert_eq!(found, complex([b.re as i128 - product[0], b.im as i128 - product[1]]));
        }
    }
}
