//! Matrix files: read tolerantly, written in one canonical form, with every digit kept.
//!
//! ```
//! use bwreorder::io::{Matrix, ReadOptions};
//!
//! let text = "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n3 1 0.10\n3 2 -1D2\n";
//! let matrix = Matrix::read(text.as_bytes(), "example", &ReadOptions::default())?;
//! let result = bwreorder::reorder(&matrix, &Default::default())?;
//! let mut written = Vec::new();
//! matrix.write(&result.permutation, result.columns(), &mut written)?;
//! assert!(written.ends_with(b"2 1 0.10\n3 2 -1e2\n") || written.ends_with(b"2 1 -1e2\n3 2 0.10\n"));
//! # Ok::<(), bwreorder::Error>(())
//! ```

mod fault;
mod limits;
mod matrix;
mod mesh;
#[cfg(feature = "solve")]
mod npy;
mod open;
mod options;
mod records;
mod signatures;
#[cfg(feature = "solve")]
mod system;
mod table;
mod text;

pub use matrix::band::{Band, BandFormat, BandStorage};
pub use matrix::format::Format;
pub use matrix::labels::Labels;
pub use matrix::right_hand_sides::RightHandSides;
pub use matrix::{Matrix, Symmetry};
pub use mesh::{Mesh, NodeColumns, SortedMesh};
pub use options::{LoadLayout, ReadOptions};
#[cfg(feature = "solve")]
pub use system::Columns;
pub use table::node_table::{NodeTable, Renumbering};
pub use table::operand::Operand;
pub use table::permutation_file::{PermutationStyle, read_permutation, read_rows, write_permutation};

use crate::error::Result;
use crate::permutation::Permutation;
use matrix::{detect, market};
use open::read_lines;
use std::io::{Read, Write};
use text::source;

impl Matrix {
    /// Reads a square matrix, which may be compressed or in a tar archive. `name` is used in
    /// messages, and its extension decides the format where the content does not.
    pub fn read(input: impl Read + Send, name: &str, options: &ReadOptions) -> Result<Self> {
        read_lines(input, name, options, |lines, clues| detect::read(lines, clues, options))
    }

    /// Writes `A(rows, columns)` as Matrix Market coordinates, sorted by column and then by row.
    /// A matrix of a symmetric kind needs [`expand`](Self::expand) first if the permutations differ.
    pub fn write(&self, rows: &Permutation, columns: &Permutation, out: &mut dyn Write) -> Result<()> {
        market::write(self, market::Storage::Coordinate, rows, columns, out)
    }
}

/// Whether the input is a tar archive, compressed or not, of which [`Matrix::read`] would take one member.
pub fn is_archive(input: impl Read + Send) -> bool {
    source::is_archive(Box::new(input))
}
