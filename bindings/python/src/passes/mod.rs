//! The passes over a matrix's values that a solver needs around LAPACK and SuperLU.
//!
//! Only [`gather`] takes a caller's arrays. It checks and copies them, and the others work on that copy.

mod band;
mod gather;
mod minimum_degree;
mod residual;
mod scaling;
mod symmetry;
mod transpose;

use crate::arrays::{Scalar, Values};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::ops::Range;

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(band::fill_band, module)?)?;
    module.add_function(wrap_pyfunction!(gather::check_indices, module)?)?;
    module.add_function(wrap_pyfunction!(gather::gather, module)?)?;
    module.add_function(wrap_pyfunction!(minimum_degree::minimum_degree, module)?)?;
    module.add_function(wrap_pyfunction!(residual::residual, module)?)?;
    module.add_function(wrap_pyfunction!(scaling::balance, module)?)?;
    module.add_function(wrap_pyfunction!(scaling::balance_diagonal, module)?)?;
    module.add_function(wrap_pyfunction!(scaling::scaled, module)?)?;
    module.add_function(wrap_pyfunction!(symmetry::is_dominant, module)?)?;
    module.add_function(wrap_pyfunction!(symmetry::symmetry, module)?)?;
    module.add_function(wrap_pyfunction!(symmetry::weak_diagonals, module)?)?;
    module.add_function(wrap_pyfunction!(transpose::transpose, module)?)
}

/// Python's `Rows`: the starts, the columns and the values.
#[derive(FromPyObject)]
pub struct RowArrays<'py>(PyReadonlyArray1<'py, i32>, PyReadonlyArray1<'py, i32>, Values<'py>);

/// Evaluates `$body` with `$arrays` as [`Rows`], whatever the type of the values.
macro_rules! with_rows {
    ($arrays:expr, |$rows:ident| $body:expr) => {
        $crate::arrays::with_values!($arrays.2, |values| {
            let (starts, columns) = ($arrays.0.as_slice()?, $arrays.1.as_slice()?);
            let $rows = $crate::passes::Rows { starts, columns, values: values.as_slice()? };
            $body
        })
    };
}
use with_rows;

/// A square matrix in compressed rows, which are sorted and have no duplicates.
#[derive(Clone, Copy)]
struct Rows<'a, T> {
    starts: &'a [i32],
    columns: &'a [i32],
    values: &'a [T],
}

impl<T: Scalar> Rows<'_, T> {
    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }

    /// The column and the value of each entry.
    fn row(&self, row: usize) -> impl Iterator<Item = (usize, T)> + Clone {
        let columns = self.columns[self.span(row)].iter().map(|&column| column as usize);
        columns.zip(self.values[self.span(row)].iter().copied())
    }

    fn diagonal(&self, row: usize) -> T {
        let place = self.columns[self.span(row)].binary_search(&(row as i32));
        place.map_or(T::default(), |place| self.values[self.starts[row] as usize + place])
    }
}

/// Compressed rows that a pass has made.
struct NewRows<T> {
    starts: Vec<i32>,
    columns: Vec<i32>,
    values: Vec<T>,
}

impl<T: Scalar> NewRows<T> {
    fn into_arrays(self, py: Python) -> PyResult<Bound<PyTuple>> {
        (self.starts.into_pyarray(py), self.columns.into_pyarray(py), self.values.into_pyarray(py)).into_pyobject(py)
    }
}

/// Room for as many items as a matrix has entries. Its lack is a MemoryError, where Rust would abort.
fn room_for<T>(count: usize) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).map_err(|error| pyo3::exceptions::PyMemoryError::new_err(error.to_string()))?;
    Ok(items)
}
