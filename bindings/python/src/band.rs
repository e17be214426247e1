//! The two passes over a matrix's values that come before LAPACK. Both take compressed rows that SciPy has checked.

use crate::arrays::{Indices, Scalar, Values, with_indices, with_values};
use numpy::{PyReadonlyArray1, PyReadwriteArray2};
use pyo3::prelude::*;
use std::ops::Range;

/// Assembly leaves mirrored entries this many roundings apart, which is within Cholesky's own error.
const ROUNDINGS: f64 = 4.0;

#[derive(Clone, Copy)]
struct Rows<'a, I, T> {
    starts: &'a [I],
    columns: &'a [I],
    values: &'a [T],
}

impl<I: Copy + Into<i64>, T: Scalar> Rows<'_, I, T> {
    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn row(&self, row: usize) -> Range<usize> {
        self.starts[row].into() as usize..self.starts[row + 1].into() as usize
    }

    fn column(&self, entry: usize) -> usize {
        self.columns[entry].into() as usize
    }

    /// One pass: each entry below the diagonal finds its mirror next in line, as rows are sorted.
    fn symmetry(&self) -> (Option<i8>, f64) {
        let (mut unmatched, mut scales) = (Vec::<Range<usize>>::with_capacity(self.len()), vec![0.0; self.len()]);
        let (mut pairs, mut diagonal, mut positive, mut negative, mut is_hermitian) = (0, 0, 0, 0, true);
        for row in 0..self.len() {
            let entries = self.row(row);
            let middle = entries.start + self.columns[entries.clone()].partition_point(|&at| at.into() < row as i64);
            let has_diagonal = middle < entries.end && self.column(middle) == row;
            if has_diagonal {
                let value = self.values[middle].widened();
                scales[row] = (ROUNDINGS * T::EPSILON * value.re.abs()).sqrt();
                is_hermitian &= value.im.abs() <= scales[row] * scales[row];
                (positive, negative) = (positive + usize::from(value.re > 0.0), negative + usize::from(value.re < 0.0));
                diagonal += 1;
            }
            for entry in entries.start..middle {
                let column = self.column(entry);
                let mirrors = &mut unmatched[column];
                while mirrors.start < mirrors.end && self.column(mirrors.start) < row {
                    mirrors.start += 1;
                }
                if mirrors.start < mirrors.end && self.column(mirrors.start) == row {
                    let gap = || self.values[entry].widened() - self.values[mirrors.start].widened().conj();
                    is_hermitian = is_hermitian && gap().l1_norm() <= scales[row] * scales[column];
                    (pairs, mirrors.start) = (pairs + 1, mirrors.start + 1);
                }
            }
            unmatched.push(middle + usize::from(has_diagonal)..entries.end);
        }
        let off_diagonal = self.columns.len() - diagonal;
        let sign = i8::from(positive == self.len()) - i8::from(negative == self.len());
        let mirrored = if off_diagonal == 0 { 1.0 } else { 2.0 * pairs as f64 / off_diagonal as f64 };
        ((is_hermitian && 2 * pairs == off_diagonal).then_some(sign), mirrored)
    }

    fn fill(&self, positions: (&[i32], &[i32]), shape: (i32, i32, i32), band: &mut [T]) -> bool {
        let (spare, upper, lower) = shape;
        let height = (spare + upper + 1 + lower) as usize;
        let size = (band.len() / height) as i32;
        for (row, &new_row) in positions.0.iter().enumerate().filter(|(_, new_row)| **new_row < size) {
            for entry in self.row(row) {
                let new_column = positions.1[self.column(entry)];
                if new_column >= size {
                    continue;
                }
                let below = new_row - new_column;
                if below > lower || -below > upper {
                    return false;
                }
                if let Ok(level) = usize::try_from(spare + upper + below) {
                    band[new_column as usize * height + level] += self.values[entry];
                }
            }
        }
        true
    }
}

/// Of sorted rows without duplicates: if the matrix is hermitian, the sign of its diagonal, or 0 if that has
/// several; and the share of the entries off the diagonal that have a mirror.
#[pyfunction]
pub fn symmetry(indices: Indices, values: Values) -> PyResult<(Option<i8>, f64)> {
    with_indices!(indices, |starts, columns| {
        with_values!(values, |values| Ok(Rows { starts, columns, values: values.as_slice()? }.symmetry()))
    })
}

/// Adds the entries to `band`, which is in Fortran order, and says whether all were within `shape`.
///
/// `positions` are the new index of each row and of each column. `shape` is (spare rows on top, ku, kl);
/// with −ku spare rows, only the lower triangle is kept. Rows and columns beyond the band's are a border, and left out.
#[pyfunction]
pub fn fill_band(
    indices: Indices,
    values: Values,
    positions: (PyReadonlyArray1<i32>, PyReadonlyArray1<i32>),
    shape: (i32, i32, i32),
    band: &Bound<PyAny>,
) -> PyResult<bool> {
    let positions = (positions.0.as_slice()?, positions.1.as_slice()?);
    with_indices!(indices, |starts, columns| {
        with_values!(values, |values| {
            let mut band: PyReadwriteArray2<_> = band.extract()?;
            Ok(Rows { starts, columns, values: values.as_slice()? }.fill(positions, shape, band.as_slice_mut()?))
        })
    })
}
