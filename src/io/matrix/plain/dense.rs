//! A square table of numbers, one row a line. Its zeros are not entries.

use super::head::Head;
use crate::io::fault::{Parsed, refuse};
use crate::io::matrix::ONLY_SQUARE;
use crate::io::matrix::{Block, Field, Matrix, Symmetry, mirrors};
use crate::io::records::comment::split_comment;
use crate::io::text::comments::Comments;
use crate::io::text::lines::{Lines, TextBlock, plain};
use crate::io::text::number::is_zero;
use crate::io::text::values::Spellings;
use crate::io::{ReadOptions, limits};
use crate::pattern::Entry;

#[derive(Default)]
struct Table {
    size: usize,
    line_of_row: Vec<u64>,
    blocks: Vec<Block>,
    entries: u64,
    spellings: Spellings,
}

pub(super) fn read(head: &Head, lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    let mut table = Table { size: head.width(), ..Table::default() };
    let mut comments = Comments::default();
    let size = table.size;
    let is_size_line =
        |counts: Vec<u64>| counts.len() < size && counts.len() <= 2 && counts.iter().all(|&count| count == size as u64);
    if !head.records.is_head_given && head.rows.first().and_then(|row| row.counts()).is_some_and(is_size_line) {
        lines.next()?;
    }
    let mut next_block = head.blocks(lines);
    while let Some(TextBlock { text, first_line }) = next_block()? {
        for (number, line) in (first_line..).zip(text.split(|&byte| byte == b'\n')) {
            let (data, comment) = split_comment(line);
            comments.add(comment, number)?;
            table.add_row(&head.layout.numbers(&plain(data), number)?, number)?;
        }
    }
    if table.line_of_row.len() < size {
        let rows = table.line_of_row.len();
        let line = table.line_of_row.last().copied().unwrap_or(1);
        refuse!(line, "the matrix is {rows} by {size}, but {ONLY_SQUARE}");
    }
    table.spellings.check_commas()?;
    let mut matrix = Matrix::new(Field::Real, Symmetry::General, size, table.blocks);
    if table.spellings.has_complex {
        matrix.make_complex();
    }
    (matrix.comments, matrix.size_line) = (comments.lines, Some(head.first_line()));
    matrix.layout = Some(format!("a full table of {size} by {size}"));
    mirrors::settle_symmetry(&mut matrix, options, |_| None)?;
    Ok(matrix)
}

impl Table {
    fn add_row(&mut self, numbers: &[&[u8]], line: u64) -> Parsed<()> {
        let size = self.size;
        let row = self.line_of_row.len();
        match numbers.len() {
            0 => return Ok(()),
            count if count != size => {
                refuse!(line, "this row has {count} numbers, and the others have {size}; write every zero")
            }
            _ if row == size => {
                refuse!(
                    line,
                    "the matrix has more rows than its {size} columns, unless --header-lines should skip some, but {ONLY_SQUARE}"
                )
            }
            _ => self.line_of_row.push(line),
        }
        let mut value = Vec::new();
        for (column, word) in (0..).zip(numbers).filter(|(_, word)| **word != b"0") {
            value.clear();
            self.spellings.push(word, line, &mut value)?;
            if !is_zero(&value) {
                Block::open(&mut self.blocks).push(Entry { row: row as u32, column }, &value);
                self.entries += 1;
            }
        }
        limits::entries(self.entries, line).map(drop)
    }
}
