//! Limits on what is read. They lie well above real use, and turn absurd claims into messages.

use crate::io::fault::{Parsed, refuse};
use crate::pattern::{MOST_ENTRIES, MOST_ROWS};

/// A row of a METIS file with five million neighbours still fits.
pub(crate) const MOST_LINE_BYTES: usize = 64 << 20;
/// The most text in one file, after decompression.
pub(crate) const MOST_TEXT_BYTES: u64 = 64 << 30;
/// After a fault, at most this much more is unpacked to learn whether damage or a better member explains it.
pub(crate) const MOST_FUTILE_BYTES: u64 = 256 << 20;
/// Comments are kept in memory, to be written again.
pub(crate) const MOST_COMMENT_BYTES: usize = 64 << 20;
/// Rows cost memory even when nothing in the file stands for them.
const MOST_EMPTY_ROWS: u64 = 20_000_000;

/// Checks a declared number of rows or columns.
pub(crate) fn rows(declared: u64, line: u64) -> Parsed<usize> {
    if declared > MOST_ROWS as u64 {
        refuse!(line, "the declared size is above the limit of {MOST_ROWS} rows");
    }
    Ok(declared as usize)
}

/// Checks a number of entries.
pub(crate) fn entries(count: u64, line: u64) -> Parsed<usize> {
    if count > MOST_ENTRIES as u64 {
        refuse!(line, "{count} entries are above the limit of {MOST_ENTRIES}");
    }
    Ok(count as usize)
}

/// Checks, before anything is allocated for the rows, that the entries read could fill most of them.
pub(crate) fn emptiness(rows: usize, entries: usize, line: u64) -> Parsed<()> {
    if rows as u64 > 2 * entries as u64 + MOST_EMPTY_ROWS {
        refuse!(
            line,
            "{rows} rows with {entries} entries are above the limit of {MOST_EMPTY_ROWS} empty rows; check the declared size"
        );
    }
    Ok(())
}
