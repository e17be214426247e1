//! Reads indices that stand one a line, or all in one row, under any headings.

use crate::io::fault::{Parsed, quote, refuse};
use crate::io::limits;
use crate::io::matrix::market::is_banner;
use crate::io::text::cells::Separator;
use crate::io::text::damage::{is_data, refuse_error_values};
use crate::io::text::lines::{Lines, split_comment, words};
use crate::io::text::number::{is_rounded, parse_count};
use crate::io::text::separators::Dialect;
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
    let (what, mut dialect) = (list.name(), Dialect::ALL_SEPARATE);
    let mut indices: Vec<(u32, u64)> = Vec::new();
    let (mut expects_size, mut declared, mut is_across, mut heading) = (false, None, false, None);
    while let Some((number, line)) = lines.next()? {
        expects_size |= indices.is_empty() && is_banner(line);
        let data = split_comment(line).0;
        let blanked = dialect.blanked(&data);
        let is_first = indices.is_empty() && declared.is_none() && !expects_size;
        // R and pandas leave the column of row names unnamed, and pandas calls the next one 0.
        let names_rows = is_first
            && matches!(data[..], [b',' | b';', ..] | [b'"', b'"', ..])
            && words(&blanked).count() == 1
            && (!is_data(&data) || words(&blanked).eq([b"0"]));
        refuse_error_values(&data, number)?;
        let ranges: Option<Vec<_>> = words(&blanked).map(|word| list.range(word)).collect();
        match ranges.as_deref() {
            _ if names_rows => dialect.has_row_names = true,
            None if is_first && !is_data(&data) => heading = Some(number),
            _ if has_empty_value(&data, dialect) => refuse!(number, "a value is empty in {}", quote(&data)),
            Some([]) => {}
            Some([a, b]) if (*a == (1..=1) || *b == (1..=1)) && std::mem::take(&mut expects_size) => {
                declared = Some((number, *a.start() * *b.start()))
            }
            _ if expects_size => {
                refuse!(number, "expected the size line 'rows 1' of a {what}, but found {}", quote(&data))
            }
            Some(row) if !is_across && (is_first || row.len() == 1) => {
                is_across = row.len() > 1;
                for range in row {
                    list.check(*range.start(), number).and(list.check(*range.end(), number))?;
                    limits::rows(indices.len() as u64 + range.end() - range.start() + 1, number)?;
                    indices.extend(range.clone().map(|index| (index as u32, number)));
                }
            }
            _ => refuse!(number, "expected a {what} as one index a line, or as one row, but found {}", quote(&data)),
        }
    }
    if let Some((line, length)) = declared.filter(|&(_, length)| length != indices.len() as u64) {
        refuse!(line, "{length} indices are declared, but {} follow", indices.len());
    }
    if let Some(line) = heading.filter(|_| indices.is_empty()) {
        refuse!(line, "expected a {what}, but no index follows");
    }
    if list == List::Permutation && declared.is_none() && starts_with_heading(&indices) {
        indices.remove(0);
    }
    Ok(indices)
}

/// Whether a value is left out: before another, after a row's name, or as the `""` of a one-column CSV file.
fn has_empty_value(data: &[u8], dialect: Dialect) -> bool {
    let data = data.trim_ascii();
    if data.iter().all(u8::is_ascii_digit) {
        return dialect.has_row_names && !data.is_empty();
    }
    let has_words = |dialect: Dialect| words(&dialect.blanked(data)).next().is_some();
    let separator = Separator(if data.contains(&b';') { b';' } else { b',' });
    let cells = separator.contents(data.strip_prefix(b"[").unwrap_or(data));
    match has_words(dialect) {
        true => cells.iter().any(|cell| cell.is_empty()),
        false => data == b"\"\"" || has_words(Dialect::ALL_SEPARATE),
    }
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
