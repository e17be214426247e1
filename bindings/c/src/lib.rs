//! The C interface. `include/bwreorder.h` documents it.

mod band;
mod blocks;
mod interrupt;
mod solve;
mod system;
mod types;
mod weights;

use bwreorder::{Error, Failure, Index, Pattern, Permutation, Result};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;
use types::{Options, Report};

const OK: i32 = 0;
const BAD_MATRIX: i32 = 1;
const BAD_OPTIONS: i32 = 2;
const FAILED: i32 = 3;
const DOUBTFUL: i32 = 4;
const UNSOLVABLE: i32 = 5;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

macro_rules! entry_point {
    ($name:ident, $elements:ident, $integer:ty) => {
        /// # Safety
        /// Each pointer is null, or points to as many elements as the header says.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(
            n: $integer,
            row_starts: *const $integer,
            columns: *const $integer,
            base: i32,
            options: *const Options,
            perm: *mut $integer,
            col_perm: *mut $integer,
            report: *mut Report,
        ) -> i32 {
            // SAFETY: the caller's promise is passed on unchanged.
            guarded(|| unsafe {
                let read = || read_csr(n, row_starts, columns, base);
                reorder(read, base, options, [perm, col_perm], report)
            })
        }

        /// # Safety
        /// Each pointer is null, or points to as many elements as the header says.
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $elements(
            n: $integer,
            elements: $integer,
            element_starts: *const $integer,
            nodes: *const $integer,
            base: i32,
            options: *const Options,
            perm: *mut $integer,
            report: *mut Report,
        ) -> i32 {
            // SAFETY: the caller's promise is passed on unchanged.
            guarded(|| unsafe {
                if options.as_ref().is_some_and(|options| options.separate != 0) {
                    return Err(Error::Options("a mesh has one numbering, so it takes no separate orders".into()));
                }
                let read = || {
                    let (starts, nodes) =
                        read_lists(elements, element_starts, nodes, n, base, ["elements", "element_starts", "node"])?;
                    let from_zero = |index: &$integer| *index as usize - base as usize;
                    let element = |ends: &[$integer]| {
                        nodes[from_zero(&ends[0])..from_zero(&ends[1])].iter().map(from_zero).collect::<Vec<_>>()
                    };
                    Pattern::from_elements(n as usize, starts.windows(2).map(element))
                };
                reorder(read, base, options, [perm, std::ptr::null_mut()], report)
            })
        }
    };
}
entry_point!(bwreorder_csr, bwreorder_elements, i32);
entry_point!(bwreorder_csr64, bwreorder_elements64, i64);

#[unsafe(no_mangle)]
pub extern "C" fn bwreorder_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Turns an error or a panic into a code and a message.
fn guarded(call: impl FnOnce() -> Result<()>) -> i32 {
    guarded_with_doubt(|| call().map(|()| None))
}

fn guarded_with_doubt(call: impl FnOnce() -> Result<Option<String>>) -> i32 {
    let (code, message) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(None)) => (OK, String::new()),
        Ok(Ok(Some(warning))) => (DOUBTFUL, warning),
        Ok(Err(Error::Solve(failure)))
            if !matches!(failure, Failure::Memory { .. } | Failure::SolutionMemory { .. } | Failure::Cancelled) =>
        {
            (UNSOLVABLE, failure.to_string())
        }
        Ok(Err(Error::Invalid(message))) => (BAD_MATRIX, message),
        Ok(Err(Error::Options(message))) => (BAD_OPTIONS, message),
        Ok(Err(other)) => (FAILED, other.to_string()),
        Err(_) => (FAILED, "an internal error, which is a bug in bwreorder".into()),
    };
    // This fails only while the thread is ending, when nobody can ask for the message.
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message).unwrap_or_default()));
    code
}

