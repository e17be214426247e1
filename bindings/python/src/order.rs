//! The search, and its result as Python sees it.

use crate::arrays::{Indices, with_indices};
use crate::supervise::supervise;
use crate::{settings, to_python};
use bwreorder::{Error, Magnitudes, Metrics, Pattern, Permutation, Report};
use numpy::{Complex64, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::sync::LazyLock;

#[pyclass(frozen)]
pub struct Order {
    #[pyo3(get)]
    perm: Py<PyArray1<i32>>,
    #[pyo3(get)]
    col_perm: Py<PyArray1<i32>>,
    /// Its rows, and the bandwidth, kl and ku before it.
    #[pyo3(get)]
    border: Option<(usize, usize, usize, usize)>,
    report: LazyLock<Report, Box<dyn FnOnce() -> Report + Send>>,
}

/// `indices` are `indptr` and `indices` for "csr" and "csc", the same for "elements" and their nodes,
/// and else the rows and the columns.
#[pyfunction]
pub fn order(
    rows: usize,
    storage: &str,
    indices: Indices,
    settings: &Bound<PyDict>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Order> {
    let py = settings.py();
    let options = settings::options(settings)?;
    let (pattern, size) = with_indices!(indices, |first, second| {
        let pattern = match storage {
            "csr" => Pattern::from_csr(first, second),
            "csc" => Pattern::from_csc(first, second),
            "elements" => {
                Pattern::from_elements(rows, first.windows(2).map(|ends| &second[ends[0] as usize..ends[1] as usize]))
            }
            _ => Pattern::from_triplets(rows, first, second),
        };
        (pattern.map_err(to_python)?, (rows, second.len()))
    });
    let found = supervise(py, options, size, progress, |options| bwreorder::order(&pattern, options))?;
    Ok(wrapped(py, found.map_err(to_python)?))
}

/// The same where the values count. `indices` are the rows and the columns.
#[pyfunction]
pub fn order_by_values(
    rows: usize,
    indices: Indices,
    values: PyReadonlyArray1<Complex64>,
    settings: &Bound<PyDict>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Order> {
    let py = settings.py();
    let options = settings::options(settings)?;
    let values = values.as_slice()?;
    let matrix = with_indices!(indices, |first, second| {
        let entries = first.iter().zip(second).zip(values);
        Magnitudes::from_complex_entries(
            rows,
            entries.map(|((&row, &column), value)| (row, column, [value.re, value.im])),
        )
    });
    let matrix = matrix.map_err(|error| {
        to_python(if let Error::Solve(_) = error { Error::Invalid(error.to_string()) } else { error })
    })?;
    let found = supervise(py, options, (rows, values.len()), progress, |options| bwreorder::order(&matrix, options))?;
    Ok(wrapped(py, found.map_err(to_python)?))
}

fn wrapped(py: Python, found: bwreorder::Order) -> Order {
    let array =
        |order: &Permutation| PyArray1::from_iter(py, order.old_of_new().iter().map(|&old| old as i32)).unbind();
    Order {
        perm: array(&found.permutation),
        col_perm: array(found.columns()),
        border: found.border.map(|border| (border.rows, border.bandwidth, border.lower, border.upper)),
        report: LazyLock::new(Box::new(|| found.with_report().report)),
    }
}

#[pymethods]
impl Order {
    /// The other fields of `bwreorder.Result`, which are worked out on the first call.
    fn report<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let shape = |metrics: &Metrics| {
            let Metrics { bandwidth, lower, upper, profile, max_wavefront, rms_wavefront, .. } = *metrics;
            (bandwidth, lower, upper, metrics.band_rows(), profile, max_wavefront, rms_wavefront)
        };
        let report = py.detach(|| &*self.report);
        let fields = PyDict::new(py);
        fields.set_item("before", shape(&report.input.metrics))?;
        fields.set_item("after", shape(&report.after))?;
        fields.set_item("lower_bound", report.lower_bound.map(|bound| bound.value))?;
        fields.set_item("lower_bound_by", report.lower_bound.map(|bound| bound.proof.to_string()))?;
        fields.set_item("optimal", report.lower_bound.map(|_| report.is_optimal()))?;
        let blocks = report.blocks.as_ref().map(|blocks| (&blocks.sizes, blocks.work, blocks.work_before));
        fields.set_item("blocks", blocks)?;
        fields.set_item("two_sum", report.two_sum.map(|sum| (sum.before, sum.after, sum.lower_bound)))?;
        let ignored = report.ignored.map(|ignored| {
            (ignored.entries, ignored.share_of_norm, ignored.full_bandwidth_before, ignored.full_bandwidth_after)
        });
        fields.set_item("ignored", ignored)?;
        fields.set_item("components", report.input.components)?;
        fields.set_item("dense_rows", &report.dense_rows)?;
        fields.set_item("seed", report.seed)?;
        fields.set_item("seconds", report.elapsed.as_secs_f64())?;
        fields.set_item("warnings", &report.warnings)?;
        Ok(fields)
    }
}
