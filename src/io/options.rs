//! What a caller can say about a file.

use super::matrix::Symmetry;
use super::matrix::format::Format;
use super::mesh::NodeColumns;
use crate::support::choice::choice;
use std::num::NonZeroUsize;

choice! {
    /// How a table holds the right-hand sides of a system.
    LoadLayout {
        /// Found by the heading, or else by the content and the number of rows.
        #[default]
        Auto = "auto",
        /// One value for each row. A comma in it is decimal.
        Vector = "vector",
        /// A column for each load.
        Columns = "columns",
        /// The index or the name of the row, and then a column for each load.
        Indexed = "indexed",
        /// Lines of `row load value`. What is not listed is zero.
        Triplets = "triplets",
    }
}

/// How to read a matrix file.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format.
    pub format: Format,
    /// The file's indices count from 0.
    pub zero_based: bool,
    /// What one stored triangle stands for, whatever the file says.
    pub symmetry: Option<Symmetry>,
    /// Read the right-hand sides of a Harwell-Boeing file, which are otherwise skipped.
    pub right_hand_sides: bool,
    /// The columns of a table of elements that hold its nodes. Without this they are guessed.
    pub node_columns: Option<NodeColumns>,
    /// How many lines each element of such a table has. Without this, a comma carries a line on.
    pub lines_per_element: Option<NonZeroUsize>,
    /// How many nodes the mesh of such a table has, if some after the highest belong to no element.
    pub nodes: Option<usize>,
    /// How many lines of a table stand above its first row, where a size or a heading could pass for a row.
    pub header_lines: Option<usize>,
    /// How a table holds the right-hand sides of a system.
    pub load_layout: LoadLayout,
}

impl ReadOptions {
    pub(super) fn base(&self) -> u64 {
        (!self.zero_based).into()
    }
}
