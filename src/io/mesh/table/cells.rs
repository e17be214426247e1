//! Each cell of a table as one number: a node's, or a mark for what else it holds.

use crate::io::fault::quote;
use crate::io::mesh::elements::Elements;
use crate::io::records::separator::unquoted;
use crate::io::records::table::Records;
use crate::io::text::marks::is_missing;
use crate::io::text::number::{is_rounded, parse_count};
use rayon::prelude::*;

/// −1, which pads a shorter element.
pub(super) const SPARE: u32 = u32::MAX;
/// Nothing, or a mark such as `NaN`. That pads too, but only at the end.
pub(super) const MISSING: u32 = u32::MAX - 1;
/// Anything else that cannot be a node.
pub(super) const OTHER: u32 = u32::MAX - 2;

/// One thread's task has this many rows.
const CHUNK_ROWS: usize = 1 << 14;

pub(super) fn is_node(value: u32) -> bool {
    value < OTHER
}

#[inline]
pub(super) fn value_of(text: &[u8]) -> u32 {
    // Nine digits cannot overflow.
    if (1..=9).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
        return text.iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'));
    }
    match parse_count(text) {
        Some(number) if number < OTHER.into() && !is_rounded(text, number) => number as u32,
        _ if is_missing(text) || text.eq_ignore_ascii_case(b"nan") => MISSING,
        _ if text.strip_prefix(b"-").and_then(parse_count) == Some(1) => SPARE,
        _ => OTHER,
    }
}

/// Why a cell is [`OTHER`].
pub(super) fn why_no_node(text: &[u8]) -> String {
    let problem = match parse_count(text) {
        None => "is not a whole number from 0".into(),
        Some(number) if number >= OTHER.into() => format!("is above the limit of {}", OTHER - 1),
        Some(_) => "has lost its last digits; write nodes as integers".into(),
    };
    format!("the node {} {problem}", quote(text))
}

/// The values of all cells, row by row.
pub(super) fn values(records: &Records) -> Elements {
    let chunks = records.rows.par_chunks(CHUNK_ROWS).map(|rows| {
        let mut values = Elements::default();
        let mut cells = Vec::new();
        for row in rows.iter().map(|row| &records.text[row.range()]) {
            records.shape.separator.split(row, &mut cells);
            values.nodes.extend(cells.iter().map(|cell| value_of(&row[unquoted(row, cell.clone())])));
            values.end_element();
        }
        values
    });
    Elements::concat(chunks.collect())
}
