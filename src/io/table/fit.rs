//! Tells a table's data from its titles, headings and closing lines. How many rows there must be is known.

use super::records::Text;
use super::wrapper::{self, holds_no_number};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::cells::{Separator, counts_up, is_numeric};
use crate::io::text::damage::is_all_numbers;
use crate::io::text::lines::words;
use crate::io::text::number::{is_number, parse_count};
use crate::io::text::separators::Dialect;
use std::ops::Range;

/// This many rows show which columns hold numbers.
const SAMPLE_ROWS: usize = 21;

#[derive(Debug)]
pub(super) struct Fit {
    /// Which of the text's rows are data.
    pub data: Range<usize>,
    /// The data is a vector that runs along one row or several, so that each cell is a value.
    pub is_across: bool,
    pub separator: Separator,
}

/// What a row of data looks like.
struct Shape {
    separator: Separator,
    is_numeric: Vec<bool>,
}

impl Shape {
    /// Judges by the last rows, which are the least likely to be headings.
    fn of(text: &Text, data: Range<usize>) -> Self {
        let first = data.end.saturating_sub(SAMPLE_ROWS.min(data.len().div_ceil(2))).max(data.start);
        let rows: Vec<&[u8]> = text.rows[first..data.end].iter().map(|row| text.get(row)).collect();
        let separator = rows.get(rows.len().saturating_sub(1) / 2).map_or(Separator(b' '), |row| Separator::of(row));
        let cells: Vec<Vec<&[u8]>> = rows.iter().map(|row| separator.contents(row)).collect();
        let mostly_numeric = |column: usize| {
            2 * cells.iter().filter(|row| row.get(column).is_some_and(|cell| is_numeric(cell))).count() >= cells.len()
        };
        let width = cells.iter().map(Vec::len).max().unwrap_or(0);
        Self { separator, is_numeric: (0..width).map(mostly_numeric).collect() }
    }

    /// Whether a row has text where the data has numbers, or is pandas' numbering of the columns after its row names.
    fn is_heading(&self, row: &[u8]) -> bool {
        let cells = self.separator.contents(row);
        let has_text = cells.iter().zip(&self.is_numeric).any(|(cell, &should_be)| should_be && !is_numeric(cell));
        let is_title = cells.len() < self.is_numeric.len() && !cells.iter().any(|cell| is_number(cell));
        (has_text || is_title) && !is_all_numbers(row)
            || cells.strip_prefix(&[&b""[..]]).is_some_and(is_numbering)
            || row.to_ascii_lowercase().starts_with(b"sep=")
    }
}

fn is_numbering(names: &[&[u8]]) -> bool {
    names.first() == Some(&&b"0"[..]) && counts_up(names.iter().copied())
}

/// Whether a row could say how many values follow: as their count, as `rows columns`, or as `1 count`.
fn states_size(row: &[u8], count: usize) -> bool {
    let numbers: Option<Vec<u64>> = words(&Dialect::ALL_SEPARATE.blanked(row)).map(parse_count).collect();
    matches!(numbers.as_deref(), Some(&[size, ..] | &[1, size]) if size == count as u64)
}

/// Whether a row of numbers could head `count` others: it gives their size, or is pandas' `0,1,2`.
pub(super) fn may_head(row: &[u8], count: usize) -> bool {
    let names = Separator::of(row).contents(row);
    let starts_filled = names.first().is_some_and(|name| !name.is_empty());
    starts_filled && states_size(row, count) || names.len() > 2 && is_numbering(&names)
}

/// The values of a row that a vector runs along, as ranges of the row.
pub(super) fn values_along(row: &[u8]) -> Vec<Range<usize>> {
    let inside = wrapper::inside(row);
    let start = inside.end - row[inside.clone()].trim_ascii_start().len();
    let list = &row[start..inside.end];
    Separator::of(list).cells(list).into_iter().map(|cell| start + cell.start..start + cell.end).collect()
}

