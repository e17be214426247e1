//! From compressed rows to LAPACK's band storage.

use super::{RowArrays, Rows, with_rows};
use crate::arrays::Scalar;
use numpy::{PyReadonlyArray1, PyReadwriteArray2};
use pyo3::prelude::*;

/// Writes the nonzeros into `band`, which is in Fortran order, and says whether all were within `shape`.
///
/// `positions` are the new index of each row and of each column. `shape` is (spare rows on top, ku, kl);
/// with −ku spare rows, only the lower triangle is kept. Rows and columns beyond the band's are a border, and left out.
#[pyfunction]
pub fn fill_band(
    matrix: RowArrays,
    positions: (PyReadonlyArray1<i32>, PyReadonlyArray1<i32>),
    shape: (i32, i32, i32),
    band: &Bound<PyAny>,
) -> PyResult<bool> {
    let positions = (positions.0.as_slice()?, positions.1.as_slice()?);
    with_rows!(matrix, |rows| {
        let mut band: PyReadwriteArray2<_> = band.extract()?;
        Ok(fill(rows, positions, shape, band.as_slice_mut()?))
    })
}

fn fill<T: Scalar>(rows: Rows<T>, positions: (&[i32], &[i32]), shape: (i32, i32, i32), band: &mut [T]) -> bool {
    let (spare, upper, lower) = shape;
    let height = (spare + upper + 1 + lower) as usize;
    let size = (band.len() / height) as i32;
    for (row, &new_row) in positions.0.iter().enumerate().filter(|(_, new_row)| **new_row < size) {
        for (column, value) in rows.row(row) {
            let new_column = positions.1[column];
            if new_column >= size || value == T::default() {
                continue;
            }
            let below = new_row - new_column;
            if below > lower || -below > upper {
                return false;
            }
            if let Ok(level) = usize::try_from(spare + upper + below) {
                band[new_column as usize * height + level] = value;
            }
        }
    }
    true
}
