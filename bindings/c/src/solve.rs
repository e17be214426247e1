//! The solver, behind an opaque handle.

use crate::system::{Form, SolverOptions, Value, array, invalid};
use crate::types::pick;
use crate::{guarded, guarded_with_doubt, interrupt};
use bwreorder::solve::{Complex64, Csr, Operation, Settings};
use bwreorder::{Cancel, Error, Factors, Result};
use std::ffi::c_void;
use std::ptr;

#[repr(C)]
pub struct SolutionReport {
    backward_error: f64,
    rcond: f64,
    /// The header has this as the first of six reserved fields, since no structure may change.
    forward_error: f64,
    reserved: [i64; 5],
}

pub struct Handle {
    form: Form,
    factors: Typed,
}

enum Typed {
    Real(Factors<f64>),
    Complex(Factors<Complex64>),
}

impl Form {
    /// Runs `job` under this thread's interrupt, and has its failure count rows as the caller does.
    /// Each call has a flag of its own, as other threads may be using the same handle.
    fn run<R: Send>(self, job: impl Fn(Cancel) -> Result<R> + Sync) -> Result<R> {
        let cancel = Cancel::default();
        interrupt::watched(&cancel, || job(cancel.clone())).map_err(|error| match error {
            Error::Solve(failure) => failure.counted_from(self.base as usize).into(),
            other => other,
        })
    }

    fn factor<T: Value>(self, matrix: Csr<T>, settings: Settings) -> Result<Factors<T>> {
        self.run(|cancel| {
            let mut settings = settings.clone();
            settings.cancel = cancel;
            Factors::with_settings(&matrix, settings)
        })
    }

    fn refactor<T: Value>(self, factors: &Factors<T>, matrix: Csr<T>) -> Result<()> {
        self.run(|cancel| factors.with_cancel(cancel).refactor(&matrix))
    }

    /// # Safety
    /// `sign` points to one value, and `logarithm` to one double.
    unsafe fn determinant<T: Value>(self, factors: &Factors<T>, sign: *mut c_void, logarithm: *mut f64) -> Result<()> {
        let determinant = self.run(|cancel| factors.with_cancel(cancel).log_determinant())?;
        // SAFETY: the caller's promise.
        unsafe {
            sign.cast::<T>().write(determinant.0);
            logarithm.write(determinant.1);
        }
        Ok(())
    }

    /// # Safety
    /// `b` and `x` are null, or point to `count` values. `report` is null, or points to one structure.
    unsafe fn solve<T: Value>(
        self,
        factors: &Factors<T>,
        operation: Operation,
        count: usize,
        (b, x): (*const c_void, *mut c_void),
        report: *mut SolutionReport,
    ) -> Result<Option<String>> {
        // SAFETY: the caller's promise. The slice is not used once x, which may be the same array, is written.
        let b: &[T] = unsafe { array(b.cast(), count, "b") }?;
        if x.is_null() && count > 0 {
            return invalid("x must not be NULL");
        }
        let is_reported = !report.is_null();
        let (solution, rcond) = self.run(|cancel| {
            let factors = factors.with_cancel(cancel);
            Ok((factors.solve_with(operation, b)?, is_reported.then(|| factors.rcond()).transpose()?))
        })?;
        let backward_error = solution.backward_error().unwrap_or(f64::NAN);
        let forward_error = solution.forward_error().unwrap_or(f64::NAN);
        let warning = solution.warning();
        let (values, _) = solution.into_parts();
        // SAFETY: the caller's promise; there is an rcond only if the report is not null.
        unsafe {
            values.iter().enumerate().for_each(|(index, &value)| x.cast::<T>().add(index).write(value));
            rcond.into_iter().for_each(|rcond| {
                report.write(SolutionReport { backward_error, rcond, forward_error, reserved: [0; 5] })
            });
        }
        Ok(warning)
    }
}

/// # Safety
/// Each pointer is null, or points to as many elements as the header says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_factor(
    n: i32,
    row_starts: *const i32,
    columns: *const i32,
    values: *const c_void,
    base: i32,
    options: *const SolverOptions,
    perm: *const i32,
    factors: *mut *mut Handle,
) -> i32 {
    // SAFETY: the caller's promise, and the pointer that is written through is not null.
    guarded(|| unsafe {
        if factors.is_null() {
            return invalid("factors must not be NULL");
        }
        factors.write(ptr::null_mut());
        let options = options.as_ref().copied().unwrap_or_default();
        let form = options.form(n, base)?;
        let settings = options.settings(form.order(perm)?)?;
        let typed = match options.is_complex {
            0 => Typed::Real(form.factor(form.matrix(row_starts, columns, values)?, settings)?),
            _ => Typed::Complex(form.factor(form.matrix(row_starts, columns, values)?, settings)?),
        };
        factors.write(Box::into_raw(Box::new(Handle { form, factors: typed })));
        Ok(())
    })
}

/// # Safety
/// `factors` is null or a live handle that no other call is using, and the arrays are as for `bwreorder_factor`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_refactor(
    factors: *mut Handle,
    row_starts: *const i32,
    columns: *const i32,
    values: *const c_void,
) -> i32 {
    // SAFETY: the caller's promise.
    guarded(|| unsafe {
        let Some(Handle { form, factors }) = factors.as_mut() else { return invalid("factors must not be NULL") };
        match factors {
            Typed::Real(factors) => form.refactor(factors, form.matrix(row_starts, columns, values)?),
            Typed::Complex(factors) => form.refactor(factors, form.matrix(row_starts, columns, values)?),
        }
    })
}

/// # Safety
/// `factors` is null or a live handle, and each other pointer is null or points to as many elements as the header says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_solve(
    factors: *const Handle,
    operation: i32,
    sides: i32,
    b: *const c_void,
    x: *mut c_void,
    report: *mut SolutionReport,
) -> i32 {
    // SAFETY: the caller's promise.
    guarded_with_doubt(|| unsafe {
        let Some(Handle { form, factors }) = factors.as_ref() else { return invalid("factors must not be NULL") };
        let operation = pick("operation", operation, &[Operation::Plain, Operation::Transpose, Operation::Adjoint])?;
        let Ok(sides) = usize::try_from(sides) else { return invalid("sides must not be negative") };
        match factors {
            Typed::Real(factors) => form.solve(factors, operation, sides * form.n as usize, (b, x), report),
            Typed::Complex(factors) => form.solve(factors, operation, sides * form.n as usize, (b, x), report),
        }
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn bwreorder_forward_error(report: Option<&SolutionReport>) -> f64 {
    report.map_or(f64::NAN, |report| report.forward_error)
}

/// # Safety
/// `factors` is null or a live handle, and each other pointer is null or points to one value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_determinant(factors: *const Handle, sign: *mut c_void, logarithm: *mut f64) -> i32 {
    // SAFETY: the caller's promise, and the pointers that are written through are not null.
    guarded(|| unsafe {
        match factors.as_ref().filter(|_| !sign.is_null() && !logarithm.is_null()) {
            Some(Handle { form, factors: Typed::Real(factors) }) => form.determinant(factors, sign, logarithm),
            Some(Handle { form, factors: Typed::Complex(factors) }) => form.determinant(factors, sign, logarithm),
            None => invalid("factors, sign and logarithm must not be NULL"),
        }
    })
}

/// # Safety
/// `factors` is null, or a live handle that is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_free(factors: *mut Handle) {
    if !factors.is_null() {
        // SAFETY: the caller's promise; the handle came from a box.
        drop(unsafe { Box::from_raw(factors) });
    }
}
