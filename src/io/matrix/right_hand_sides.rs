//! The right-hand sides that came inside a matrix file.

use super::{Block, Field};
use crate::error::Result;
use crate::io::text::number::parts;
use crate::permutation::Permutation;
use std::io::Write;

/// One or more vectors, whose values stay text.
#[derive(Clone, Debug)]
pub struct RightHandSides {
    pub(crate) field: Field,
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// Positions that are absent hold zero.
    pub(crate) blocks: Vec<Block>,
}

impl RightHandSides {
    /// Writes them in the new order: as a Matrix Market array, or else as plain text with a column
    /// for each, or two if they are complex.
    pub fn write(&self, permutation: &Permutation, matrix_market: bool, out: &mut dyn Write) -> Result<()> {
        permutation.require_len(self.rows)?;
        let zero: &[u8] = if self.field == Field::Complex { b"0 0" } else { b"0" };
        let mut table = vec![zero; self.rows * self.columns];
        for Block { entries, values } in &self.blocks {
            for (index, entry) in entries.iter().enumerate() {
                let row = permutation.new_of_old()[entry.row as usize] as usize;
                table[entry.column as usize * self.rows + row] = values.get(index);
            }
        }
        if matrix_market {
            writeln!(out, "%%MatrixMarket matrix array {} general\n{} {}", self.field.name(), self.rows, self.columns)?;
            return Ok(table.into_iter().try_for_each(|value| out.write_all(&[value, b"\n"].concat()))?);
        }
        for row in 0..self.rows {
            let numbers: Vec<&[u8]> =
                table.iter().skip(row).step_by(self.rows).flat_map(|value| parts(value)).collect();
            out.write_all(&[&numbers.join(&b' ')[..], b"\n"].concat())?;
        }
        Ok(())
    }
}
