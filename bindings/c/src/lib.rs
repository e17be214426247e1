//! The C interface. `include/bwreorder.h` documents it.

mod types;

use bwreorder::{Error, Index, Pattern, Permutation, Result};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::slice;
use types::{Options, Report};

const OK: i32 = 0;
const BAD_MATRIX: i32 = 1;
const BAD_OPTIONS: i32 = 2;
const FAILED: i32 = 3;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

macro_rules! entry_point {
    ($name:ident, $integer:ty) => {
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
                let given = options.as_ref().copied().unwrap_or_default();
                let options = bwreorder::Options::try_from(given)?;
                let pattern = read_pattern(n, row_starts, columns, base)?;
                if n > 0 && (perm.is_null() || options.separate && col_perm.is_null()) {
                    return Err(Error::Invalid("perm, and with separate orders col_perm, must not be NULL".into()));
                }
                if given.border != 0 && report.is_null() {
                    return Err(Error::Options(
                        "with a border, report must not be NULL, as it says how large that is".into(),
                    ));
                }
                let result =
                    bwreorder::order(&if given.symmetric != 0 { pattern.symmetric() } else { pattern }, &options)?;
                write_permutation(&result.permutation, base, perm);
                write_permutation(result.columns(), base, col_perm);
                if !report.is_null() {
                    report.write((&result.with_report().report).into());
                }
                Ok(())
            })
        }
    };
}
entry_point!(bwreorder_csr, i32);
entry_point!(bwreorder_csr64, i64);

#[unsafe(no_mangle)]
pub extern "C" fn bwreorder_last_error() -> *const c_char {
    LAST_ERROR.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Turns an error or a panic into a code and a message.
fn guarded(call: impl FnOnce() -> Result<()>) -> i32 {
    let (code, message) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => (OK, String::new()),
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
/// `starts` is null or has `n + 1` elements, and `columns` is null or has as many as they say.
unsafe fn read_pattern<I: Index + Into<i64>>(n: I, starts: *const I, columns: *const I, base: i32) -> Result<Pattern> {
    let invalid = |message: String| Err(Error::Invalid(message));
    let (Ok(rows @ ..0x8000_0000), 0..=1, false) = (usize::try_from(n.into()), base, starts.is_null()) else {
        return invalid(format!(
            "n = {n} must be from 0 to 2^31 - 1, base = {base} must be 0 or 1, and row_starts must not be NULL"
        ));
    };
    let base = i64::from(base);
    // SAFETY: not null, and long enough by the caller's promise.
    let starts = unsafe { slice::from_raw_parts(starts, rows + 1) };
    // The starts say how much of `columns` may be read, so they are checked first.
    let count = starts[rows].into().saturating_sub(base);
    if starts[0].into() != base || !starts.is_sorted_by_key(|&start| start.into()) || count > u32::MAX.into() {
        return invalid(format!("row_starts must begin at the base, {base}, never fall, and stay below 2^32"));
    }
    let columns = match count as usize {
        0 => &[],
        _ if columns.is_null() => return invalid("columns must not be NULL".into()),
        // SAFETY: not null, and as long as the checked starts say.
        count => unsafe { slice::from_raw_parts(columns, count) },
    };
    if let Some(column) = columns.iter().find(|&&column| !(base..rows as i64 + base).contains(&column.into())) {
        return invalid(format!("the column index {column} is outside a matrix of {n} rows, counted from {base}"));
    }
    let from_zero = |indices: &[I]| indices.iter().map(|&index| (index.into() - base) as u32).collect::<Vec<_>>();
    if base == 0 {
        Pattern::from_csr(starts, columns)
    } else {
        Pattern::from_csr(&from_zero(starts), &from_zero(columns))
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
