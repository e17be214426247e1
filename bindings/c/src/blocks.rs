//! Block-tridiagonal partitions.

use crate::types::Options;
use crate::{guarded, interrupt, read_csr, read_lists, write_permutation};
use bwreorder::{Error, Objective, Result};
use std::slice;

const COUPLE: i32 = 0;
const FIRST: i32 = 1;
const LAST: i32 = 2;

#[repr(C)]
pub struct Leads {
    count: i32,
    roles: *const i32,
    starts: *const i32,
    rows: *const i32,
}

#[repr(C)]
pub struct Partition {
    blocks: i64,
    work: f64,
    work_before: f64,
}

/// # Safety
/// Each pointer, those in `leads` too, is null, or points to as many elements as the header says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bwreorder_blocks(
    n: i32,
    row_starts: *const i32,
    columns: *const i32,
    base: i32,
    options: *const Options,
    leads: *const Leads,
    perm: *mut i32,
    sizes: *mut i32,
    partition: *mut Partition,
) -> i32 {
    // SAFETY: the caller's promise, and the pointers that are written through are not null.
    guarded(|| unsafe {
        let given = options.as_ref().copied().unwrap_or_default();
        let mut options = bwreorder::Options::try_from(given)?;
        if std::mem::replace(&mut options.objective, Objective::BlockTridiagonal) != Objective::Bandwidth {
            return Err(Error::Options("bwreorder_blocks has its own objective, so leave that option 0".into()));
        }
        let pattern = read_csr(n, row_starts, columns, base)?;
        let pattern = if given.symmetric != 0 { pattern.symmetric() } else { pattern };
        if let Some(leads) = leads.as_ref().filter(|leads| leads.count != 0) {
            leads.add_to(&mut options, n, base)?;
        }
        if partition.is_null() || n > 0 && (perm.is_null() || sizes.is_null()) {
            return Err(Error::Invalid("perm, sizes and partition must not be NULL".into()));
        }

        let found = interrupt::watched(&options.cancel, || bwreorder::order(&pattern, &options))?;
        let blocks = found.blocks.unwrap_or_default();
        write_permutation(&found.permutation, base, perm);
        for (block, &size) in blocks.sizes.iter().enumerate() {
            sizes.add(block).write(size as i32);
        }
        let (work, work_before) = (blocks.work as f64, blocks.work_before as f64);
        partition.write(Partition { blocks: blocks.sizes.len() as i64, work, work_before });
        Ok(())
    })
}

impl Leads {
    /// # Safety
    /// Each of its pointers is null, or points to as many elements as the header says.
    unsafe fn add_to(&self, options: &mut bwreorder::Options, n: i32, base: i32) -> Result<()> {
        // SAFETY: the caller's promise.
        let (starts, rows) =
            unsafe { read_lists(self.count, self.starts, self.rows, n, base, ["count", "the leads' starts", "row"]) }?;
        if self.roles.is_null() {
            return Err(Error::Invalid("the leads' roles must not be NULL".into()));
        }
        // SAFETY: not null, and the count is checked.
        let roles = unsafe { slice::from_raw_parts(self.roles, self.count as usize) };
        let from_zero = |index: &i32| (index - base) as usize;
        for (&role, ends) in roles.iter().zip(starts.windows(2)) {
            let own = rows[from_zero(&ends[0])..from_zero(&ends[1])].iter().map(from_zero);
            match role {
                COUPLE => options.couple.push(own.collect()),
                FIRST => options.first.extend(own),
                LAST => options.last.extend(own),
                _ => return Err(Error::Options(format!("a lead's role cannot be {role}"))),
            }
        }
        Ok(())
    }
}
