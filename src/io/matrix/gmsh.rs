//! A Gmsh mesh as the pattern of its nodes.

use super::labels::{Label, Labels};
use super::{Block, Field, Matrix, Symmetry};
use crate::io::fault::Parsed;
use crate::io::mesh::Mesh;
use crate::io::text::lines::Lines;
use std::sync::Arc;

pub(super) fn read(lines: &mut Lines) -> Parsed<Matrix> {
    let (mesh, mut pattern) = Mesh::read(lines.untouched_bytes()?)?;
    let blocks = std::mem::take(pattern.blocks_mut()).into_iter().map(Block::without_values).collect();
    let mut matrix = Matrix::new(Field::Pattern, Symmetry::Symmetric, pattern.rows(), blocks);
    matrix.labels = Some(Labels(mesh.tags().map(|tag| Label { node: tag as i64, dof: None }).collect()));
    matrix.warnings = mesh.warnings();
    matrix.mesh = Some(Arc::new(mesh));
    Ok(matrix)
}
