//! A private copy of a matrix, in whichever of LAPACK's four types it has.

use crate::arrays::{Indices, with_indices};
use crate::to_python;
use bwreorder::solve::{Complex32, Complex64, Csr, Scalar};
use bwreorder::{Error, Index};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Something that exists for each of the four types.
#[derive(FromPyObject)]
pub enum Typed<Double, DoubleComplex, Single, SingleComplex> {
    Double(Double),
    DoubleComplex(DoubleComplex),
    Single(Single),
    SingleComplex(SingleComplex),
}

/// Evaluates `$body` with the content of a [`Typed`], whatever its type. After `wrap`, the result is a `Typed` too.
macro_rules! typed {
    ($typed:expr, |$content:ident| $body:expr) => {
        match $typed {
            Typed::Double($content) => $body,
            Typed::DoubleComplex($content) => $body,
            Typed::Single($content) => $body,
            Typed::SingleComplex($content) => $body,
        }
    };
    ($typed:expr, wrap |$content:ident| $body:expr) => {
        match $typed {
            Typed::Double($content) => Typed::Double($body),
            Typed::DoubleComplex($content) => Typed::DoubleComplex($body),
            Typed::Single($content) => Typed::Single($body),
            Typed::SingleComplex($content) => Typed::SingleComplex($body),
        }
    };
}
pub(crate) use typed;

type Array<'py, T> = PyReadonlyArray1<'py, T>;
type Values<'py> = Typed<Array<'py, f64>, Array<'py, Complex64>, Array<'py, f32>, Array<'py, Complex32>>;

#[pyclass(frozen)]
pub struct Matrix(pub Typed<Csr<f64>, Csr<Complex64>, Csr<f32>, Csr<Complex32>>);

#[pymethods]
impl Matrix {
    /// `indices` are `indptr` and `indices` for "csr" and "csc", and else the rows and the columns.
    #[new]
    fn new(size: usize, storage: &str, indices: Indices, values: Values) -> PyResult<Self> {
        Ok(Self(typed!(
            &values,
            wrap | values
                | with_indices!(indices, |first, second| {
                    from_arrays(size, storage, first, second, values.as_slice()?).map_err(to_python)?
                })
        )))
    }

    /// The same pattern with other values, in the order of `arrays`.
    fn with_values(&self, values: Values) -> PyResult<Self> {
        Ok(Self(typed!(
            &values,
            wrap | values
                | typed!(&self.0, |matrix| { matrix.with_values(values.as_slice()?.to_vec()).map_err(to_python)? })
        )))
    }

    /// The starts, the columns and the values. The rows are sorted, and have no duplicates.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let indices = |indices: &[u32]| PyArray1::from_iter(py, indices.iter().map(|&index| index as i32));
        typed!(&self.0, |matrix| {
            let (starts, columns, values) = matrix.arrays();
            (indices(starts), indices(columns), PyArray1::from_slice(py, values)).into_pyobject(py)
        })
    }

    fn is_hermitian(&self) -> bool {
        typed!(&self.0, |matrix| matrix.is_hermitian())
    }
}

fn from_arrays<I: Index, T: Scalar>(
    size: usize,
    storage: &str,
    first: &[I],
    second: &[I],
    values: &[T],
) -> Result<Csr<T>, Error> {
    match storage {
        "csr" | "csc" if first.len() != size + 1 => {
            Err(Error::Invalid(format!("indptr must have {} numbers", size + 1)))
        }
        "csr" => Csr::new(first, second, values),
        "csc" => Csr::from_csc(first, second, values),
        _ if first.len() != values.len() || second.len() != values.len() => {
            Err(Error::Invalid("the matrix's arrays of indices and values differ in length".into()))
        }
        _ => Csr::from_entries(size, (0..values.len()).map(|entry| (first[entry], second[entry], values[entry]))),
    }
}
