//! The native part of the Python package. `bwreorder/__init__.py` is its public face.

mod arrays;
mod order;
mod passes;
mod settings;
mod supervise;

use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

fn to_python(error: bwreorder::Error) -> PyErr {
    match error {
        bwreorder::Error::Io(error) => PyOSError::new_err(error.to_string()),
        bwreorder::Error::Memory(_) => PyMemoryError::new_err(error.to_string()),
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
    passes::register(module)
}
