//! Permutations and lists of rows: written one index a line, and read as other programs save them too.

use super::index_list::{self, List};
use crate::error::Result;
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed, refuse};
use crate::io::open::read_lines;
use crate::io::text::lines::Lines;
use crate::io::text::number::push_index;
use crate::permutation::Permutation;
use std::io::{Read, Write};

/// How a permutation is written. The default is plain text, counted from 1.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct PermutationStyle {
    /// Count from 0.
    pub zero_based: bool,
    /// Write a Matrix Market integer array.
    pub matrix_market: bool,
}

/// Writes the old index of each new row, one a line.
pub fn write_permutation(permutation: &Permutation, style: PermutationStyle, out: &mut dyn Write) -> Result<()> {
    if style.matrix_market {
        writeln!(out, "%%MatrixMarket matrix array integer general\n{} 1", permutation.len())?;
    }
    for indices in permutation.old_of_new().chunks(1 << 15) {
        let mut text = Vec::new();
        indices.iter().for_each(|index| push_index(index + u32::from(!style.zero_based), b'\n', &mut text));
        out.write_all(&text)?;
    }
    Ok(())
}

/// Reads a permutation in any style. It counts from 0 if it holds a 0, and from 1 otherwise.
/// `name` is used in messages.
pub fn read_permutation(input: impl Read + Send, name: &str) -> Result<Permutation> {
    read_lines(input, name, &ReadOptions::default(), |lines, _| read(lines))
}

/// Reads some rows of a matrix of this many rows, in the same styles or as ranges such as `1-3` and `1:3`.
/// The file counts from 1, and the result from 0.
pub fn read_rows(input: impl Read + Send, name: &str, rows: usize) -> Result<Vec<usize>> {
    read_lines(input, name, &ReadOptions::default(), |lines, _| {
        let indices = index_list::read(lines, List::Rows { of: rows })?;
        if indices.is_empty() {
            return Err(Fault::whole("the list of rows is empty"));
        }
        Ok(indices.into_iter().map(|(index, _)| index as usize - 1).collect())
    })
}

fn read(lines: &mut Lines) -> Parsed<Permutation> {
    let indices = index_list::read(lines, List::Permutation)?;
    let base = u32::from(indices.iter().all(|&(index, _)| index > 0));
    let mut first_line = vec![0; indices.len()];
    for &(index, line) in &indices {
        let out_of_range = || {
            Fault::at(
                line,
                format!(
                    "the index {index} is too large for {} indices counted from {base}; a line may be missing",
                    indices.len()
                ),
            )
        };
        match std::mem::replace(first_line.get_mut((index - base) as usize).ok_or_else(out_of_range)?, line) {
            0 => {}
            earlier => refuse!(line, "the index {index} is repeated from line {earlier}; each must occur once"),
        }
    }
    Ok(Permutation::from_order(indices.into_iter().map(|(index, _)| index - base).collect()))
}
