//! The lines of a table that name nodes: read, and written again with other numbers.

use super::cells::{Cell, Line, split};
use super::columns::NodeColumns;
use super::head::Head;
use crate::error::Result;
use crate::io::fault::{Fault, Parsed, quote};
use crate::io::limits;
use crate::io::mesh::elements::Elements;
use crate::io::text::cells::Separator;
use crate::io::text::lines::Lines;
use crate::io::text::number::parse_count;
use crate::support::in_order::in_order;
use memchr::{memchr, memchr_iter};
use rayon::prelude::*;
use std::io::Write;
use std::ops::Range;

/// This many lines show the table's layout.
const SAMPLE_ROWS: usize = 2000;
const TOTALS: [&str; 4] = ["total", "sum", "grand total", "gesamt"];
/// One thread's task has this many lines.
const CHUNK_ROWS: usize = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The elements of a mesh, in any layout.
    Mesh,
    /// The elements of an `.ele` file.
    Triangle,
    /// Faces, supports, loads or nodes, where values stand beside the nodes more often than not.
    Other,
}

#[derive(Debug)]
pub(crate) struct Rows {
    /// Every line, each with LF at its end.
    text: Vec<u8>,
    /// Where each line that names nodes starts.
    starts: Vec<usize>,
    separator: Separator,
    columns: NodeColumns,
    /// The table has the layout of Triangle and TetGen, in which the first column counts the lines.
    is_triangle: bool,
    /// The numbers end in fixed places, where a Fortran format looks for them.
    is_aligned: bool,
    has_returns: bool,
    /// Some element is padded with −1.
    pub(super) has_spares: bool,
}

impl Rows {
    /// Returns the rows, and the numbers that each names, zeros included.
    pub fn read(
        lines: &mut Lines,
        purpose: Purpose,
        columns: Option<NodeColumns>,
        warnings: &mut Vec<String>,
    ) -> Parsed<(Self, Elements)> {
        let mut text = Vec::new();
        while let Some(block) = lines.next_block()? {
            text.extend_from_slice(&block.text);
        }
        text.shrink_to_fit();
        let (mut starts, mut sample, mut headings, mut start) = (Vec::new(), Vec::new(), Vec::new(), 0);
        for (number, end) in (1..).zip(memchr_iter(b'\n', &text)) {
            let line = &text[start..end];
            match Line::of(line) {
                Line::Data => {
                    sample.extend((starts.len() < SAMPLE_ROWS).then_some((number, line)));
                    starts.push(start);
                }
                Line::Heading => headings.push((starts.len(), number, line)),
                Line::Remark => {}
            }
            start = end + 1;
        }
        if let Some(last) = starts.pop_if(|last| is_totals(&text[*last..])) {
            let line = 1 + memchr_iter(b'\n', &text[..last]).count();
            warnings.push(format!("line {line} was taken for a row of totals, and copied"));
            sample.truncate(starts.len());
        }
        limits::entries(starts.len() as u64, lines.number())?;
        if starts.is_empty() {
            return Err(Fault::at(lines.number().max(1), "no line names a node"));
        }

        let (mut head, is_triangle) =
            (Head::new(&sample, starts.len()), purpose == Purpose::Triangle && columns.is_none());
        let columns = if is_triangle {
            head.skip_triangle_counts()?
        } else {
            find_columns(&mut head, purpose, columns, warnings)?
        };
        let skipped = starts.len() - head.total;
        starts.drain(..skipped);
        let inner: Vec<_> =
            headings.iter().filter(|(row, ..)| (skipped + 1..skipped + starts.len()).contains(row)).collect();
        if let Some((_, number, line)) = inner.first() {
            warnings.push(format!("line {number}, {}, names no node, and was copied as a heading", quote(line)));
        }
        let dividers: Vec<usize> = inner.iter().map(|(row, ..)| row - skipped).collect();
        let (separator, is_aligned, has_returns) = (head.separator, is_aligned(&head, columns), lines.has_returns);
        let mut rows =
            Self { text, starts, separator, columns, is_triangle, is_aligned, has_returns, has_spares: false };

        let chunks: Vec<Parsed<(Elements, bool)>> =
            (0..rows.chunks()).into_par_iter().map(|chunk| rows.parse(rows.chunk(chunk))).collect();
        let mut elements = Elements::default();
        for chunk in chunks {
            let (later, has_spares) = chunk?;
            elements.append(&later);
            rows.has_spares |= has_spares;
        }
        dividers.into_iter().for_each(|row| elements.divide_at(row));
        Ok((rows, elements))
    }

