//! A table with an element on each line, as home-grown codes, Triangle and TetGen keep their meshes.
//!
//! The text is kept whole, so all that is not a node's number is written again as it was.

mod cells;
mod columns;
mod evidence;
mod head;
pub(crate) mod numbering;
pub(crate) mod roles;
pub(crate) mod rows;
mod wrapping;

pub use columns::NodeColumns;

use super::elements::Elements;
use crate::error::Result;
use crate::io::fault::{Fault, Parsed, quote, refuse};
use crate::io::text::lines::Lines;
use crate::io::{ReadOptions, limits};
use crate::pattern::Pattern;
use crate::permutation::Permutation;
use numbering::{Numbering, Zero};
use roles::Purpose;
use rows::{MOST_NODES, Rows};
use std::io::Write;

/// The largest of the usual elements is the quadratic hexahedron.
const USUAL_NODES: usize = 27;

#[derive(Debug)]
pub(crate) struct ElementTable {
    rows: Rows,
    /// The elements name their nodes by index, and not by the file's numbers.
    elements: Elements,
    numbering: Numbering,
}

impl ElementTable {
    /// Returns the table, the lower triangle of its nodes' pattern, and what had to be assumed.
    pub fn read(lines: &mut Lines, is_triangle: bool, options: &ReadOptions) -> Parsed<(Self, Pattern, Vec<String>)> {
        let purpose = if is_triangle { Purpose::Triangle } else { Purpose::Mesh };
        let mut warnings = Vec::new();
        let (rows, mut elements) = Rows::read(lines, purpose, options, &mut warnings)?;
        let zero = Zero::in_mesh(&rows, &elements, options, &mut warnings)?;
        if zero == Zero::Padding {
            elements.retain(|_, node| node != 0);
        }
        let numbering = Numbering::of_mesh(&rows, &elements, zero, options.nodes, &mut warnings)?;
        elements.nodes.iter_mut().for_each(|node| *node = numbering.index_of(*node).expect("all nodes are numbered"));

        let table = Self { rows, elements, numbering };
        let longest = table.longest();
        let nodes = table.numbers().len();
        warnings.extend(table.transposition(longest)?);
        if options.node_columns.is_none() && !table.rows.is_deck {
            table.refuse_stray_number(longest)?;
        }
        limits::rows(nodes as u64, table.rows.line_of(longest))?;
        let pattern = Pattern::from_elements(nodes, table.elements.iter()).map_err(|error| {
            let size = table.elements.get(longest).len();
            Fault::at(table.rows.line_of(longest), format!("{error}; the longest element, here, has {size} nodes"))
        })?;
        Ok((table, pattern, warnings))
    }

    /// The old number of each node, rising.
    pub fn numbers(&self) -> &[u32] {
        self.numbering.numbers()
    }

    /// The layout, as one line.
    pub fn layout(&self) -> String {
        format!("elements with nodes from {} in the columns {}", self.numbering.base(), self.rows.columns)
    }

    pub(super) fn elements(&self) -> &Elements {
        &self.elements
    }

    pub fn write(&self, nodes: &Permutation, elements: Option<&Permutation>, out: &mut dyn Write) -> Result<()> {
        nodes.require_len(self.numbers().len())?;
        let position = nodes.new_of_old();
        let base = self.numbering.base();
        let new_number = |old| self.numbering.index_of(old).map(|index| base + position[index as usize]);
        self.rows.write(elements.map(Permutation::old_of_new), new_number, out)
    }

    fn longest(&self) -> usize {
        (0..self.elements.len()).rev().max_by_key(|&element| self.elements.get(element).len()).unwrap_or(0)
    }

    /// Checks for a transposed table. That has more nodes in an element than it has elements, and names a node often in
    /// one line.
    fn transposition(&self, longest: usize) -> Parsed<Option<String>> {
        let mut nodes = self.elements.get(longest).to_vec();
        let size = nodes.len();
        let count = self.elements.len();
        nodes.sort_unstable();
        nodes.dedup();
        let doubt = format!(
            "there are {count} line(s) of up to {size} nodes; if each column is an element, transpose the table"
        );
        match () {
            () if size <= count.max(USUAL_NODES) => Ok(None),
            () if size > MOST_NODES && nodes.len() < size => Err(Fault::at(self.rows.line_of(longest), doubt)),
            () => Ok(Some(doubt)),
        }
    }

    /// Refuses a single number among longer elements, which may be the count of the next section's elements.
    fn refuse_stray_number(&self, longest: usize) -> Parsed<()> {
        let single = self.elements.iter().position(|nodes| nodes.len() == 1);
        let Some(row) = single.filter(|_| self.elements.get(longest).len() > 1) else { return Ok(()) };
        refuse!(
            self.rows.line_of(row),
            "{} has a single node; if it is a count, mark the line with #, and if not, pass --node-columns {}",
            quote(self.rows.text_of(row)),
            self.rows.columns
        )
    }
}
