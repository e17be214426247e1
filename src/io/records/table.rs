//! A text as its records. A record is a line, a row of a list, or several lines that belong together.

use super::cells::{first_error_value, refuse_error_values};
use super::comment::is_remark;
use super::lists::{self, Lists};
use super::separator::Separator;
use super::span::Span;
use super::syntax::{Kind, TableSyntax};
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::limits::{self, MOST_COMMENT_BYTES, MOST_TEXT_BYTES};
use crate::io::text::lines::Lines;
use memchr::{memchr_iter, memmem};

/// This many records show how all are written.
const SAMPLE_RECORDS: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Records {
    /// Every line, each with LF at its end.
    pub text: Vec<u8>,
    /// The records that have been taken for titles, headings and sizes.
    pub head: Vec<Span>,
    /// The records below those. Whatever lies between them is copied as it stands.
    pub rows: Vec<Span>,
    pub shape: TableSyntax,
    pub lists: Lists,
    /// The user has said where the head ends, so no row may be taken for a part of it.
    pub is_head_given: bool,
    pub has_returns: bool,
    /// The size of the comments and blank lines.
    remark_bytes: usize,
}

impl Records {
    /// Reads a whole file, unless it has far more than `most` records.
    pub fn read(lines: &mut Lines, header_lines: Option<usize>, most: usize) -> Parsed<Self> {
        let mut records = Self::default();
        while let Some(block) = lines.next_block()?.filter(|_| records.rows.len() <= most) {
            records.add(&block.text, usize::MAX);
            limits::entries(records.rows.len() as u64, lines.number())?;
            if records.remark_bytes > MOST_COMMENT_BYTES.max(records.text.len() / 8 * 7) {
                let limit = MOST_COMMENT_BYTES >> 20;
                refuse!(lines.number(), "the comments and blank lines are above the limit of {limit} MiB");
            }
            if records.text.len() as u64 > MOST_TEXT_BYTES {
                refuse!(lines.number(), "the text is above the limit of {} GiB", MOST_TEXT_BYTES >> 30);
            }
        }
        if let Some(opening) = records.lists.opening.filter(|_| records.lists.is_open() && records.rows.len() <= most) {
            return Err(unclosed(records.line_at(opening), lines.number()));
        }
        records.text.shrink_to_fit();
        records.rows.shrink_to_fit();
        records.has_returns = lines.has_returns;
        records.join_inner_lists();
        Ok(records.with_shape(header_lines))
    }

    /// The first records of `text`, which is whole lines from the start of a file.
    pub fn sample(text: &[u8], header_lines: Option<usize>) -> Self {
        let mut records = Self::default();
        records.add(text, SAMPLE_RECORDS.saturating_add(header_lines.unwrap_or(0)));
        records.with_shape(header_lines)
    }

    fn add(&mut self, block: &[u8], most: usize) {
        let offset = self.text.len();
        let mut start = 0;
        for end in memchr_iter(b'\n', block) {
            if self.rows.len() >= most {
                break;
            }
            let line = &block[start..end];
            let place = Span::new(offset + start..offset + end);
            let is_plain = line.trim_ascii_start().first().is_some_and(u8::is_ascii_digit) && !self.lists.is_open();
            if !is_plain && is_remark(line) {
                self.remark_bytes += line.len() + 1;
            } else if is_plain || !self.lists.take(line, place, &mut self.rows) {
                self.rows.push(place);
            }
            start = end + 1;
        }
        self.text.extend_from_slice(&block[..start]);
    }

    fn with_shape(mut self, header_lines: Option<usize>) -> Self {
        if let Some(count) = header_lines {
            let end = memchr_iter(b'\n', &self.text).take(count).last().unwrap_or(0);
            self.extend_head(self.rows.partition_point(|row| row.start() < end));
            self.is_head_given = true;
        }
        self.find_shape();
        self
    }

    fn find_shape(&mut self) {
        self.shape = TableSyntax::of(&self.iter().take(SAMPLE_RECORDS).collect::<Vec<_>>());
    }

    /// How many records are titles and headings. A doubtful one is a title if a heading follows it.
    pub fn count_headings(&self) -> usize {
        let kinds = self.iter().map(|record| self.shape.kind(record)).take_while(|&kind| kind != Kind::Row);
        let kinds: Vec<Kind> = kinds.take(if self.is_head_given { 0 } else { usize::MAX }).collect();
        let headings = kinds.iter().rposition(|&kind| kind == Kind::Heading).map_or(0, |last| last + 1);
        headings + kinds[headings..].iter().take_while(|&&kind| kind == Kind::Empty).count()
    }

    /// Takes the first records for part of the head.
    pub fn extend_head(&mut self, count: usize) {
        self.head.extend(self.rows.drain(..count));
    }

