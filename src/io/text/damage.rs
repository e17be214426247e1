//! What may be data is never skipped: this tells a damaged value from a comment, a heading or a gap between cells.

use super::cells::Separator;
use super::complex;
use super::lines::{split_comment, words};
use super::marks::{error_value, is_missing};
use super::number::is_number;
use super::separators::Dialect;
use crate::io::fault::{Parsed, quote, refuse};

/// Refuses a line of data that holds a spreadsheet's error value.
pub(crate) fn refuse_error_values(line: &[u8], number: u64) -> Parsed<()> {
    let data = split_comment(line).0;
    if let Some(value) = memchr::memchr_iter(b'#', &data).find_map(|mark| error_value(&data[mark..])) {
        refuse!(number, "{} is a spreadsheet's error value; correct the cell", quote(value));
    }
    Ok(())
}

/// Whether a word is a number, a typo for one such as `1l` or `l0`, or a mark that stands in its place.
fn resembles_number(word: &[u8]) -> bool {
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let has_lookalikes = word.iter().any(u8::is_ascii_digit)
        && word.iter().all(|byte| byte.is_ascii_digit() || b"lIoO.-".contains(byte));
    unsigned.first().is_some_and(u8::is_ascii_digit)
        || has_lookalikes
        || is_number(word)
        || complex::parts(word).is_some()
        || is_missing(word)
        || error_value(word).is_some()
}

/// Whether every word of a line is a number or a damaged one.
pub(crate) fn is_all_numbers(line: &[u8]) -> bool {
    let blanked = Dialect::ALL_SEPARATE.blanked(line);
    words(&blanked).next().is_some() && words(&blanked).all(resembles_number)
}

/// Whether a line without its comment is data, whole or damaged, and so cannot be a title or a heading.
pub(crate) fn is_data(line: &[u8]) -> bool {
    let is_value = |word: &[u8]| is_number(word) || complex::parts(word).is_some();
    words(&Dialect::ALL_SEPARATE.blanked(line)).next().is_some_and(is_value) || is_all_numbers(line)
}

/// Which columns of a table hold values. An empty cell in one of them must not let the later cells move up.
#[derive(Clone, Debug)]
pub(crate) struct FilledColumns {
    separator: Separator,
    is_filled: Vec<bool>,
}

impl FilledColumns {
    /// Judges by most of these lines. Returns `None` where only blanks separate, so that no cell can be empty.
    pub fn of(lines: &[&[u8]]) -> Option<Self> {
        let separator = Separator::of(lines.get(lines.len() / 2)?);
        let rows: Vec<Vec<&[u8]>> = lines.iter().map(|line| separator.all_contents(line)).collect();
        let is_filled_in = |row: &Vec<&[u8]>, column: usize| row.get(column).is_some_and(|cell| !cell.is_empty());
        let is_mostly_filled = |column| 2 * rows.iter().filter(|row| is_filled_in(row, column)).count() >= rows.len();
        let is_filled = (0..rows.iter().map(Vec::len).max()?).map(is_mostly_filled).collect();
        (separator != Separator::BLANKS).then_some(Self { separator, is_filled })
    }

    /// Refuses the first of these lines that has a value, and an empty cell where the others have one.
    pub fn check(&self, text: &[u8], first_line: u64) -> Parsed<()> {
        if !self.may_have_empty_cell(text) {
            return Ok(());
        }
        for (number, line) in (first_line..).zip(text.split(|&byte| byte == b'\n')) {
            let data = split_comment(line).0;
            let cells = self.separator.all_contents(&data);
            // Tabs may also be doubled to align the columns, and then the lines differ in how many they have.
            let is_table_row = self.separator != Separator::TAB || cells.len() == self.is_filled.len();
            let empty = cells.iter().zip(&self.is_filled).position(|(cell, &is_filled)| is_filled && cell.is_empty());
            if let Some(column) = empty.filter(|_| is_table_row && cells.iter().any(|cell| !cell.is_empty())) {
                refuse!(
                    number,
                    "column {} of {} is empty; write its value, also if that is 0",
                    column + 1,
                    quote(line)
                );
            }
        }
        Ok(())
    }

    /// A quick test that passes over most files: some cell ends without a number's last character.
    fn may_have_empty_cell(&self, text: &[u8]) -> bool {
        let (separator, is_bare) = (self.separator.0, |byte: u8| (byte <= b'"') | (byte == self.separator.0));
        let ends_empty = |[a, b]: &[u8; 2]| is_bare(*a) & ((*b == separator) | (*b == b'\n'));
        text.first() == Some(&separator) || text.array_windows().fold(false, |any, pair| any | ends_empty(pair))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_value_is_told_from_a_comment() {
        for text in ["#REF!", "#N/A,2", "#DIV/0! 3", "#NAME?;", "#BEZUG!", "#¡VALOR!", "#NV", "####,2,3"] {
            assert!(error_value(text.as_bytes()).is_some(), "{text}");
        }
        for text in ["# REF!", "#Note!", "#NAME", "#N/A/B", "########", "### 3 rows", "#!", "#"] {
            assert_eq!(error_value(text.as_bytes()), None, "{text}");
        }
    }
}
