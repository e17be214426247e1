//! A matrix as a file held it: a pattern, and each entry's value as text.

pub(super) mod band;
mod block;
pub(super) mod detect;
pub(super) mod dimacs;
mod entry_lines;
pub(super) mod format;
pub(super) mod harwell_boeing;
mod hermitian;
mod kind;
mod label_file;
pub(super) mod labels;
mod magnitudes;
pub(super) mod market;
mod meshes;
mod metis;
mod mirrors;
pub(crate) mod octave;
pub(super) mod plain;
pub(super) mod right_hand_sides;
mod sorted_runs;
mod union;

pub(crate) use block::{Block, Values};
pub(crate) use kind::Field;
pub use kind::Symmetry;

use super::mesh::Mesh;
use crate::error::Result;
use crate::io::text::number::is_zero;
use crate::magnitudes::Magnitudes;
use crate::metrics::band_of;
use crate::pattern::{Entry, Pattern, Storage};
use crate::permutation::Permutation;
use crate::to_pattern::ToPattern;
use labels::Labels;
use rayon::prelude::*;
use right_hand_sides::RightHandSides;
use std::borrow::Cow;
use std::sync::Arc;

/// How a refusal of a rectangular matrix goes on.
const ONLY_SQUARE: &str = "only a square one can be reordered; for least squares, order the pattern of AᵀA, \
    or else pad the matrix to a square with empty rows or columns and pass --separate";

/// A matrix read from a file. Its values stay text, so writing it changes no digit.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) field: Field,
    pub(crate) symmetry: Symmetry,
    pub(crate) pattern: Pattern,
    /// The number of columns. It differs from the rows only in a table, which is never handed out as a `Matrix`.
    pub(crate) columns: usize,
    /// The line that declares the size, for messages.
    pub(crate) size_line: Option<u64>,
    /// The file gave no size, so that is the highest index.
    pub(crate) is_size_open: bool,
    /// The values of each of the pattern's blocks.
    pub(crate) values: Vec<Values>,
    /// Each comment line, without its mark.
    pub(crate) comments: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) layout: Option<String>,
    pub(crate) labels: Option<Labels>,
    pub(crate) mesh: Option<Arc<Mesh>>,
    pub(crate) right_hand_sides: Option<RightHandSides>,
}

