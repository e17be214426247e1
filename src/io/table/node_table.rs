//! Any table that names nodes, such as faces, supports and loads, under a finished permutation.

use crate::error::{Result, require};
use crate::io::ReadOptions;
use crate::io::fault::{Parsed, refuse};
use crate::io::matrix::format::Format;
use crate::io::matrix::labels::Labels;
use crate::io::mesh::NodeColumns;
use crate::io::mesh::elements::Elements;
use crate::io::mesh::table::numbering::{Numbering, Zero};
use crate::io::mesh::table::roles::Purpose;
use crate::io::mesh::table::rows::Rows;
use crate::io::open::read_lines;
use crate::permutation::{Permutation, identity};
use rustc_hash::FxHashMap;
use std::io::{Read, Write};

/// What becomes of the nodes that a [`NodeTable`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Renumbering {
    /// They get their new numbers.
    Forward,
    /// They get their old numbers back.
    Inverse,
    /// Each line is about the node in its first column. The lines are sorted by their new numbers, and nodes that
    /// the permutation does not have follow the others.
    Listing,
}

/// A table that names nodes, ready to be written with other numbers for them.
#[derive(Debug)]
pub struct NodeTable {
    rows: Rows,
    new_of: FxHashMap<u32, u32>,
    order: Option<Vec<u32>>,
    warnings: Vec<String>,
}

impl NodeTable {
    /// Reads such a table. `labels` are those of the mesh that was ordered. They tell its base and its gaps, which the
    /// table may not show.
    pub fn read(
        input: impl Read + Send,
        name: &str,
        options: &ReadOptions,
        permutation: &Permutation,
        labels: Option<&Labels>,
        renumbering: Renumbering,
    ) -> Result<Self> {
        let known = labels.map(Labels::nodes).transpose()?;
        let count = known.as_ref().map_or(permutation.len(), Vec::len);
        require!(count == permutation.len(), "there are {count} labels, but the permutation has {}", permutation.len());
        let node_columns = (renumbering == Renumbering::Listing).then_some(NodeColumns::FIRST).or(options.node_columns);
        let options = &ReadOptions { format: Format::Elements, node_columns, ..*options };
        read_lines(input, name, options, |lines, clues| {
            let purpose = if clues.by_name == Some(Format::Elements) { Purpose::Triangle } else { Purpose::Other };
            let mut warnings = Vec::new();
            let (rows, named) = Rows::read(lines, purpose, options, &mut warnings)?;
            let old = match &known {
                Some(numbers) => numbers.clone(),
                None => (base_of(&rows, &named, count, options, &mut warnings)?..).take(count).collect(),
            };
            let mut table = Self { rows, new_of: FxHashMap::default(), order: None, warnings };
            table.renumber(&named, Numbering::new(old), permutation, renumbering).map(|()| table)
        })
    }

    /// What had to be assumed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the table with the new numbers, and all other text as it stands.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        self.rows.write(self.order.as_deref(), |old| self.new_of.get(&old).copied(), out)
    }

    fn renumber(
        &mut self,
        named: &Elements,
        old: Numbering,
        permutation: &Permutation,
        how: Renumbering,
    ) -> Parsed<()> {
        let base = old.base();
        let count = permutation.len() as u32;
        let renumbered = |number: u32| match how {
            Renumbering::Inverse => {
                let index = permutation.old_of_new().get(number.checked_sub(base)? as usize)?;
                Some(old.numbers()[*index as usize])
            }
            _ => old.index_of(number).map(|index| base + permutation.new_of_old()[index as usize]),
        };
        let mut unknown = 0;
        for (row, nodes) in named.iter().enumerate() {
            for (column, &number) in nodes.iter().enumerate() {
                let new = match renumbered(number) {
                    Some(new) => new,
                    None if how == Renumbering::Listing => {
                        unknown += 1;
                        base + count + unknown - 1
                    }
                    None if column > 0 && nodes[column..].iter().all(|&number| number == 0) => continue,
                    None => {
                        refuse!(self.rows.line_of(row), "there is no node {number} among the permutation's {count}")
                    }
                };
                if self.new_of.insert(number, new).is_some() && how == Renumbering::Listing {
                    refuse!(self.rows.line_of(row), "the node {number} is listed twice");
                }
            }
        }
        if how == Renumbering::Listing {
            self.sort_listing(named, unknown, count);
        }
        Ok(())
    }

    fn sort_listing(&mut self, named: &Elements, unknown: u32, count: u32) {
        let mut order = identity(named.len());
        order.sort_by_cached_key(|&row| self.new_of[&named.nodes[row as usize]]);
        self.order = Some(order);
        let absent = count - (named.len() as u32 - unknown);
        if unknown > 0 {
            self.warnings
                .push(format!("{unknown} node(s) are not in the permutation, and were numbered after its last"));
        }
        if absent > 0 {
            self.warnings.push(format!(
                "{absent} of the permutation's nodes have no line, so go by the first column, and not by the line"
            ));
        }
    }
}

/// What the numbers count from, where no labels tell.
fn base_of(
    rows: &Rows,
    named: &Elements,
    count: usize,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Parsed<u32> {
    let options = ReadOptions { nodes: Some(count), ..*options };
    let zero = Zero::in_mesh(rows, named, &options, warnings)?;
    if zero == Zero::Padding && !named.nodes.iter().any(|&node| node == 0 || node as usize == count) {
        warnings.push("the nodes were taken to count from 1; if they count from 0, pass --zero-based".into());
    }
    Ok(u32::from(zero == Zero::Padding))
}
