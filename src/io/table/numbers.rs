//! A file as the numbers of right-hand sides.

use super::fit::Wanted;
use super::operand::{Content, Operand, lies_across};
use crate::error::Result;
use crate::io::fault::{Fault, Parsed};
use crate::io::matrix::{Field, Matrix};
use crate::io::system::{Columns, number};
use crate::io::{ReadOptions, npy};
use std::io::{BufReader, Read};

impl Columns {
    /// Reads right-hand sides for a matrix: any vector or table that an [`Operand`] can be, if it holds only numbers,
    /// or NumPy's `.npy`.
    pub fn read(mut input: impl Read + Send, name: &str, matrix: &Matrix, options: &ReadOptions) -> Result<Self> {
        let mut start = Vec::new();
        let peeked = input.by_ref().take(npy::MAGIC.len() as u64).read_to_end(&mut start);
        peeked.map_err(|error| Fault::from(error).in_file(name))?;
        let input = start.as_slice().chain(input);
        if start == npy::MAGIC {
            return npy::read(BufReader::new(input), matrix.rows()).map_err(|fault| fault.in_file(name));
        }
        let wanted = Wanted { rows: matrix.rows(), load: Some(options.load_layout) };
        let operand = Operand::read_as(input, name, wanted, matrix.labels(), options)?;
        operand.columns(matrix.rows()).map_err(|fault| fault.in_file(name))
    }
}

impl Operand {
    fn columns(&self, rows: usize) -> Parsed<Columns> {
        match &self.content {
            Content::Matrix(matrix, _) if matrix.field == Field::Pattern => {
                Err(Fault::whole("a pattern has no values, so it is no right-hand side"))
            }
            Content::Matrix(matrix, _) => {
                let is_across = lies_across(matrix, rows);
                let mut columns =
                    Columns::zeros(rows, if is_across { 1 } else { matrix.columns }, matrix.is_complex())?;
                for (row, column, value) in matrix.numbers() {
                    columns.values[column as usize * if is_across { 1 } else { rows } + row as usize] += value;
                }
                Ok(Columns { warnings: matrix.warnings.clone(), ..columns })
            }
            Content::Loads(loads) => {
                let mut columns = Columns::zeros(rows, loads.sides.columns, loads.sides.field == Field::Complex)?;
                for block in &loads.sides.blocks {
                    for (at, entry) in block.entries.iter().enumerate() {
                        columns.values[entry.column as usize * rows + entry.row as usize] +=
                            number(block.values.get(at));
                    }
                }
                let warnings = loads.doubt.into_iter().map(String::from).collect();
                Ok(Columns { warnings, layout: Some(loads.layout), ..columns })
            }
            Content::Text(_) => unreachable!("a table is read as loads where they are wanted"),
        }
    }
}
