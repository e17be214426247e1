//! The native part of the Python package. `bwreorder/__init__.py` is its public face.

mod arrays;
mod factors;
mod matrix;
mod order;
mod settings;
mod supervise;

use bwreorder::Failure;
use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::import_exception!(numpy.linalg, LinAlgError);

fn to_python(error: bwreorder::Error) -> PyErr {
    match error {
        bwreorder::Error::Io(error) => PyOSError::new_err(error.to_string()),
        bwreorder::Error::Memory(_) => PyMemoryError::new_err(error.to_string()),
        bwreorder::Error::Solve(Failure::Memory { band: Some(_), sparse: None, .. }) => {
            PyMemoryError::new_err(format!("{error}, with method=\"sparse\""))
        }
        bwreorder::Error::Solve(Failure::Memory { .. } | Failure::SolutionMemory { .. }) => {
            PyMemoryError::new_err(error.to_string())
        }
        bwreorder::Error::Solve(Failure::Cancelled) => PyKeyboardInterrupt::new_err(error.to_string()),
        bwreorder::Error::Solve(failure) => LinAlgError::new_err(failure.to_string()),
        other => PyValueError::new_err(other.to_string()),
    }
}

#[pyfunction]
fn memory_limit() -> Option<u64> {
    bwreorder::memory_limit()
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<order::Order>()?;
    module.add_function(wrap_pyfunction!(memory_limit, module)?)?;
    module.add_function(wrap_pyfunction!(order::order, module)?)?;
    module.add_function(wrap_pyfunction!(order::order_by_values, module)?)?;
    module.add_class::<factors::Factors>()?;
    module.add_class::<matrix::Matrix>()?;
    module.add_function(wrap_pyfunction!(arrays::check_indices, module)?)
}
