//! A file of text as its rows, with the comments and blank lines set apart.

use crate::io::fault::{Parsed, refuse};
use crate::io::limits::{self, MOST_COMMENT_BYTES};
use crate::io::text::damage::refuse_error_values;
use crate::io::text::lines::Lines;
use crate::io::text::marks::error_value;
use std::io::{self, Write};
use std::ops::Range;

/// Titles, headings and empty rows may add this many lines, or as many as there are rows.
const SPARE_LINES: usize = 1 << 20;

/// One line of the file, or several if a quoted cell holds line breaks.
#[derive(Clone, Debug)]
pub(super) struct Record {
    pub line: u64,
    span: Range<usize>,
    /// The part that moves. Brackets and commas around it belong to the place, and stay.
    core: Range<usize>,
    /// Where a comment starts that follows such punctuation. It moves with the core.
    remark: usize,
}

impl Record {
    fn new(line: u64, span: Range<usize>) -> Self {
        Self { line, core: span.clone(), remark: span.end, span }
    }

    /// Makes `core` the part that moves, and `remark` the start of its comment. Both count from the line's start.
    pub fn narrow(&mut self, core: Range<usize>, remark: usize) {
        self.core = self.span.start + core.start..self.span.start + core.end;
        self.remark = self.span.start + remark;
    }
}

#[derive(Debug, Default)]
pub(super) struct Text {
    /// Every line, each with its end.
    bytes: Vec<u8>,
    pub comments: Vec<Record>,
    /// The lines that are neither blank nor comments.
    pub rows: Vec<Record>,
}

impl Text {
    /// Reads the text. With `expected` rows, it stops once there are far too many.
    pub fn read(lines: &mut Lines, expected: Option<usize>) -> Parsed<Self> {
        let (mut text, mut other_bytes) = (Self::default(), 0);
        let most_rows = expected.map_or(usize::MAX, |rows| rows + rows.max(SPARE_LINES));
        while let Some((number, line)) = lines.next()?.filter(|_| text.rows.len() <= most_rows) {
            let record = Record::new(number, text.bytes.len()..text.bytes.len() + line.len());
            text.bytes.extend_from_slice(line);
            text.bytes.push(b'\n');
            match line.trim_ascii_start() {
                [] => other_bytes += line.len() + 1,
                comment @ [b'%' | b'#', ..] if error_value(comment).is_none() => {
                    other_bytes += line.len() + size_of::<Record>();
                    text.comments.push(record);
                }
                row => {
                    refuse_error_values(row, number)?;
                    text.rows.push(record);
                }
            }
            limits::rows(text.rows.len() as u64, number)?;
            if other_bytes > MOST_COMMENT_BYTES {
                refuse!(number, "the comments and blank lines are above the limit of {} MiB", MOST_COMMENT_BYTES >> 20);
            }
        }
        Ok(text)
    }

    /// The part of a record that moves.
    pub fn get(&self, record: &Record) -> &[u8] {
        &self.bytes[record.core.clone()]
    }

    /// Writes the line of `place` with `core` inside its punctuation, and with the comment of `source`.
    pub fn write(&self, place: &Record, core: &[u8], source: &Record, out: &mut dyn Write) -> io::Result<()> {
        let (opening, closing) = (place.span.start..place.core.start, place.core.end..place.remark);
        let parts =
            [&self.bytes[opening], core, &self.bytes[closing], &self.bytes[source.remark..source.span.end], b"\n"];
        parts.into_iter().try_for_each(|part| out.write_all(part))
    }

    /// Makes one row of each run of lines that a quoted cell spans, comments included.
    pub fn join_quoted_lines(&mut self) {
        let (mut joined, mut end) = (Vec::<Record>::new(), 0);
        for row in &self.rows {
            if row.span.start >= end {
                end = self.end_of_row(row.span.start).unwrap_or(row.span.end);
                joined.push(Record::new(row.line, row.span.start..end));
            }
        }
        let is_inside = |comment: &Record| {
            let before = joined.partition_point(|row| row.span.start < comment.span.start).checked_sub(1);
            before.is_some_and(|row| joined[row].span.end > comment.span.start)
        };
        self.comments.retain(|comment| !is_inside(comment));
        self.rows = joined;
    }

    /// The first line end outside quotes; `None` if a quote is not closed soon.
    fn end_of_row(&self, start: usize) -> Option<usize> {
        /// The longest cell that a spreadsheet holds.
        const MOST_CELL_BYTES: usize = 1 << 15;
        let (mut opened, mut before) = (None, b',');
        for (at, &byte) in (start..).zip(&self.bytes[start..]) {
            match (byte, opened) {
                (b'\n', None) => return Some(at),
                // Elsewhere it is a sign for inches.
                (b'"', None) if b",;\t \"".contains(&before) => opened = Some(at),
                (b'"', Some(_)) => opened = None,
                (_, Some(quote)) if at - quote > MOST_CELL_BYTES => return None,
                _ => {}
            }
            before = byte;
        }
        None
    }
}
