//! The order for a sparse LU, which also says what that will cost.

use super::{RowArrays, room_for};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The ordering's own arrays take about this many bytes for each entry.
const BYTES_PER_ENTRY: usize = 32;

/// The approximate minimum degree order of A + Aᵀ (Amestoy, Davis and Duff, 1996). With it come the entries of L
/// below the diagonal, and the multiplications of an LU that pivots on the diagonal.
#[pyfunction]
pub fn minimum_degree<'py>(py: Python<'py>, matrix: RowArrays) -> PyResult<(Bound<'py, PyArray1<i32>>, usize, usize)> {
    let (starts, columns) = (matrix.0.as_slice()?, matrix.1.as_slice()?);
    std::hint::black_box(room_for::<u8>(BYTES_PER_ENTRY * columns.len())?);
    let found = py.detach(|| amd::order(starts.len() as i32 - 1, starts, columns, &amd::Control::default()));
    let (order, _, counts) = found.map_err(|status| PyValueError::new_err(format!("the rows are {status:?}")))?;
    Ok((order.into_pyarray(py), counts.lnz, counts.n_mult_subs_lu))
}
