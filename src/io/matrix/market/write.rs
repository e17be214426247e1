//! Writes a permuted matrix in the one spelling that every reader takes.

use crate::error::Result;
use crate::io::matrix::sorted_runs::{LOOK_AHEAD, Placed, for_sorted_runs};
use crate::io::matrix::{Field, Matrix, Symmetry};
use crate::io::text::lines::{APPEND_BYTES, append};
use crate::io::text::number::push_index;
use crate::permutation::Permutation;
use crate::support::prefetch::prefetch;
use std::io::Write;

/// Two indices of seven digits, with their spaces and the line's end.
const USUAL_INDEX_BYTES: usize = 17;

/// The banner's second word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Coordinate,
    Array,
}

impl Storage {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Coordinate => "coordinate",
            Self::Array => "array",
        }
    }
}

/// Writes A(rows, columns). As an array, the matrix must be general and store every value.
pub(crate) fn write(
    matrix: &Matrix,
    storage: Storage,
    rows: &Permutation,
    columns: &Permutation,
    out: &mut dyn Write,
) -> Result<()> {
    // The format keeps the word hermitian for complex values, and NIST's reader holds to that.
    let is_real_hermitian = matrix.symmetry == Symmetry::Hermitian && matrix.field != Field::Complex;
    let symmetry = if is_real_hermitian { Symmetry::Symmetric } else { matrix.symmetry };
    let mut header = format!("%%MatrixMarket matrix {} {} {symmetry}\n", storage.name(), matrix.field.name());
    // A NUL near the top would make readers take the file for binary.
    matrix.comments.iter().for_each(|comment| header += &format!("%{}\n", comment.replace('\0', "\u{fffd}")));
    header += &match storage {
        Storage::Coordinate => format!("{} {} {}\n", matrix.rows(), matrix.columns, matrix.pattern.stored()),
        Storage::Array => format!("{} {}\n", matrix.rows(), matrix.columns),
    };
    out.write_all(header.as_bytes())?;
    for_sorted_runs(matrix, rows, columns, |run| render(matrix, &run, storage), |text| Ok(out.write_all(&text)?))
}

fn render(matrix: &Matrix, run: &[Placed], storage: Storage) -> Vec<u8> {
    let symmetry = matrix.symmetry;
    let value_bytes: usize = run.iter().map(Placed::value_bytes).sum();
    let mut text = Vec::with_capacity(value_bytes + USUAL_INDEX_BYTES * run.len() + APPEND_BYTES);
    for (index, placed) in run.iter().enumerate() {
        if let Some((source, value)) = run.get(index + LOOK_AHEAD).map(|later| later.value(matrix)) {
            prefetch(source, value.start);
            prefetch(source, value.start + APPEND_BYTES - 1);
        }
        let entry = placed.entry;
        let (source, value) = placed.value(matrix);
        let crosses = symmetry != Symmetry::General && entry.row < entry.column;
        if storage == Storage::Coordinate {
            let entry = if crosses { entry.mirror() } else { entry };
            push_index(entry.row + 1, b' ', &mut text);
            push_index(entry.column + 1, b' ', &mut text);
            text.truncate(text.len() - usize::from(value.is_empty()));
        }
        if symmetry != Symmetry::Symmetric && crosses {
            symmetry.push_mirrored(&source[value], &mut text);
        } else {
            append(&mut text, source, value);
        }
        text.push(b'\n');
    }
    text
}
