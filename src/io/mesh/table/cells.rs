//! The cells of a line that names nodes, and what each holds.

use crate::io::fault::quote;
use crate::io::text::cells::{Separator, unquoted};
use crate::io::text::damage::is_all_numbers;
use crate::io::text::lines::{split_comment, words};
use crate::io::text::marks::{error_value, is_missing};
use crate::io::text::number::{is_number, is_rounded, parse_count};
use crate::io::text::separators::Dialect;
use std::ops::Range;

/// The highest number of a node. One more still fits 32 bits.
const MOST_NUMBER: u64 = u32::MAX as u64 - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    Node(u32),
    /// −1, which pads a shorter element.
    Spare,
    /// Nothing, or a mark such as `NaN`. That pads too, but only at the end.
    Missing,
}

impl Cell {
    #[inline]
    pub fn of(text: &[u8]) -> Result<Self, String> {
        // Nine digits cannot overflow.
        match (1..=9).contains(&text.len()) && text.iter().all(u8::is_ascii_digit) {
            true => Ok(Self::Node(text.iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')))),
            false => Self::of_unusual(text),
        }
    }

    fn of_unusual(text: &[u8]) -> Result<Self, String> {
        let problem = match parse_count(text) {
            _ if is_missing(text) || text.eq_ignore_ascii_case(b"nan") => return Ok(Self::Missing),
            None if text.strip_prefix(b"-").and_then(parse_count) == Some(1) => return Ok(Self::Spare),
            None => "is not a whole number from 0".into(),
            Some(number) if number > MOST_NUMBER => format!("is above the limit of {MOST_NUMBER}"),
            Some(number) if is_rounded(text, number) => "has lost its last digits; write nodes as integers".into(),
            Some(number) => return Ok(Self::Node(number as u32)),
        };
        Err(format!("the node {} {problem}", quote(text)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    /// A comment, or nothing but blanks and punctuation.
    Remark,
    /// Words without a number, or a keyword of Abaqus.
    Heading,
    Data,
}

impl Line {
    #[inline]
    pub fn of(line: &[u8]) -> Self {
        match line.trim_ascii_start() {
            [b'0'..=b'9', ..] => Self::Data,
            text @ [b'#', ..] if error_value(text).is_some() => Self::Data,
            [b'*', b'*', ..] => Self::Remark,
            [b'*', ..] => Self::Heading,
            _ => match &line[Spans::of(line).core] {
                core if has_number(core) || is_all_numbers(core) => Self::Data,
                core if core.iter().any(u8::is_ascii_alphanumeric) => Self::Heading,
                _ => Self::Remark,
            },
        }
    }
}

fn has_number(text: &[u8]) -> bool {
    words(&Dialect::ALL_SEPARATE.blanked(text)).any(is_number)
}

/// The parts of a line.
#[derive(Clone)]
pub(super) struct Spans {
    /// The cells. Brackets and commas around them belong to the place, and stay when lines are sorted.
    pub core: Range<usize>,
    /// Where the comment starts, which goes with the cells.
    pub remark: usize,
}

impl Spans {
    pub fn of(line: &[u8]) -> Self {
        let marked = split_comment(line).1.map_or(line.len(), |comment| line.len() - comment.len() - 1);
        let starts_remark = |&at: &usize| {
            (line[at] == b'!' || line[at..].starts_with(b"//")) && (at == 0 || line[at - 1].is_ascii_whitespace())
        };
        let remark = line[..(0..marked).find(starts_remark).unwrap_or(marked)].trim_ascii_end().len();
        let (data, opens) = (&line[..remark], |byte: &u8| b"([{".contains(byte));
        let start = match data.iter().position(opens).filter(|&bracket| !has_number(&data[..bracket])) {
            Some(bracket) => bracket + data[bracket..].iter().take_while(|byte| opens(byte)).count(),
            None => 0,
        };
        let closing = data[start..].iter().rev().take_while(|byte| b")]};, \t".contains(byte)).count();
        Self { core: start..remark - closing, remark }
    }
}

/// Finds the cells of a line, without their quotes.
#[inline]
pub(super) fn split(line: &[u8], separator: Separator, cells: &mut Vec<Range<usize>>) -> Spans {
    cells.clear();
    if split_plain(line, separator, cells) {
        return Spans { core: 0..line.len(), remark: line.len() };
    }
    cells.clear();
    let spans = Spans::of(line);
    let (start, core) = (spans.core.start, &line[spans.core.clone()]);
    let contents = separator.cells(core).into_iter().map(|cell| unquoted(core, cell));
    cells.extend(contents.map(|cell| start + cell.start..start + cell.end));
    spans
}

/// A faster way to find the cells, for a line of nothing but numbers with one separator between them.
#[inline]
fn split_plain(line: &[u8], separator: Separator, cells: &mut Vec<Range<usize>>) -> bool {
    let is_in_number = |byte: &u8| byte.is_ascii_digit() || matches!(byte, b'.' | b'-' | b'+' | b'e' | b'E');
    let skip_blanks = |at: usize| at + line[at..].iter().take_while(|&&byte| byte == b' ').count();
    let mut start = skip_blanks(0);
    loop {
        let end = start + line[start..].iter().take_while(|byte| is_in_number(byte)).count();
        cells.push(start..end);
        let next = skip_blanks(end);
        start = match line.get(next) {
            _ if end == start => return false,
            None => return true,
            Some(&byte) if byte == separator.0 || byte == b'\t' && separator == Separator::BLANKS => {
                skip_blanks(next + 1)
            }
            Some(_) if separator == Separator::BLANKS => next,
            Some(_) => return false,
        };
    }
}