    /// The line number of a row, for a message.
    pub fn line_of(&self, row: usize) -> u64 {
        1 + memchr_iter(b'\n', &self.text[..self.starts[row]]).count() as u64
    }

    /// Triangle and TetGen count their nodes from 0 if they count their elements so.
    pub(super) fn counts_from_zero(&self) -> bool {
        let (line, mut cells) = (self.line(0), Vec::new());
        split(line, self.separator, &mut cells);
        self.is_triangle && parse_count(&line[cells[0].clone()]) == Some(0)
    }

    fn line(&self, row: usize) -> &[u8] {
        let rest = &self.text[self.starts[row]..];
        &rest[..memchr(b'\n', rest).unwrap_or(rest.len())]
    }

    fn end_of(&self, row: usize) -> usize {
        self.starts[row] + self.line(row).len()
    }

    fn chunks(&self) -> usize {
        self.starts.len().div_ceil(CHUNK_ROWS)
    }

    fn chunk(&self, number: usize) -> Range<usize> {
        number * CHUNK_ROWS..self.starts.len().min((number + 1) * CHUNK_ROWS)
    }

    fn parse(&self, rows: Range<usize>) -> Parsed<(Elements, bool)> {
        let (mut elements, mut has_spares, mut cells) = (Elements::default(), false, Vec::new());
        for row in rows {
            let (line, before) = (self.line(row), elements.nodes.len());
            let fault = |cause: String| Fault::at(self.line_of(row), cause);
            split(line, self.separator, &mut cells);
            let mut missing = None;
            for column in self.columns.within(cells.len()) {
                match (Cell::of(&line[cells[column].clone()]).map_err(fault)?, missing) {
                    (Cell::Node(number), None) => elements.nodes.push(number),
                    (Cell::Node(_), Some(empty)) => {
                        return Err(fault(format!("column {empty} of {} has no node", quote(line))));
                    }
                    (Cell::Spare, _) => has_spares = true,
                    (Cell::Missing, _) => missing = missing.or(Some(column + 1)),
                }
            }
            let least = if self.is_triangle { self.columns.end - self.columns.start } else { 1 };
            if elements.nodes.len() - before < least {
                return Err(fault(format!(
                    "expected nodes in the columns {}, but found {}",
                    self.columns,
                    quote(line)
                )));
            }
            elements.end_element();
        }
        Ok((elements, has_spares))
    }

