//! Several matrices that are to share one order.

use super::detect;
use super::format::Format;
use super::{Block, Field, Matrix, Symmetry, plain};
use crate::error::{Result, require};
use crate::io::ReadOptions;
use crate::io::fault::{Fault, Parsed};
use crate::io::open::{Clues, read_lines};
use crate::io::text::lines::Lines;
use crate::pattern::{BLOCK_ENTRIES, Entry, MOST_ENTRIES};
use rayon::prelude::*;
use std::io::Read;

impl Matrix {
    /// Reads another matrix with the same rows as this one, which was read as `own_name` with `options`.
    /// A file that names its own format is taken at its word, and the options hold for any other.
    pub fn read_companion(
        &self,
        own_name: &str,
        input: impl Read + Send,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Self> {
        let parse = |lines: &mut Lines, clues: Clues| -> Parsed<Self> {
            let options = if clues.certain.is_some() { &ReadOptions::default() } else { options };
            let is_mesh = matches!(options.format, Format::Gmsh | Format::Elements);
            let format = Some(options.format).filter(|&format| format != Format::Auto && !is_mesh);
            let mut other = detect::read(lines, Clues { certain: clues.certain.or(format), ..clues }, options)?;
            if let Some(labels) = self.labels.as_ref().filter(|_| other.labels.is_some()) {
                plain::relabel(&mut other, labels).map_err(|fault| fault.noting(&format!("that is {own_name}")))?;
            }
            // Bare triplets do not show the empty rows at their end.
            if other.rows() == self.rows() || other.is_size_open && other.rows() < self.rows() {
                return Ok(other);
            }
            let cause = format!("there are {} rows, but {own_name} has {}", other.rows(), self.rows());
            Err(Fault::near(other.size_line, cause))
        };
        read_lines(input, name, &ReadOptions::default(), parse)
    }

    /// The pattern of all entries that this matrix or one of the others has. Those must have no more rows.
    pub fn united_with(&self, others: &[Self]) -> Result<Self> {
        let all = || std::iter::once(self).chain(others);
        require!(others.iter().all(|other| other.rows() <= self.rows()), "a matrix has more than {} rows", self.rows());
        let is_mirrored = all().all(|matrix| matrix.pattern.mirrored);
        let entries =
            all().flat_map(|matrix| matrix.pattern.entries()).filter(|(row, column)| !is_mirrored || column <= row);
        let mut entries: Vec<Entry> =
            entries.map(|(row, column)| Entry { row: row as u32, column: column as u32 }).collect();
        entries.par_sort_unstable();
        entries.dedup();
        require!(entries.len() <= MOST_ENTRIES, "the entries are above the limit of {MOST_ENTRIES}");
        let blocks = entries.chunks(BLOCK_ENTRIES).map(|entries| Block::without_values(entries.to_vec())).collect();
        let symmetry = if is_mirrored { Symmetry::Symmetric } else { Symmetry::General };
        Ok(Self::new(Field::Pattern, symmetry, self.rows(), blocks))
    }
}
