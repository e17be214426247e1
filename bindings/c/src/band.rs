//! LAPACK's band array, for callers who keep their own solver.

use crate::guarded;
use crate::system::{SolverOptions, Value, invalid};
use crate::types::pick;
use bwreorder::solve::{Complex64, Csr, LapackBand};
use bwreorder::{Permutation, Result};
use std::ffi::c_void;
use std::slice;

#[repr(C)]
pub struct BandShape {
    storage: i32,
    lower: i32,
    upper: i32,
    rows: i32,
}

/// # Safety
/// Each pointer is null, or points to as many elements as the header says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_band(
    n: i32,
    row_starts: *const i32,
    columns: *const i32,
    values: *const c_void,
    base: i32,
    options: *const SolverOptions,
    perm: *const i32,
    col_perm: *const i32,
    shape: *mut BandShape,
    ab: *mut c_void,
) -> i32 {
    // SAFETY: the caller's promise.
    guarded(|| unsafe {
        let Some(shape) = shape.as_mut() else { return invalid("shape must not be NULL") };
        let options = options.as_ref().copied().unwrap_or_default();
        let form = options.form(n, base)?;
        let orders = (form.order(perm)?, form.order(col_perm)?);
        match options.is_complex {
            0 => pack(&form.matrix::<f64>(row_starts, columns, values)?, orders, shape, ab),
            _ => pack(&form.matrix::<Complex64>(row_starts, columns, values)?, orders, shape, ab),
        }
    })
}

/// # Safety
/// `ab` is null, or has room for `shape.rows` values in each column.
unsafe fn pack<T: Value>(
    matrix: &Csr<T>,
    (rows, columns): (Option<Permutation>, Option<Permutation>),
    shape: &mut BandShape,
    ab: *mut c_void,
) -> Result<()> {
    let rows = rows.unwrap_or_else(|| Permutation::identity(matrix.size()));
    let band = match (pick("storage", shape.storage, &[false, true])?, &columns) {
        (true, Some(columns)) if *columns != rows => return invalid("symmetric storage takes one permutation"),
        (true, _) => LapackBand::symmetric(matrix, &rows)?,
        (false, columns) => LapackBand::general(matrix, &rows, columns.as_ref().unwrap_or(&rows))?,
    };
    if ab.is_null() {
        shape.rows = band.rows() as i32;
    } else {
        let leading = usize::try_from(shape.rows).unwrap_or(0);
        // SAFETY: not null, and the caller's promise.
        band.pack(unsafe { slice::from_raw_parts_mut(ab.cast(), leading * matrix.size()) }, leading)?;
    }
    (shape.lower, shape.upper) = (band.lower as i32, band.upper as i32);
    Ok(())
}
