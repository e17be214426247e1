//! A vector or table as plain text, whose rows are moved as they are.

use super::fit::{Fit, fit, may_head, values_along};
use super::records::{Record, Text};
use crate::io::fault::{Parsed, quote, refuse};
use crate::io::text::cells::{counts_up, unquoted};
use crate::io::text::lines::Lines;
use crate::io::text::number::{is_number, parse_count};
use crate::permutation::Permutation;
use std::borrow::Cow;
use std::io::{self, Write};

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
        Ok(Self { text, fit, rows, first_number: None })
    }

    fn data(&self) -> &[Record] {
        &self.text.rows[self.fit.data.clone()]
    }

    fn contents(&self, row: &Record) -> Vec<&[u8]> {
        self.fit.separator.contents(self.text.get(row))
    }

    /// The cells of each row with their line. A vector that lies across has one in each.
    #[cfg(feature = "solve")]
    pub fn cells(&self) -> Vec<(u64, Vec<&[u8]>)> {
        let rows: Vec<(u64, &[u8])> = match self.fit.is_across {
            true => self.values_of(self.data()).collect(),
            false => self.data().iter().map(|row| (row.line, self.text.get(row))).collect(),
        };
        rows.into_iter().map(|(line, row)| (line, self.cells_of(row))).collect()
    }

    /// Whether the rows look like `2,5`, which is one number or two.
    #[cfg(feature = "solve")]
    pub fn may_have_decimal_commas(&self) -> bool {
        let rows = || self.data().iter().map(|row| self.text.get(row).trim_ascii());
        let commas = |row: &[u8]| row.iter().filter(|&&byte| byte == b',').count();
        rows().any(|row| commas(row) == 1)
            && rows().all(|row| commas(row) <= 1 && !row.contains(&b'.') && is_number(row))
    }

    #[cfg(feature = "solve")]
    fn cells_of<'a>(&self, row: &'a [u8]) -> Vec<&'a [u8]> {
        use crate::io::text::cells::Separator;
        let list = row[super::wrapper::inside(row)].trim_ascii();
        match row.trim_ascii_start().first() {
            // Parentheses hold a complex value, and no list.
            Some(b'(') => self.fit.separator.contents(row),
            Some(b'[' | b'{') => Separator::of(list).contents(list),
            // In `[1 2; 3 4]`, a cell along the line is a row. A comma in it may be decimal.
            _ if self.fit.is_across => Separator::BLANKS.contents(row),
            _ => self.fit.separator.contents(&row[..super::wrapper::data_length(row)]),
        }
    }

    /// The first column, if it is one of whole numbers beside others.
    pub fn index_column(&self) -> Option<Vec<u64>> {
        let index = |row: &Record| match self.contents(row)[..] {
            [index, _, ..] if !self.fit.is_across => parse_count(index),
            _ => None,
        };
        self.data().iter().map(index).collect()
    }

    /// Whether the first row has only whole numbers where no other has, and could head the others.
    pub fn may_be_one_short(&self) -> bool {
        let is_whole = |row: &Record| self.contents(row).iter().all(|cell| cell.iter().all(u8::is_ascii_digit));
        let Some((first, others)) = self.data().split_first() else { return false };
        [self.rows, others.len()].iter().any(|&count| may_head(self.text.get(first), count))
            && others.len() > 1
            && !others.iter().any(is_whole)
    }

    /// A warning if moving the lines may not be what the user wants, with the flag that does what they may want.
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
            () if self.may_be_one_short() => {
                "the first line was moved as a row, but if it is a count or a heading, the table is one row short"
            }
            () if is_square => "only the rows were moved, but if this is a square matrix, pass --format dense",
            () if self.first_number.is_none() && self.contents(&self.data()[0]).len() > 1 && counts_up(first_cells) => {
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
        if is_index && !is_restored { self.require_rising(&indices) } else { Ok(()) }
    }

    fn require_rising(&self, indices: &[u64]) -> Parsed<()> {
        let Some(before) = indices.array_windows().position(|[a, b]| a > b) else { return Ok(()) };
        refuse!(
            self.data()[before + 1].line,
            "the index {} follows {}, so the lines are not in the order of their first column; sort them by it \
             or, to move them as they stand, pass --rows-only",
            indices[before + 1],
            indices[before]
        )
    }

    /// From now on, the first column is written so that it counts up: from 0 if it holds a 0, else from 1.
    pub fn renumber(&mut self) -> Parsed<()> {
        let Some(indices) = self.index_column() else {
            let lacks_index =
                |row: &&Record| !matches!(self.contents(row)[..], [index, _, ..] if parse_count(index).is_some());
            let row = self.data().iter().find(lacks_index).unwrap_or(&self.data()[0]);
            refuse!(row.line, "--renumber needs an index and then values, but the row is {}", quote(self.text.get(row)))
        };
        self.first_number = Some(indices.into_iter().fold(1, u64::min));
        Ok(())
    }

    pub fn write(&self, permutation: &Permutation, out: &mut dyn Write) -> io::Result<()> {
        let text = &self.text;
        let (before, after) = (&text.rows[..self.fit.data.start], &text.rows[self.fit.data.end..]);
        let mut preamble: Vec<&Record> = text.comments.iter().chain(before).collect();
        preamble.sort_by_key(|record| record.line);
        for record in preamble {
            // The names of the values stay above them.
            let is_names = self.fit.is_across
                && before.iter().any(|row| row.line == record.line)
                && values_along(text.get(record)).len() == self.rows
                && !may_head(text.get(record), self.rows);
            match is_names {
                true => self.write_across(std::slice::from_ref(record), permutation, out)?,
                false => text.write(record, text.get(record), record, out)?,
            }
        }
        match self.fit.is_across {
            true => self.write_across(self.data(), permutation, out)?,
            false => self.write_down(permutation, out)?,
        }
        after.iter().try_for_each(|record| text.write(record, text.get(record), record, out))
    }

    /// Moves the values of these rows among their cells.
    fn write_across(&self, rows: &[Record], permutation: &Permutation, out: &mut dyn Write) -> io::Result<()> {
        let values: Vec<&[u8]> = self.values_of(rows).map(|(_, value)| value).collect();
        let mut moved = permutation.old_of_new().iter().map(|&old| values[old as usize]);
        for row in rows {
            let (line, mut core, mut done) = (self.text.get(row), Vec::new(), 0);
            for (cell, value) in values_along(line).into_iter().zip(&mut moved) {
                core.extend_from_slice(&line[std::mem::replace(&mut done, cell.end)..cell.start]);
                core.extend_from_slice(value);
            }
            core.extend_from_slice(&line[done..]);
            self.text.write(row, &core, row, out)?;
        }
        Ok(())
    }

    /// Each value along these rows, with its line.
    fn values_of<'a>(&'a self, rows: &'a [Record]) -> impl Iterator<Item = (u64, &'a [u8])> {
        rows.iter().flat_map(|row| {
            let line = self.text.get(row);
            values_along(line).into_iter().map(move |cell| (row.line, &line[cell]))
        })
    }

    /// Moves the rows among the lines.
    fn write_down(&self, permutation: &Permutation, out: &mut dyn Write) -> io::Result<()> {
        for (new, (place, &old)) in (0..).zip(self.data().iter().zip(permutation.old_of_new())) {
            let source = &self.data()[old as usize];
            let mut core = Cow::Borrowed(self.text.get(source));
            if let Some(first) = self.first_number {
                let cell = unquoted(&core, self.fit.separator.cells(&core).swap_remove(0));
                core.to_mut().splice(cell, (first + new).to_string().into_bytes());
            }
            self.text.write(place, &core, source, out)?;
        }
        Ok(())
    }
}
