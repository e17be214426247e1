//! From a caller's arrays, which may hold anything, to rows that the other passes can trust.

use super::{NewRows, room_for};
use crate::arrays::{Indices, Scalar, Values, with_indices, with_values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Raises ValueError unless `indices` are the starts and the indices of a matrix of `size` compressed rows or
/// columns, or else its rows and columns. SciPy's conversions take that on trust, and would crash.
#[pyfunction]
pub fn check_indices(size: usize, is_compressed: bool, indices: Indices) -> PyResult<()> {
    with_indices!(indices, |first, second| {
        if is_compressed { check_starts(size, first, second.len()) } else { check_range(size, first) }?;
        check_range(size, second)
    })
}

fn check_starts<I: Copy + Ord + Into<i64>>(size: usize, starts: &[I], entries: usize) -> PyResult<()> {
    if starts.len() != size + 1 || starts[0].into() != 0 || starts[size].into() != entries as i64 || !starts.is_sorted()
    {
        let message = format!("indptr must be {} numbers that rise from 0 to the number of entries", size + 1);
        return Err(PyValueError::new_err(message));
    }
    Ok(())
}

fn check_range<I: Copy + Ord + Default + Into<i64>>(size: usize, indices: &[I]) -> PyResult<()> {
    let Some(&first) = indices.first() else { return Ok(()) };
    let (least, most) = indices.iter().fold((first, first), |(least, most), &at| (least.min(at), most.max(at)));
    match [least.into(), most.into()].into_iter().find(|index| !(0..size as i64).contains(index)) {
        Some(index) => Err(PyValueError::new_err(format!("index {index} is outside a matrix of {size} rows"))),
        None => Ok(()),
    }
}

/// A copy of compressed rows, sorted, with duplicates summed, and without zeros unless `keep_zeros`.
#[pyfunction]
pub fn gather<'py>(
    py: Python<'py>,
    size: usize,
    indices: Indices,
    values: Values,
    keep_zeros: bool,
) -> PyResult<Bound<'py, PyTuple>> {
    with_indices!(indices, |starts, columns| {
        with_values!(values, |values| copy(size, starts, columns, values.as_slice()?, keep_zeros)?.into_arrays(py))
    })
}

fn copy<I: Copy + Ord + Default + Into<i64>, T: Scalar>(
    size: usize,
    starts: &[I],
    columns: &[I],
    values: &[T],
    keep_zeros: bool,
) -> PyResult<NewRows<T>> {
    check_starts(size, starts, columns.len())?;
    check_range(size, columns)?;
    if values.len() != columns.len() || i32::try_from(columns.len().max(size)).is_err() {
        return Err(PyValueError::new_err("expected as many values as indices, and fewer than 2^31"));
    }
    let mut new =
        NewRows { starts: room_for(size + 1)?, columns: room_for(values.len())?, values: room_for(values.len())? };
    new.starts.push(0);
    let is_kept = |value: &T| keep_zeros | (*value != T::default());
    let mut entries = Vec::new();
    for ends in starts.windows(2) {
        let span = ends[0].into() as usize..ends[1].into() as usize;
        let (columns, values) = (&columns[span.clone()], &values[span]);
        let narrow_columns = columns.iter().map(|&column| column.into() as i32);
        if columns.is_sorted_by(|a, b| a < b) {
            let first = new.values.len();
            new.columns.extend(narrow_columns);
            new.values.extend_from_slice(values);
            if !values.iter().all(is_kept) {
                drop_zeros(&mut new, first);
            }
        } else {
            entries.extend(narrow_columns.zip(values.iter().copied()));
            sum_duplicates(&mut entries);
            for (column, value) in entries.drain(..).filter(|(_, value)| is_kept(value)) {
                new.columns.push(column);
                new.values.push(value);
            }
        }
        new.starts.push(new.columns.len() as i32);
    }
    Ok(new)
}

/// From the entry `first` on. Zeros come in no order, so the loop has no branch.
fn drop_zeros<T: Scalar>(rows: &mut NewRows<T>, first: usize) {
    let (columns, values, mut kept) = (&mut rows.columns[first..], &mut rows.values[first..], 0);
    for entry in 0..values.len() {
        let value = values[entry];
        (columns[kept], values[kept]) = (columns[entry], value);
        kept += usize::from(value != T::default());
    }
    rows.columns.truncate(first + kept);
    rows.values.truncate(first + kept);
}

fn sum_duplicates<T: Scalar>(entries: &mut Vec<(i32, T)>) {
    entries.sort_by_key(|&(column, _)| column);
    entries.dedup_by(|next, kept| {
        let is_duplicate = next.0 == kept.0;
        if is_duplicate {
            kept.1 += next.1;
        }
        is_duplicate
    });
}
