//! An operand as the numbers of right-hand sides.

use super::operand::{Content, Operand, lies_across};
use crate::io::fault::{Fault, Parsed};
use crate::io::matrix::Field;
use crate::io::system::{Columns, number};

impl Operand {
    pub(in crate::io) fn columns(&self, rows: usize) -> Parsed<Columns> {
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
