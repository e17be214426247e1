//! The Matrix Market exchange format (Boisvert, Pozo and Remington, 1996).

mod body;
mod entries;
mod header;
mod write;

pub(crate) use header::is_banner;
pub(crate) use write::{Storage, write};

use super::mirrors;
use super::{Matrix, Symmetry};
use crate::io::fault::{Parsed, refuse};
use crate::io::limits;
use crate::io::text::lines::Lines;
use header::Header;

/// Reads a square matrix. The zeros of an array are not entries.
pub(crate) fn read(lines: &mut Lines, zero_based: bool) -> Parsed<Matrix> {
    let header = Header::read(lines)?;
    if header.rows != header.columns {
        refuse!(
            header.size_line,
            "the matrix is {} by {}, but only a square one can be reordered",
            header.rows,
            header.columns
        );
    }
    let (mut matrix, storage) = read_body(header, lines, zero_based)?;
    if storage == Storage::Array {
        matrix.drop_zeros();
    }
    Ok(matrix)
}

/// Reads a matrix of any shape, with all the values that it stores.
pub(crate) fn read_any_shape(lines: &mut Lines, zero_based: bool) -> Parsed<(Matrix, Storage)> {
    read_body(Header::read(lines)?, lines, zero_based)
}

fn read_body(header: Header, lines: &mut Lines, zero_based: bool) -> Parsed<(Matrix, Storage)> {
    if header.symmetry != Symmetry::General && header.rows != header.columns {
        refuse!(
            header.size_line,
            "a {} matrix must be square, not {} by {}",
            header.symmetry.name(),
            header.rows,
            header.columns
        );
    }
    let body = body::read(&header, lines, zero_based)?;
    let mut matrix = Matrix::new(header.field, header.symmetry, header.rows, body.blocks);
    limits::emptiness(header.rows.max(header.columns), matrix.pattern.stored(), header.size_line)?;
    (matrix.columns, matrix.size_line) = (header.columns, Some(header.size_line));
    matrix.comments = [header.comments.lines, body.comments.lines].concat();
    if !header.has_banner {
        matrix.warnings.push(format!(
            "there is no %%MatrixMarket banner, so it was read as {} {}",
            header.storage.name(),
            matrix.kind()
        ));
    }
    mirrors::check_symmetry(&mut matrix, |(block, index)| Some(body.line_maps[block].line_of(index)))?;
    Ok((matrix, header.storage))
}
