//! A mesh as the pattern of its nodes.

use super::labels::{Label, Labels};
use super::{Block, Field, Matrix, Symmetry};
use crate::io::ReadOptions;
use crate::io::fault::Parsed;
use crate::io::mesh::{ElementTable, Gmsh, Mesh, Source};
use crate::io::text::lines::Lines;
use crate::pattern::Pattern;
use std::sync::Arc;

pub(super) fn read_gmsh(lines: &mut Lines) -> Parsed<Matrix> {
    let (file, pattern) = Gmsh::read(lines.untouched_bytes()?)?;
    let labels = labels_of(file.tags());
    let warnings = file.warnings();
    Ok(matrix_of(Source::Gmsh(file), pattern, labels, warnings))
}

/// Reads a table of elements. With `is_triangle`, it has the layout of Triangle and TetGen.
pub(super) fn read_table(lines: &mut Lines, is_triangle: bool, options: &ReadOptions) -> Parsed<Matrix> {
    let (table, pattern, warnings) = ElementTable::read(lines, is_triangle, options)?;
    let labels = labels_of(table.numbers().iter().map(|&number| number.into()));
    let layout = Some(table.layout());
    Ok(Matrix { layout, ..matrix_of(Source::Table(table.into()), pattern, labels, warnings) })
}

fn labels_of(numbers: impl Iterator<Item = u64>) -> Labels {
    Labels(numbers.map(|number| Label { node: number as i64, dof: None }).collect())
}

fn matrix_of(source: Source, mut pattern: Pattern, labels: Labels, warnings: Vec<String>) -> Matrix {
    let blocks = std::mem::take(pattern.blocks_mut()).into_iter().map(Block::without_values).collect();
    let matrix = Matrix::new(Field::Pattern, Symmetry::Symmetric, pattern.rows(), blocks);
    Matrix { labels: Some(labels), warnings, mesh: Some(Arc::new(Mesh(source))), ..matrix }
}
