//! Anything that a finished permutation is applied to: a matrix, a vector, or a table of text.

use crate::error::{Result, require};
use crate::io::Clues;
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, refuse};
use crate::io::matrix::format::Format;
use crate::io::matrix::market::{self, Storage};
use crate::io::matrix::{Matrix, Symmetry};
use crate::io::read_as;
use crate::io::read_lines;
use crate::io::text::lines::{Lines, words};
use crate::permutation::Permutation;
use std::io::{Read, Write};

/// A square matrix, or a vector or table as Matrix Market or as plain columns.
#[derive(Debug)]
pub struct Operand(Content);

#[derive(Debug)]
enum Content {
    Matrix(Matrix, Storage),
    /// Lines of text with their ends: comments and any heading, then one for each row.
    Text {
        preamble: Vec<u8>,
        rows: Vec<Vec<u8>>,
    },
}

impl Operand {
    /// Reads something that must have `rows` rows. Without a banner, a known signature or a
    /// matrix file's extension, each line is a row.
    pub fn read(input: impl Read + Send, name: &str, rows: usize, options: &ReadOptions) -> Result<Self> {
        read_lines(input, name, options, |lines, clues: Clues| {
            let (matrix, storage) = match clues.certain.or(clues.by_name) {
                None => return read_text(lines, rows),
                Some(Format::MatrixMarket) => market::read_any_shape(lines, options.zero_based)?,
                Some(_) => (read_as(clues, lines, options.zero_based)?, Storage::Coordinate),
            };
            if matrix.rows() != rows {
                return Err(Fault {
                    line: matrix.size_line,
                    cause: format!("there are {} rows, but the permutation has {rows}", matrix.rows()),
                });
            }
            Ok(Content::Matrix(matrix, storage))
        })
        .map(Self)
    }

    /// The operand, if it is a square matrix.
    pub fn as_matrix_mut(&mut self) -> Option<&mut Matrix> {
        match &mut self.0 {
            Content::Matrix(matrix, _) if matrix.rows() == matrix.columns => Some(matrix),
            _ => None,
        }
    }

    /// Writes the operand with its rows, and its columns if they are given, in the new order.
    /// A general array stays an array, and text stays text.
    pub fn write(&self, rows: &Permutation, columns: Option<&Permutation>, out: &mut dyn Write) -> Result<()> {
        match &self.0 {
            Content::Matrix(matrix, storage) => {
                let is_full =
                    matrix.symmetry == Symmetry::General && matrix.pattern.stored() == matrix.rows() * matrix.columns;
                let unmoved = Permutation::identity(if columns.is_none() { matrix.columns } else { 0 });
                market::write(
                    matrix,
                    if is_full { *storage } else { Storage::Coordinate },
                    rows,
                    columns.unwrap_or(&unmoved),
                    out,
                )
            }
            Content::Text { preamble, rows: lines } => {
                require!(columns.is_none(), "the columns of a table of text cannot be permuted");
                rows.require_len(lines.len())?;
                out.write_all(preamble)?;
                Ok(rows.old_of_new().iter().try_for_each(|&old| out.write_all(&lines[old as usize]))?)
            }
        }
    }
}

fn read_text(lines: &mut Lines, expected: usize) -> Parsed<Content> {
    let (mut preamble, mut rows, mut has_heading) = (Vec::new(), Vec::new(), false);
    while let Some((number, line)) = lines.next()? {
        match line.trim_ascii_start().first() {
            None => {}
            Some(b'%' | b'#') => preamble.extend([line, b"\n"].concat()),
            Some(_) if rows.is_empty() && !has_heading && is_heading(line) => {
                has_heading = true;
                preamble.extend([line, b"\n"].concat());
            }
            Some(_) if rows.len() == expected => {
                refuse!(
                    number,
                    "there are more rows than the permutation's {expected}; mark other lines with #, or name a matrix's --format"
                );
            }
            Some(_) => rows.push([line, b"\n"].concat()),
        }
    }
    if rows.len() < expected {
        refuse!(lines.number().max(1), "the table ends after {} rows, but the permutation has {expected}", rows.len());
    }
    Ok(Content::Text { preamble, rows })
}

/// Whether a line, such as `x,y,z`, holds no number.
fn is_heading(line: &[u8]) -> bool {
    let is_number =
        |word: &[u8]| word[0].is_ascii_digit() || crate::io::text::number::push_real(word, &mut Vec::new()).is_ok();
    !line.split(|byte| b",;()\"".contains(byte)).flat_map(words).any(is_number)
}
