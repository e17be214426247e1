//! Tables as programs print them, in brackets: `x = [1 2; 3 4];`, `array([[1, 2], [3, 4]])`, or JSON.
//!
//! The brackets, the names before them and the commas between rows belong to no record, so they stay in place.

use super::cells::{count_numbers, is_numeric};
use super::comment::split_comment;
use super::separator::{Separator, enclosed_value};
use super::span::Span;
use memchr::memmem;
use std::ops::Range;

/// A name such as `double x[3] =` has fewer brackets than this.
const MOST_TRIED_BRACKETS: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Lists {
    /// How many brackets are open.
    depth: usize,
    /// Where the last outermost bracket opened, if any has.
    pub opening: Option<usize>,
    /// Where each list that has a name starts, such as after `K =`.
    pub named: Vec<usize>,
}

impl Lists {
    pub fn is_open(&self) -> bool {
        self.depth > 0
    }

    /// If this line is part of a list, adds the records that it holds and returns true.
    pub(super) fn take(&mut self, line: &[u8], place: Span, records: &mut Vec<Span>) -> bool {
        let data = split_comment(line).0;
        let Some(start) = (if self.is_open() { Some(0) } else { list_start(data) }) else { return false };
        if !self.is_open() {
            self.opening = Some(place.start() + start);
            self.named.extend((!data[..start].trim_ascii().is_empty()).then_some(place.start() + start));
        }
        let list = &data[start..];
        self.depth = brackets(list).fold(self.depth, |depth, (_, step)| depth.saturating_add_signed(step));

        let mut record: Option<Range<usize>> = None;
        let mut follows_key = false;
        let mut done = 0;
        for cell in Separator::Any.cells(list) {
            let gap = &list[std::mem::replace(&mut done, cell.end)..cell.start];
            let word = &list[cell.clone()];
            let is_key = word.ends_with(b":") || word.ends_with(b"=");
            let is_member = std::mem::replace(&mut follows_key, is_key) && !has_opening(gap);
            if is_key && list[cell.end..].trim_ascii_start().first().is_none_or(|byte| b"([{".contains(byte)) {
                self.named.push(place.start() + start + cell.end);
            }
            let is_value = !(is_key || is_member || is_setting(word) || word == b"..." || word == b"'");
            if !is_value || gap.contains(&b';') || has_closing(gap) && has_opening(gap) {
                records.extend(record.take().map(|record| place.part(start + record.start..start + record.end)));
            }
            if is_value {
                record = Some(record.map_or(cell.start, |record| record.start)..cell.end);
            }
        }
        records.extend(record.map(|record| place.part(start + record.start..start + record.end)));
        true
    }
}

/// Whether the text between two records is only the end of one inner list and the start of the next.
pub(super) fn parts_inner_lists(gap: &[u8]) -> bool {
    has_closing(gap) && has_opening(gap) && !gap.iter().any(u8::is_ascii_alphanumeric)
}

/// Whether the text between two records lies inside one list.
pub(super) fn is_within_list(gap: &[u8]) -> bool {
    !has_closing(gap) && !has_opening(gap) && !gap.contains(&b';') && gap.contains(&b'\n')
}

fn has_opening(gap: &[u8]) -> bool {
    gap.iter().any(|byte| b"([{".contains(byte))
}

fn has_closing(gap: &[u8]) -> bool {
    gap.iter().any(|byte| b")]}".contains(byte))
}

/// Whether a word is a name with its value, such as `dtype=float32` or `"rows":3`.
fn is_setting(word: &[u8]) -> bool {
    word.contains(&b'=') && !word.starts_with(b"\"") || memmem::find(word, b"\":").is_some()
}

/// Each bracket outside quotes, with its place and its step in depth.
fn brackets(text: &[u8]) -> impl Iterator<Item = (usize, isize)> {
    let mut is_quoted = false;
    text.iter().enumerate().filter_map(move |(at, byte)| {
        is_quoted ^= *byte == b'"';
        match byte {
            b'(' | b'[' | b'{' if !is_quoted => Some((at, 1)),
            b')' | b']' | b'}' if !is_quoted => Some((at, -1)),
            _ => None,
        }
    })
}

/// The bracket with which a line opens a list. Those of `Load [kN]`, `Process [1]` and `[1] 2.5` open none.
fn list_start(data: &[u8]) -> Option<usize> {
    let opens_list = |&bracket: &usize| {
        let (name, list) = data.split_at(bracket);
        let words = Separator::Any.contents(list);
        let is_assigned = matches!(name.trim_ascii().last(), None | Some(b'=' | b':'));
        let is_call = name.last().is_some_and(u8::is_ascii_alphanumeric) && (words.len() != 1 || list.contains(&b','));
        let mut depth = 0;
        let closing = brackets(list).find(|(_, step)| {
            depth += step;
            depth == 0
        });
        let holds_values = match words.first() {
            None => closing.is_none(),
            Some(word) => is_numeric(word) || list[1..].trim_ascii().starts_with(b"\""),
        };
        (is_assigned || is_call)
            && enclosed_value(list).is_none()
            && holds_values
            && closing.is_none_or(|(closing, _)| count_numbers(&list[closing + 1..]) == 0)
    };
    brackets(data).filter(|&(_, step)| step > 0).map(|(at, _)| at).take(MOST_TRIED_BRACKETS).find(opens_list)
}
