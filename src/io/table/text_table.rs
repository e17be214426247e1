//! A vector or table as plain text, whose rows are moved as they are.

use super::fit::{Direction, Wanted, fit, may_head};
use crate::error::Result;
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::records::cells::counts_up;
use crate::io::records::comment::is_remark;
use crate::io::records::separator::unquoted;
use crate::io::records::syntax::is_empty;
use crate::io::records::table::Records;
use crate::io::text::number::{is_number, parse_count};
use crate::permutation::Permutation;
use std::io::Write;

#[derive(Debug)]
pub(super) struct TextTable {
    records: Records,
    direction: Direction,
    /// What the first column is rewritten to count up from.
    first_number: Option<u64>,
}

impl TextTable {
    pub fn new(mut records: Records, wanted: Wanted) -> Parsed<Self> {
        let direction = fit(&mut records, wanted)?;
        Ok(Self { records, direction, first_number: None })
    }

    pub fn rows(&self) -> usize {
        self.records.len()
    }

    /// The whole number that a row starts with, if values follow it.
    fn index_of(&self, row: usize) -> Option<u64> {
        if let [index, _, ..] = self.records.contents(row)[..] { parse_count(index) } else { None }
    }

    /// The first column, if it is one of whole numbers beside others.
    pub fn index_column(&self) -> Option<Vec<u64>> {
        (0..self.rows()).map(|row| self.index_of(row)).collect()
    }

