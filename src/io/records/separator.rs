//! Splits a record into its cells, and finds the separator that does so.

use super::comment::mark_at;
use crate::io::text::complex;
use crate::io::text::number::is_number;
use memchr::{memchr, memchr2};
use std::ops::Range;

/// What parts the cells of a table. Brackets around cells, and commas or semicolons after them, are punctuation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Separator {
    /// Any run of blanks and tabs.
    #[default]
    Blanks,
    Tab,
    Comma,
    Semicolon,
    /// Whatever could separate. This finds the words of a line that is not written like the table, such as a size.
    Any,
}

impl Separator {
    /// The separator of most of these records.
    pub fn of(records: &[&[u8]]) -> Self {
        let votes: Vec<Self> = records.iter().filter_map(|record| Self::of_record(record)).collect();
        let count = |separator: &Self| votes.iter().filter(|vote| *vote == separator).count();
        let most_voted = votes.iter().copied().max_by_key(count).unwrap_or_default();
        // Tabs that only align numbers differ in count from line to line.
        let tabs = |record: &[u8]| record.iter().filter(|&&byte| byte == b'\t').count();
        let are_aligning = records.iter().any(|record| tabs(record) != tabs(records[0]))
            && records.iter().all(|record| Self::Blanks.contents(record).into_iter().all(complex::is_value));
        if most_voted == Self::Tab && are_aligning { Self::Blanks } else { most_voted }
    }

    /// The strongest separator that stands between two cells of a record.
    fn of_record(record: &[u8]) -> Option<Self> {
        let parts = |separator: Self| {
            separator.delimiter().is_none_or(|delimiter| record.contains(&delimiter))
                && separator.contents(record).iter().filter(|cell| !cell.is_empty()).count() > 1
        };
        let words = Self::Blanks.cells(record);
        let gaps = || words.array_windows().map(|[before, after]| &record[before.end..after.start]);
        let are_numbers = words.len() > 1 && words.iter().all(|word| complex::is_value(&record[word.clone()]));
        let commas_part_all = words.len() > 1
            && words.array_windows().all(|[before, after]| record[before.end..=after.start].contains(&b','));
        if parts(Self::Semicolon) {
            Some(Self::Semicolon)
        } else if commas_part_all {
            Some(Self::Comma)
        } else if are_numbers && gaps().any(|gap| gap != b"\t") {
            // Any comma inside these numbers is decimal.
            Some(Self::Blanks)
        } else {
            [Self::Tab, Self::Comma, Self::Blanks].into_iter().find(|&separator| parts(separator))
        }
    }

    /// The character between two cells, where two of them in a row enclose an empty cell.
    pub fn delimiter(self) -> Option<u8> {
        match self {
            Self::Tab => Some(b'\t'),
            Self::Comma => Some(b','),
            Self::Semicolon => Some(b';'),
            Self::Blanks | Self::Any => None,
        }
    }

    /// Finds the place of each cell, with its quotes. Empty cells at the end are left out, and counted in the result.
    /// A record may have several lines, whose comments are passed over.
    #[inline]
    pub fn split(self, record: &[u8], cells: &mut Vec<Range<usize>>) -> usize {
        cells.clear();
        if !self.split_plain(record, cells) {
            cells.clear();
            self.split_any(record, cells);
        }
        let count = cells.len();
        while cells.pop_if(|cell| cell.start == cell.end).is_some() {}
        count
    }

    pub fn cells(self, record: &[u8]) -> Vec<Range<usize>> {
        let mut cells = Vec::with_capacity(8);
        self.split(record, &mut cells);
        cells
    }

    /// What each cell holds, without quotes.
    pub fn contents(self, record: &[u8]) -> Vec<&[u8]> {
        self.cells(record).into_iter().map(|cell| &record[unquoted(record, cell)]).collect()
    }

    /// A faster way for a line of nothing but numbers with one separator between them.
    #[inline]
    fn split_plain(self, line: &[u8], cells: &mut Vec<Range<usize>>) -> bool {
        let is_in_number = |byte: &u8| byte.is_ascii_digit() || matches!(byte, b'.' | b'-' | b'+' | b'e' | b'E');
        let skip_blanks = |at: usize| at + line[at..].iter().take_while(|&&byte| byte == b' ').count();
        let delimiter = self.delimiter();
        let mut start = skip_blanks(0);
        loop {
            let end = start + line[start..].iter().take_while(|byte| is_in_number(byte)).count();
            cells.push(start..end);
            let next = skip_blanks(end);
            start = match line.get(next) {
                _ if end == start => return false,
                None => return true,
                Some(&byte) if byte == delimiter.unwrap_or(b'\t') => skip_blanks(next + 1),
                Some(_) if delimiter.is_none() => next,
                Some(_) => return false,
            };
        }
    }

