//! Reads indices that stand one a line, or all in one row, under any headings.

use crate::io::fault::{Parsed, quote, refuse};
use crate::io::limits;
use crate::io::matrix::market::is_banner;
use crate::io::records::cells::counts_in;
use crate::io::records::separator::Separator;
use crate::io::records::syntax::is_empty;
use crate::io::records::table::Records;
use crate::io::text::lines::{Lines, plain};
use crate::io::text::number::{is_rounded, parse_count};
use crate::pattern::MOST_ROWS;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    Permutation,
    /// Some rows of a matrix of this many rows, counted from 1.
    Rows {
        of: usize,
    },
}

impl List {
    fn name(self) -> &'static str {
        if self == Self::Permutation { "permutation" } else { "list of rows" }
    }

    /// The indices that a word names: one or, in a list of rows, a range such as `1-3` or `1:3`.
    fn range(self, word: &[u8]) -> Option<RangeInclusive<u64>> {
        let index = |word: &[u8]| parse_count(word).filter(|&index| !is_rounded(word, index));
        let span = || {
            let mark = word.iter().position(|byte| b"-:".contains(byte)).filter(|_| self != Self::Permutation)?;
            Some(index(&word[..mark])?..=index(&word[mark + 1..])?).filter(|range| !range.is_empty())
        };
        index(word).map(|index| index..=index).or_else(span)
    }

    fn check(self, index: u64, line: u64) -> Parsed<()> {
        match self {
            Self::Rows { of } if !(1..=of as u64).contains(&index) => {
                refuse!(line, "the row {index} is out of range; this matrix has the rows 1 to {of}")
            }
            _ => limits::rows(index, line).map(drop),
        }
    }
}

/// Each index with its line.
pub(super) fn read(lines: &mut Lines, list: List) -> Parsed<Vec<(u32, u64)>> {
    let what = list.name();
    let mut records = Records::read(lines, None, MOST_ROWS)?;
    records.refuse_error_values()?;
    records.end_with_list()?;
    let has_banner = records.preamble().split(|&byte| byte == b'\n').any(is_banner);
    let declared = has_banner.then(|| take_size(&mut records, what)).transpose()?;
    records.extend_head(if has_banner { 0 } else { records.count_headings() });
    records.skip_page_headings();
    // R and pandas leave the column of the rows' names unnamed.
    let names = records.headings().next_back().map(|heading| records.shape.separator.contents(heading));
    let skipped = usize::from(matches!(names.as_deref(), Some([b"", _])));
    let may_run_across = records.iter().filter(|row| !is_empty(row)).count() == 1 || records.is_broken_list();

    let mut indices: Vec<(u32, u64)> = Vec::new();
    for (record, line) in records.iter().zip(records.lines()).filter(|(record, _)| !is_empty(record)) {
        let record = plain(record);
        let cells = records.shape.separator.contents(&record);
        if cells.len() <= skipped || cells[skipped..].iter().any(|cell| cell.is_empty()) {
            refuse!(line, "a value is empty in {}", quote(&record));
        }
        let words = cells[skipped..].iter().flat_map(|cell| Separator::Any.contents(cell));
        let ranges: Option<Vec<_>> = words.map(|word| list.range(word)).collect();
        let Some(ranges) = ranges.filter(|ranges| ranges.len() == 1 || may_run_across && !ranges.is_empty()) else {
            refuse!(line, "expected a {what} as one index a line, or as one row, but found {}", quote(&record));
        };
        for range in ranges {
            list.check(*range.start(), line).and(list.check(*range.end(), line))?;
            limits::rows(indices.len() as u64 + range.end() - range.start() + 1, line)?;
            indices.extend(range.map(|index| (index as u32, line)));
        }
    }
    if let Some((line, length)) = declared.filter(|&(_, length)| length != indices.len() as u64) {
        refuse!(line, "{length} indices are declared, but {} follow", indices.len());
    }
    if list == List::Permutation && declared.is_none() && starts_with_heading(&indices) {
        indices.remove(0);
    }
    Ok(indices)
}

/// Takes the size line of a Matrix Market array, and returns its line and the number of indices.
fn take_size(records: &mut Records, what: &str) -> Parsed<(u64, u64)> {
    let first = records.iter().next().unwrap_or_default();
    let line = records.line_of(0);
    let Some(&[length, 1] | &[1, length] | &[length]) = counts_in(first).as_deref() else {
        refuse!(line, "expected the size line 'rows 1' of a {what}, but found {}", quote(first))
    };
    records.extend_head(1);
    Ok((line, length))
}

/// Whether the first number is pandas' heading 0 or the count of the others. That is possible only if the same number
/// occurs again.
fn starts_with_heading(indices: &[(u32, u64)]) -> bool {
    let [(first, _), rest @ ..] = indices else { return false };
    let count = rest.len() as u32;
    let allowed = if *first == 0 { 0..count } else { 1..count + 1 };
    [0, count].contains(first)
        && rest.iter().any(|(index, _)| index == first)
        && rest.iter().all(|(index, _)| allowed.contains(index))
}