    /// A warning if moving the lines may not be what the user wants, with the flag that does what they may want.
    pub fn doubt(&self) -> Option<&'static str> {
        let rows = self.rows();
        if self.direction == Direction::Across || rows < 2 {
            return None;
        }
        let all = |test: &dyn Fn(&[&[u8]]) -> bool| (0..rows).all(|row| test(&self.records.contents(row)));
        let is_index = |cell: &&[u8]| parse_count(cell).is_some_and(|index| index <= rows as u64);
        let is_whole = |cell: &&[u8]| parse_count(cell.strip_prefix(b"-").unwrap_or(cell)).is_some();
        let first_cells = (0..rows).map(|row| self.records.contents(row).first().copied().unwrap_or_default());
        let is_square = all(&|cells| cells.len() == rows && cells.iter().all(|cell| is_number(cell)));
        Some(match () {
            () if all(&|cells| matches!(cells, [i, j, _] | [i, j, _, _] if i == j && is_index(i))) => {
                "the lines were moved, but if they are the entries of a diagonal matrix, pass --format triplets"
            }
            () if all(&|cells| cells.len() == 5 && cells[..2] == cells[2..4] && cells[..2].iter().all(is_whole)) => {
                "the lines were moved, but if they are the entries of a diagonal matrix, pass --format abaqus"
            }
            () if may_be_one_short(&self.records) => {
                "the first line was moved as a row, but if it is a count or a heading, the table is one row short"
            }
            () if is_square => "only the rows were moved, but if this is a square matrix, pass --format dense",
            () if self.first_number.is_none() && self.index_of(0).is_some() && counts_up(first_cells) => {
                "the first column counts the rows, and has moved with them; to make it count up again, pass --renumber"
            }
            () => return None,
        })
    }

    /// Refuses a table whose first column numbers its rows in another order than that of the lines,
    /// unless `order` is what sorts them again.
    pub fn check_index_column(&self, order: &Permutation) -> Parsed<()> {
        let Some(indices) = self.index_column().filter(|indices| indices.len() > 2) else { return Ok(()) };
        let mut sorted = indices.clone();
        sorted.sort_unstable();
        let is_index = sorted[0] <= 1 && sorted.array_windows().all(|[a, b]| a + 1 == *b);
        let is_restored = order.old_of_new().iter().map(|&old| indices.get(old as usize)).is_sorted();
        let descent = indices.array_windows().position(|[a, b]| a > b);
        let Some(before) = descent.filter(|_| is_index && !is_restored) else { return Ok(()) };
        refuse!(
            self.records.line_of(before + 1),
            "the index {} follows {}, so the lines are not in the order of their first column; sort them by it \
             or, to move them as they stand, pass --rows-only",
            indices[before + 1],
            indices[before]
        )
    }

    /// From now on, the first column is written so that it counts up: from 0 if it holds a 0, else from 1.
    pub fn renumber(&mut self) -> Parsed<()> {
        let mut first_number = 1;
        for row in 0..self.rows() {
            let Some(index) = self.index_of(row) else {
                let text = quote(self.records.get(row));
                refuse!(self.records.line_of(row), "--renumber needs an index and then values, but the row is {text}")
            };
            first_number = index.min(first_number);
        }
        self.first_number = Some(first_number);
        Ok(())
    }

    /// Blank lines are left out. Comments between the rows go above them, as they would be beside other rows.
    pub fn write(&self, permutation: &Permutation, out: &mut dyn Write) -> Result<()> {
        let records = &self.records;
        let last = self.rows().saturating_sub(1);
        let is_blank = |line: &[u8]| line.trim_ascii().is_empty();
        let preamble = self.preamble(permutation);
        let (above, opening) = preamble.split_at(memchr::memrchr(b'\n', &preamble).map_or(0, |end| end + 1));
        let between = (0..last).flat_map(|row| whole_lines(records.gap_after(row)).skip(1));
        for line in whole_lines(above).chain(between.filter(|line| is_remark(line))).filter(|line| !is_blank(line)) {
            out.write_all(line)?;
        }
        out.write_all(opening)?;

        let push_row = |place: usize, source: usize, text: &mut Vec<u8>| {
            let start = text.len();
            let row = records.get(source);
            text.extend_from_slice(row);
            if let Some(first) = self.first_number {
                let cell = unquoted(row, records.shape.separator.cells(row).swap_remove(0));
                text.splice(start + cell.start..start + cell.end, (first + place as u64).to_string().into_bytes());
            }
        };
        let push_gap = |place: usize, gap: &[u8], text: &mut Vec<u8>| {
            for (number, part) in gap.split_inclusive(|&byte| byte == b'\n').enumerate() {
                let is_left_out = |line: &[u8]| is_blank(line) || place < last && (is_remark(line) || is_empty(line));
                if number == 0 || !part.strip_suffix(b"\n").is_some_and(is_left_out) {
                    text.extend_from_slice(part);
                }
            }
        };
        records.write(Some(permutation.old_of_new()), push_row, push_gap, out)
    }

    /// The text above the rows. Where a vector runs across, the names above its values move with them.
    fn preamble(&self, permutation: &Permutation) -> Vec<u8> {
        let mut text = self.records.preamble().to_vec();
        for heading in self.records.head.iter().rev().filter(|_| self.direction == Direction::Across) {
            let line = &self.records.text[heading.range()];
            let names = self.records.shape.separator.cells(line);
            if names.len() == self.rows() && !may_head(line, self.rows()) {
                let (mut moved, mut done) = (Vec::new(), 0);
                for (place, &old) in names.iter().zip(permutation.old_of_new()) {
                    moved.extend_from_slice(&line[std::mem::replace(&mut done, place.end)..place.start]);
                    moved.extend_from_slice(&line[names[old as usize].clone()]);
                }
                text[heading.start()..][..done].copy_from_slice(&moved);
            }
        }
        text
    }
}

fn whole_lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n"))
}

/// Whether the first row has only whole numbers where no other has, and could head the others.
pub(super) fn may_be_one_short(records: &Records) -> bool {
    let rows = records.len();
    let is_whole = |row: usize| records.contents(row).iter().all(|cell| cell.iter().all(u8::is_ascii_digit));
    rows > 2
        && !records.is_head_given
        && [rows, rows - 1].iter().any(|&count| may_head(records.get(0), count))
        && !(1..rows).any(is_whole)
}
