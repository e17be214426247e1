//! An order of the equations that puts large entries on the diagonal, where they are in no order that fits the unknowns.

use crate::error::Failure;
use crate::permutation::Permutation;
use crate::solve::csr::{Csr, Structure};
use crate::solve::scalar::{Scalar, largest};
use crate::solve::settings::Settings;

/// Each round may use the entries that have this share of their row's largest (Duff and Koster, 1999).
const SHARES: [f64; 4] = [1.0, 0.1, 0.001, 0.0];
const NONE: u32 = u32::MAX;

/// For each column, the row that goes there. A row that finds no column depends on others, whatever the values.
pub(in crate::solve) fn large_diagonal<T: Scalar>(
    matrix: &Csr<T>,
    settings: &Settings,
) -> Result<Permutation, Failure> {
    let size = matrix.size();
    let sizes: Vec<f64> = (0..size).map(|row| largest(&matrix.values[matrix.structure.span(row)])).collect();
    let mut matching = Matching { row_of: vec![NONE; size], column_of: vec![NONE; size], reached_from: Vec::new() };
    for share in SHARES {
        let allowed = matrix.filtered(|row, _, value| value.magnitude() >= share * sizes[row]).structure;
        matching.reached_from = vec![NONE; size];
        let mut reached = Vec::new();
        for row in 0..size {
            if matching.column_of[row] == NONE {
                settings.require_not_cancelled()?;
                matching.augment(row as u32, &allowed, &mut reached);
            }
        }
        if !matching.column_of.contains(&NONE) {
            return Ok(Permutation::from_order(matching.row_of));
        }
    }
    Err(Failure::ZeroPivot { row: matching.column_of.iter().position(|&column| column == NONE).unwrap_or(0) })
}

struct Matching {
    row_of: Vec<u32>,
    column_of: Vec<u32>,
    /// For each column, the row from which the search has come to it.
    reached_from: Vec<u32>,
}

impl Matching {
    /// Searches breadth first for a free column, and moves each row on the way to it along by one.
    /// If there is none, the columns stay marked, as no later search would find one beyond them.
    fn augment(&mut self, root: u32, allowed: &Structure, reached: &mut Vec<u32>) {
        reached.clear();
        let mut row = root;
        let mut next = 0;
        let mut column = 'search: loop {
            for &column in allowed.row(row as usize) {
                if self.reached_from[column as usize] == NONE {
                    self.reached_from[column as usize] = row;
                    reached.push(column);
                    if self.row_of[column as usize] == NONE {
                        break 'search column;
                    }
                }
            }
            let Some(&column) = reached.get(next) else { return };
            row = self.row_of[column as usize];
            next += 1;
        };
        while column != NONE {
            let row = self.reached_from[column as usize];
            self.row_of[column as usize] = row;
            column = std::mem::replace(&mut self.column_of[row as usize], column);
        }
        reached.iter().for_each(|&column| self.reached_from[column as usize] = NONE);
    }
}