    /// Leaves out the rows that repeat a heading, as on each page of a listing.
    pub fn skip_page_headings(&mut self) {
        for heading in self.head.iter().rev().take(SAMPLE_RECORDS) {
            self.shape.add_page_heading(&self.text[heading.range()]);
        }
        if !self.head.is_empty() {
            self.rows.retain(|row| !self.shape.is_page_heading(&self.text[row.range()]));
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn get(&self, row: usize) -> &[u8] {
        &self.text[self.rows[row].range()]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator + Clone {
        (0..self.len()).map(|row| self.get(row))
    }

    /// The titles and headings, from the top.
    pub fn headings(&self) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
        self.head.iter().map(|heading| &self.text[heading.range()])
    }

    pub fn contents(&self, row: usize) -> Vec<&[u8]> {
        self.shape.separator.contents(self.get(row))
    }

    pub fn kind(&self, row: usize) -> Kind {
        self.shape.kind(self.get(row))
    }

    /// The line of a row, for a message. This counts from the top of the file.
    pub fn line_of(&self, row: usize) -> u64 {
        self.line_at(self.rows.get(row).map_or(self.text.len().saturating_sub(1), |row| row.start()))
    }

    pub fn line_at(&self, place: usize) -> u64 {
        1 + memchr_iter(b'\n', &self.text[..place]).count() as u64
    }

    /// The line of each row.
    pub fn lines(&self) -> impl Iterator<Item = u64> {
        self.rows.iter().scan((0, 1), |(done, line), row| {
            *line += memchr_iter(b'\n', &self.text[std::mem::replace(done, row.start())..row.start()]).count() as u64;
            Some(*line)
        })
    }

    pub fn refuse_error_values(&self) -> Parsed<()> {
        let faulty = self.iter().position(|row| first_error_value(row).is_some());
        faulty.map_or(Ok(()), |row| refuse_error_values(self.get(row), self.line_of(row)))
    }

    /// Makes one record of each row and those after it for which `goes_on(row before)` holds.
    pub fn join(&mut self, mut goes_on: impl FnMut(&Self, usize) -> bool) {
        let mut joined: Vec<Span> = Vec::new();
        for (row, &span) in self.rows.iter().enumerate() {
            match joined
                .last_mut()
                .filter(|_| goes_on(self, row - 1))
                .and_then(|last| Some((last.through(span)?, last)))
            {
                Some((longer, last)) => *last = longer,
                None => joined.push(span),
            }
        }
        self.rows = joined;
    }

    /// The text between a row and the next.
    pub fn gap_after(&self, row: usize) -> &[u8] {
        &self.text[self.rows[row].end()..self.rows.get(row + 1).map_or(self.text.len(), |next| next.start())]
    }

    /// In a list of lists, each inner one is a record, however many lines it has. MATLAB goes on after three points.
    fn join_inner_lists(&mut self) {
        if self.lists.opening.is_some() {
            let is_nested = (0..self.len()).any(|row| lists::parts_inner_lists(self.gap_after(row)));
            let first_bracket = self.text.iter().position(|byte| b"([{".contains(byte)).unwrap_or(0);
            self.join(|records, row| {
                let gap = records.gap_after(row);
                let is_inside = records.rows[row].start() > first_bracket && gap != b"\n" || gap.contains(&b',');
                is_inside && lists::is_within_list(gap) && (is_nested || memmem::find(gap, b"...").is_some())
            });
        }
    }

    /// Leaves out the statements after a list, and refuses a second list with a name of its own.
    pub fn end_with_list(&mut self) -> Parsed<()> {
        while self.lists.opening.is_some() && self.len() > 0 && self.kind(self.len() - 1) == Kind::Heading {
            self.rows.pop();
        }
        let first =
            (0..self.len()).find(|&row| self.kind(row) == Kind::Row).map_or(usize::MAX, |row| self.rows[row].start());
        let Some(&second) = self.lists.named.iter().find(|&&name| name > first) else { return Ok(()) };
        let row = self.rows.partition_point(|row| row.start() < second);
        if row < self.len() {
            refuse!(self.line_of(row), "{} is in a second array; give one a file", quote(self.get(row)));
        }
        Ok(())
    }

    /// Whether the records are one list that was broken into lines, so that the last is shorter than the first.
    pub fn is_broken_list(&self) -> bool {
        let is_in_one_list = self.lists.opening.is_some() && self.len() > 1 && lists::is_within_list(self.gap_after(0));
        is_in_one_list
            && self.iter().map(|row| Separator::Any.cells(row).len()).next_back()
                < Some(Separator::Any.cells(self.get(0)).len())
    }

    /// Where a comma follows every row but the last, as in a list that was cut out of a program, the commas stay.
    pub fn leave_list_commas(&mut self) {
        let without_comma = |row: &[u8]| Some(row.trim_ascii_end().strip_suffix(b",")?.len());
        let lengths = self.iter().rev().skip(1).map(without_comma).collect::<Option<Vec<usize>>>();
        if let Some(lengths) = lengths.filter(|_| self.iter().next_back().and_then(without_comma).is_none()) {
            self.rows.iter_mut().rev().skip(1).zip(lengths).for_each(|(row, length)| *row = row.part(0..length));
        }
    }

    /// Makes one record of each run of lines that a quoted cell spans, comments included.
    pub fn join_quoted_lines(&mut self) {
        if !self.text.contains(&b'"') || self.lists.opening.is_some() {
            return;
        }
        let mut end = 0;
        self.rows.retain_mut(|row| {
            let is_new = row.start() >= end;
            if is_new {
                *row = end_of_row(&self.text, row.start())
                    .and_then(|end| row.through(Span::new(end..end)))
                    .unwrap_or(*row);
                end = row.end();
            }
            is_new
        });
        self.find_shape();
    }
}

pub(crate) fn unclosed(opening_line: u64, last_line: u64) -> Fault {
    Fault::at(last_line, format!("the bracket on line {opening_line} is not closed; the file is truncated"))
}

/// The first line end outside quotes; `None` if a quote is not closed soon.
fn end_of_row(text: &[u8], start: usize) -> Option<usize> {
    /// The longest cell that a spreadsheet holds.
    const MOST_CELL_BYTES: usize = 1 << 15;
    let mut opened = None;
    let mut before = b',';
    for (at, &byte) in (start..).zip(&text[start..]) {
        match (byte, opened) {
            (b'\n', None) => return Some(at),
            // A quote opens a cell only after a separator. Elsewhere it is a sign for inches.
            (b'"', None) if b",;\t \"".contains(&before) => opened = Some(at),
            (b'"', Some(_)) => opened = None,
            (_, Some(quote)) if at - quote > MOST_CELL_BYTES => return None,
            _ => {}
        }
        before = byte;
    }
    None
}