/// Finds the data. On the way it may join the lines of a quoted cell, and remove empty rows.
pub(super) fn fit(text: &mut Text, expected: usize, last_line: u64) -> Parsed<Fit> {
    // Where the lines fit as they are, an odd quote is a sign for inches.
    let heading = usize::from(text.rows.first().is_some_and(|row| holds_no_number(text.get(row))));
    if text.rows.len() != heading + expected {
        text.join_quoted_lines();
    }
    let wrapped = wrapper::unwrap(text)?;
    let all = wrapped.clone().unwrap_or(0..text.rows.len());
    let filled_end = all.clone().rfind(|&row| !is_empty(text, row)).map_or(all.start, |row| row + 1);
    let shape = Shape::of(text, all.start..filled_end);
    let mut data = first_data_row(text, &shape, all.start..filled_end, expected)..all.end;
    let is_headed = data.len() > 1 && may_head(text.get(&text.rows[data.start]), expected);
    let is_counted = is_headed && states_size(text.get(&text.rows[data.start]), expected);
    let filled_rows = data.clone().filter(|&row| !is_empty(text, row)).count();
    data.start += usize::from(is_headed && filled_rows > expected);

    // Empty rows are missing values if the count needs them, and else what a spreadsheet has left.
    data.end = filled_end.max(data.end.min(data.start + expected));
    if data.len() > expected {
        let empty: Vec<usize> = data.clone().filter(|&row| is_empty(text, row)).collect();
        let mut numbers = 0..;
        text.rows.retain(|_| numbers.next().is_some_and(|row| empty.binary_search(&row).is_err()));
        data.end -= empty.len();
    }
    // In a table of text alone, a heading looks like any row.
    let may_lead = !shape.is_numeric.contains(&true) && data.len() == expected + 1;
    data.start += usize::from(may_lead && holds_no_number(text.get(&text.rows[data.start])));
    let filled = data.start..data.clone().rfind(|&row| !is_empty(text, row)).map_or(data.start, |row| row + 1);
    let along = filled.start + usize::from(is_counted && filled.len() > 1)..filled.end;
    if data.len() < expected || is_counted && filled_rows == expected {
        let lengths: Vec<usize> = along.clone().map(|row| values_along(text.get(&text.rows[row])).len()).collect();
        // Lines of equal length could as well be the rows of a table, unless a count says otherwise.
        let is_broken_line = wrapped.is_some() && lengths.last() < lengths.first();
        match lengths.iter().sum() {
            count if count == expected && (is_counted || lengths.len() == 1 || is_broken_line) => {
                return Ok(Fit { separator: shape.separator, data: along, is_across: true });
            }
            count @ 2.. if lengths.len() == 1 && data.len() < expected => {
                refuse!(
                    text.rows[along.start].line,
                    "the only row has {count} values, but the permutation has {expected}"
                )
            }
            _ => {}
        }
    }
    if data.len() == expected {
        return Ok(Fit { separator: Shape::of(text, data.clone()).separator, data, is_across: false });
    }
    refuse_count(text, &shape, data, expected, last_line)
}

fn is_empty(text: &Text, row: usize) -> bool {
    // A lone `""` is how a CSV file of one column writes an empty value.
    let line = text.get(&text.rows[row]);
    line != b"\"\"" && line.iter().all(|byte| b",; \t\"".contains(byte))
}

fn first_data_row(text: &Text, shape: &Shape, rows: Range<usize>, expected: usize) -> usize {
    let is_heading = |row: usize| shape.is_heading(text.get(&text.rows[row]));
    let first = rows.clone().find(|&row| !is_empty(text, row) && !is_heading(row)).unwrap_or(rows.end);
    // Where later rows have text among the numbers too, the first ones are data if the count needs them.
    let needed = rows.end.saturating_sub(expected).max(rows.start);
    let are_data = |row: usize| rows.len() >= expected && (is_empty(text, row) || (first..rows.end).any(is_heading));
    if needed < first && rows.len() <= expected + 1 && are_data(needed) { needed } else { first }
}

fn refuse_count(text: &Text, shape: &Shape, data: Range<usize>, expected: usize, last_line: u64) -> Parsed<Fit> {
    if data.len() < expected {
        let above = data.start.checked_sub(1).map(|row| &text.rows[row]).filter(|row| !text.get(row).is_empty());
        let heading =
            above.map(|row| format!("; line {}, {}, was taken for a heading", row.line, quote(text.get(row))));
        let (count, heading) = (data.len(), heading.unwrap_or_default());
        refuse!(last_line.max(1), "the table ends after {count} rows, but the permutation has {expected}{heading}")
    }
    let is_odd = |row: &[u8]| shape.is_heading(row) || shape.is_numeric == [true] && !is_numeric(row.trim_ascii());
    let odd = data.clone().take(expected + 1).find(|&row| is_odd(text.get(&text.rows[row])));
    let row = &text.rows[odd.unwrap_or(data.start + expected)];
    refuse!(
        row.line,
        "there are more rows than the permutation's {expected}, such as {}; mark other lines with #, name a matrix's --format, or order a mesh with the number of its --nodes",
        quote(text.get(row))
    )
}
