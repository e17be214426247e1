//! The residual of a solution, and its backward errors.

use super::{RowArrays, Rows, with_rows};
use crate::arrays::Scalar;
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

/// So many right-hand sides share one pass over the matrix.
const GROUP: usize = 8;

/// Writes r = b − A·x into `r`, and returns the largest of two backward errors over all rows and right-hand sides:
///
/// ```text
/// normwise       |rᵢ| / Nᵢ,                         where Nᵢ = ‖row i‖₁·‖x‖∞ + |bᵢ|
/// componentwise  |rᵢ| / ((|A|·|x| + |b|)ᵢ + ε·Nᵢ)
/// ```
///
/// The second is Oettli and Prager's (1964), with a floor for the rows in which all terms vanish. The first depends
/// on the units of x, and scaling must hide no error. So Nᵢ is the smaller of two: as it stands, and for the
/// caller's unknowns, which are x / `units`.
///
/// Both are infinite if `x` is not finite. The arrays are in C order, with a column for each right-hand side.
#[pyfunction]
pub fn residual(
    matrix: RowArrays,
    units: PyReadonlyArray1<f64>,
    x: &Bound<PyAny>,
    b: &Bound<PyAny>,
    r: &Bound<PyAny>,
) -> PyResult<(f64, f64)> {
    with_rows!(matrix, |rows| {
        let (x, b): (PyReadonlyArray2<_>, PyReadonlyArray2<_>) = (x.extract()?, b.extract()?);
        let mut r: PyReadwriteArray2<_> = r.extract()?;
        let count = x.shape()[1];
        let system = System { rows, units: units.as_slice()?, x: x.as_slice()?, b: b.as_slice()?, count };
        let (r, mut errors, grouped) = (r.as_slice_mut()?, Errors::default(), count - count % GROUP);
        for first in (0..grouped).step_by(GROUP) {
            system.measure::<GROUP>(first, r, &mut errors);
        }
        for first in grouped..count {
            system.measure::<1>(first, r, &mut errors);
        }
        Ok((errors.normwise, errors.componentwise))
    })
}

struct System<'a, T> {
    rows: Rows<'a, T>,
    units: &'a [f64],
    x: &'a [T],
    b: &'a [T],
    /// The number of right-hand sides.
    count: usize,
}

#[derive(Default)]
struct Errors {
    normwise: f64,
    componentwise: f64,
}

impl<T: Scalar> System<'_, T> {
    /// For the `WIDTH` right-hand sides from `first`.
    fn measure<const WIDTH: usize>(&self, first: usize, r: &mut [T], errors: &mut Errors) {
        let span = |row: usize| row * self.count + first..row * self.count + first + WIDTH;
        let (mut x_norms, mut callers_x_norms) = ([0.0; WIDTH], [0.0; WIDTH]);
        for (row, unit) in self.units.iter().enumerate() {
            for (side, x) in self.x[span(row)].iter().enumerate() {
                x_norms[side] = larger(x_norms[side], x.magnitude());
                callers_x_norms[side] = larger(callers_x_norms[side], x.magnitude() / unit);
            }
        }
        for row in 0..self.rows.len() {
            let (mut products, mut magnitudes) = ([T::default(); WIDTH], [0.0; WIDTH]);
            let (mut row_norm, mut callers_row_norm) = (0.0, 0.0);
            for (column, value) in self.rows.row(row) {
                for (side, &x) in self.x[span(column)].iter().enumerate() {
                    products[side] += value * x;
                    magnitudes[side] += (value * x).magnitude();
                }
                row_norm += value.magnitude();
                callers_row_norm += value.magnitude() * self.units[column];
            }
            for (side, (&b, r)) in self.b[span(row)].iter().zip(&mut r[span(row)]).enumerate() {
                *r = b - products[side];
                let product_norm = (row_norm * x_norms[side]).min(callers_row_norm * callers_x_norms[side]);
                // Below the floor, numbers are subnormal and lose their digits.
                let floor = T::SMALLEST_NORMAL / T::EPSILON;
                let normwise = product_norm + b.magnitude() + floor;
                let componentwise = magnitudes[side] + b.magnitude() + T::EPSILON * normwise;
                raise(&mut errors.normwise, r.magnitude(), normwise);
                raise(&mut errors.componentwise, r.magnitude(), componentwise);
            }
        }
    }
}

fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Raises `error` to `residual / scale`, and divides only if that is larger.
fn raise(error: &mut f64, residual: f64, scale: f64) {
    if !residual.is_finite() {
        *error = f64::INFINITY;
    } else if residual > *error * scale {
        *error = residual / scale;
    }
}