impl Matrix {
    pub(crate) fn new(field: Field, symmetry: Symmetry, rows: usize, blocks: Vec<Block>) -> Self {
        let (blocks, values) = blocks.into_iter().map(|block| (block.entries, block.values)).unzip();
        let pattern = Pattern { rows, storage: Storage::Blocks(blocks), mirrored: symmetry != Symmetry::General };
        Self {
            field,
            symmetry,
            pattern,
            columns: rows,
            size_line: None,
            is_size_open: false,
            values,
            comments: Vec::new(),
            warnings: Vec::new(),
            layout: None,
            labels: None,
            mesh: None,
            right_hand_sides: None,
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.pattern.rows
    }

    /// The Matrix Market field and symmetry, such as `real symmetric`.
    pub fn kind(&self) -> String {
        format!("{} {}", self.field.name(), self.symmetry)
    }

    /// Whether the file says that the matrix is hermitian, or symmetric without being complex.
    pub fn is_declared_hermitian(&self) -> bool {
        self.symmetry == Symmetry::Hermitian || self.symmetry == Symmetry::Symmetric && self.field != Field::Complex
    }

    /// The size of one value in double precision: 16 bytes if it is complex, else 8.
    pub fn value_bytes(&self) -> usize {
        8 * self.field.numbers().max(1)
    }

    /// The file's comment lines, without their marks.
    pub fn comments(&self) -> &[String] {
        &self.comments
    }

    /// What was odd about the file, but no reason to refuse it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The layout in which the file was read, as one line, if it is a table that has no format of its own.
    pub fn layout(&self) -> Option<&str> {
        self.layout.as_deref()
    }

    /// The file's own name of each row, if it has any other than the row's number.
    pub fn labels(&self) -> Option<&Labels> {
        self.labels.as_ref()
    }

    /// The mesh, if the file was one. The matrix is then the pattern of its nodes.
    pub fn mesh(&self) -> Option<&Mesh> {
        self.mesh.as_deref()
    }

    /// The right-hand sides inside the file, if [`ReadOptions::right_hand_sides`](super::ReadOptions) asked for them.
    pub fn right_hand_sides(&self) -> Option<&RightHandSides> {
        self.right_hand_sides.as_ref()
    }

    /// LAPACK's kl and ku of `A(rows, columns)`.
    pub fn band_widths(&self, rows: &Permutation, columns: &Permutation) -> Result<(usize, usize)> {
        rows.require_len(self.rows())?;
        columns.require_len(self.rows())?;
        Ok(band_of(&self.pattern, rows.new_of_old(), columns.new_of_old()))
    }

    /// The pattern that [`drop_zeros`](Self::drop_zeros) would leave, if that changes anything off the diagonal.
    pub fn nonzero_pattern(&self) -> Option<Pattern> {
        let blocks = || self.pattern.blocks().par_iter().zip(&self.values);
        let is_kept =
            |values: &Values, index: usize, entry: &Entry| entry.row == entry.column || !is_zero(values.get(index));
        let all_kept =
            |(entries, values): (&Vec<Entry>, _)| (0..).zip(entries).all(|(at, entry)| is_kept(values, at, entry));
        let kept = |(entries, values): (&Vec<Entry>, _)| {
            (0..).zip(entries).filter(|(at, entry)| is_kept(values, *at, entry)).map(|(_, entry)| *entry).collect()
        };
        let Pattern { rows, mirrored, .. } = self.pattern;
        (!blocks().all(all_kept)).then(|| Pattern {
            rows,
            mirrored,
            storage: Storage::Blocks(blocks().map(kept).collect()),
        })
    }

    /// Removes the entries whose value is zero.
    pub fn drop_zeros(&mut self) {
        self.rebuild(|_, entry, value, block| {
            if !is_zero(value) {
                block.push(entry, value);
            }
        });
    }

    /// Stores both triangles of a symmetric, skew-symmetric or hermitian matrix, making it general.
    pub fn expand(&mut self) {
        let symmetry = std::mem::replace(&mut self.symmetry, Symmetry::General);
        if !std::mem::take(&mut self.pattern.mirrored) {
            return;
        }
        self.rebuild(|_, entry, value, block| {
            block.push(entry, value);
            if entry.row != entry.column {
                symmetry.push_mirrored(value, &mut block.values.text);
                block.finish_entry(entry.mirror());
            }
        });
    }

    /// Makes the field complex, after some values were read with an imaginary part. The others get one of zero.
    pub(crate) fn make_complex(&mut self) {
        self.field = Field::Complex;
        self.rebuild(|_, entry, value, block| {
            block.values.text.extend_from_slice(value);
            block.push(entry, if value.contains(&b' ') { b"" } else { b" 0" });
        });
    }

    /// Each stored entry with its value.
    pub(crate) fn stored(&self) -> impl Iterator<Item = (Entry, &[u8])> {
        let blocks = self.pattern.blocks().iter().zip(&self.values);
        blocks.flat_map(|(entries, values)| (0..).zip(entries).map(|(at, &entry)| (entry, values.get(at))))
    }

    /// Replaces each entry by whatever `emit((block, index), entry, value, new block)` adds.
    pub(crate) fn rebuild(&mut self, emit: impl Fn((usize, usize), Entry, &[u8], &mut Block) + Sync) {
        self.pattern.blocks_mut().par_iter_mut().zip(&mut self.values).enumerate().for_each(
            |(number, (entries, values))| {
                let mut block = Block::with_capacity(entries.len(), values.text.len());
                entries
                    .iter()
                    .enumerate()
                    .for_each(|(index, &entry)| emit((number, index), entry, values.get(index), &mut block));
                (*entries, *values) = (block.entries, block.values);
            },
        );
    }
}

impl ToPattern for Matrix {
    fn to_pattern(&self) -> Result<Cow<'_, Pattern>> {
        Ok(Cow::Borrowed(&self.pattern))
    }

    fn to_magnitudes(&self) -> Result<Option<Cow<'_, Magnitudes>>> {
        Ok(self.magnitudes()?.map(Cow::Owned))
    }
}
