//! The punctuation around a table's values: brackets, braces, and the commas of a list. It stays where it is.

use super::records::Text;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::damage::is_data;
use crate::io::text::lines::words;
use crate::io::text::number::{is_number, parse_count};
use std::ops::Range;

/// A wrapper opens within this many rows.
const MOST_TITLE_ROWS: usize = 21;

/// Each bracket outside quotes with its place, and whether it opens.
fn brackets(row: &[u8]) -> impl Iterator<Item = (usize, bool)> {
    let mut is_quoted = false;
    row.iter().enumerate().filter_map(move |(at, byte)| {
        is_quoted ^= *byte == b'"';
        (!is_quoted && b"([{}])".contains(byte)).then(|| (at, b"([{".contains(byte)))
    })
}

/// The length of a row without its comment.
pub(super) fn data_length(row: &[u8]) -> usize {
    let mark = row.array_windows().position(|[before, mark]| before.is_ascii_whitespace() && b"%#".contains(mark));
    mark.filter(|&mark| row[..mark].iter().filter(|&&byte| byte == b'"').count() % 2 == 0).unwrap_or(row.len())
}

/// The place of the last bracket that a row leaves open, and of the first that closes one of an earlier row.
fn unmatched(row: &[u8]) -> (Option<usize>, Option<usize>) {
    let (mut open, mut closing) = (Vec::new(), None);
    for (at, opens) in brackets(&row[..data_length(row)]) {
        if opens {
            open.push(at);
        } else if open.pop().is_none() {
            closing = closing.or(Some(at));
        }
    }
    (open.pop(), closing)
}

/// Narrows the rows of a list to their values. Returns the rows inside its wrapper, or `None` if it has none.
pub(super) fn unwrap(text: &mut Text) -> Parsed<Option<Range<usize>>> {
    let Some((first, last)) = bracketed_rows(text)? else {
        if is_bare_list(text) {
            (0..text.rows.len()).for_each(|row| narrow(text, row, None, None));
        }
        return Ok(fenced_rows(text));
    };
    let [(opening, _), (_, closing)] = [first, last].map(|row| unmatched(text.get(&text.rows[row])));
    for row in first..=last {
        narrow(text, row, opening.filter(|_| row == first), closing.filter(|_| row == last));
    }
    let is_blank = |row: usize| usize::from(text.get(&text.rows[row]).is_empty());
    Ok(Some(first + is_blank(first)..last + 1 - is_blank(last)))
}

/// The rows on which the innermost bracket of several lines opens and closes.
fn bracketed_rows(text: &Text) -> Parsed<Option<(usize, usize)>> {
    let row = |index: usize| text.get(&text.rows[index]);
    let (all, opens) = (0..text.rows.len(), |&index: &usize| unmatched(row(index)).0.is_some());
    let Some(outer) = all.clone().take(MOST_TITLE_ROWS).find(opens) else { return Ok(None) };
    let Some(last) = (outer + 1..all.end).find(|&index| unmatched(row(index)).1.is_some()) else { return Ok(None) };
    let first = (outer..last).rfind(opens).unwrap_or(outer);
    // One number just above the bracket is the count.
    let is_count = |index: usize| index + 1 == first && parse_count(row(index).trim_ascii()).is_some();
    let is_stray = |&index: &usize| is_data(row(index)) && !is_count(index);
    match (0..first).chain(last + 1..all.end).find(is_stray) {
        None => Ok(Some((first, last))),
        // Parentheses in the notes of a table.
        Some(_) if is_data(row(first)) && !row(first).trim_ascii_start().starts_with(b"[") => Ok(None),
        Some(stray) => refuse!(
            text.rows[stray].line,
            "{} is outside the brackets of lines {} to {}; give one array a file, with each of its rows on one line",
            quote(row(stray)),
            text.rows[first].line,
            text.rows[last].line
        ),
    }
}

/// Whether a comma follows every value but the last, as in a list that was cut out of a program.
fn is_bare_list(text: &Text) -> bool {
    let Some((last, others)) = text.rows.split_last() else { return false };
    !text.get(last).contains(&b',') && others.iter().all(|row| text.get(row).trim_ascii_end().ends_with(b","))
}

/// The rows between Markdown's fences.
fn fenced_rows(text: &Text) -> Option<Range<usize>> {
    let rows = || text.rows.iter().map(|row| text.get(row).trim_ascii());
    let opening = rows().take(MOST_TITLE_ROWS).position(|row| row.starts_with(b"```"))?;
    rows().rposition(|row| row == b"```").filter(|&closing| opening < closing).map(|closing| opening + 1..closing)
}

/// Leaves a row's brackets at these places, its indentation, and the punctuation at its end out of its core.
fn narrow(text: &mut Text, row: usize, opening: Option<usize>, closing: Option<usize>) {
    let line = text.get(&text.rows[row]);
    let remark = data_length(line);
    let inside = line[opening.map_or(0, |bracket| bracket + 1)..closing.unwrap_or(remark)].trim_ascii_start();
    let start = closing.unwrap_or(remark) - inside.len();
    // MATLAB continues a line with three points.
    let inside = inside.trim_ascii_end().strip_suffix(b"...").unwrap_or(inside);
    let tail = inside.iter().rev().take_while(|byte| byte.is_ascii_whitespace() || b",;".contains(byte)).count();
    let end = start + inside.len() - tail;
    text.rows[row].narrow(start..end, remark);
}

/// The part of one row that is inside all its wrappers, as in `x = [1 2 3];` or `array([[1, 2, 3]])`.
pub(super) fn inside(row: &[u8]) -> Range<usize> {
    let mut inner = 0..data_length(row);
    loop {
        let (part, mut depth) = (&row[inner.clone()], 0);
        let closes = |&(_, opens): &(usize, bool)| {
            depth += if opens { 1 } else { -1 };
            depth <= 0
        };
        let (Some((opening, true)), Some((closing, _))) = (brackets(part).next(), brackets(part).find(closes)) else {
            return inner;
        };
        let after = &part[closing + 1..];
        if is_data(&part[..opening]) || !holds_no_number(after) || brackets(after).next().is_some() {
            return inner;
        }
        inner = inner.start + opening + 1..inner.start + closing;
    }
}

pub(super) fn holds_no_number(line: &[u8]) -> bool {
    let all_words = line.split(|byte| b",;()[]{}\"".contains(byte)).flat_map(words);
    !all_words.into_iter().any(|word| word[0].is_ascii_digit() || is_number(word))
}
