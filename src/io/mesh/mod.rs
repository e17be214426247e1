//! Meshes, whose files are written again with new node numbers: Gmsh's, and tables with an element on each line.

pub(super) mod elements;
mod gmsh;
pub(super) mod table;

pub(crate) use gmsh::Gmsh;
pub(crate) use table::ElementTable;
pub use table::NodeColumns;

use crate::error::{Error, Result};
use crate::permutation::Permutation;
use std::io::Write;

/// A mesh as its file holds it. Its nodes are the rows of a [`Matrix`](super::Matrix), in the order of their numbers.
#[derive(Debug)]
pub struct Mesh(pub(crate) Source);

#[derive(Debug)]
pub(crate) enum Source {
    Gmsh(Gmsh),
    Table(Box<ElementTable>),
}

impl Mesh {
    /// The names of the sections that are not Gmsh's own. They may hold node numbers, which cannot be rewritten.
    pub fn unknown_sections(&self) -> &[String] {
        match &self.0 {
            Source::Gmsh(file) => &file.unknown_sections,
            Source::Table(_) => &[],
        }
    }

    /// Writes the mesh in its own format, with new node numbers. A Gmsh file lists its nodes in the new order.
    /// Sections that are [unknown](Self::unknown_sections) are copied as they are.
    pub fn write(&self, permutation: &Permutation, out: &mut dyn Write) -> Result<()> {
        match &self.0 {
            Source::Gmsh(file) => file.write(permutation, None, out),
            Source::Table(table) => table.write(permutation, None, out),
        }
    }

    /// The mesh with its elements sorted by their lowest new node, as [`element_order`](crate::element_order) sorts
    /// them. Where the file keeps its elements in blocks, each block is sorted by itself.
    pub fn sorted<'a>(&'a self, nodes: &'a Permutation) -> Result<SortedMesh<'a>> {
        let file = match &self.0 {
            Source::Gmsh(file) => {
                Sortable::Gmsh(file.list_elements().map_err(|fault| Error::Invalid(fault.with_line()))?)
            }
            Source::Table(table) => Sortable::Table(table),
        };
        let elements = match &file {
            Sortable::Gmsh(listing) => &listing.elements,
            Sortable::Table(table) => table.elements(),
        };
        let order = elements.sorted(nodes)?;
        Ok(SortedMesh { front: elements.front(&order, nodes.len()), blocks: elements.blocks(), order, nodes, file })
    }
}

/// The result of [`Mesh::sorted`].
pub struct SortedMesh<'a> {
    /// The old place of each element.
    pub order: Permutation,
    /// The most nodes that are active at once when the elements are assembled in that order.
    pub front: usize,
    /// The number of the file's blocks, each of which was sorted by itself.
    pub blocks: usize,
    nodes: &'a Permutation,
    file: Sortable<'a>,
}

enum Sortable<'a> {
    Gmsh(gmsh::Listing<'a>),
    Table(&'a ElementTable),
}

impl SortedMesh<'_> {
    /// As [`Mesh::write`]. In a Gmsh file, whatever refers to an element follows it.
    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        match &self.file {
            Sortable::Gmsh(listing) => listing.file.write(self.nodes, Some((listing, &self.order)), out),
            Sortable::Table(table) => table.write(self.nodes, Some(&self.order), out),
        }
    }
}