    /// Writes the rows in the order of `old_of_new`, if there is one. A number without a new one is padding, and stays.
    pub fn write(
        &self,
        old_of_new: Option<&[u32]>,
        new_number: impl Fn(u32) -> Option<u32> + Sync,
        out: &mut dyn Write,
    ) -> Result<()> {
        let text_of = |chunk: usize| {
            let (mut text, mut cells) = (Vec::new(), Vec::new());
            for place in self.chunk(chunk) {
                let done = place.checked_sub(1).map_or(0, |before| self.end_of(before));
                text.extend_from_slice(&self.text[done..self.starts[place]]);
                let source = old_of_new.map_or(place, |order| order[place] as usize);
                self.push_row(place, source, &new_number, &mut cells, &mut text);
            }
            text
        };
        let mut emit = |text: &[u8]| match self.has_returns {
            true => out.write_all(&text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])),
            false => out.write_all(text),
        };
        in_order(self.chunks(), text_of, |text| Ok(emit(&text)?))?;
        Ok(emit(&self.text[self.end_of(self.starts.len() - 1)..])?)
    }

    /// The cells and the comment of `source`, inside the punctuation of `place`.
    fn push_row(
        &self,
        place: usize,
        source: usize,
        new_number: impl Fn(u32) -> Option<u32>,
        cells: &mut Vec<Range<usize>>,
        out: &mut Vec<u8>,
    ) {
        let moving = |line: &[u8], cells: &mut Vec<Range<usize>>| {
            let mut spans = split(line, self.separator, cells);
            if self.is_triangle {
                spans.core.start = cells[0].end;
            }
            spans
        };
        let (frame, line) = (self.line(place), self.line(source));
        let around = moving(frame, cells);
        let own = if place == source { around.clone() } else { moving(line, cells) };
        out.extend_from_slice(&frame[..around.core.start]);
        let (mut done, mut digits) = (own.core.start, itoa::Buffer::new());
        for cell in &cells[self.columns.within(cells.len())] {
            let Ok(Cell::Node(old)) = Cell::of(&line[cell.clone()]) else { continue };
            let Some(new) = new_number(old).map(|new| digits.format(new).as_bytes()) else { continue };
            let gap = &line[std::mem::replace(&mut done, cell.end)..cell.start];
            out.extend_from_slice(gap);
            if self.is_aligned {
                let blanks = gap.iter().rev().take_while(|&&byte| byte == b' ').count();
                let least = usize::from(blanks > 0 && blanks < cell.start);
                let wanted = (blanks + cell.len()).saturating_sub(new.len()).max(least);
                out.resize(out.len() - blanks + wanted, b' ');
            }
            out.extend_from_slice(new);
        }
        for part in [&line[done..own.core.end], &frame[around.core.end..around.remark], &line[own.remark..]] {
            out.extend_from_slice(part);
        }
    }
}

/// Passes over the headings and the counts, and says so if the columns have to be guessed.
fn find_columns(
    head: &mut Head,
    purpose: Purpose,
    given: Option<NodeColumns>,
    warnings: &mut Vec<String>,
) -> Parsed<NodeColumns> {
    head.skip_headings();
    head.skip_counts(warnings)?;
    let cells = head.cells();
    // That is how Abaqus continues a long element.
    let is_continued =
        |&row: &usize| head.lines[row - 1].1.ends_with(b",") && cells[row].len() + 2 < cells[row - 1].len();
    if let Some(row) = (1..cells.len()).find(is_continued).filter(|&row| !head.lines[row].1.ends_with(b",")) {
        let line = head.lines[row].0;
        warnings.push(format!("line {line} was taken for an element of its own; if it continues the last, join them"));
    }
    Ok(given.unwrap_or_else(|| {
        let columns = NodeColumns::guess(&cells);
        if !columns.are_all() || purpose == Purpose::Other && cells.iter().any(|cells| cells.len() > 1) {
            warnings.push(format!(
                "the nodes were taken to be in the columns {columns}; --node-columns says where they are"
            ));
        }
        columns
    }))
}

fn is_aligned(head: &Head, columns: NodeColumns) -> bool {
    let (mut cells, mut ends, mut is_padded) = (Vec::new(), Vec::new(), false);
    for (_, line) in head.lines {
        split(line, head.separator, &mut cells);
        for (index, cell) in cells[columns.within(cells.len())].iter().enumerate() {
            ends.extend((index == ends.len()).then_some(cell.end));
            if ends[index] != cell.end {
                return false;
            }
            is_padded |= matches!(line[..cell.start], [b' '] | [.., b' ', b' ']);
        }
    }
    is_padded
}

/// Whether a line starts as the last row of a spreadsheet may.
fn is_totals(line: &[u8]) -> bool {
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    TOTALS.iter().any(|word| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes())))
}
