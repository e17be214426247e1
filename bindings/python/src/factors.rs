//! The crate's solver. It runs without the GIL, and Ctrl-C ends it.

use crate::matrix::{Matrix, Typed, typed};
use crate::supervise::interruptible;
use crate::{settings, to_python};
use bwreorder::solve::{self, Complex32, Complex64, Csr, Operation, Plan, Scalar, Settings};
use bwreorder::{Cancel, Permutation};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Work of fewer seconds than this ends before a user could press a key, and needs no thread to watch it.
const BRIEF_SECONDS: f64 = 0.1;
/// The first factorisation of a matrix of up to this many rows is as brief, if it is for a single solve.
const MOST_BRIEF_ROWS: usize = 3000;
/// A substitution for up to this many values is as brief, if its factorisation was.
const MOST_BRIEF_VALUES: usize = 1 << 20;

type Order<'py> = Bound<'py, PyArray1<i32>>;
/// Whether the factors are sparse, the orders of the rows and of the columns, and the size of the border.
type StoredPlan<'py> = (bool, Option<Order<'py>>, Option<Order<'py>>, usize);
/// x, the text of any warning, and the estimated error.
type Solution<'py> = (Bound<'py, PyAny>, Option<String>, Option<f64>);

#[pyclass]
pub struct Factors(
    Typed<solve::Factors<f64>, solve::Factors<Complex64>, solve::Factors<f32>, solve::Factors<Complex32>>,
);

#[pymethods]
impl Factors {
    #[new]
    fn new(matrix: &Matrix, settings: &Bound<PyDict>) -> PyResult<Self> {
        let py = settings.py();
        let settings = settings::for_solver(settings)?;
        Ok(Self(typed!(&matrix.0, wrap | matrix | factor(py, matrix, &settings)?)))
    }

    /// Factors a new matrix, which must be of the same type as before.
    fn refactor(&mut self, py: Python, matrix: &Matrix) -> PyResult<()> {
        match (&self.0, &matrix.0) {
            (Typed::Double(factors), Typed::Double(matrix)) => refactor(py, factors, matrix),
            (Typed::DoubleComplex(factors), Typed::DoubleComplex(matrix)) => refactor(py, factors, matrix),
            (Typed::Single(factors), Typed::Single(matrix)) => refactor(py, factors, matrix),
            (Typed::SingleComplex(factors), Typed::SingleComplex(matrix)) => refactor(py, factors, matrix),
            _ => Err(PyValueError::new_err("the matrix is of another type than the factors")),
        }
    }

    /// `b` is flat, with one right-hand side after another. So is x.
    fn solve<'py>(&self, b: &Bound<'py, PyAny>, trans: &str) -> PyResult<Solution<'py>> {
        let operation = match trans {
            "N" => Operation::Plain,
            "T" => Operation::Transpose,
            _ => Operation::Adjoint,
        };
        typed!(&self.0, |factors| solve_with(factors, operation, b.extract()?))
    }

    fn rcond(&self, py: Python) -> PyResult<f64> {
        typed!(&self.0, |factors| run(py, is_brief(factors), |cancel| factors.with_cancel(cancel).rcond()))
    }

    /// The real and the imaginary part of the determinant's sign, and its logarithm.
    fn log_determinant(&self, py: Python) -> PyResult<(f64, f64, f64)> {
        typed!(&self.0, |factors| log_determinant(py, factors))
    }

    fn method(&self) -> PyResult<&'static str> {
        typed!(&self.0, |factors| factors.method().map_err(to_python))
    }

    fn order<'py>(&self, py: Python<'py>) -> PyResult<Order<'py>> {
        Ok(to_array(py, &typed!(&self.0, |factors| factors.order().map_err(to_python))?))
    }

    /// The matrix, and the plan that factors it again without a search.
    fn parts<'py>(&self, py: Python<'py>) -> PyResult<(Matrix, Option<StoredPlan<'py>>)> {
        let plan;
        let matrix = typed!(
            &self.0,
            wrap | factors | {
                let parts = factors.to_parts().map_err(to_python)?;
                plan = parts.1;
                parts.0
            }
        );
        let array = |order: Option<Permutation>| order.map(|order| to_array(py, &order));
        Ok((
            Matrix(matrix),
            plan.map(|Plan { is_sparse, rows, columns, border, .. }| (is_sparse, array(rows), array(columns), border)),
        ))
    }
}

fn to_array<'py>(py: Python<'py>, order: &Permutation) -> Order<'py> {
    PyArray1::from_iter(py, order.old_of_new().iter().map(|&old| old as i32))
}

fn is_brief<T: Scalar>(factors: &solve::Factors<T>) -> bool {
    factors.expected_seconds().is_some_and(|seconds| seconds < BRIEF_SECONDS)
}

/// Each call has a flag of its own, so an interruption ends no other thread's call, and the factors outlive it.
fn run<R: Send>(py: Python, is_brief: bool, job: impl Fn(Cancel) -> bwreorder::Result<R> + Sync) -> PyResult<R> {
    let cancel = Cancel::default();
    interruptible(py, &cancel, is_brief, || job(cancel.clone()))?.map_err(to_python)
}

fn factor<T: Scalar>(py: Python, matrix: &Csr<T>, settings: &Settings) -> PyResult<solve::Factors<T>> {
    run(py, matrix.size() <= MOST_BRIEF_ROWS && settings.solves == 1, |cancel| {
        let mut settings = settings.clone();
        settings.cancel = cancel;
        solve::Factors::with_settings(matrix, settings)
    })
}

fn refactor<T: Scalar>(py: Python, factors: &solve::Factors<T>, matrix: &Csr<T>) -> PyResult<()> {
    // Another pattern may need another search, however brief the old factors were.
    let is_alike = factors.to_parts().is_ok_and(|(old, _)| old.arrays().1 == matrix.arrays().1);
    run(py, is_alike && is_brief(factors), |cancel| factors.with_cancel(cancel).refactor(matrix))
}

fn log_determinant<T: Scalar>(py: Python, factors: &solve::Factors<T>) -> PyResult<(f64, f64, f64)> {
    let (sign, logarithm) = run(py, is_brief(factors), |cancel| factors.with_cancel(cancel).log_determinant())?;
    Ok((sign.parts().0, sign.parts().1, logarithm))
}

fn solve_with<'py, T: Scalar + Element>(
    factors: &solve::Factors<T>,
    operation: Operation,
    b: PyReadonlyArray1<'py, T>,
) -> PyResult<Solution<'py>> {
    let py = b.py();
    let b = b.as_slice()?;
    let is_brief = is_brief(factors) && b.len() <= MOST_BRIEF_VALUES;
    let solution = run(py, is_brief, |cancel| factors.with_cancel(cancel).solve_with(operation, b))?;
    let (warning, error) = (solution.warning(), solution.forward_error());
    Ok((solution.into_parts().0.into_pyarray(py).into_any(), warning, error))
}