    fn split_any(self, record: &[u8], cells: &mut Vec<Range<usize>>) {
        let mut at = 0;
        while at <= record.len() {
            let start = (at..record.len()).find(|&at| !self.is_padding(record, at)).unwrap_or(record.len());
            at = self.cell_end(record, start);
            let cell = start..start + trimmed_length(&record[start..at]);
            if mark_at(record, at).is_some() {
                at += memchr(b'\n', &record[at..]).unwrap_or(record.len() - at);
            }
            // A separator at the end of a line that goes on encloses no empty cell.
            if !cell.is_empty() || self.delimiter().is_some() && record.get(at) != Some(&b'\n') {
                cells.push(cell);
            }
            at += 1;
        }
    }

    fn parts(self, byte: u8) -> bool {
        match self.delimiter() {
            Some(delimiter) => byte == delimiter || byte == b'\n',
            None => is_blank(byte) || b"[]{}".contains(&byte) || self == Self::Any && b",;()".contains(&byte),
        }
    }

    /// Whether the byte at `at` may stand before a cell without belonging to it.
    fn is_padding(self, record: &[u8], at: usize) -> bool {
        match record[at] {
            b'(' => enclosed_value(&record[at..]).is_none(),
            b'[' | b'{' => true,
            byte => is_blank(byte) && !self.parts(byte),
        }
    }

    fn cell_end(self, record: &[u8], start: usize) -> usize {
        let has_quotes = record.get(start) == Some(&b'"');
        let mut is_quoted = false;
        let mut at = start;
        while let Some(&byte) = record.get(at) {
            is_quoted ^= has_quotes && byte == b'"';
            let unbroken = match byte {
                _ if is_quoted => Some(1),
                b'(' => enclosed_value(&record[at..]),
                b' ' if at > start && record[at - 1] != b' ' => complex::spaced_term(&record[at..]),
                _ => None,
            };
            if unbroken.is_none() && (self.parts(byte) || mark_at(record, at).is_some()) {
                break;
            }
            at += unbroken.unwrap_or(1);
        }
        at
    }
}

fn is_blank(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0b
}

/// The length of the parentheses that `text` starts with, if they hold one value and no list. That is a complex number,
/// or one word such as an accountant's `(3.5)`.
pub(super) fn enclosed_value(text: &[u8]) -> Option<usize> {
    let inside = text.strip_prefix(b"(")?;
    let length = memchr2(b'(', b')', inside).filter(|&length| inside[length] == b')')?;
    let is_one_word = !inside[..length].iter().any(|&byte| is_blank(byte) || b",;[".contains(&byte));
    (is_one_word || complex::parts(&text[..length + 2]).is_some()).then_some(length + 2)
}

/// The length of a cell without the blanks and the punctuation at its end.
fn trimmed_length(cell: &[u8]) -> usize {
    let is_enclosed = cell.contains(&b'(');
    let is_punctuation = |&byte: &u8| is_blank(byte) || b",;]}".contains(&byte) || byte == b')' && !is_enclosed;
    cell.len() - cell.iter().rev().take_while(|byte| is_punctuation(byte)).count()
}

#[inline]
pub(crate) fn unquoted(record: &[u8], cell: Range<usize>) -> Range<usize> {
    if matches!(record[cell.clone()], [b'"', .., b'"']) { cell.start + 1..cell.end - 1 } else { cell }
}

/// Makes two cells of a first one such as `(3, 4)`, for a reader that expects indices there and no complex value.
#[inline]
pub(crate) fn open_first_pair(record: &[u8], cells: &mut Vec<Range<usize>>) {
    let Some(pair) = cells.first().filter(|cell| record[(*cell).clone()].starts_with(b"(")) else { return };
    let start = pair.start + 1;
    let inside = &record[start..pair.end];
    let halves = Separator::Comma.cells(inside);
    if halves.len() == 2 && halves.iter().all(|half| is_number(&inside[half.clone()])) {
        cells.splice(..1, halves.into_iter().map(|half| start + half.start..start + half.end));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_falls_into_its_cells() {
        let cases = [
            ("1,2, 3.5,", "1|2|3.5"),
            ("1;2;3,5", "1|2|3,5"),
            ("1\t2\t3,5", "1|2|3,5"),
            ("1 2 3,5", "1|2|3,5"),
            ("1\t,2\t,3", "1|2|3"),
            ("1,2,3.5;", "1|2|3.5"),
            ("1,,3 # a, b", "1||3"),
            ("\"1\",\"2 # 2\",\"3,5\"", "1|2 # 2|3,5"),
            ("1 2 (3.5,-4)", "1|2|(3.5,-4)"),
            ("(1, 2)\t(3.5, -4)", "(1, 2)|(3.5, -4)"),
            ("(1, 2, 3.5)", "1|2|3.5"),
            ("1 + 0im, 2, 3 - 4im", "1 + 0im|2|3 - 4im"),
            ("[1, 2, 3],", "1|2|3"),
            ("1,2,(3.5)", "1|2|(3.5)"),
            ("1, 2, ! 9\n** 8\n  3, 4", "1|2|3|4"),
            ("5\" pipe,#REF!", "5\" pipe|#REF!"),
        ];
        for (record, expected) in cases {
            let cells = Separator::of(&[record.as_bytes()]).contents(record.as_bytes());
            assert_eq!(String::from_utf8(cells.join(&b'|')).unwrap(), expected, "{record}");
        }
    }
}
