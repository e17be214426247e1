//! NumPy's arrays in the types that SciPy gives them, so that none is copied.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// `indptr` and `indices`, or the rows and the columns.
#[derive(FromPyObject)]
pub enum Indices<'py> {
    Narrow(PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i32>),
    Wide(PyReadonlyArray1<'py, i64>, PyReadonlyArray1<'py, i64>),
}

/// Evaluates `$body` with the two arrays of `$indices` as slices, whatever their type.
macro_rules! with_indices {
    ($indices:expr, |$first:ident, $second:ident| $body:expr) => {
        match &$indices {
            $crate::arrays::Indices::Narrow(first, second) => {
                let ($first, $second) = (first.as_slice()?, second.as_slice()?);
                $body
            }
            $crate::arrays::Indices::Wide(first, second) => {
                let ($first, $second) = (first.as_slice()?, second.as_slice()?);
                $body
            }
        }
    };
}
pub(crate) use with_indices;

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
