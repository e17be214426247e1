//! Tells a table's data from its titles, headings and closing lines. How many rows there must be is known.

use super::records::Text;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::cells::{Separator, counts_up, is_numeric};
use crate::io::text::lines::words;
use crate::io::text::number::is_number;
use std::ops::Range;

/// So many rows show which columns hold numbers.
const SAMPLE_ROWS: usize = 21;

#[derive(Debug)]
pub(super) struct Fit {
    /// Which of the text's rows are data.
    pub data: Range<usize>,
    /// The data is one row, whose cells are the values.
    pub is_across: bool,
    pub separator: Separator,
}

/// What a row of data looks like.
struct Shape {
    separator: Separator,
    is_numeric: Vec<bool>,
}

impl Shape {
    /// By the last rows, which are the least likely to be headings.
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

    /// Whether a row has text where the data has numbers, or is pandas's numbering of the columns.
    fn is_heading(&self, row: &[u8]) -> bool {
        let cells = self.separator.contents(row);
        let has_text = cells.iter().zip(&self.is_numeric).any(|(cell, &should_be)| should_be && !is_numeric(cell));
        let numbering = cells.strip_prefix(&[&b""[..]]).or((cells.len() > 2).then_some(&cells[..]));
        let is_numbering = |names: &[&[u8]]| names.first() == Some(&&b"0"[..]) && counts_up(names.iter().copied());
        let is_title = cells.len() < self.is_numeric.len() && !cells.iter().any(|cell| is_number(cell));
        has_text || is_title || numbering.is_some_and(is_numbering) || row.to_ascii_lowercase().starts_with(b"sep=")
    }
}

/// May join the lines of a quoted cell, and remove empty rows.
pub(super) fn fit(text: &mut Text, expected: usize, last_line: u64) -> Parsed<Fit> {
    let found = |text: &Text, data: Range<usize>, is_across| {
        Ok(Fit { separator: Shape::of(text, data.clone()).separator, data, is_across })
    };
    // The plain case: one line a row, after at most one heading that holds no number.
    let heading = usize::from(text.rows.first().is_some_and(|row| holds_no_number(text.get(row))));
    if text.rows.len() == heading + expected && unwrapped(text).len() == text.rows.len() {
        return found(text, heading..text.rows.len(), false);
    }
    text.join_quoted_lines();
    let mut data = unwrapped(text);
    let is_empty = |text: &Text, row: usize| text.get(&text.rows[row]).iter().all(|byte| b",; \t\"".contains(byte));
    let filled_end = data.clone().rfind(|&row| !is_empty(text, row)).map_or(data.start, |row| row + 1);
    let shape = Shape::of(text, data.start..filled_end);
    let is_heading = |text: &Text, row: usize| shape.is_heading(text.get(&text.rows[row]));
    data.start =
        (data.start..filled_end).find(|&row| !is_empty(text, row) && !is_heading(text, row)).unwrap_or(filled_end);

    // Empty rows are missing values if the count needs them, and else what a spreadsheet has left.
    data.end = filled_end.max(data.end.min(data.start + expected));
    let empty: Vec<usize> = data.clone().filter(|&row| is_empty(text, row)).collect();
    if data.len() > expected {
        let mut numbers = 0..;
        text.rows.retain(|_| numbers.next().is_some_and(|row| empty.binary_search(&row).is_err()));
        data.end -= empty.len();
    }
    // In a table of text alone, a heading looks like any row.
    let may_lead = !shape.is_numeric.contains(&true) && data.len() == expected + 1;
    data.start += usize::from(may_lead && holds_no_number(text.get(&text.rows[data.start])));
    let cell_count = |row: usize| shape.separator.cells(text.get(&text.rows[row])).len();
    match data.len() {
        count if count == expected => found(text, data, false),
        1 if cell_count(data.start) >= expected => found(text, data, true),
        count if count < expected => {
            refuse!(last_line.max(1), "the table ends after {count} rows, but the permutation has {expected}")
        }
        _ => {
            let odd = data.clone().take(expected + 1).find(|&row| is_heading(text, row));
            let row = &text.rows[odd.unwrap_or(data.start + expected)];
            refuse!(
                row.line,
                "there are more rows than the permutation's {expected}, such as {}; mark other lines with #, or name a matrix's --format",
                quote(text.get(row))
            )
        }
    }
}

/// The rows inside a wrapper such as `x = [` and `];`, or else all.
fn unwrapped(text: &Text) -> Range<usize> {
    let rows = || text.rows.iter().map(|row| text.get(row).trim_ascii());
    let opening = rows().take(SAMPLE_ROWS).position(|row| row.ends_with(b"[") || row.starts_with(b"```"));
    let closing = opening.and_then(|_| rows().rposition(|row| row.starts_with(b"]") || row == b"```"));
    opening.zip(closing).filter(|(a, b)| a < b).map_or(0..text.rows.len(), |(opening, closing)| opening + 1..closing)
}

fn holds_no_number(line: &[u8]) -> bool {
    !line.split(|byte| b",;()\"".contains(byte)).flat_map(words).any(|word| word[0].is_ascii_digit() || is_number(word))
}
