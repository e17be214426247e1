//! The orders that weigh the values.

use crate::system::{array, invalid};
use crate::types::{Options, Report};
use crate::{guarded, interrupt, read_lists, write_permutation};
use bwreorder::{Error, Magnitudes, Objective, Result};

#[repr(C)]
pub struct Weights {
    is_complex: i32,
    two_sum: i32,
    ignore_below: f64,
    two_sum_before: f64,
    two_sum_after: f64,
    two_sum_lower_bound: f64,
    ignored_entries: i64,
    ignored_share_of_norm: f64,
    full_bandwidth: i64,
}

impl Weights {
    fn options(&self, given: Options) -> Result<bwreorder::Options> {
        let mut options = bwreorder::Options::try_from(given)?;
        options.ignore_below = Some(self.ignore_below).filter(|&least| least != 0.0);
        if self.two_sum != 0 && std::mem::replace(&mut options.objective, Objective::TwoSum) != Objective::Bandwidth {
            return Err(Error::Options("two_sum is an objective of its own, so leave that option 0".into()));
        }
        if options.separate || options.border.is_some() {
            return Err(Error::Options("bwreorder_csr_values takes no separate orders and no border".into()));
        }
        Ok(options)
    }

    fn fill_in(&mut self, report: &bwreorder::Report) {
        let bwreorder::Report { two_sum, ignored, after, .. } = report;
        self.two_sum_before = two_sum.map_or(f64::NAN, |sum| sum.before);
        self.two_sum_after = two_sum.map_or(f64::NAN, |sum| sum.after);
        self.two_sum_lower_bound = two_sum.and_then(|sum| sum.lower_bound).unwrap_or(f64::NAN);
        self.ignored_entries = ignored.map_or(0, |ignored| ignored.entries as i64);
        self.ignored_share_of_norm = ignored.map_or(0.0, |ignored| ignored.share_of_norm);
        self.full_bandwidth = ignored.map_or(after.bandwidth, |ignored| ignored.full_bandwidth_after) as i64;
    }
}

/// # Safety
/// Each pointer is null, or points to as many elements as the header says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_csr_values(
    n: i32,
    row_starts: *const i32,
    columns: *const i32,
    values: *const f64,
    base: i32,
    options: *const Options,
    weights: *mut Weights,
    perm: *mut i32,
    report: *mut Report,
) -> i32 {
    // SAFETY: the caller's promise, and the pointers that are written through are not null.
    guarded(|| unsafe {
        let Some(weights) = weights.as_mut().filter(|_| n <= 0 || !perm.is_null()) else {
            return invalid("weights and perm must not be NULL");
        };
        let given = options.as_ref().copied().unwrap_or_default();
        let options = weights.options(given)?;
        let (starts, columns) = read_lists(n, row_starts, columns, n, base, ["n", "row_starts", "column"])?;
        let parts = if weights.is_complex == 0 { 1 } else { 2 };
        let values = array(values, parts * columns.len(), "values")?.chunks(parts);
        let rows = (0..).zip(starts.windows(2)).flat_map(|(row, ends)| (ends[0]..ends[1]).map(move |_| row));
        let entries = rows.zip(columns).zip(values);
        let entries = entries
            .map(|((row, column), value)| (row, column - base, [value[0], value.get(1).copied().unwrap_or(0.0)]));
        let matrix = Magnitudes::from_complex_entries(n as usize, entries).map_err(|error| match error {
            Error::Solve(failure) => Error::Invalid(failure.counted_from(base as usize).to_string()),
            other => other,
        })?;
        let matrix = if given.symmetric != 0 { matrix.symmetric() } else { matrix };
        let found = interrupt::watched(&options.cancel, || bwreorder::reorder(&matrix, &options))?;
        write_permutation(&found.permutation, base, perm);
        weights.fill_in(&found.report);
        if !report.is_null() {
            report.write(Report::from(&found.report));
        }
        Ok(())
    })
}
