//! A caller's matrix with its values, and the options that say how to read and factor it.

use crate::read_lists;
use crate::types::{count_or_default, pick};
use bwreorder::solve::{Complex64, Csr, Method, Scalar, Settings};
use bwreorder::{Error, Permutation, Result};
use std::ffi::c_void;
use std::slice;

/// A flag that may be added to the method.
const DEFINITE: i32 = 256;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct SolverOptions {
    pub is_complex: i32,
    mirror: i32,
    method: i32,
    solves: i32,
    threads: i32,
    unchecked: i32,
    reserved: [i32; 10],
}

/// What an entry off the diagonal also stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Mirror {
    None,
    Symmetric,
    Hermitian,
}

/// How a caller's arrays are to be read.
#[derive(Clone, Copy)]
pub struct Form {
    pub n: i32,
    pub base: i32,
    mirror: Mirror,
}

/// The two types of the interface.
pub trait Value: Scalar {
    fn mirrored(self, mirror: Mirror) -> Self;
}

impl Value for f64 {
    fn mirrored(self, _: Mirror) -> Self {
        self
    }
}

impl Value for Complex64 {
    fn mirrored(self, mirror: Mirror) -> Self {
        if mirror == Mirror::Hermitian { self.conj() } else { self }
    }
}

pub fn invalid<T>(message: &str) -> Result<T> {
    Err(Error::Invalid(message.into()))
}

impl SolverOptions {
    pub fn form(&self, n: i32, base: i32) -> Result<Form> {
        if self.reserved.iter().any(|&field| field != 0) {
            return Err(Error::Options("the reserved options are not zero; start from {0}".into()));
        }
        Ok(Form {
            n,
            base,
            mirror: pick("mirror", self.mirror, &[Mirror::None, Mirror::Symmetric, Mirror::Hermitian])?,
        })
    }

    pub fn settings(&self, order: Option<Permutation>) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.method = pick("method", self.method & !DEFINITE, &[Method::Auto, Method::Band, Method::Sparse])?;
        settings.solves = count_or_default("solves", self.solves)?.unwrap_or(1) as u64;
        // Threads of the call's own end with it, so the host may fork or unload the library afterwards.
        settings.threads = count_or_default("threads", self.threads)?.or(Some(bwreorder::cores()));
        settings.check = self.unchecked == 0;
        settings.definite = self.method & DEFINITE != 0;
        settings.order = order;
        Ok(settings)
    }
}

impl Form {
    /// # Safety
    /// Each pointer is null, or points to as many elements as the header says.
    pub unsafe fn matrix<T: Value>(
        self,
        starts: *const i32,
        columns: *const i32,
        values: *const c_void,
    ) -> Result<Csr<T>> {
        let Self { n, base, mirror } = self;
        // SAFETY: the caller's promise.
        let (starts, columns) = unsafe { read_lists(n, starts, columns, n, base, ["n", "row_starts", "column"]) }?;
        // SAFETY: the caller's promise, and there is a value for each column.
        let values: &[T] = unsafe { array(values.cast(), columns.len(), "values") }?;
        let from_zero = |indices: &[i32]| indices.iter().map(|index| index - base).collect::<Vec<_>>();
        let (starts, columns) = (from_zero(starts), from_zero(columns));
        if mirror == Mirror::None {
            return Csr::new(&starts, &columns, values);
        }
        let places =
            (0..n).flat_map(|row| (starts[row as usize]..starts[row as usize + 1]).map(move |at| (row, at as usize)));
        let entries = places.map(|(row, at)| (row, columns[at], values[at]));
        if entries.clone().any(|(row, column, _)| row < column) && entries.clone().any(|(row, column, _)| row > column)
        {
            return invalid("with a mirror, only one triangle may be stored");
        }
        let off_diagonal = entries.clone().filter(|(row, column, _)| row != column);
        Csr::from_entries(
            n as usize,
            entries.chain(off_diagonal.map(|(row, column, value)| (column, row, value.mirrored(mirror)))),
        )
    }

    /// # Safety
    /// `perm` is null, or points to n elements.
    pub unsafe fn order(self, perm: *const i32) -> Result<Option<Permutation>> {
        if perm.is_null() || self.n < 0 {
            return Ok(None);
        }
        // SAFETY: the caller's promise.
        let perm = unsafe { slice::from_raw_parts(perm, self.n as usize) };
        Permutation::from_old_of_new(perm.iter().map(|old| old.wrapping_sub(self.base) as u32).collect()).map(Some)
    }
}

/// # Safety
/// `values` is null, or points to `count` elements.
pub unsafe fn array<'a, T>(values: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if values.is_null() => invalid(&format!("{name} must not be NULL")),
        // SAFETY: not null, and long enough by the caller's promise.
        _ => Ok(unsafe { slice::from_raw_parts(values, count) }),
    }
}
