//! What the rows of a table look like, and so which of its records are titles and headings.

use super::cells::{are_default_names, count_numbers, is_all_numbers, is_numeric, starts_with_number};
use super::separator::{Separator, unquoted};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::lines::plain;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Row,
    /// Nothing but separators, as a spreadsheet saves an empty row.
    Empty,
    /// A title, the names of the columns, their units, or a keyword of Abaqus.
    Heading,
    /// A heading, or a row with a word in place of a number.
    Doubtful,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TableSyntax {
    pub separator: Separator,
    /// For each column, whether most rows have a number there, and whether most have anything there.
    is_numeric: Vec<bool>,
    is_filled: Vec<bool>,
    /// The headings above the first row, each without its blanks and digits, such as the number of the page.
    page_headings: Vec<Vec<u8>>,
}

impl TableSyntax {
    /// Judges by the later half of a table's first records, which are the least likely to be titles or sizes.
    pub fn of(records: &[&[u8]]) -> Self {
        let having =
            |test: fn(&[u8]) -> bool| records.iter().copied().filter(|record| test(record)).collect::<Vec<_>>();
        let of_numbers = having(starts_with_number);
        let with_numbers = having(|record| count_numbers(record) > 0);
        let rows = if !of_numbers.is_empty() && 4 * of_numbers.len() >= with_numbers.len() {
            of_numbers
        } else if !with_numbers.is_empty() && 2 * with_numbers.len() + 2 >= records.len() {
            with_numbers
        } else {
            having(|record| !is_empty(record))
        };
        let rows = &rows[rows.len() / 2..];
        let separator = Separator::of(rows);
        let cells: Vec<Vec<&[u8]>> = rows.iter().map(|row| separator.contents(row)).collect();
        let columns_where = |test: fn(&[u8]) -> bool| -> Vec<bool> {
            let passing =
                |column: usize| cells.iter().filter(|row| row.get(column).is_some_and(|cell| test(cell))).count();
            (0..cells.iter().map(Vec::len).max().unwrap_or(0))
                .map(|column| 2 * passing(column) >= cells.len())
                .collect()
        };
        Self {
            separator,
            is_numeric: columns_where(is_numeric),
            is_filled: columns_where(|cell| !cell.is_empty()),
            page_headings: Vec::new(),
        }
    }

    pub fn has_numbers(&self) -> bool {
        self.is_numeric.contains(&true)
    }

    pub fn kind(&self, record: &[u8]) -> Kind {
        if is_empty(record) {
            return Kind::Empty;
        }
        let cells = self.separator.contents(record);
        // pandas leaves the column of the rows' names unnamed.
        let is_from_pandas = matches!(&cells[..], [b"", names @ ..] if are_default_names(names));
        if is_from_pandas || keyword(record).is_some() || record.to_ascii_lowercase().starts_with(b"sep=") {
            return Kind::Heading;
        }
        let width = self.is_numeric.len();
        let numbers = count_numbers(record);
        let has_text = cells.iter().zip(&self.is_numeric).any(|(cell, &should_be)| should_be && !is_numeric(cell));
        let is_title = cells.len() < width && numbers == 0;
        // MATLAB prints a common factor as `1.0e+03 *`, which must not be skipped.
        let is_factor = numbers > 0 && record.trim_ascii().ends_with(b"*");
        if !(has_text || is_title) || is_factor || is_all_numbers(record) && record.iter().any(|&byte| byte != b'*') {
            return Kind::Row;
        }
        let has_one_word = numbers + 1 == cells.len() && (width..=width + 1).contains(&cells.len());
        if width > 1 && has_one_word || cells.len() == width && starts_with_number(record) {
            Kind::Doubtful
        } else {
            Kind::Heading
        }
    }

    pub(super) fn add_page_heading(&mut self, heading: &[u8]) {
        self.page_headings.push(wording(heading));
    }

    /// Whether a record repeats one of the headings above the first row, as on each page of a listing.
    pub fn is_page_heading(&self, record: &[u8]) -> bool {
        !self.page_headings.is_empty()
            && !record.trim_ascii_start().first().is_some_and(u8::is_ascii_digit)
            && self.page_headings.contains(&wording(record))
            && self.kind(record) != Kind::Row
    }

    /// Leaves in `cells` those of a row that are not empty, and refuses an empty one where the other rows have a
    /// value. The later cells would otherwise move up into its place.
    pub fn split_filled(&self, row: &[u8], line: u64, cells: &mut Vec<Range<usize>>) -> Parsed<()> {
        let count = self.separator.split(row, cells);
        let is_gap = |column: usize| cells.get(column).is_none_or(|cell| unquoted(row, cell.clone()).is_empty());
        let gap = (0..count.min(self.is_filled.len())).find(|&column| self.is_filled[column] && is_gap(column));
        cells.retain(|cell| !unquoted(row, cell.clone()).is_empty());
        if let Some(column) = gap.filter(|_| !cells.is_empty()) {
            refuse!(line, "column {} of {} is empty; write its value, also if that is 0", column + 1, quote(row));
        }
        Ok(())
    }
}

pub(crate) fn is_empty(record: &[u8]) -> bool {
    // A lone `""` is how a CSV file of one column writes an empty value.
    record != b"\"\"" && plain(record).iter().all(|byte| b",; \t\"".contains(byte))
}

/// The name of Abaqus's keyword in a line such as `*Element, type=S4`, and its parameters, in lower case and without
/// blanks.
pub(crate) fn keyword(record: &[u8]) -> Option<String> {
    let text =
        record.trim_ascii().strip_prefix(b"*").filter(|text| text.first().is_some_and(u8::is_ascii_alphabetic))?;
    Some(String::from_utf8_lossy(text).to_lowercase().split_whitespace().collect())
}

fn wording(heading: &[u8]) -> Vec<u8> {
    heading.iter().copied().filter(|byte| !byte.is_ascii_whitespace() && !byte.is_ascii_digit()).collect()
}
