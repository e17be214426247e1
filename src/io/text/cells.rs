//! The cells of one row of a table, found where they stand so that they can be moved as they are.

use super::complex;
use super::marks::is_missing;
use super::number::{is_number, parse_count};
use std::ops::Range;

/// What parts the cells of a table. A blank stands for any run of blanks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Separator(pub u8);

impl Separator {
    pub const BLANKS: Self = Self(b' ');
    pub const TAB: Self = Self(b'\t');

    /// The strongest separator that stands between two cells of this row, outside quotes and brackets.
    pub fn of(row: &[u8]) -> Self {
        let parts = |separator| Self(separator).cells(row).iter().filter(|cell| !cell.is_empty()).count();
        // Where blanks stand between numbers without a comma, commas are decimal.
        let is_spaced = || {
            let cells = Self::BLANKS.cells(row);
            cells.len() > 1 && cells.iter().all(|cell| is_number(&row[cell.clone()]) && row[cell.end - 1] != b',')
        };
        match () {
            () if parts(b';') > 1 => Self(b';'),
            () if parts(b'\t') > 1 => Self::TAB,
            () if parts(b',') > 1 && !is_spaced() => Self(b','),
            () => Self::BLANKS,
        }
    }

    /// Each cell without the blanks around it, and with its quotes. Empty cells at the end do not count.
    pub fn cells(self, row: &[u8]) -> Vec<Range<usize>> {
        let mut cells = self.all_cells(row);
        while cells.pop_if(|cell| cell.start == cell.end).is_some() {}
        cells
    }

    fn all_cells(self, row: &[u8]) -> Vec<Range<usize>> {
        let (mut cells, mut start, mut is_quoted, mut depth, mut term_end) = (Vec::new(), 0, false, 0usize, 0);
        for at in 0..=row.len() {
            if at > start && at >= term_end && row.get(at) == Some(&b' ') && row[at - 1] != b' ' {
                term_end = at + complex::spaced_term(&row[at..]).unwrap_or(0);
            }
            match row.get(at) {
                Some(b'"') => is_quoted = !is_quoted,
                Some(b'(' | b'[' | b'{') if !is_quoted => depth += 1,
                Some(b')' | b']' | b'}') if !is_quoted => depth = depth.saturating_sub(1),
                Some(&byte) if is_quoted || depth > 0 || at < term_end || !self.is(byte) => {}
                _ => {
                    let cell = &row[start..at];
                    let first = at - cell.trim_ascii_start().len();
                    let range = first..first + cell.trim_ascii().len();
                    cells.extend((self.0 != b' ' || !range.is_empty()).then_some(range));
                    start = at + 1;
                }
            }
        }
        cells
    }

    /// What each cell holds, without quotes.
    pub fn contents(self, row: &[u8]) -> Vec<&[u8]> {
        self.cells(row).into_iter().map(|cell| &row[unquoted(row, cell)]).collect()
    }

    /// The cells, with the empty ones at the end.
    pub fn all_contents(self, row: &[u8]) -> Vec<&[u8]> {
        self.all_cells(row).into_iter().map(|cell| &row[unquoted(row, cell)]).collect()
    }

    fn is(self, byte: u8) -> bool {
        byte == self.0 || self.0 == b' ' && byte.is_ascii_whitespace()
    }
}

pub(crate) fn unquoted(row: &[u8], cell: Range<usize>) -> Range<usize> {
    if matches!(row[cell.clone()], [b'"', .., b'"']) { cell.start + 1..cell.end - 1 } else { cell }
}

/// Whether a cell could stand in a column of numbers. Thousands and lists have too many spellings to list.
pub(crate) fn is_numeric(content: &[u8]) -> bool {
    let is_part = |byte: &u8| byte.is_ascii_digit() || !byte.is_ascii() || b"+-.,;()[]{}' eEdD%".contains(byte);
    is_missing(content)
        || is_number(content)
        || complex::parts(content).is_some()
        || content.iter().any(u8::is_ascii_digit) && content.iter().all(is_part)
}

/// Whether these count up from 0 or from 1.
pub(crate) fn counts_up<'a>(mut contents: impl Iterator<Item = &'a [u8]>) -> bool {
    let Some(first @ 0..=1) = contents.next().and_then(parse_count) else { return false };
    (first + 1..).zip(contents).all(|(number, content)| parse_count(content) == Some(number))
}
