//! Scales for the rows and the columns. They are powers of two, so that scaling rounds nothing.

use super::{RowArrays, Rows, room_for, with_rows};
use crate::arrays::Scalar;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

/// Balancing ends when every row's sum is within this share of 1.
const TOLERANCE: f64 = 0.01;
/// A scale stays between this and its inverse, which leaves room for the sums.
const LEAST_SCALE: f64 = 1e-300;

type Scales<'py> = Bound<'py, PyArray1<f64>>;

/// Row and column scales under which the magnitudes in each row and column add up to about 1, after at most
/// `rounds` of Sinkhorn and Knopp's iteration (1967). One round is about what LAPACK's `dgeequ` does.
#[pyfunction]
pub fn balance<'py>(py: Python<'py>, matrix: RowArrays, rounds: usize) -> PyResult<(Scales<'py>, Scales<'py>)> {
    let (rows, columns) = with_rows!(matrix, |rows| sinkhorn(rows, rounds));
    let rounded = |scales: Vec<f64>| PyArray1::from_iter(py, scales.into_iter().map(power_of_two));
    Ok((rounded(rows), rounded(columns)))
}

/// One scale for both, about 1/√|aᵢᵢ|. For a definite matrix no other is much better (van der Sluis, 1969).
#[pyfunction]
pub fn balance_diagonal<'py>(py: Python<'py>, matrix: RowArrays) -> PyResult<Scales<'py>> {
    with_rows!(matrix, |rows| {
        let scale = |row| power_of_two(inverse(rows.diagonal(row).magnitude().sqrt()));
        Ok(PyArray1::from_iter(py, (0..rows.len()).map(scale)))
    })
}

/// The values of diag(`row_scales`)·A·diag(`column_scales`).
#[pyfunction]
pub fn scaled<'py>(
    py: Python<'py>,
    matrix: RowArrays,
    row_scales: PyReadonlyArray1<f64>,
    column_scales: PyReadonlyArray1<f64>,
) -> PyResult<Bound<'py, PyAny>> {
    let (row_scales, column_scales) = (row_scales.as_slice()?, column_scales.as_slice()?);
    with_rows!(matrix, |rows| {
        let mut values = room_for(rows.values.len())?;
        for (row, &row_scale) in row_scales.iter().enumerate() {
            values.extend(rows.row(row).map(|(column, value)| value.scaled(row_scale, column_scales[column])));
        }
        Ok(values.into_pyarray(py).into_any())
    })
}

fn sinkhorn<T: Scalar>(rows: Rows<T>, rounds: usize) -> (Vec<f64>, Vec<f64>) {
    let (mut row_scales, mut column_scales) = (vec![1.0; rows.len()], vec![1.0; rows.len()]);
    for round in 0..rounds {
        let mut column_sums = vec![0.0; rows.len()];
        let mut is_balanced = round > 0;
        for (row, row_scale) in row_scales.iter_mut().enumerate() {
            let sum = rows.row(row).map(|(column, value)| value.magnitude() * column_scales[column]).sum();
            let new_scale = inverse(sum);
            is_balanced &= (*row_scale / new_scale - 1.0).abs() < TOLERANCE;
            *row_scale = new_scale;
            for (column, value) in rows.row(row) {
                column_sums[column] += value.magnitude() * new_scale;
            }
        }
        column_scales = column_sums.into_iter().map(inverse).collect();
        if is_balanced {
            break;
        }
    }
    (row_scales, column_scales)
}

/// An empty row or column keeps its scale.
fn inverse(size: f64) -> f64 {
    if size > 0.0 { size.recip().clamp(LEAST_SCALE, LEAST_SCALE.recip()) } else { 1.0 }
}

/// The power of two that is nearest on a logarithmic scale.
fn power_of_two(scale: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits((scale * std::f64::consts::SQRT_2).to_bits() & EXPONENT_BITS)
}
