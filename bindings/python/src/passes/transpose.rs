//! From compressed rows to compressed columns.

use super::{NewRows, RowArrays, Rows, room_for, with_rows};
use crate::arrays::Scalar;
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The rows of the transpose of `A[order][:, order]`, which are that matrix's columns.
#[pyfunction]
pub fn transpose<'py>(
    py: Python<'py>,
    matrix: RowArrays,
    order: PyReadonlyArray1<i32>,
) -> PyResult<Bound<'py, PyTuple>> {
    with_rows!(matrix, |rows| permuted_columns(rows, order.as_slice()?)?.into_arrays(py))
}

fn permuted_columns<T: Scalar>(rows: Rows<T>, order: &[i32]) -> PyResult<NewRows<T>> {
    // First each old column's length, and then the place of its next entry.
    let mut next = vec![0; rows.len()];
    for &column in rows.columns {
        next[column as usize] += 1;
    }
    let (mut starts, mut start) = (Vec::with_capacity(rows.len() + 1), 0);
    for &old in order {
        starts.push(start);
        start += std::mem::replace(&mut next[old as usize], start);
    }
    starts.push(start);

    let (mut columns, mut values) = (room_for(rows.values.len())?, room_for(rows.values.len())?);
    columns.resize(rows.values.len(), 0);
    values.resize(rows.values.len(), T::default());
    for (new_row, &old_row) in (0..).zip(order) {
        for (column, value) in rows.row(old_row as usize) {
            let place = next[column] as usize;
            (columns[place], values[place]) = (new_row, value);
            next[column] += 1;
        }
    }
    Ok(NewRows { starts, columns, values })
}
