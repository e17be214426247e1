//! The Matrix Market exchange format (Boisvert, Pozo and Remington, 1996).

mod header;
mod write;

pub(crate) use header::is_banner;
pub(crate) use write::{Storage, write};

use super::entry_lines::{self, Indices, Layout};
use super::{Block, Matrix, Symmetry, mirrors};
use crate::io::fault::{Parsed, refuse};
use crate::io::matrix::ONLY_SQUARE;
use crate::io::text::lines::Lines;
use crate::io::{ReadOptions, limits};
use crate::pattern::Entry;
use header::Header;

/// Reads a square matrix. The zeros of an array are not entries.
pub(crate) fn read(lines: &mut Lines, options: &ReadOptions) -> Parsed<Matrix> {
    let header = Header::read(lines)?;
    if header.rows != header.columns {
        refuse!(header.size_line, "the matrix is {} by {}, but {ONLY_SQUARE}", header.rows, header.columns);
    }
    let (mut matrix, storage) = read_body(header, lines, options)?;
    if storage == Storage::Array {
        matrix.drop_zeros();
    }
    Ok(matrix)
}

/// Reads a matrix of any shape, with all the values that it stores.
pub(crate) fn read_any_shape(lines: &mut Lines, options: &ReadOptions) -> Parsed<(Matrix, Storage)> {
    read_body(Header::read(lines)?, lines, options)
}

fn read_body(header: Header, lines: &mut Lines, options: &ReadOptions) -> Parsed<(Matrix, Storage)> {
    if header.symmetry != Symmetry::General && header.rows != header.columns {
        refuse!(
            header.size_line,
            "a {} matrix must be square, not {} by {}",
            header.symmetry,
            header.rows,
            header.columns
        );
    }
    let layout = Layout {
        indices: match header.storage {
            Storage::Array => Indices::None,
            Storage::Coordinate if header.is_vector => Indices::Row,
            Storage::Coordinate => Indices::RowAndColumn,
        },
        field: header.field,
        base: options.base(),
        rows: header.rows as u64,
        columns: header.columns as u64,
        declared: header.entries.map(|entries| (entries, header.size_line)),
        table: None,
    };
    let mut body = entry_lines::read(&layout, || lines.next_block())?;
    if let Some((declared, size_line)) = layout.declared.filter(|declared| body.entries < declared.0) {
        refuse!(
            lines.number(),
            "the file ends after {} of the {declared} entries that line {size_line} declares; if it is whole, correct the size line",
            body.entries
        );
    }
    if header.storage == Storage::Array {
        place_array(&header, &mut body.blocks);
    }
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
    mirrors::settle_symmetry(&mut matrix, options, |place| body.places.line_of(place))?;
    Ok((matrix, header.storage))
}

/// Gives an array's values their positions: down each column, from the diagonal if it is symmetric.
fn place_array(header: &Header, blocks: &mut [Block]) {
    let first_row = |column: u32| match header.symmetry {
        Symmetry::General => 0,
        Symmetry::Skew => column + 1,
        Symmetry::Symmetric | Symmetry::Hermitian => column,
    };
    let positions = (0..header.columns as u32)
        .flat_map(|column| (first_row(column)..header.rows as u32).map(move |row| Entry { row, column }));
    blocks
        .iter_mut()
        .flat_map(|block| &mut block.entries)
        .zip(positions)
        .for_each(|(entry, position)| *entry = position);
}
