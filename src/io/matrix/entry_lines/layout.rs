//! What stands on a line of one entry.

use crate::io::matrix::Field;
use crate::io::matrix::plain::RowLayout;

/// What stands before the value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::io::matrix) enum Indices {
    None,
    Row,
    RowAndColumn,
    /// A node and a degree of freedom for the row, and for the column.
    Labels,
}

/// How the lines are written.
pub(in crate::io::matrix) struct Layout {
    pub indices: Indices,
    pub field: Field,
    /// What indices count from, and how many there are.
    pub base: u64,
    pub rows: u64,
    pub columns: u64,
    /// The number of entries, and the line that declares it. Nothing is allocated from it.
    pub declared: Option<(u64, u64)>,
    /// `None` in Matrix Market, where only blanks separate. In a table, any real value may be written as a complex one.
    pub table: Option<RowLayout>,
}
