//! A vector or table as plain text, whose rows are moved as they are.

use super::fit::{Fit, fit};
use super::records::{Record, Text};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::cells::{counts_up, unquoted};
use crate::io::text::lines::Lines;
use crate::io::text::number::{is_number, parse_count};
use crate::permutation::Permutation;
use std::io::{self, Write};
use std::ops::Range;

#[derive(Debug)]
pub(super) struct TextTable {
    text: Text,
    fit: Fit,
    pub rows: usize,
    /// What the first column is rewritten to count up from.
    first_number: Option<u64>,
}

impl TextTable {
    pub fn read(lines: &mut Lines, rows: usize) -> Parsed<Self> {
        let mut text = Text::read(lines, Some(rows))?;
        let fit = fit(&mut text, rows, lines.number())?;
        let table = Self { text, fit, rows, first_number: None };
        if let Some(row) = table.data().first().filter(|row| table.fit.is_across && table.values(row).len() != rows) {
            refuse!(row.line, "the only row has {} values, but the permutation has {rows}", table.values(row).len());
        }
        Ok(table)
    }

    fn data(&self) -> &[Record] {
        &self.text.rows[self.fit.data.clone()]
    }

    fn contents(&self, row: &Record) -> Vec<&[u8]> {
        self.fit.separator.contents(self.text.get(row))
    }

    /// The cells of a row that lies across, without a wrapper such as `x = [` and `];`.
    fn values(&self, row: &Record) -> Vec<Range<usize>> {
        let line = self.text.get(row);
        let start = line.iter().position(|&byte| byte == b'[').map_or(0, |bracket| bracket + 1);
        let end =
            line[start..].iter().position(|&byte| byte == b']' && start > 0).map_or(line.len(), |end| start + end);
        self.fit
            .separator
            .cells(&line[start..end])
            .into_iter()
            .map(|cell| start + cell.start..start + cell.end)
            .collect()
    }

    /// Why moving the lines may not be what the user wants, and the flag for what they may want.
    pub fn doubt(&self) -> Option<&'static str> {
        if self.fit.is_across || self.rows < 2 {
            return None;
        }
        let all = |test: &dyn Fn(&[&[u8]]) -> bool| self.data().iter().all(|row| test(&self.contents(row)));
        let is_index = |cell: &&[u8]| parse_count(cell).is_some_and(|index| index <= self.rows as u64);
        let is_whole = |cell: &&[u8]| parse_count(cell.strip_prefix(b"-").unwrap_or(cell)).is_some();
        let first_cells = self.data().iter().map(|row| self.contents(row).first().copied().unwrap_or_default());
        let is_square = all(&|cells| cells.len() == self.rows && cells.iter().all(|cell| is_number(cell)));
        Some(match () {
            () if all(&|cells| matches!(cells, [i, j, _] | [i, j, _, _] if i == j && is_index(i))) => {
                "the lines were moved, but if they are the entries of a diagonal matrix, pass --format triplets"
            }
            () if all(&|cells| cells.len() == 5 && cells[..2] == cells[2..4] && cells[..2].iter().all(is_whole)) => {
                "the lines were moved, but if they are the entries of a diagonal matrix, pass --format abaqus"
            }
            () if is_square => "only the rows were moved, but if this is a square matrix, pass --format dense",
            () if self.first_number.is_none() && self.contents(&self.data()[0]).len() > 1 && counts_up(first_cells) => {
                "the first column counts the rows, and has moved with them; to make it count up again, pass --renumber"
            }
            () => return None,
        })
    }

    /// From now on, the first column is written so that it counts up: from 0 if it holds a 0, else from 1.
    pub fn renumber(&mut self) -> Parsed<()> {
        let mut first = 1;
        for row in self.data() {
            match self.contents(row)[..] {
                [index, _, ..] if let Some(index) = parse_count(index).filter(|_| !self.fit.is_across) => {
                    first = first.min(index)
                }
                _ => refuse!(
                    row.line,
                    "--renumber needs an index and then values, but the row is {}",
                    quote(self.text.get(row))
                ),
            }
        }
        self.first_number = Some(first);
        Ok(())
    }

    pub fn write(&self, permutation: &Permutation, out: &mut dyn Write) -> io::Result<()> {
        let (before, after) = (&self.text.rows[..self.fit.data.start], &self.text.rows[self.fit.data.end..]);
        let mut preamble: Vec<&Record> = self.text.comments.iter().chain(before).collect();
        preamble.sort_by_key(|record| record.line);
        for record in preamble {
            // The names of the values stay above them.
            let is_names = self.fit.is_across && before.iter().any(|row| row.line == record.line);
            self.write_line(record, is_names.then_some(permutation), None, out)?;
        }
        match self.data() {
            [row] if self.fit.is_across => self.write_line(row, Some(permutation), None, out)?,
            data => (0..).zip(permutation.old_of_new()).try_for_each(|(new, &old)| {
                self.write_line(&data[old as usize], None, self.first_number.map(|first| first + new), out)
            })?,
        }
        after.iter().try_for_each(|record| self.write_line(record, None, None, out))
    }

    /// With its cells in the order `across`, if it has as many, or with `number` in its first cell.
    fn write_line(
        &self,
        row: &Record,
        across: Option<&Permutation>,
        number: Option<u64>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (line, mut done) = (self.text.get(row), 0);
        if let Some((order, cells)) =
            across.map(|order| (order, self.values(row))).filter(|(_, cells)| cells.len() == self.rows)
        {
            for (cell, &old) in cells.iter().zip(order.old_of_new()) {
                out.write_all(&line[std::mem::replace(&mut done, cell.end)..cell.start])?;
                out.write_all(&line[cells[old as usize].clone()])?;
            }
        } else if let Some(number) = number {
            let cell = unquoted(line, self.fit.separator.cells(line).swap_remove(0));
            out.write_all(&line[..cell.start])?;
            write!(out, "{number}")?;
            done = cell.end;
        }
        out.write_all(&line[done..])?;
        out.write_all(b"\n")
    }
}
