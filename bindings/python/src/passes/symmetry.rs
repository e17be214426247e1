//! What a matrix's entries say about the way to factor it.

use super::{RowArrays, Rows, with_rows};
use crate::arrays::Scalar;
use pyo3::prelude::*;
use std::ops::Range;

/// Assembly leaves mirrored entries this many roundings apart, which is within Cholesky's own error.
const ROUNDINGS: f64 = 4.0;

/// If the matrix is hermitian, 1 or −1 if it may be definite with that sign, and else 0.
/// Also the share of the nonzeros off the diagonal that have a mirror.
#[pyfunction]
pub fn symmetry(matrix: RowArrays) -> PyResult<(Option<i8>, f64)> {
    with_rows!(matrix, |rows| Ok(compare_mirrors(rows)))
}

/// The number of rows whose diagonal entry is below `threshold` times their largest.
#[pyfunction]
pub fn weak_diagonals(matrix: RowArrays, threshold: f64) -> PyResult<usize> {
    with_rows!(matrix, |rows| {
        let is_weak = |&row: &usize| {
            let most = rows.diagonal(row).magnitude() / threshold;
            rows.row(row).any(|(_, value)| value.magnitude() > most)
        };
        Ok((0..rows.len()).filter(is_weak).count())
    })
}

/// Whether in every row the diagonal entry exceeds the sum of the others by this share of itself.
/// It ends at the first row where that fails.
#[pyfunction]
pub fn is_dominant(matrix: RowArrays, margin: f64) -> PyResult<bool> {
    with_rows!(matrix, |rows| {
        let dominates = |row: usize| {
            let diagonal = rows.diagonal(row);
            let others = rows.row(row).map(|(_, value)| value.magnitude()).sum::<f64>() - diagonal.magnitude();
            // The real part is at most the modulus, and a magnitude at least.
            others < (1.0 - margin) * diagonal.parts().0.abs()
        };
        Ok((0..rows.len()).all(dominates))
    })
}

/// One pass: each entry below the diagonal finds its mirror next in line, as rows are sorted.
fn compare_mirrors<T: Scalar>(rows: Rows<T>) -> (Option<i8>, f64) {
    let column_of = |entry: usize| rows.columns[entry] as usize;
    let tolerance = ROUNDINGS * T::EPSILON;
    // For each row so far: its entries right of the diagonal that have found no mirror yet, and √|aᵢᵢ|.
    let mut unmatched: Vec<Range<usize>> = Vec::with_capacity(rows.len());
    let mut roots = vec![0.0; rows.len()];
    let is_nonzero = |value: T| usize::from(value != T::default());
    let (mut matched, mut diagonal, mut positive, mut negative) = (0, 0, 0, 0);
    let (mut is_hermitian, mut may_be_definite) = (true, true);
    for row in 0..rows.len() {
        let entries = rows.span(row);
        let middle = entries.start + rows.columns[entries.clone()].partition_point(|&at| at < row as i32);
        let has_diagonal = middle < entries.end && column_of(middle) == row;
        if has_diagonal {
            let (real, imaginary) = rows.values[middle].parts();
            roots[row] = real.abs().sqrt();
            is_hermitian &= imaginary.abs() <= tolerance * real.abs();
            positive += usize::from(real > 0.0);
            negative += usize::from(real < 0.0);
            diagonal += is_nonzero(rows.values[middle]);
        }
        for entry in entries.start..middle {
            let column = column_of(entry);
            let mirrors = &mut unmatched[column];
            while mirrors.start < mirrors.end && column_of(mirrors.start) < row {
                mirrors.start += 1;
            }
            if mirrors.start < mirrors.end && column_of(mirrors.start) == row {
                let (value, mirror) = (rows.values[entry], rows.values[mirrors.start]);
                let scale = roots[row] * roots[column];
                is_hermitian &= (value - mirror.conjugate()).magnitude() <= tolerance * scale;
                // A definite matrix has |aᵢⱼ|² < aᵢᵢ·aⱼⱼ, and a magnitude is at most √2 moduli.
                may_be_definite &= value.magnitude() < 1.5 * scale;
                mirrors.start += 1;
                matched += is_nonzero(value) + is_nonzero(mirror);
            }
        }
        unmatched.push(middle + usize::from(has_diagonal)..entries.end);
    }
    let off_diagonal = rows.values.iter().map(|&value| is_nonzero(value)).sum::<usize>() - diagonal;
    let sign = i8::from(positive == rows.len()) - i8::from(negative == rows.len());
    let mirrored = if off_diagonal == 0 { 1.0 } else { matched as f64 / off_diagonal as f64 };
    is_hermitian = is_hermitian && (matched == off_diagonal || lone_entries_are_roundings(rows, &roots));
    (is_hermitian.then_some(sign * i8::from(may_be_definite)), mirrored)
}

/// Where terms cancel in assembly, a rounding may be left on one side, and nothing on the other.
fn lone_entries_are_roundings<T: Scalar>(rows: Rows<T>, roots: &[f64]) -> bool {
    (0..rows.len()).all(|row| {
        rows.row(row).all(|(column, value)| {
            value.magnitude() <= ROUNDINGS * T::EPSILON * roots[row] * roots[column]
                || rows.columns[rows.span(column)].binary_search(&(row as i32)).is_ok()
        })
    })
}
