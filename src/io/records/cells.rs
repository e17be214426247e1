//! What cells hold. What may be data is never skipped, so a damaged number must be told from a word.

use super::comment::split_comment;
use super::separator::Separator;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::complex;
use crate::io::text::lines::plain;
use crate::io::text::marks::{error_value, is_missing};
use crate::io::text::number::parse_count;

/// Refuses a line of data that holds a spreadsheet's error value.
pub(crate) fn refuse_error_values(line: &[u8], number: u64) -> Parsed<()> {
    if let Some(value) = first_error_value(line) {
        refuse!(number, "{} is a spreadsheet's error value; correct the cell", quote(value));
    }
    Ok(())
}

pub(super) fn first_error_value(line: &[u8]) -> Option<&[u8]> {
    let data = if line.contains(&b'#') { split_comment(line).0 } else { return None };
    memchr::memchr_iter(b'#', data).find_map(|mark| error_value(&data[mark..]))
}

/// Whether a word is a number, a typo for one such as `1l` or `l0`, or a mark that stands in its place.
fn resembles_number(word: &[u8]) -> bool {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let has_lookalikes = word.iter().any(u8::is_ascii_digit)
        && word.iter().all(|byte| byte.is_ascii_digit() || b"lIoO.-*".contains(byte));
    unsigned.first().is_some_and(u8::is_ascii_digit)
        || has_lookalikes
        || word.starts_with(b"***")
        || complex::is_value(word)
        || is_missing(word)
        || error_value(word).is_some()
}

/// Whether every word of a record is a number or a damaged one.
pub(crate) fn is_all_numbers(record: &[u8]) -> bool {
    let record = plain(record);
    let words = Separator::Any.contents(&record);
    !words.is_empty() && words.into_iter().all(resembles_number)
}

/// Whether a record starts as a row of numbers does, whole or damaged.
pub(crate) fn starts_with_number(record: &[u8]) -> bool {
    Separator::Any.contents(record).first().is_some_and(|word| complex::is_value(word)) || is_all_numbers(record)
}

/// How many of a record's words are numbers.
pub(crate) fn count_numbers(record: &[u8]) -> usize {
    Separator::Any.contents(&plain(record)).into_iter().filter(|word| complex::is_value(word)).count()
}

/// The numbers of a record, if it has only whole ones, as a line of sizes does.
pub(crate) fn counts_in(record: &[u8]) -> Option<Vec<u64>> {
    let counts: Option<Vec<u64>> = Separator::Any.contents(&plain(record)).into_iter().map(parse_count).collect();
    counts.filter(|counts| !counts.is_empty())
}

/// Whether a cell could stand in a column of numbers. Thousands, times and ranges have too many spellings to list.
pub(crate) fn is_numeric(content: &[u8]) -> bool {
    let is_part = |byte: &u8| byte.is_ascii_digit() || !byte.is_ascii() || b"+-.,:;()[]{}' eEdD%".contains(byte);
    is_missing(content)
        || complex::is_value(content)
        || content.iter().any(u8::is_ascii_digit) && content.iter().all(is_part)
}

/// Whether these count up from 0 or from 1.
pub(crate) fn counts_up<'a>(mut contents: impl Iterator<Item = &'a [u8]>) -> bool {
    let Some(first @ 0..=1) = contents.next().and_then(parse_count) else { return false };
    (first + 1..).zip(contents).all(|(number, content)| parse_count(content) == Some(number))
}

/// Whether these are 0, 1, 2 and so on, as pandas calls columns that have no names.
pub(crate) fn are_default_names(names: &[&[u8]]) -> bool {
    names.first() == Some(&&b"0"[..]) && counts_up(names.iter().copied())
}
