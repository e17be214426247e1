//! A matrix as a file held it: a pattern, and each entry's value as text.

pub(super) mod band;
pub(super) mod detect;
mod dimacs;
mod entry_lines;
pub(super) mod format;
mod gmsh;
mod harwell_boeing;
mod hermitian;
pub(super) mod labels;
pub(super) mod market;
mod metis;
mod mirrors;
pub(super) mod plain;
pub(super) mod right_hand_sides;
mod sorted_runs;

use super::mesh::Mesh;
use crate::error::Result;
use crate::io::text::number::{is_zero, parts};
use crate::pattern::{BLOCK_ENTRIES, Entry, Pattern, Storage, ToPattern};
use crate::support::choice::choice;
use labels::Labels;
use rayon::prelude::*;
use right_hand_sides::RightHandSides;
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Real,
    Integer,
    /// SciPy's extension of the format.
    Unsigned,
    Complex,
    Pattern,
}

impl Field {
    /// How many numbers make one value.
    pub fn numbers(self) -> usize {
        match self {
            Self::Pattern => 0,
            Self::Complex => 2,
            _ => 1,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Integer | Self::Unsigned)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Real => "real",
            Self::Integer => "integer",
            Self::Unsigned => "unsigned-integer",
            Self::Complex => "complex",
            Self::Pattern => "pattern",
        }
    }
}

choice! {
    /// What an entry off the diagonal also stands for.
    Symmetry {
        /// Nothing: it has no mirror unless that is stored too.
        #[default]
        General = "general",
        /// An equal mirror.
        Symmetric = "symmetric",
        /// A conjugate mirror.
        Hermitian = "hermitian",
        /// A negated mirror.
        Skew = "skew-symmetric",
    }
}

impl Symmetry {
    /// Appends the value that this one implies across the diagonal: itself, negated or conjugated.
    pub(crate) fn push_mirrored(self, value: &[u8], out: &mut Vec<u8>) {
        if matches!(self, Self::General | Self::Symmetric) {
            return out.extend_from_slice(value);
        }
        for (index, part) in parts(value).enumerate() {
            out.extend((index > 0).then_some(b' '));
            match part {
                _ if self == Self::Hermitian && index == 0 => out.extend_from_slice(part),
                [b'-', magnitude @ ..] => out.extend_from_slice(magnitude),
                _ => out.extend(b"-".iter().chain(part)),
            }
        }
    }
}

/// The values of a block of entries, one after another. A complex value has a space inside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    pub text: Vec<u8>,
    ends: Vec<u32>,
}

impl Values {
    /// Where each value lies in `text`.
    pub fn spans(&self) -> impl Iterator<Item = Range<u32>> {
        let mut start = 0;
        self.ends.iter().map(move |&end| std::mem::replace(&mut start, end)..end)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }
}

/// Some entries with their values, as a reader collects them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub entries: Vec<Entry>,
    pub values: Values,
}

impl Block {
    pub fn with_capacity(entries: usize, text_bytes: usize) -> Self {
        let values = Values { text: Vec::with_capacity(text_bytes), ends: Vec::with_capacity(entries) };
        Self { entries: Vec::with_capacity(entries), values }
    }

    pub fn without_values(entries: Vec<Entry>) -> Self {
        Self { values: Values { text: Vec::new(), ends: vec![0; entries.len()] }, entries }
    }

    /// Adds an entry whose value is the text appended to `values.text` since the last one.
    #[inline]
    pub fn finish_entry(&mut self, entry: Entry) {
        self.entries.push(entry);
        self.values.ends.push(self.values.text.len() as u32);
    }

    #[inline]
    pub fn push(&mut self, entry: Entry, value: &[u8]) {
        self.values.text.extend_from_slice(value);
        self.finish_entry(entry);
    }

    pub fn pop(&mut self) {
        self.entries.pop();
        self.values.ends.pop();
        self.values.text.truncate(self.values.ends.last().map_or(0, |&end| end as usize));
    }

    pub fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
        self.values.ends.shrink_to_fit();
        // A copy, because shrinking in place would leave a gap that no later block fits.
        self.values.text = self.values.text.clone();
    }

    /// The last of `blocks`, or a new one if that is full.
    pub fn open(blocks: &mut Vec<Block>) -> &mut Block {
        if blocks.last().is_none_or(|block| block.entries.len() >= BLOCK_ENTRIES || block.values.text.len() >= 1 << 24)
        {
            blocks.push(Block::default());
        }
        blocks.last_mut().expect("one was just added")
    }
}

/// A matrix read from a file. Its values stay text, so writing it changes no digit.
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) field: Field,
    pub(crate) symmetry: Symmetry,
    pub(crate) pattern: Pattern,
    /// Differs from the rows only in a table, which is never handed out as a `Matrix`.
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

    /// The file's own name of each row, if it has any other than the row's number.
    pub fn labels(&self) -> Option<&Labels> {
        self.labels.as_ref()
    }

    /// The mesh, if the file was one. The matrix is then the pattern of its nodes.
    pub fn mesh(&self) -> Option<&Mesh> {
        self.mesh.as_deref()
    }

    /// Those that came inside the file, if [`ReadOptions::right_hand_sides`](super::ReadOptions) asked for them.
    pub fn right_hand_sides(&self) -> Option<&RightHandSides> {
        self.right_hand_sides.as_ref()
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
}