/// # Safety
/// Each pointer is null, or points to one structure, or to room for the permutation.
unsafe fn reorder<I: From<i32>>(
    read: impl FnOnce() -> Result<Pattern>,
    base: i32,
    options: *const Options,
    [perm, col_perm]: [*mut I; 2],
    report: *mut Report,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let given = unsafe { options.as_ref() }.copied().unwrap_or_default();
    let options = bwreorder::Options::try_from(given)?;
    let pattern = read()?;
    if pattern.rows() > 0 && (perm.is_null() || options.separate && col_perm.is_null()) {
        return Err(Error::Invalid("perm, and with separate orders col_perm, must not be NULL".into()));
    }
    if given.border != 0 && report.is_null() {
        return Err(Error::Options("with a border, report must not be NULL, as it says how large that is".into()));
    }
    let pattern = if given.symmetric != 0 { pattern.symmetric() } else { pattern };
    let is_reported = !report.is_null();
    let (rows, columns, figures) = interrupt::watched(&options.cancel, || -> Result<_> {
        let found = bwreorder::order(&pattern, &options)?;
        let rows = found.permutation.clone();
        let columns = found.columns().clone();
        Ok((rows, columns, is_reported.then(|| Report::from(&found.with_report().report))))
    })?;
    // SAFETY: the caller's promise; there are figures only if the report is not null.
    unsafe {
        write_permutation(&rows, base, perm);
        write_permutation(&columns, base, col_perm);
        if let Some(figures) = figures {
            report.write(figures);
        }
    }
    Ok(())
}

/// # Safety
/// As for [`read_lists`].
unsafe fn read_csr<I: Index + Into<i64>>(n: I, starts: *const I, columns: *const I, base: i32) -> Result<Pattern> {
    // SAFETY: the caller's promise.
    let (starts, columns) = unsafe { read_lists(n, starts, columns, n, base, ["n", "row_starts", "column"]) }?;
    let from_zero = |indices: &[I]| indices.iter().map(|&index| index.into() as u32 - 1).collect::<Vec<_>>();
    match base {
        0 => Pattern::from_csr(starts, columns),
        _ => Pattern::from_csr(&from_zero(starts), &from_zero(columns)),
    }
}

/// Checks `count` lists of indices into `n` rows. `names` are those of the count, the starts and an index.
///
/// # Safety
/// `starts` is null or has `count + 1` elements, and `indices` is null or has as many as they say.
unsafe fn read_lists<'a, I: Index + Into<i64>>(
    count: I,
    starts: *const I,
    indices: *const I,
    n: I,
    base: i32,
    [count_name, starts_name, index_name]: [&str; 3],
) -> Result<(&'a [I], &'a [I])> {
    let invalid = |message: String| Err(Error::Invalid(message));
    if let Some((name, size)) =
        [("n", n), (count_name, count)].into_iter().find(|&(_, size)| !(0..1 << 31).contains(&size.into()))
    {
        return invalid(format!("{name} = {size} must be from 0 to 2^31 - 1"));
    }
    let (base @ 0..=1, false) = (i64::from(base), starts.is_null()) else {
        return invalid(format!("base = {base} must be 0 or 1, and {starts_name} must not be NULL"));
    };
    // SAFETY: not null, and long enough by the caller's promise.
    let starts = unsafe { slice::from_raw_parts(starts, count.into() as usize + 1) };
    // The starts say how much of `indices` may be read, so they are checked first.
    let length = starts[starts.len() - 1].into().saturating_sub(base);
    if starts[0].into() != base || !starts.is_sorted_by_key(|&start| start.into()) || length >= u32::MAX.into() {
        return invalid(format!("{starts_name} must begin at the base, {base}, never fall, and stay below 2^32"));
    }
    let indices = match length as usize {
        0 => &[],
        _ if indices.is_null() => return invalid(format!("{index_name}s must not be NULL")),
        // SAFETY: not null, and as long as the checked starts say.
        length => unsafe { slice::from_raw_parts(indices, length) },
    };
    match indices.iter().find(|&&index| !(base..n.into() + base).contains(&index.into())) {
        Some(index) => {
            invalid(format!("the {index_name} index {index} is outside a matrix of {n} rows, counted from {base}"))
        }
        None => Ok((starts, indices)),
    }
}

/// # Safety
/// `target` is null, or has room for the permutation.
unsafe fn write_permutation<I: From<i32>>(permutation: &Permutation, base: i32, target: *mut I) {
    for (new, &old) in permutation.old_of_new().iter().enumerate().filter(|_| !target.is_null()) {
        // SAFETY: within the room that the caller promised.
        unsafe { target.add(new).write((old as i32 + base).into()) };
    }
}
